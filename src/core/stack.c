#include "core/stack.h"

#include <stdlib.h>

enum { ALIGNMENT = 64, LEAST_OVERFLOW = 1 << 18 };

struct pint_overflow {
    struct pint_overflow *older;
};

void *pint_stack_overflow(pint_stack *stack, size_t bytes) {
    if (!stack->spill || bytes > (size_t)(stack->spill_end - stack->spill)) {
        const size_t size = bytes > LEAST_OVERFLOW / 4 ? bytes : LEAST_OVERFLOW;
        struct pint_overflow *chunk = malloc(sizeof *chunk + ALIGNMENT + size);
        if (!chunk)
            longjmp(*stack->escape, 1);
        chunk->older = stack->overflow;
        stack->overflow = chunk;
        stack->spill = (char *)(chunk + 1) + -(uintptr_t)(chunk + 1) % ALIGNMENT;
        stack->spill_end = stack->spill + size;
    }
    stack->spill += bytes;
    return stack->spill - bytes;
}

void pint_stack_rewind(pint_stack *stack, const pint_stack *mark) {
    while (stack->overflow != mark->overflow) {
        struct pint_overflow *older = stack->overflow->older;
        free(stack->overflow);
        stack->overflow = older;
    }
    *stack = *mark;
}

void pint_stack_clear(pint_stack *stack) {
    const pint_stack empty =
        pint_stack_in(stack->room, (size_t)(stack->end - stack->room), stack->escape);
    pint_stack_rewind(stack, &empty);
}
