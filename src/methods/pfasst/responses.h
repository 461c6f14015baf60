/* The responses of an iteration to an error in one unknown of the first step, and the norms that
 * they sum to. */
#ifndef PINT_METHODS_PFASST_RESPONSES_H
#define PINT_METHODS_PFASST_RESPONSES_H

#include "methods/pfasst/stages.h"

/* Errors have a column for each step, and `ends` has what each gives the next. Only the first
 * `steps` columns pass on what they were given. */
static inline void pass_errors(pint_stack *scratch, const stage *t, mat errors, mat ends, int steps,
                               mat next) {
    multiply_into(next, t->own, errors);
    add_from_before(next, t->from_old, ends);
    if (!t->carry_step.at)
        return;
    const mat carried = product(scratch, t->carry_own, errors, PLAIN);
    add_from_before(carried, t->carry_old, ends);
    recur(t->carry_step, every(carried, 0, 1, steps), PLAIN);
    add_from_before(next, t->from_carry, carried);
}

/* Sums of moduli, for each iteration. */
typedef struct norm_sums {
    mat rows;       /* [order][count] */
    vreal *columns; /* [count], the largest of those of a column */
} norm_sums;

static inline norm_sums no_sums(const scheme *c, int count) {
    return (norm_sums){zeros(c->stack, c->system.rows, count), zeros(c->stack, count, 1).at};
}

/* Adds a response after iteration k, and returns its total. */
static inline vreal add_moduli(const scheme *c, const norm_sums *sums, int k, mat errors) {
    vreal total = vsplat(0);
    for (int i = 0; i < errors.rows; i += 1 + c->is_complex) {
        vreal sum = vsplat(0);
        for (int j = 0; j < errors.columns && !c->is_complex; j++)
            sum += vmagnitude(CELL(errors, i, j));
        for (int j = 0; j < errors.columns && c->is_complex; j++)
            sum += vabs((vcomplex){CELL(errors, i, j), CELL(errors, i + 1, j)});
        CELL(sums->rows, i, k) += sum;
        total += sum;
    }
    sums->columns[k] = vmax(sums->columns[k], total);
    return total;
}

static inline vreal norm_of_power(const scheme *c, const norm_sums *sums, int k) {
    vreal row = vsplat(0);
    for (int i = 0; i < sums->rows.rows; i++)
        row = vmax(row, CELL(sums->rows, i, k));
    const vreal norm = vsqrt(sums->columns[k]) * vsqrt(row);
    return vselect(c->regular & (norm < INFINITY), norm, vsplat(INFINITY));
}

/* The norm of a product is at most the product of the norms. Puts those bounds after the `known`
 * norms, and tells whether all are below the incumbents. */
static inline bool are_pruned(vreal *norms, int known, int count, const double *incumbents) {
    for (int k = known; k < count; k++) {
        norms[k] = norms[known - 1] * norms[k - known] * (1 + 1e-12);
        if (vany(vnot(norms[k] < incumbents[k])))
            return false;
    }
    return true;
}

#endif
