/* The norms of the powers of an iteration. E^k is block Toeplitz, so its first block column holds
 * every entry. */
#ifndef PINT_METHODS_PFASST_NORMS_H
#define PINT_METHODS_PFASST_NORMS_H

#include "methods/pfasst/filter.h"

/* Beside the whole response, and far below its rounding. */
static const double NEGLIGIBLE = 1e-20;

/* Errors have a column for each step. `next` is room for the result, and the two are swapped. */
static inline void pass_errors(const scheme *c, pint_stack *scratch, const stage *t, mat *errors,
                               mat *next) {
    const mat old = *errors;
    const mat ends = end_of(old, c->z[0].rows);
    multiply_into(*next, t->own, old);
    add_from_before(*next, t->from_old, ends);
    if (t->carry_step.at) {
        const mat carried = product(scratch, t->carry_own, old, PLAIN);
        add_from_before(carried, t->carry_old, ends);
        recur(t->carry_step, carried, PLAIN);
        add_from_before(*next, t->from_carry, carried);
        pint_stack_clear(scratch);
    }
    *errors = *next;
    *next = old;
}

/* The steps after which a stage has carried less than rounding, on every lane. */
static inline int64_t reach_of(const stage *t, int64_t steps) {
    const vreal size = t->carry_step.at ? vsqrt(squares(t->carry_step)) : vsplat(0);
    double reach = 2;
    FOR_LANES(k) {
        const double g = LANE(size, k);
        reach = g < 1 ? fmax(reach, 3 + log(NEGLIGIBLE * (1 - g)) / log(g)) : INFINITY;
    }
    return (int64_t)fmin(reach, (double)steps);
}

/* Leaves out the last steps, where the error has died away. */
static inline void trim(mat *errors, vreal total) {
    const vreal whole = total * total;
    const vreal least = vselect(whole < INFINITY, NEGLIGIBLE * NEGLIGIBLE * whole, vsplat(0));
    while (errors->columns > 1 &&
           !vany(vnot(squares(every(*errors, errors->columns - 1, 1, 1)) <= least)))
        errors->columns--;
}

/* Adds the moduli of each row to rows[], and returns their total. */
static inline vreal add_moduli(const scheme *c, mat errors, vreal *rows) {
    vreal total = vsplat(0);
    for (int i = 0; i < errors.rows; i += 1 + c->is_complex) {
        vreal sum = vsplat(0);
        for (int j = 0; j < errors.columns && !c->is_complex; j++)
            sum += vmagnitude(CELL(errors, i, j));
        for (int j = 0; j < errors.columns && c->is_complex; j++)
            sum += vabs((vcomplex){CELL(errors, i, j), CELL(errors, i + 1, j)});
        rows[i] += sum;
        total += sum;
    }
    return total;
}

/* Returns norms[count]. */
static inline const vreal *norms_of_powers(const scheme *c, pint_frame *frame, int count) {
    const int order = c->system.rows;
    const mat rows = zeros(c->stack, order, count);
    vreal *norms = zeros(c->stack, count, 1).at;
    mat errors = unset(c->stack, order, (int)c->job->steps);
    mat next = unset(c->stack, order, (int)c->job->steps);
    const int64_t steps = c->job->steps;
    const int64_t reach = reach_of(&c->passing, steps) + c->job->setting.sweeps;
    const filter filters[] = {filter_of_errors(c, &c->fine), filter_of_errors(c, &c->passing)};
    for (int column = 0; column < order; column += 1 + c->is_complex) {
        errors.columns = 1;
        clear(errors);
        errors.at[column] = vsplat(1);
        for (int k = 0; k < count; k++) {
            const int live = errors.columns;
            next.columns = errors.columns = (int)pint_min(steps, live + reach);
            clear(every(errors, live, 1, errors.columns - live));
            for (int s = 0; stage_at(c, s); s++) {
                const stage *t = stage_at(c, s);
                if (has_filter(c))
                    apply_filter(&filters[t == &c->passing], t, errors);
                else
                    pass_errors(c, &frame->stacks[PINT_SCRATCH], t, &errors, &next);
            }
            const vreal total = add_moduli(c, errors, &CELL(rows, 0, k));
            norms[k] = vmax(norms[k], total);
            if (errors.columns < steps)
                trim(&errors, total);
        }
        pint_frame_poll(frame);
    }
    for (int k = 0; k < count; k++) {
        vreal row = vsplat(0);
        for (int i = 0; i < order; i++)
            row = vmax(row, CELL(rows, i, k));
        const vreal norm = vsqrt(norms[k]) * vsqrt(row);
        norms[k] = vselect(c->regular & (norm < INFINITY), norm, vsplat(INFINITY));
    }
    return norms;
}

#endif
