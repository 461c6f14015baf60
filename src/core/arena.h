/* Allocations that are freed together. Start from {0}; check `failed` once after several. */
#ifndef PINT_CORE_ARENA_H
#define PINT_CORE_ARENA_H

#include "core/status.h"

typedef struct pint_arena {
    struct pint_chunk *newest;
    bool failed;
} pint_arena;

/* Zeroed, and aligned for the widest vectors. NULL on failure or overflow. */
void *pint_alloc(pint_arena *arena, size_t count, size_t size);
#define PINT_NEW(arena, type, count) ((type *)pint_alloc(arena, (size_t)(count), sizeof(type)))
/* The same, not zeroed: for a large workspace of which little may be used. */
void *pint_alloc_unset(pint_arena *arena, size_t bytes);

char *pint_printf(pint_arena *arena, const char *format, ...) PINT_PRINTF(2);

/* The same, but empty on failure: for a piece of a sentence. */
#define pint_text(arena, ...) pint_or_empty(pint_printf(arena, __VA_ARGS__))
static inline const char *pint_or_empty(const char *text) { return text ? text : ""; }

/* `items` with room for one more than `count`, for an array that only ever grew through here. */
void *pint_grow(pint_arena *arena, void *items, size_t count, size_t size);

/* Has release(thing) called when the arena is freed; at once, if that cannot be noted. */
bool pint_arena_own(pint_arena *arena, void *thing, void (*release)(void *thing));

void pint_arena_free(pint_arena *arena);

/* Frees the arena and passes `status` on: the one way out of a function that owns one. */
static inline pint_status pint_leave(pint_arena *arena, pint_status status) {
    pint_arena_free(arena);
    return status;
}

typedef struct pint_strings {
    const char **items;
    size_t count;
    struct pint_hash_table *places; /* of the items, once they are many */
} pint_strings;

/* Appends `text`, which must outlive the list, unless it is NULL or there already. */
void pint_strings_add(pint_arena *arena, pint_strings *list, const char *text);

#endif
