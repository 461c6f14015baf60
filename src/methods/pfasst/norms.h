/* The norms of the powers of an iteration. E^k is block Toeplitz, so its first block column holds
 * every entry. */
#ifndef PINT_METHODS_PFASST_NORMS_H
#define PINT_METHODS_PFASST_NORMS_H

#include "methods/pfasst/filter.h"
#include "methods/pfasst/tails.h"

/* Beside the whole response, and far below its rounding. */
static const double NEGLIGIBLE = 1e-20;

enum { MOST_TOGETHER = 1 << 18 }; /* values in a lane */

/* The steps after which an iteration has carried less than rounding, on every lane. A complex
 * matrix holds each entry twice. */
static inline int64_t reach_of(const scheme *c) {
    const mat step = c->passing.carry_step;
    const vreal size = step.at ? vsqrt(squares(step) / (1 + c->is_complex)) : vsplat(0);
    double reach = 2;
    FOR_LANES(k) {
        const double g = LANE(size, k);
        reach = g < 1 ? fmax(reach, 3 + log(NEGLIGIBLE * (1 - g)) / log(g)) : INFINITY;
    }
    return (int64_t)fmin(reach, (double)c->job->steps);
}

/* Leaves out the last steps, where the error has died away. */
static inline void trim(mat *errors, vreal total) {
    const vreal whole = total * total;
    const vreal least = vselect(whole < INFINITY, NEGLIGIBLE * NEGLIGIBLE * whole, vsplat(0));
    while (errors->columns > 1 &&
           !vany(vnot(squares(every(*errors, errors->columns - 1, 1, 1)) <= least)))
        errors->columns--;
}

typedef struct follower {
    const scheme *c;
    pint_stack *scratch;
    filter filters[2]; /* of the fine stage and the passing one */
    int64_t reach;
    mat spare;
    norm_sums sums;
} follower;

/* Takes the response to one unknown through iteration k. */
static inline void follow_once(follower *f, int k, mat *errors) {
    const scheme *c = f->c;
    const int live = errors->columns;
    f->spare.columns = errors->columns = (int)pint_min(c->job->steps, live + f->reach);
    clear(every(*errors, live, 1, errors->columns - live));
    for (int s = 0; stage_at(c, s); s++) {
        const stage *t = stage_at(c, s);
        if (f->filters->own.at) {
            apply_filter(&f->filters[t == &c->passing], *errors);
            continue;
        }
        const mat old = *errors;
        pass_errors(f->scratch, t, old, end_of(old, c->z[0].rows), old.columns, f->spare);
        pint_stack_clear(f->scratch);
        *errors = f->spare;
        f->spare = old;
    }
    const vreal total = add_moduli(c, &f->sums, k, *errors);
    if (errors->columns < c->job->steps)
        trim(errors, total);
}

/* Returns norms[count], of which those below the batch's incumbents may be only bounds. To stop
 * early, the responses to all unknowns go together, if they are small. */
static inline const vreal *norms_of_powers(const scheme *c, pint_frame *frame, int count) {
    const int order = c->system.rows;
    const int steps = (int)c->job->steps;
    const int unknowns = order >> c->is_complex;
    const int64_t reach = reach_of(c) + c->job->setting.level->sweeps + renews_ends(c->job);
    vreal *norms = unset(c->stack, count, 1).at;
    if (are_pruned_by_tails(c, &frame->stacks[PINT_SCRATCH], reach, count, frame->batch->incumbents,
                            norms))
        return norms;
    const double *incumbents =
        (double)steps * order * unknowns <= MOST_TOGETHER ? frame->batch->incumbents : NULL;
    const int together = incumbents ? unknowns : 1;
    follower f = {c,
                  &frame->stacks[PINT_SCRATCH],
                  {filter_of_errors(c, &c->fine), filter_of_errors(c, &c->passing)},
                  reach,
                  unset(c->stack, order, steps),
                  no_sums(c, count)};
    mat *errors = PINT_PUSH(c->stack, mat, together);
    for (int first = 0; first < unknowns; first += together) {
        for (int i = 0; i < together; i++) {
            errors[i] = every(first ? errors[i] : unset(c->stack, order, steps), 0, 1, 1);
            clear(errors[i]);
            errors[i].at[(first + i) << c->is_complex] = vsplat(1);
        }
        for (int k = 0; k < count; k++) {
            for (int i = 0; i < together; i++)
                follow_once(&f, k, &errors[i]);
            norms[k] = norm_of_power(c, &f.sums, k);
            if (incumbents && are_pruned(norms, k + 1, count, incumbents))
                break;
        }
        pint_frame_poll(frame);
    }
    return norms;
}

#endif
