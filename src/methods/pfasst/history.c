#include "methods/pfasst/history.h"

#include "core/scalar.h"

static const double SMALL_BYTES = 1 << 25;

/* The passes are kept if that at most doubles the memory, or takes little. Those of a single group
 * take less than building them does. */
void pint_history_open(pint_arena *arena, pint_history *l) {
    const int64_t groups = pint_ceil_div(l->blocks->count, l->lanes);
    /* An odd size keeps the pages of a batch in different sets of the cache. */
    l->page_size = (l->vectors * l->blocks->order[0] | 1) * l->lanes;
    const int64_t values = groups * l->kinds * l->parts * l->page_size;
    const double pass_bytes = (double)groups * (double)l->pass_bytes;
    l->residuals = PINT_NEW(arena, double, values);
    l->orders = PINT_NEW(arena, int, l->blocks->count);
    l->sizes = PINT_NEW(arena, pint_sizes, l->vectors * l->threads * l->kinds);
    if (groups == 1 || pass_bytes <= fmax(SMALL_BYTES, (double)values * sizeof(double)))
        l->passes = pint_alloc(arena, (size_t)groups, l->pass_bytes);
}

/* A block alone in its group is not padded. */
void pint_history_fetch(const pint_history *l, int kind, int part, int64_t vector, double *own) {
    const int order = l->blocks->order[0];
    for (int64_t first = 0; first < l->blocks->count; first += l->lanes) {
        const int padded = l->lanes == 1 ? l->orders[first] : order;
        const double *from = pint_history_page(l, first, kind, part) + vector * padded * l->lanes;
        for (int64_t block = first; block < pint_min(first + l->lanes, l->blocks->count); block++)
            for (int i = 0; i < l->orders[block]; i++) {
                const int64_t place = pint_padded_place(l->blocks, i, l->orders[block], padded);
                own[block * order + i] = from[place * l->lanes + block - first];
            }
    }
}

pint_sizes pint_history_take_sizes(const pint_history *l, int kind, int64_t vector) {
    pint_sizes total = {0};
    for (int64_t thread = 0; thread < l->threads; thread++) {
        pint_sizes *own = &l->sizes[(thread * l->kinds + kind) * l->vectors + vector];
        for (int k = 0; k < 2; k++) {
            total.moduli[k] += own->moduli[k];
            total.squares[k] += own->squares[k];
        }
        *own = (pint_sizes){0};
    }
    return total;
}
