/* What XBraid or PyMGRIT will do with these options. */
#ifndef PINT_METHODS_MGRIT_FORECAST_HABITS_H
#define PINT_METHODS_MGRIT_FORECAST_HABITS_H

#include "command/hierarchy.h"
#include "command/program.h"

typedef enum pint_temporal_norm {
    PINT_SUM_NORM,
    PINT_ROOT_NORM,
    PINT_LARGEST_NORM
} pint_temporal_norm;

typedef struct pint_habits {
    bool xbraid;
    pint_hierarchy hierarchy;
    bool skip, equation, euclidean;
    pint_temporal_norm temporal_norm;
    double scale; /* of the norm in space */
    const char *guess;
} pint_habits;

/* Once p->timing is open. */
pint_status pint_read_habits(pint_prediction *p, const pint_forecast_options *options, bool xbraid,
                             pint_habits *habits);

#endif
