#include "methods/mgrit/tune/queue.h"

#include <math.h>

void pint_enqueue(pint_arena *arena, pint_queue *q, pint_queue_entry entry) {
    pint_queue_entry *heap =
        q->count < q->capacity ? q->heap : pint_grow(arena, q->heap, q->capacity, sizeof entry);
    if (!heap)
        return;
    q->capacity += q->count == q->capacity;
    q->heap = heap;
    size_t at = q->count++;
    for (; at > 0 && heap[(at - 1) / 2].key > entry.key; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = entry;
}

pint_queue_entry pint_dequeue(pint_queue *q) {
    const pint_queue_entry top = q->heap[0];
    const pint_queue_entry last = q->heap[--q->count];
    size_t at = 0;
    for (size_t child = 1; child < q->count; at = child, child = 2 * at + 1) {
        child += child + 1 < q->count && q->heap[child + 1].key < q->heap[child].key;
        if (q->heap[child].key >= last.key)
            break;
        q->heap[at] = q->heap[child];
    }
    q->heap[at] = last;
    return top;
}

double pint_least_key(const pint_queue *q) { return q->count ? q->heap[0].key : INFINITY; }
