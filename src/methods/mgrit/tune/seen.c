#include "methods/mgrit/tune/seen.h"

#include <string.h>

/* Fresh pages are dear, so the table starts small. */
enum { FIRST_SLOTS = 1 << 14, MOST_SLOTS = 1 << 19 };

static uint64_t *slot_for(const pint_seen *seen, uint64_t structure) {
    size_t slot = structure >> 1 & (seen->slots - 1);
    while (seen->table[slot] && seen->table[slot] != structure)
        slot = (slot + 1) & (seen->slots - 1);
    return &seen->table[slot];
}

static void widen(pint_arena *arena, pint_seen *seen) {
    const pint_seen former = *seen;
    const size_t slots = former.slots ? 2 * former.slots : FIRST_SLOTS;
    uint64_t *table = pint_alloc_unset(arena, slots * sizeof *table);
    if (!table)
        return;
    *seen = (pint_seen){memset(table, 0, slots * sizeof *table), slots, former.count};
    for (size_t i = 0; i < former.slots; i++)
        if (former.table[i])
            *slot_for(seen, former.table[i]) = former.table[i];
}

bool pint_is_new(pint_arena *arena, pint_seen *seen, uint64_t structure) {
    if (2 * seen->count >= seen->slots && seen->slots < MOST_SLOTS)
        widen(arena, seen);
    if (4 * seen->count >= 3 * seen->slots)
        return false;
    uint64_t *slot = slot_for(seen, structure);
    if (*slot)
        return false;
    *slot = structure;
    seen->count++;
    return true;
}
