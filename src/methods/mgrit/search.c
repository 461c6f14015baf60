#include "methods/mgrit/search.h"
#include "methods/mgrit/bracket.h"

static const double PER_OCTAVE = 0x1p27;
enum { ORDINARY_OCTAVES = 200, EXTENDED_OCTAVES = 1023 };

static unsigned test(const pint_engine *e, const int *positions, const double *gammas) {
    static PINT_RICCATI_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_riccati_kernel);
    const pint_search *s = e->context;
    return (e->lanes == 1 ? pint_riccati_kernel_extended : kernels[s->modes->backend])(
        s->norm, s->modes, positions, gammas, s->workspace);
}

static double extended_value(const pint_search *s, int position) {
    const pint_engine e = {test, NULL, s, 1, PER_OCTAVE, EXTENDED_OCTAVES * (int64_t)PER_OCTAVE};
    pint_bracket b = pint_open_bracket(&e, position, s->guesses[position], s->guesses_bound);
    pint_close_brackets(&e, &b, 1);
    return pint_upper_end(&e, &b);
}

static double value_of(const pint_engine *e, const pint_bracket *b) {
    const pint_search *s = e->context;
    const double value =
        pint_is_out_of_range(b, e) ? extended_value(s, b->position) : pint_upper_end(e, b);
    return s->guesses_bound ? fmin(value, s->guesses[b->position]) : value;
}

/* Without damping on the coarsest level the norm grows for ever, unless the response is zero. */
static bool grows_for_ever(const pint_search *s, int position) {
    const pint_hierarchy *h = s->norm->hierarchy;
    return pint_is_endless(h) && s->modes->level[h->levels - 1].gap[position] <= 0;
}

/* Relaxing on a level that amplifies so much makes terms that cancel, and costs the test digits. */
static bool needs_more_digits(const pint_search *s, int position) {
    const pint_hierarchy *h = s->norm->hierarchy;
    for (int l = 1; l + 1 < h->levels; l++) {
        const pint_level_batch *level = &s->modes->level[l];
        if (level->gap[position] < 0 &&
            hypot(level->power_re[position], level->power_im[position]) > 30)
            return true;
    }
    return s->modes->beyond_double[position];
}

void pint_search_norms(const pint_search *s, int *positions, int count, const double *floor,
                       double *values) {
    const pint_engine e = {test,       value_of,
                           s,          pint_backend_lanes(s->modes->backend),
                           PER_OCTAVE, ORDINARY_OCTAVES * (int64_t)PER_OCTAVE};
    pint_bracket brackets[PINT_BATCH];
    double best = floor ? *floor : PINT_NO_FIGURE;
    int ordinary = 0;
    for (int k = 0; k < count; k++) {
        const int i = positions[k];
        values[i] = PINT_NO_FIGURE;
        if (floor && (isinf(best) || (s->guesses_bound && s->guesses[i] < best)))
            continue;
        if (grows_for_ever(s, i))
            values[i] = INFINITY;
        else if (needs_more_digits(s, i))
            values[i] = extended_value(s, i);
        else
            brackets[ordinary++] = pint_open_bracket(&e, i, s->guesses[i], s->guesses_bound);
        best = fmax(best, values[i]);
    }
    if (floor) {
        pint_find_largest(&e, brackets, ordinary, best, values);
        return;
    }
    pint_close_brackets(&e, brackets, ordinary);
    for (int k = 0; k < ordinary; k++)
        values[brackets[k].position] = value_of(&e, &brackets[k]);
}
