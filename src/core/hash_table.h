/* A hash table from 64-bit keys, which are hashes themselves, to numbers. */
#ifndef PINT_CORE_HASH_TABLE_H
#define PINT_CORE_HASH_TABLE_H

#include "core/arena.h"
#include <stdint.h>

typedef struct pint_hash_table {
    struct pint_hash_table_slot *slots;
    size_t capacity, count;
} pint_hash_table;

/* Makes room for so many entries. Without memory the arena fails. */
bool pint_hash_table_reserve(pint_arena *arena, pint_hash_table *table, size_t count);

/* The first value that was added under this key; −1 without memory. Values are not negative. */
int64_t pint_hash_table_add(pint_arena *arena, pint_hash_table *table, uint64_t key, int64_t value);

#endif
