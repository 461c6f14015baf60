/* Norms from tests of whether they are below γ, on a fixed grid of γ. The result is the first γ
 * that passes, so it errs upward. */
#ifndef PINT_METHODS_MGRIT_NORM_BRACKET_H
#define PINT_METHODS_MGRIT_NORM_BRACKET_H

#include "scan/scan.h"

#define PINT_UNKNOWN_END (INT64_C(1) << 60)

/* The norm is above grid point `low` and at most `high`; ±PINT_UNKNOWN_END where that is still
 * open. */
typedef struct pint_bracket {
    int position;
    int64_t low, high, guess, stride;
} pint_bracket;

typedef struct pint_engine {
    /* Whether the norm at positions[lane] is below gammas[lane], as a bit per lane. */
    unsigned (*test)(const struct pint_engine *self, const int *positions, const double *gammas);
    double (*value)(const struct pint_engine *self, const pint_bracket *closed);
    const void *context;
    int lanes;
    double per_octave; /* points of the grid */
    int64_t limit;     /* the last of them, either way */
} pint_engine;

static inline double pint_gamma_at(const pint_engine *e, int64_t point) {
    return exp2((double)point / e->per_octave);
}

static inline bool pint_is_out_of_range(const pint_bracket *b, const pint_engine *e) {
    return b->low >= e->limit || b->high <= -e->limit;
}

/* The upper end; infinity or 0 outside the grid. */
double pint_upper_end(const pint_engine *e, const pint_bracket *b);

/* `guess` may be a proven upper bound. */
pint_bracket pint_open_bracket(const pint_engine *e, int position, double guess, bool is_bound);

void pint_close_brackets(const pint_engine *e, pint_bracket *brackets, int count);

/* Sets values[position] of the largest, if that is above `best`, and of some others. */
void pint_find_largest(const pint_engine *e, pint_bracket *brackets, int count, double best,
                       double *values);

#endif
