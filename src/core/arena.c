#include "core/arena.h"

#include "core/system.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The header knows how each compiler announces the sanitizer; without it the macro is empty. */
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#endif

enum { ALIGNMENT = 64, FIRST_CAPACITY = 8 };

struct pint_chunk {
    struct pint_chunk *older;
    void *thing;
    void (*release)(void *thing); /* may be NULL */
};

static void *allocate(pint_arena *arena, size_t count, size_t size, bool zeroed) {
    const size_t overhead = sizeof(struct pint_chunk) + ALIGNMENT;
    struct pint_chunk *chunk = NULL;
    if (size == 0 || count <= ((size_t)PTRDIFF_MAX - overhead) / size)
        chunk = zeroed ? calloc(1, count * size + overhead) : malloc(count * size + overhead);
    if (!chunk) {
        arena->failed = true;
        return NULL;
    }
    *chunk = (struct pint_chunk){.older = arena->newest};
    arena->newest = chunk;
    char *start = (char *)(chunk + 1);
    pint_ask_for_huge_pages(start, count * size);
    const size_t padding = -(uintptr_t)start % ALIGNMENT;
    /* Without this the padding would hide short overruns from the sanitizer. */
    ASAN_POISON_MEMORY_REGION(start, padding);
    ASAN_POISON_MEMORY_REGION(start + padding + count * size, ALIGNMENT - padding);
    return start + padding;
}

void *pint_alloc(pint_arena *arena, size_t count, size_t size) {
    return allocate(arena, count, size, true);
}

void *pint_alloc_unset(pint_arena *arena, size_t bytes) { return allocate(arena, bytes, 1, false); }

char *pint_printf(pint_arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = pint_alloc(arena, length < 0 ? SIZE_MAX : (size_t)length + 1, 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void *pint_grow(pint_arena *arena, void *items, size_t count, size_t size) {
    const bool full = count >= FIRST_CAPACITY && (count & (count - 1)) == 0;
    if (count > 0 && !full)
        return items;
    void *larger = pint_alloc(arena, count ? 2 * count : FIRST_CAPACITY, size);
    if (larger && count)
        memcpy(larger, items, count * size);
    return larger;
}

bool pint_arena_own(pint_arena *arena, void *thing, void (*release)(void *thing)) {
    if (!pint_alloc_unset(arena, 0)) {
        release(thing);
        return false;
    }
    arena->newest->thing = thing;
    arena->newest->release = release;
    return true;
}

void pint_arena_free(pint_arena *arena) {
    struct pint_chunk *chunk = arena->newest;
    *arena = (pint_arena){0};
    while (chunk) {
        struct pint_chunk *older = chunk->older;
        if (chunk->release)
            chunk->release(chunk->thing);
        free(chunk);
        chunk = older;
    }
}
