#include "core/hash_table.h"

#include <string.h>

typedef struct pint_hash_table_slot {
    uint64_t key;
    int64_t value; /* −1 if it is free */
} slot;

static slot *slot_for(const pint_hash_table *table, uint64_t key) {
    size_t at = key % table->capacity;
    while (table->slots[at].value >= 0 && table->slots[at].key != key)
        at = at + 1 < table->capacity ? at + 1 : 0;
    return &table->slots[at];
}

bool pint_hash_table_reserve(pint_arena *arena, pint_hash_table *table, size_t count) {
    const pint_hash_table former = *table;
    const size_t capacity = (count + count / 2 + 1) | 1;
    slot *slots = pint_alloc_unset(arena, capacity * sizeof *slots);
    if (!slots)
        return false;
    *table = (pint_hash_table){memset(slots, -1, capacity * sizeof *slots), capacity, former.count};
    for (size_t i = 0; i < former.capacity; i++)
        if (former.slots[i].value >= 0)
            *slot_for(table, former.slots[i].key) = former.slots[i];
    return true;
}

int64_t pint_hash_table_add(pint_arena *arena, pint_hash_table *table, uint64_t key,
                            int64_t value) {
    if (3 * table->count >= 2 * table->capacity &&
        !pint_hash_table_reserve(arena, table, 4 * table->count + 1024))
        return -1;
    slot *at = slot_for(table, key);
    if (at->value < 0) {
        *at = (slot){key, value};
        table->count++;
    }
    return at->value;
}
