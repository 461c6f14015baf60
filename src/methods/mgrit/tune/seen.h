/* The structures that a search has met. */
#ifndef PINT_METHODS_MGRIT_TUNE_SEEN_H
#define PINT_METHODS_MGRIT_TUNE_SEEN_H

#include "core/arena.h"

#include <stdint.h>

typedef struct pint_seen {
    uint64_t *table;
    size_t slots, count;
} pint_seen;

/* Adds a structure, which is not 0. Once the set is full, nothing is new. */
bool pint_is_new(pint_arena *arena, pint_seen *seen, uint64_t structure);

#endif
