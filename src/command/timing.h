/* The options that most commands share, checked: steps, step size, methods and tolerance. */
#ifndef PINT_COMMAND_TIMING_H
#define PINT_COMMAND_TIMING_H

#include "command/values.h"
#include "report/report.h"
#include "spectrum/spectrum.h"
#include "stepper/method.h"

typedef struct pint_timing {
    int64_t steps;
    double dt, t_end; /* once checked, dt is 1 if the spectrum needs none */
    const char *method;
    const pint_method *const *handles;
    size_t method_count;
    double tol;
    const pint_run *run; /* whose arrays may be tableaux; or NULL */
    /* Filled in by pint_timing_open; the last method serves the remaining levels. */
    int fitted_levels; /* of the spectrum */
    const pint_method *methods[PINT_MAX_LIST];
    pint_method *opened[PINT_MAX_LIST];
} pint_timing;

#define PINT_TIMING_OF(o)                                                                          \
    ((pint_timing){.steps = (o).steps,                                                             \
                   .dt = (o).dt,                                                                   \
                   .t_end = (o).t_end,                                                             \
                   .method = (o).method,                                                           \
                   .handles = (o).methods,                                                         \
                   .method_count = (o).method_count,                                               \
                   .tol = (o).tol})

#define PINT_STEPS_OF(o)                                                                           \
    ((pint_timing){.steps = (o).steps, .dt = (o).dt, .t_end = (o).t_end, .tol = (o).tol})

enum {
    PINT_ALLOW_INFINITE = 1,
    PINT_ALLOW_STEPPERS = 2,
    PINT_STEPS_OPTIONAL = 4,
    PINT_NO_METHOD = 8,
    PINT_ALLOW_FORMS = 16, /* IMEX pairs, BDF2 and Newmark */
    PINT_FOLLOWS_RUN = 32  /* the caller asks for any projection itself */
};

/* Checks against `spectrum`, which may be NULL, and records the input in `report`. The caller
 * closes the timing, after a failure too. */
pint_status pint_timing_open(pint_timing *timing, const pint_spectrum *spectrum, int flags,
                             pint_report *report, pint_error *error);
void pint_timing_close(pint_timing *timing);

static inline bool pint_is_paired(const pint_timing *t) {
    return t->methods[0] && t->methods[0]->form == PINT_BDF2;
}

/* Of the finest level, where BDF2 takes two steps as one. */
static inline int64_t pint_finest_steps(const pint_timing *t) {
    return pint_is_paired(t) && t->steps != PINT_STEPS_INFINITE ? t->steps / 2 : t->steps;
}

/* The time over which an error in L acts. */
static inline double pint_horizon(const pint_timing *t) {
    return t->dt * (t->steps == 0 || t->steps == PINT_STEPS_INFINITE ? 1e4 : (double)t->steps);
}

/* Whether the method can step this problem, on a level below the finest of `timing`. */
pint_status pint_check_form(const pint_timing *timing, const pint_method *method,
                            const pint_spectrum *spectrum, pint_error *error);

/* An error if more methods were given than the command can use. */
pint_status pint_limit_methods(const pint_timing *timing, size_t most, const char *which,
                               pint_error *error);

/* --coarsen as the fine steps in each slice, which must fill the run. */
pint_status pint_parse_slices(const pint_timing *timing, const char *coarsen, pint_report *report,
                              int64_t *per_slice, int64_t *slices, pint_error *error);

#endif
