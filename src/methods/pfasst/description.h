/* A setting, as the lines that set it up in pySDC. */
#ifndef PINT_METHODS_PFASST_DESCRIPTION_H
#define PINT_METHODS_PFASST_DESCRIPTION_H

#include "methods/pfasst/setting.h"
#include "spectrum/spectrum.h"

typedef struct pint_pysdc_run {
    pint_sdc_setting setting;
    int64_t steps;       /* of a block */
    const char *predict; /* as --predict takes it */
    bool halved;         /* the coarse level has every other point of a model */
} pint_pysdc_run;

const char *pint_pysdc_description(pint_arena *arena, const pint_pysdc_run *run,
                                   const pint_spectrum *problem, double dt, double tol);

#endif
