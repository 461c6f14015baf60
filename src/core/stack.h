/* Scratch memory for a kernel: fast to take, and given back all at once. */
#ifndef PINT_CORE_STACK_H
#define PINT_CORE_STACK_H

#include "core/status.h"

#include <setjmp.h>

typedef struct pint_stack {
    char *room, *next, *end; /* what the caller lent */
    size_t used;
    struct pint_overflow *overflow; /* from malloc, once that is full */
    char *spill, *spill_end;        /* what is left of the newest */
    jmp_buf *escape;                /* taken when memory runs out */
} pint_stack;

static inline pint_stack pint_stack_in(void *room, size_t size, jmp_buf *escape) {
    return (pint_stack){room, room, (char *)room + size, 0, NULL, NULL, NULL, escape};
}

void *pint_stack_overflow(pint_stack *stack, size_t bytes);

/* Aligned like the room, which is for the widest vectors, and not cleared. */
static inline void *pint_push(pint_stack *stack, size_t bytes) {
    bytes = (bytes + 63) / 64 * 64;
    stack->used += bytes;
    if (bytes > (size_t)(stack->end - stack->next))
        return pint_stack_overflow(stack, bytes);
    stack->next += bytes;
    return stack->next - bytes;
}

#define PINT_PUSH(stack, type, count) ((type *)pint_push(stack, (size_t)(count) * sizeof(type)))

/* Gives back what was taken since `mark` was a copy of the stack. */
void pint_stack_rewind(pint_stack *stack, const pint_stack *mark);
void pint_stack_clear(pint_stack *stack);

#endif
