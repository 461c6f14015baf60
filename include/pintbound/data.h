/* Something in memory that stands in for a file: an array, a text or a function. It is only read,
 * and only during the call, or for a stepper as long as the spectrum that names it is used. */
#ifndef PINTBOUND_DATA_H
#define PINTBOUND_DATA_H

#include "status.h"

/* What `act` is asked to do to u, which has room for two vectors of its level. */
typedef enum pint_action {
    PINT_ACT_EVALUATE, /* u ← f(u, t); with IMEX its explicit part goes to the second vector */
    PINT_ACT_SOLVE,    /* u ← v, where v − weight·f(v, t) = u; the second vector is a guess */
    PINT_ACT_RESTRICT, /* to the next level */
    PINT_ACT_PROLONG   /* from the next level */
} pint_action;

typedef struct pint_data {
    size_t size;
    const char *name; /* an option with this text reads the array; messages use it too */
    size_t rows, columns;
    const double *real; /* [rows * columns], by rows; or [entries] */
    const double *imag; /* the same, or NULL */

    /* A sparse matrix lists its entries, counted from 0, in any order. Equal places are summed. */
    size_t entries;
    const int64_t *row_of, *column_of; /* [entries]; both NULL for a dense array */

    const char *text; /* in place of the numbers: what a tableau or a system has in its file */

    /* Or a function on vectors of `rows` unknowns. It runs on the calling thread, may overwrite
     * `u`, and returns non-zero to end the call with PINT_CANCELLED. `step`, for the option of that
     * name, takes u from t to t + dt on a level; t starts at 0, or at the first of `times`. A step
     * that fails leaves a NaN in u. `map`, for `nonlinearity`, replaces u by N(u). Beside a `step`,
     * `real` and `imag` may give the initial value, and then it need not be linear. */
    int (*step)(void *context, int level, double t, double dt, double *u);
    int (*map)(void *context, double *u);
    void *context;
    int is_complex; /* non-zero: u holds a real and an imaginary part for each unknown in turn */
    int steady;     /* non-zero: `step` does not read t, which saves calls */
    double epsilon; /* the relative round-off of `step`, if that is not a double's */

    /* Or one level of pySDC's problem, for the option `problem`. It is called as `step` is. */
    int (*act)(void *context, int action, double t, double weight, double *u);
} pint_data;

#endif
