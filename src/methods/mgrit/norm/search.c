#include "methods/mgrit/norm/search.h"
#include "methods/mgrit/norm/bracket.h"

enum { ORDINARY_OCTAVES = 200, EXTENDED_OCTAVES = 1023 };

/* A search, with the realisation that each mode needs and how far that may be off. */
typedef struct plan {
    const pint_search *s;
    pint_backend backend;
    int depth[PINT_BATCH];
    double error[PINT_BATCH], bound[PINT_BATCH];
} plan;

static unsigned test(const pint_engine *e, const int *positions, const double *gammas) {
    static PINT_BOUNDED_REAL_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_bounded_real_kernel),
        PINT_BACKEND_TABLE(pint_bounded_real_kernel_real)};
    const plan *p = e->context;
    const pint_search *s = p->s;
    double lowered[PINT_MAX_LANES];
    int depth = 0;
    for (int i = 0; i < e->lanes; i++) {
        const double error = p->error[positions[i]];
        lowered[i] = gammas[i] > 2 * error ? gammas[i] - error : 1e-150;
        depth = (int)pint_max(depth, p->depth[positions[i]]);
    }
    return (e->lanes == 1 ? pint_bounded_real_kernel_extended
                          : kernels[pint_are_real(s->modes, positions, e->lanes)][p->backend])(
        &s->depths->norms[depth], s->modes, positions, lowered, s->workspace);
}

/* A twentieth of a step of the grid, beside a size that the norm will have. */
static double allowance(const pint_depths *d, const pint_recursion *r, double per_octave) {
    return 0.03 / per_octave * pow(r->entry, d->power);
}

bool pint_is_out_of_reach(const pint_depths *d, const pint_recursion *r) {
    double error = 0;
    return pint_depth_for(d, r, PINT_TWO_NORM, allowance(d, r, PINT_FINE_GRID), &error) == d->count;
}

/* With a gamma, for one test at it; else for the norm itself. Returns a guess of the norm, or NaN.
 */
static double plan_mode(plan *p, int i, double gamma) {
    const pint_depths *d = p->s->depths;
    p->depth[i] = 0;
    p->error[i] = 0;
    p->bound[i] = p->s->guesses_bound ? p->s->guesses[i] : INFINITY;
    if (d->hierarchy->levels < 4 && d->power == 1 && d->count)
        return NAN;
    pint_recursion r;
    pint_recursion_of_mode(d->hierarchy, p->s->modes, i, &r);
    p->depth[i] =
        pint_depth_for(d, &r, PINT_TWO_NORM,
                       gamma > 0 ? 1e-4 * gamma : allowance(d, &r, p->s->per_octave), &p->error[i]);
    p->bound[i] = fmin(p->bound[i], pint_depthless_bound(d, &r));
    return d->hierarchy->f_cycle && !p->s->guesses_bound
               ? pow(pint_recursive_bound(&r, PINT_MAX_NORM), d->power)
               : NAN;
}

static pint_engine extended_engine(const plan *p) {
    return (pint_engine){
        test, NULL, p, 1, p->s->per_octave, EXTENDED_OCTAVES * (int64_t)p->s->per_octave};
}

static double extended_value(const plan *p, int position) {
    const pint_engine e = extended_engine(p);
    pint_bracket b = pint_open_bracket(&e, position, p->s->guesses[position], p->s->guesses_bound);
    pint_close_brackets(&e, &b, 1);
    return pint_upper_end(&e, &b);
}

static double value_of(const pint_engine *e, const pint_bracket *b) {
    const plan *p = e->context;
    const double value =
        pint_is_out_of_range(b, e) ? extended_value(p, b->position) : pint_upper_end(e, b);
    return p->s->guesses_bound ? fmin(value, p->s->guesses[b->position]) : value;
}

/* Without damping on the coarsest level the norm grows for ever, unless the response is zero. */
static bool grows_for_ever(const pint_search *s, int position) {
    const pint_hierarchy *h = s->depths->hierarchy;
    return pint_is_endless(h) && s->modes->level[h->levels - 1].gap[position] <= 0;
}

/* Relaxing on a level that amplifies so much makes terms that cancel, and costs the test digits. */
static bool needs_more_digits(const pint_search *s, int position) {
    const pint_hierarchy *h = s->depths->hierarchy;
    for (int l = 1; l + 1 < h->levels; l++) {
        const pint_level_batch *level = &s->modes->level[l];
        if (level->gap[position] < 0 &&
            hypot(level->power_re[position], level->power_im[position]) > 30)
            return true;
    }
    return s->modes->beyond_double[position];
}

static pint_engine ordinary_engine(const plan *p) {
    return (pint_engine){test,
                         value_of,
                         p,
                         pint_backend_lanes(p->backend),
                         p->s->per_octave,
                         ORDINARY_OCTAVES * (int64_t)p->s->per_octave};
}

void pint_search_norms(const pint_search *s, int *positions, int count, const double *incumbent,
                       double *values) {
    plan p;
    p.s = s;
    p.backend = s->modes->backend;
    const pint_engine e = ordinary_engine(&p);
    pint_bracket brackets[PINT_BATCH];
    double best = incumbent ? *incumbent : PINT_NO_FIGURE;
    int ordinary = 0;
    for (int k = 0; k < count; k++) {
        const int i = positions[k];
        values[i] = PINT_NO_FIGURE;
        if (incumbent && (isinf(best) || (s->guesses_bound && s->guesses[i] < best)))
            continue;
        const double guess = plan_mode(&p, i, 0);
        if (incumbent && p.bound[i] < best)
            continue;
        if (grows_for_ever(s, i)) {
            values[i] = INFINITY;
        } else if (p.depth[i] == s->depths->count) {
            values[i] = p.bound[i];
        } else if (needs_more_digits(s, i)) {
            values[i] = extended_value(&p, i);
        } else {
            brackets[ordinary] =
                pint_open_bracket(&e, i, isfinite(guess) ? guess : s->guesses[i], s->guesses_bound);
            brackets[ordinary++].high =
                pint_open_bracket(&e, i, p.bound[i], p.bound[i] > 1e-50).high;
        }
        best = fmax(best, values[i]);
    }
    if (incumbent) {
        pint_find_largest(&e, brackets, ordinary, best, values);
        return;
    }
    pint_close_brackets(&e, brackets, ordinary);
    for (int k = 0; k < ordinary; k++)
        values[brackets[k].position] = value_of(&e, &brackets[k]);
}

int pint_filter_modes(const pint_search *s, int *positions, int count, double gamma) {
    plan p;
    p.s = s;
    p.backend = pint_backend_for(s->modes->backend, count);
    const pint_engine engines[2] = {ordinary_engine(&p), extended_engine(&p)};
    double gammas[PINT_MAX_LANES];
    int waiting[PINT_MAX_LANES];
    int kept = 0;
    int filled = 0;
    for (int i = 0; i < PINT_MAX_LANES; i++)
        gammas[i] = gamma;
    for (int k = 0; k < count; k++) {
        const int i = positions[k];
        plan_mode(&p, i, gamma);
        const bool untestable = p.depth[i] == s->depths->count || grows_for_ever(s, i);
        const bool extended = needs_more_digits(s, i) || gamma < PINT_LEAST_ORDINARY;
        if (p.bound[i] > gamma && !untestable && !extended)
            waiting[filled++] = i;
        else if (p.bound[i] > gamma && (untestable || !test(&engines[1], &i, gammas)))
            positions[kept++] = i;
        if (filled == 0 || (filled < engines->lanes && k + 1 < count))
            continue;
        for (int lane = filled; lane < engines->lanes; lane++)
            waiting[lane] = waiting[0];
        const unsigned passed = test(engines, waiting, gammas);
        for (int lane = 0; lane < filled; lane++)
            if (!(passed >> lane & 1))
                positions[kept++] = waiting[lane];
        filled = 0;
    }
    return kept;
}
