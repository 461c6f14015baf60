/* The options of SDC and PFASST that prediction and solver both read. */
#ifndef PINT_METHODS_PFASST_SETTING_H
#define PINT_METHODS_PFASST_SETTING_H

#include <pintbound/pfasst.h>

#include "report/report.h"

typedef enum pint_sdc_variant { PINT_PFASST, PINT_JACOBI, PINT_GAUSS_SEIDEL } pint_sdc_variant;
typedef enum pint_sweeper {
    PINT_IE,
    PINT_LU,
    PINT_MIN_SR_S,
    PINT_MIN_SR_NS,
    PINT_SWEEPERS
} pint_sweeper;

extern const char *const pint_sdc_variant_names[3];
extern const char *const pint_sweeper_names[PINT_SWEEPERS];

typedef struct pint_sdc_setting {
    pint_sdc_variant variant;
    int levels, nodes[2];
    bool lobatto;
    pint_sweeper sweeper;
    int sweeps;
    bool exact; /* the coarse level is solved, after the fine sweeps; else swept, before them */
} pint_sdc_setting;

/* Records the input in `report`. One step alone is swept as Jacobi's variant does. */
pint_status pint_sdc_parse(const pint_pfasst_options *options, pint_report *report,
                           pint_sdc_setting *setting, pint_error *error);

#endif
