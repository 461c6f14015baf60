/* The log that XBraid, PyMGRIT or pySDC will print. docs/forecast.md defines each figure. */
#ifndef PINTBOUND_FORECAST_H
#define PINTBOUND_FORECAST_H

#include "method.h"
#include "spectrum.h"

/* Fields mean what the options of their names do; zero or NULL is the solver's own default. */
typedef struct pint_forecast_options {
    size_t size;
    int64_t steps;
    double dt, t_end;
    const char *method;
    const pint_method *const *methods; /* [method_count], in place of `method` */
    size_t method_count;
    double tol, abs_tol;
    int64_t max_iterations;
    const char *solver, *log;
    const char *initial, *forcing; /* files, or the names of arrays of the pint_run */
    const char *coarsen_space;
    /* XBraid and PyMGRIT */
    const char *coarsen, *levels, *relax, *weight, *cycle;
    const char *guess, *skip, *temporal_norm, *spatial_norm, *residual_form;
    double norm_scale;
    int64_t min_coarse;
    /* pySDC */
    const char *variant, *nodes, *quadrature, *sweeper, *coarse_solve, *predict;
    int64_t sweeps;
    const char *sweeps_by_level; /* the list of --sweeps; `sweeps` sets only level 0 */
    const char *explicit_sweeper, *interpolation_order, *restriction_order;
    int64_t block_steps;
    const char *stop, *sweeper_guess, *residual_type;
    const char *problem; /* list: the name of a pint_data with `act`, for each level */
} pint_forecast_options;

/* A row per line of the log. The residuals are those of exact arithmetic, unless the guess is
 * random. The caller frees *report. */
PINT_API pint_status pint_forecast(const pint_spectrum *spectrum,
                                   const pint_forecast_options *options, const pint_run *run,
                                   pint_report **report, pint_error *error);

#endif
