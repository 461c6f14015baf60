/* Parareal with a diagonalised coarse correction (Wu 2018) or coarse solver (Gander and Wu 2020).
 */
#include "validate/slices.h"
#include "methods/paradiag/solver/solver.h"

#include <string.h>

static void clear(const pint_timeline *line) {
    memset(line->values, 0,
           (size_t)((line->end - line->first + 1) * line->n) * sizeof *line->values);
}

static bool holds_point(const pint_timeline *line, int64_t point) {
    return point >= line->first && point < line->end;
}

/* With FCF the first slice is exact after relaxation, and the circulant covers the others: its
 * point i is slice i + 1, and `s` is laid out in that way too. */
static void correct_all_at_once(pint_trial *t, const pint_diagonaliser *d, pint_slices *s,
                                double complex *tail) {
    const int n = s->u.n;
    pint_broadcast_point(&s->u, s->count, tail);
    if (d->setting.sweeps) {
        pint_exchange(&s->u, NULL);
        for (int64_t i = s->u.end - 1; i >= pint_max(s->u.first, 1); i--)
            pint_take_steps(&s->fine, 0, s->per_slice, pint_at(&s->u, i - 1), pint_at(&s->u, i));
    }
    pint_find_jumps(t, s);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++)
        pint_copy(n, pint_at(&s->jump, i), pint_at(&d->line, i));
    if (holds_point(&d->line, 1)) {
        pint_copy(n, pint_at(&s->u, 0), t->spare);
        pint_add(n, -d->alpha, tail, t->spare);
        s->coarse.step(&s->coarse, t->spare, t->spare);
        pint_add(n, 1, t->spare, pint_at(&d->line, 1));
    }
    pint_solve_head_tail(d);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++)
        pint_copy(n, pint_at(&d->line, i), pint_at(&s->u, i));
}

/* The coarse solver is linear, so u_i = F(old) + G(new − old). All ranks share each G. */
static void correct_in_turn(pint_trial *t, const pint_diagonaliser *d, pint_slices *s,
                            double complex *change) {
    const int n = s->u.n;
    pint_exchange(&s->u, NULL);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++)
        pint_take_steps(&s->fine, 0, s->per_slice, pint_at(&s->u, i - 1), pint_at(&s->jump, i));
    memset(change, 0, (size_t)n * sizeof *change);
    for (int64_t i = 1; i <= s->count; i++) {
        clear(&d->line);
        if (holds_point(&d->line, 1)) {
            s->fine.step(&s->fine, change, t->spare);
            pint_add(n, 1 - d->alpha, t->spare, pint_at(&d->line, 1));
        }
        pint_solve_head_tail(d);
        pint_broadcast_point(&d->line, s->per_slice, change);
        if (holds_point(&s->u, i)) {
            pint_add(n, 1, change, pint_at(&s->jump, i));
            pint_add(n, -1, pint_at(&s->u, i), pint_at(&s->jump, i));
            pint_add(n, 1, pint_at(&s->jump, i), pint_at(&s->u, i));
        }
        pint_broadcast_point(&s->jump, i, change);
    }
}

static pint_status set_up(pint_trial *t, pint_diagonaliser *d, pint_slices *s) {
    int64_t per_slice = 0;
    int64_t count = 0;
    PINT_TRY(pint_parse_slices(&t->timing, d->options->coarsen, t->report, &per_slice, &count,
                               t->error));
    t->timing.steps -= d->setting.sweeps * per_slice;
    PINT_TRY(pint_slices_open(t, d->options->coarsen, s));
    pint_put_count(&t->report->summary, "slices", (double)count);
    const bool correcting = d->setting.variant == PINT_CORRECTION;
    return pint_diagonaliser_open(t, d, correcting ? s->count : per_slice,
                                  correcting ? &s->coarse : &s->fine);
}

pint_status pint_solve_by_slices(pint_trial *t, pint_diagonaliser *d) {
    const bool correcting = d->setting.variant == PINT_CORRECTION;
    pint_slices s;
    PINT_TRY(pint_agree(set_up(t, d, &s), t->error));
    for (pint_slices_measure(t, &s, correcting); !pint_is_finished(t, &s.errors);
         pint_slices_measure(t, &s, correcting))
        (correcting ? correct_all_at_once : correct_in_turn)(t, d, &s, t->spare + s.u.n);
    /* Modes can peak at different times, so their sum may beat a bound on each one's peak. */
    pint_observe_paradiag(t, &s.errors, &s.errors, 0, !correcting || t->system.n == 1,
                          s.solution_size);
    pint_note(t->report, "observed is the worst ratio of successive errors, %s.",
              correcting
                  ? "each the largest over time; with several modes, factor only estimates it"
                  : "in the 2-norm over space and slices");
    return PINT_OK;
}
