/* The definition of integral deferred correction on equidistant nodes. */
#ifndef PINT_METHODS_IDC_DEFERRAL_H
#define PINT_METHODS_IDC_DEFERRAL_H

#include "command/timing.h"

#include <pintbound/idc.h>

enum { PINT_MOST_CORRECTIONS = 30 };

typedef enum pint_pipeline { PINT_IDC, PINT_PIDC, PINT_RIDC } pint_pipeline;

typedef struct pint_deferral {
    pint_pipeline pipeline;
    int nodes, corrections;
    int window; /* steps: nodes − 1 */
    double theta;
    double weights[PINT_MAX_STAGES]
                  [PINT_MAX_STAGES]; /* of the nodes, for the integral over a step */
} pint_deferral;

pint_status pint_deferral_parse(const pint_idc_options *options, const pint_timing *timing,
                                pint_report *report, pint_deferral *d, pint_error *error);

/* The first node of the quadrature for the step from point n: RIDC's slides along. */
static inline int64_t pint_first_node(const pint_deferral *d, int64_t n) {
    return d->pipeline == PINT_RIDC ? pint_max(0, n + 1 - d->window) : n / d->window * d->window;
}

#endif
