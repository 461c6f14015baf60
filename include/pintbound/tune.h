/* The best MGRIT or Parareal setting for a machine. docs/tune.md gives the cost model. */
#ifndef PINTBOUND_TUNE_H
#define PINTBOUND_TUNE_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the default. */
typedef struct pint_tune_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol;
    const char *coarsen, *levels, *relax, *weight, *cycle; /* each one that is set stays fixed */
    int64_t processors;
    const char *coarse_methods, *cost;
    double message_cost;
    const char *search;
    const char *coarsen_space;
    /* With a solver, iterations are counted as pint_forecast does for these. */
    const char *solver, *initial, *forcing, *guess, *skip;
    double abs_tol;
    const char *variant, *nodes, *quadrature, *sweeper,
        *predict; /* pySDC's; each that is set stays fixed */
    int64_t sweeps;
    const char *temporal_norm, *spatial_norm, *residual_form; /* XBraid's and PyMGRIT's */
    double norm_scale;
    /* pySDC's again. */
    const char *sweeps_by_level; /* the list of --sweeps; `sweeps` sets only level 0 */
    const char *explicit_sweeper, *interpolation_order, *restriction_order;
    int64_t block_steps;
    const char *stop, *sweeper_guess, *residual_type;
    const char *problem; /* list: the name of a pint_data with `act`, for each level */
    int64_t max_iterations;
    const char *steppers; /* the start of the names that pint_report_file gives */
    const char *level_cost;
} pint_tune_options;

/* A row per candidate, best first. `factor` is a proven bound; `iterations` and `speedup` are
 * estimates. The caller frees *report. */
PINT_API pint_status pint_tune(const pint_spectrum *spectrum, const pint_tune_options *options,
                               const pint_run *run, pint_report **report, pint_error *error);

#endif
