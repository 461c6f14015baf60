/* The lists of arena.h. */
#include "core/hash_table.h"

#include "core/random.h"
#include <string.h>

enum { MOST_COMPARED = 32 };

static uint64_t hash_of(const char *text) {
    uint64_t hash = 0;
    for (; *text; text++)
        hash = pint_scramble(hash ^ (unsigned char)*text);
    return hash;
}

static bool is_listed(pint_arena *arena, pint_strings *list, const char *text) {
    for (size_t i = 0; i < list->count && i < MOST_COMPARED; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    if (list->count >= MOST_COMPARED && !list->places)
        list->places = PINT_NEW(arena, pint_hash_table, 1);
    if (!list->places)
        return false;
    const size_t place =
        (size_t)pint_hash_table_add(arena, list->places, hash_of(text), (int64_t)list->count);
    return place < list->count && strcmp(list->items[place], text) == 0;
}

void pint_strings_add(pint_arena *arena, pint_strings *list, const char *text) {
    if (!text || is_listed(arena, list, text))
        return;
    const char **items = pint_grow(arena, (void *)list->items, list->count, sizeof *items);
    if (!items)
        return;
    items[list->count++] = text;
    list->items = items;
}
