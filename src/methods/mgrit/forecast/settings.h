/* What a solver will do with these options. */
#ifndef PINT_METHODS_MGRIT_FORECAST_SETTINGS_H
#define PINT_METHODS_MGRIT_FORECAST_SETTINGS_H

#include "command/hierarchy.h"
#include "methods/mgrit/forecast/solver.h"

typedef enum pint_temporal_norm {
    PINT_SUM_NORM,
    PINT_ROOT_NORM,
    PINT_LARGEST_NORM
} pint_temporal_norm;

typedef struct pint_run_settings {
    const pint_mgrit_solver *solver;
    pint_hierarchy hierarchy;
    bool skip, equation, euclidean;
    pint_temporal_norm temporal_norm;
    double scale; /* of the norm in space */
    const char *guess;
} pint_run_settings;

/* Once p->timing is open. */
pint_status pint_read_run_settings(pint_prediction *p, const pint_forecast_options *options,
                                   const pint_mgrit_solver *solver, pint_run_settings *settings);

#endif
