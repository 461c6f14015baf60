/* A setting, as the lines that set it up in pySDC. */
#ifndef PINT_METHODS_PFASST_DESCRIPTION_H
#define PINT_METHODS_PFASST_DESCRIPTION_H

#include "methods/pfasst/run/controller.h"

typedef struct pint_pysdc_run {
    pint_sdc_setting setting;
    pint_sdc_control control;
    bool halved;     /* a coarse level has every other point of a model */
    bool over_nodes; /* each node has a processor */
    double dt, tol;
    int64_t max_iterations;
} pint_pysdc_run;

const char *pint_pysdc_description(pint_arena *arena, const pint_pysdc_run *run,
                                   const pint_spectrum *problem);

#endif
