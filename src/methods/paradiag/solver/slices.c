/* Parareal with a diagonalised coarse correction (Wu 2018) or coarse solver (Gander and Wu 2020).
 */
#include "validate/slices.h"
#include "methods/paradiag/solver/solver.h"

enum { MOST_NEWTON_STEPS = 200 };

/* v_i = step(v_(i−1)) + jump_i, from v_0 = start + α·v_n. `jump` may be NULL. */
typedef struct head_tail {
    const pint_step_operator *step;
    int level;
    double complex *start; /* and room for another state */
    const pint_timeline *jump;
    pint_timeline v;
} head_tail;

static void find_residual(const pint_trial *t, const pint_diagonaliser *d, head_tail *h) {
    const int n = t->n;
    double complex *head = h->start + n;
    pint_broadcast_point(&h->v, h->v.steps, head);
    for (int k = 0; k < n; k++)
        head[k] = h->start[k] + d->alpha * head[k];
    pint_exchange(&h->v, NULL);
    for (int64_t i = pint_max(h->v.first, 1); i < h->v.end; i++) {
        h->step->step(h->step, i > 1 ? pint_at(&h->v, i - 1) : head, pint_at(&d->line, i));
        pint_add(n, -1, pint_at(&h->v, i), pint_at(&d->line, i));
        if (h->jump)
            pint_add(n, 1, pint_at(h->jump, i), pint_at(&d->line, i));
    }
}

/* A linear one takes one solve from zero. Burgers' equation takes Newton's method from h->v, with
 * the mean Jacobian; if that fails, v is NaN. */
static pint_status solve_head_tail(pint_trial *t, pint_diagonaliser *d, head_tail *h) {
    const bool linear = !t->options->burgers;
    double size = INFINITY;
    if (linear)
        pint_fill_with(NULL, &h->v);
    const double scale = linear ? 0 : pint_distance(&t->system, &h->v, NULL, 1, 1, true);
    for (int k = 0; k < MOST_NEWTON_STEPS && isfinite(scale); k++) {
        if (!linear && k < 2)
            PINT_TRY(
                pint_agree(pint_take_mean_jacobian(t, d, &h->v, h->level, h->step->dt), t->error));
        find_residual(t, d, h);
        pint_solve_head_tail(d);
        for (int64_t i = pint_max(h->v.first, 1); i < h->v.end; i++)
            pint_add(t->n, 1, pint_at(&d->line, i), pint_at(&h->v, i));
        size = linear ? 0 : pint_distance(&t->system, &d->line, NULL, 1, 1, true) / scale;
        if (!(size > 1e-13 && size < 1e3))
            break;
    }
    if (!(size < 1e-11) && h->v.end > h->v.first)
        pint_at(&h->v, h->v.end - 1)[0] = NAN;
    return PINT_OK;
}

/* With FCF the first slice is exact after relaxation, and the circulant covers the others: its
 * point i is slice i + 1, and `s` is laid out in that way too. */
static pint_status correct_all_at_once(pint_trial *t, pint_diagonaliser *d, pint_slices *s,
                                       head_tail *h) {
    pint_broadcast_point(&s->u, s->count, h->start);
    for (int k = 0; k < t->n; k++)
        h->start[k] = t->initial[k] - d->alpha * h->start[k];
    if (d->setting.sweeps) {
        pint_exchange(&s->u, NULL);
        for (int64_t i = s->u.end - 1; i >= pint_max(s->u.first, 1); i--)
            pint_take_steps(&s->fine, 0, s->per_slice, pint_at(&s->u, i - 1), pint_at(&s->u, i));
    }
    pint_find_jumps(t, s);
    for (int64_t i = s->u.first; i < s->u.end; i++)
        pint_copy(t->n, pint_at(&s->u, i), pint_at(&h->v, i));
    PINT_TRY(solve_head_tail(t, d, h));
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++)
        pint_copy(t->n, pint_at(&h->v, i), pint_at(&s->u, i));
    return PINT_OK;
}

/* u ← G(u), which all ranks share. */
static pint_status step_coarsely(pint_trial *t, pint_diagonaliser *d, head_tail *h,
                                 double complex *u) {
    for (int k = 0; k < t->n; k++)
        h->start[k] = (1 - d->alpha) * u[k];
    pint_fill_with(u, &h->v);
    PINT_TRY(solve_head_tail(t, d, h));
    pint_broadcast_point(&h->v, h->v.steps, u);
    return PINT_OK;
}

/* u_i = F(old) + G(new) − G(old), which for a linear G takes one solve, on the difference. */
static pint_status correct_in_turn(pint_trial *t, pint_diagonaliser *d, pint_slices *s,
                                   head_tail *h) {
    const int n = t->n;
    double complex *old = h->start + 2 * n;
    double complex *now = old + n;
    pint_exchange(&s->u, NULL);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++)
        pint_take_steps(&s->fine, 0, s->per_slice, pint_at(&s->u, i - 1), pint_at(&s->jump, i));
    pint_copy(n, t->initial, old);
    pint_copy(n, t->initial, now);
    for (int64_t i = 1; i <= s->count; i++) {
        if (t->options->burgers) {
            PINT_TRY(step_coarsely(t, d, h, old));
            PINT_TRY(step_coarsely(t, d, h, now));
        }
        pint_add(n, -1, old, now);
        if (!t->options->burgers)
            PINT_TRY(step_coarsely(t, d, h, now));
        pint_broadcast_point(&s->u, i, old);
        if (i >= s->u.first && i < s->u.end) {
            pint_add(n, 1, pint_at(&s->jump, i), now);
            pint_copy(n, now, pint_at(&s->u, i));
        }
        pint_broadcast_point(&s->u, i, now);
    }
    return PINT_OK;
}

static pint_status set_up(pint_trial *t, pint_diagonaliser *d, pint_slices *s, head_tail *h) {
    int64_t per_slice = 0;
    int64_t count = 0;
    PINT_TRY(pint_parse_slices(&t->timing, d->options->coarsen, t->report, &per_slice, &count,
                               t->error));
    t->timing.steps -= d->setting.sweeps * per_slice;
    PINT_TRY(pint_slices_open(t, d->options->coarsen, s));
    pint_put_count(&t->report->summary, "slices", (double)count);
    const bool correcting = d->setting.variant == PINT_CORRECTION;
    const int64_t order = correcting ? s->count : per_slice;
    *h = (head_tail){correcting ? &s->coarse : &s->fine, correcting,
                     PINT_NEW(&t->arena, double complex, 4 * (size_t)t->n),
                     .jump = correcting ? &s->jump : NULL};
    if (t->options->burgers && !correcting)
        pint_fill_with(t->initial, &s->u);
    PINT_TRY(pint_timeline_make(&t->arena, t->n, order, 1, &h->v, t->error));
    return pint_diagonaliser_open(t, d, order, h->step);
}

pint_status pint_solve_by_slices(pint_trial *t, pint_diagonaliser *d) {
    const bool correcting = d->setting.variant == PINT_CORRECTION;
    pint_slices s;
    head_tail h;
    PINT_TRY(pint_agree(set_up(t, d, &s, &h), t->error));
    for (pint_slices_measure(t, &s, correcting); !pint_is_finished(t, &s.errors);
         pint_slices_measure(t, &s, correcting))
        PINT_TRY((correcting ? correct_all_at_once : correct_in_turn)(t, d, &s, &h));
    /* Modes can peak at different times, so their sum may beat a bound on each one's peak. */
    pint_observe_paradiag(t, &s.errors, &s.errors, 0, !correcting || t->system.n == 1,
                          s.solution_size);
    pint_note(t->report, "observed is the worst ratio of successive errors, %s.",
              correcting
                  ? "each the largest over time; with several modes, factor only estimates it"
                  : "in the 2-norm over space and slices");
    return PINT_OK;
}
