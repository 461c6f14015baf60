/* What a search has yet to try, with the least key first. */
#ifndef PINT_METHODS_MGRIT_TUNE_QUEUE_H
#define PINT_METHODS_MGRIT_TUNE_QUEUE_H

#include "core/arena.h"

#include <stdint.h>

/* A change to a hierarchy; each search has its own meaning for the number and the mark. */
typedef struct pint_queue_entry {
    double key;
    const void *parent;
    int64_t number;
    int mark;
} pint_queue_entry;

typedef struct pint_queue {
    pint_queue_entry *heap;
    size_t count, capacity;
} pint_queue;

/* Without memory the arena fails. */
void pint_enqueue(pint_arena *arena, pint_queue *queue, pint_queue_entry entry);
pint_queue_entry pint_dequeue(pint_queue *queue);
/* Infinite if it is empty. */
double pint_least_key(const pint_queue *queue);

#endif
