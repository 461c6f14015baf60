/* pint_sweep_maximum for any spectrum but a region. */
#ifndef PINT_SCAN_LIST_H
#define PINT_SCAN_LIST_H

#include "scan/scan.h"

pint_status pint_list_maximum(const pint_scan *scan, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error);

#endif
