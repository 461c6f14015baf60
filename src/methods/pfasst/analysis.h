/* PFASST as a block iteration on one mode (Gander, Lunet, Ruprecht and Speck 2023). */
#ifndef PINT_METHODS_PFASST_ANALYSIS_H
#define PINT_METHODS_PFASST_ANALYSIS_H

#include "methods/pfasst/nodes.h"
#include "sweep/sweep.h"

typedef struct pint_pfasst_plan {
    const pint_collocation *nodes;
    int64_t steps;
    int iterations;
} pint_pfasst_plan;

/* With no iterations, the long-time factor; else √(‖E^k‖₁‖E^k‖∞) for k = 1, 2, … No ladder. */
pint_analysis pint_pfasst_analysis(const pint_pfasst_plan *plan, const char *const *names);

#endif
