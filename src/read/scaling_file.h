/* The measured time of one step, against the processors in space. */
#ifndef PINT_READ_SCALING_FILE_H
#define PINT_READ_SCALING_FILE_H

#include "read/grid.h"

#include <pintbound/spectrum.h>

typedef struct pint_measurement {
    double processors, seconds;
} pint_measurement;

typedef struct pint_scaling {
    pint_measurement *rows; /* rising, with the median of repeated ones */
    size_t count;
} pint_scaling;

pint_status pint_read_scaling(pint_arena *arena, const char *path,
                              const pint_spectrum_source *source, const pint_run *run,
                              pint_scaling *scaling, pint_strings *warnings, pint_error *error);

/* A power law between two rows; infinite outside the table. */
double pint_seconds_on(const pint_scaling *scaling, double processors);

#endif
