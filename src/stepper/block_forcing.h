/* What a step adds for a forcing that it holds constant: u ← Φu + Ψf. */
#ifndef PINT_STEPPER_BLOCK_FORCING_H
#define PINT_STEPPER_BLOCK_FORCING_H

#include "stepper/block_step.h"

/* The step of (u, f)' = (Lu + f, 0) has Ψ in its corner. */
static inline mat response_of_step(stepping *s, const pint_method *m, double h) {
    const int n = s->sum.rows;
    if (m->form == PINT_NEWMARK)
        return newmark(s, m, scaled(s->stack, h, s->sum),
                       scaled(s->stack, h, identity(s->stack, n)));
    stepping wide = {s->stack, zeros(s->stack, 2 * n, 2 * n), zeros(s->stack, 2 * n, 2 * n),
                     s->regular};
    set(part(wide.sum, 0, 0, n, n), 1, s->sum);
    add_identity(part(wide.sum, 0, n, n, n), 1);
    if (m->form == PINT_IMEX)
        set(part(wide.explicit_part, 0, 0, n, n), 1, s->explicit_part);
    return part(one_step(&wide, m, h), 0, n, n, n);
}

static inline mat response_in_pair(stepping *s, const pint_method *m, double h, double before) {
    if (m->form != PINT_BDF2)
        return response_of_step(s, m, h);
    const double weight = h * (before + h) / (before + 2 * h);
    const mat response = scaled(s->stack, weight, identity(s->stack, s->sum.rows));
    resolve(s, weight, s->sum, response);
    return response;
}

/* For a pair, f is the forcing at the times of both its values. */
static inline mat response_of(stepping *s, const pint_ladder *ladder, int level, double dt) {
    const pint_rung *rung = &ladder->rungs[level];
    if (!ladder->paired)
        return response_of_step(s, rung->method, rung->scale * dt);
    const int n = s->sum.rows;
    const double far = (2 * rung->scale - 1) * dt;
    const mat first = response_in_pair(s, rung->method, far, dt);
    const mat both = zeros(s->stack, 2 * n, 2 * n);
    set(part(both, 0, 0, n, n), 1, first);
    set(part(both, n, 0, n, n), 1,
        next_value(s, rung->method, dt, far, zeros(s->stack, n, n), first));
    set(part(both, n, n, n, n), 1, response_in_pair(s, rung->method, dt, far));
    return both;
}

#endif
