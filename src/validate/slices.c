#include "validate/slices.h"

#include "validate/changing.h"

pint_status pint_slices_open(pint_trial *t, const char *coarsen, pint_slices *s) {
    *s = (pint_slices){0};
    PINT_TRY(pint_parse_slices(&t->timing, coarsen, t->report, &s->per_slice, &s->count, t->error));
    const pint_spectrum *modes = t->system.diagonal;
    PINT_TRY(pint_make_steps(t, &t->system, 0, 1, &s->fine));
    PINT_TRY(pint_make_steps(t, t->grids[1].system,
                             modes && modes->kind == PINT_STEPPERS && modes->levels == 1 ? 0 : 1,
                             s->per_slice, &s->coarse));
    PINT_TRY(pint_lift_step(t->grids, &s->coarse, t->error));
    pint_timeline *const lines[] = {&s->u, &s->solution, &s->jump};
    for (size_t i = 0; i < PINT_COUNT(lines); i++)
        PINT_TRY(pint_timeline_make(&t->arena, t->n, s->count, 1, lines[i], t->error));
    pint_step_through(t, &s->fine, s->per_slice, &s->solution);
    if (t->guess == PINT_RANDOM_GUESS)
        pint_fill_randomly(t, &s->u);
    else
        pint_step_through(t, t->guess == PINT_COARSE_GUESS ? &s->coarse : &s->fine,
                          t->guess == PINT_COARSE_GUESS ? 1 : s->per_slice, &s->u);
    return pint_history_make(t, &s->errors);
}

void pint_slices_measure(pint_trial *t, pint_slices *s, bool largest_over_time) {
    if (s->errors.count == 0)
        s->solution_size = pint_distance(&t->system, &s->solution, NULL, 0, 1, largest_over_time);
    pint_history_add(&s->errors,
                     pint_distance(&t->system, &s->u, &s->solution, 1, 1, largest_over_time),
                     s->solution_size, (double)t->timing.steps);
}

void pint_find_jumps(pint_trial *t, pint_slices *s) {
    pint_exchange(&s->u, NULL);
    for (int64_t i = pint_max(s->u.first, 1); i < s->u.end; i++) {
        pint_take_steps(&s->fine, (i - 1) * s->per_slice, s->per_slice, pint_at(&s->u, i - 1),
                        pint_at(&s->jump, i));
        pint_take_step(&s->coarse, i, pint_at(&s->u, i - 1), t->spare);
        pint_add(s->u.n, -1, t->spare, pint_at(&s->jump, i));
    }
}
