/* The options of ParaDiag that prediction and solver both read. */
#ifndef PINT_METHODS_PARADIAG_SETTING_H
#define PINT_METHODS_PARADIAG_SETTING_H

#include "command/timing.h"

#include <pintbound/paradiag.h>

typedef enum pint_variant {
    PINT_CIRCULANT,
    PINT_GEOMETRIC,
    PINT_BVM,
    PINT_CORRECTION,
    PINT_SOLVER
} pint_variant;

typedef struct pint_paradiag_setting {
    pint_variant variant;
    bool numerov;
    double gamma;
    int sweeps;
    bool increment; /* each iteration solves for the change, from the residual */
    bool gmres;
} pint_paradiag_setting;

/* Refuses options that the variant does not take. */
pint_status pint_paradiag_parse(const pint_paradiag_options *options, pint_report *report,
                                pint_paradiag_setting *setting, pint_error *error);

#endif
