/* The norms of the powers of an iteration. E^k is block Toeplitz, so its first block column holds
 * every entry. */
#ifndef PINT_METHODS_PFASST_NORMS_H
#define PINT_METHODS_PFASST_NORMS_H

#include "methods/pfasst/stages.h"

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
    for (int column = 0; column < order; column += 1 + c->is_complex) {
        clear(errors);
        errors.at[column] = vsplat(1);
        for (int k = 0; k < count; k++) {
            for (int s = 0; stage_at(c, s); s++)
                pass_errors(c, &frame->stacks[PINT_SCRATCH], stage_at(c, s), &errors, &next);
            norms[k] = vmax(norms[k], add_moduli(c, errors, &CELL(rows, 0, k)));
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
