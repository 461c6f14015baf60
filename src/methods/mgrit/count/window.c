#include "methods/mgrit/count/window.h"

/* In points of level 1. */
static const int64_t NEVER = INT64_C(1) << 60;

/* The first point at which an error is not zero, and the first that an extension may have changed.
 */
typedef struct front {
    int64_t nonzero, changed;
} front;

typedef struct planner {
    const pint_hierarchy *h;
    pint_extension below;
    int64_t span[PINT_MAX_LEVELS + 1];
} planner;

static front delayed(front f, int64_t by) { return (front){f.nonzero + by, f.changed + by}; }

static front after_iteration(const planner *p, int level, front f, bool f_cycle);

/* What a V-cycle leaves on a level below the finest; an F-cycle leaves nothing sooner. It reads
 * only C-points, and point 0 has no error. */
static front after_visit(const planner *p, int level, front f) {
    if (level + 1 < p->h->levels) {
        const int64_t span = p->span[level + 1];
        const front read = {pint_ceil_div(f.nonzero, span) * span,
                            pint_ceil_div(f.changed, span) * span};
        return after_iteration(p, level, read, false);
    }
    if (!p->below.least_factor)
        return (front){NEVER, NEVER};
    const int64_t interval = p->below.least_factor * p->span[level];
    const int64_t read = pint_max(interval, pint_min(f.nonzero, f.changed));
    return (front){NEVER, read + (p->below.transfers ? 0 : interval)};
}

/* An unweighted sweep moves an error on by a C-point, and so does a correction on the same grid. */
static front after_iteration(const planner *p, int level, front f, bool f_cycle) {
    const pint_relaxation *relax = &p->h->relax[level];
    const int64_t span = p->span[level + 1];
    const int sweeps = pint_is_weighted(relax) ? 0 : relax->sweeps - relax->starts_with_c;
    const front relaxed = delayed(f, sweeps * span);
    const front corrected = delayed(relaxed, pint_has_transfer(p->h, level) ? 0 : span);
    front left = after_visit(p, level + 1, relaxed);
    if (f_cycle)
        left = after_visit(p, level + 1, left);
    return (front){pint_min(corrected.nonzero, left.nonzero),
                   pint_min(corrected.changed, left.changed)};
}

void pint_plan_windows(const pint_hierarchy *h, pint_extension below, int width, int least,
                       int most, pint_windows *w) {
    planner p;
    p.h = h;
    p.below = below;
    p.span[1] = 1;
    for (int l = 1; l + 1 < h->levels; l++)
        p.span[l + 1] = p.span[l] * h->factor[l];
    front f = {1, NEVER};
    w->least = least;
    w->most = 0;
    w->first[0] = 1;
    for (int k = 1; k <= pint_min(most, PINT_LONGEST_WINDOW); k++) {
        f = after_iteration(&p, 0, f, h->f_cycle);
        f.changed = pint_min(pint_min(f.changed, f.nonzero + width), h->steps[1] + 1);
        if (f.changed <= f.nonzero)
            break;
        w->first[k] = (int)f.nonzero;
        w->end[k] = (int)f.changed;
        w->most = k;
    }
}
