/* A problem as pySDC has it, on vectors of real numbers. */
#ifndef PINT_METHODS_PFASST_RUN_EQUATION_H
#define PINT_METHODS_PFASST_RUN_EQUATION_H

#include "command/inputs.h"
#include "methods/pfasst/setting.h"

typedef struct pint_sdc_problem {
    size_t length[PINT_SDC_LEVELS];
    const double *initial;
    /* Of level 0, beside what `evaluate` gives: one vector, or one for each point or node. */
    const double *forcing;
    int64_t forcing_count;
    double roundoff; /* of a residual; 0 if that is not known */
    bool steady;     /* u(0) is a constant, which the problem leaves alone */

    /* rates = f(u, t), and with IMEX its explicit part follows. */
    pint_status (*evaluate)(void *context, int level, double t, const double *u, double *rates);
    /* u − weight·f(u, t) = right, for the implicit part. u comes with a guess. */
    pint_status (*solve)(void *context, int level, double t, double weight, const double *right,
                         double *u);
    /* Between `level` and the next. */
    pint_status (*transfer)(void *context, int level, bool prolongs, const double *from,
                            double *to);
    /* The largest modulus among the user's unknowns, on level 0. */
    pint_status (*measure)(void *context, const double *vector, double *largest);
    void *context;
} pint_sdc_problem;

/* Of p->spectrum once it is split. */
pint_status pint_sdc_on_blocks(pint_prediction *p, const pint_sdc_setting *setting,
                               const pint_inputs *inputs, pint_sdc_problem *problem);

/* Of its sparse matrices. */
pint_status pint_sdc_on_matrices(pint_prediction *p, const pint_sdc_setting *setting,
                                 const char *coarsen_space, pint_run_request run,
                                 pint_sdc_problem *problem);

/* Of the user's functions, which `names` lists. One that fails gives PINT_FAILED. */
pint_status pint_sdc_on_functions(pint_prediction *p, const pint_sdc_setting *setting,
                                  const char *names, const char *initial,
                                  pint_sdc_problem *problem);

/* With the largest values of u(0) and the forcing, and the size of dt·L. */
static inline double pint_sdc_roundoff(double initial, double forcing, double dt, double z) {
    return DBL_EPSILON / 4 * ((1 + z) * initial + dt * forcing);
}

/* Infinite if any is not finite. */
static inline double pint_largest_modulus(size_t length, int parts, const double *x) {
    double largest = 0;
    for (size_t i = 0; i < length; i += (size_t)parts) {
        const double size = parts == 1 ? fabs(x[i]) : hypot(x[i], x[i + 1]);
        if (!(size <= largest))
            largest = size < INFINITY ? size : INFINITY;
    }
    return largest;
}

#endif
