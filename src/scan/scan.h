/* The only loop over modes and other blocks. Its results do not depend on the number of threads or
 * ranks. */
#ifndef PINT_SCAN_SCAN_H
#define PINT_SCAN_SCAN_H

#include "spectrum/spectrum.h"
#include "stepper/ladder.h"

#include <omp.h>

/* The value of a figure that does not apply to a mode, or that cannot be the maximum. */
#define PINT_NO_FIGURE (-1.0)

/* The value of a figure for which memory ran out; only the dense engine allocates. */
#define PINT_STARVED (-2.0)

typedef struct pint_analysis {
    const struct pint_block_kind *kind; /* of its blocks; NULL for modes, which `evaluate` takes */
    int figures;
    const char *const *names; /* [figures] */
    const void *context;
    size_t workspace; /* bytes for each thread */
    bool prunes;      /* it gains from incumbents, so a few modes go first */
    double enough; /* if above 0, only whether the first figure reaches it is wanted, and the scan
                      then stops */
    bool sampled; /* if it prunes, the last pass is left out, which has nearly all of a long list */
    bool costly;  /* a mode takes microseconds: batches are small, and duplicates worth finding */
    bool in_vectors; /* costly, and incumbents spare no mode all of its work: neighbours go together
                      */
    bool very_costly; /* milliseconds, for one figure that is finite: in a region only the highest
                         sample is refined */

    /* Writes values[figure][position], never negative but for PINT_NO_FIGURE; NaN is a failure.
     * With incumbents[figure], only values that exceed it and all others of the batch are needed.
     */
    void (*evaluate)(const void *context, const pint_modes *modes, const double *incumbents,
                     void *workspace, double (*values)[PINT_BATCH]);
} pint_analysis;

/* Some blocks of a list, in their order. */
typedef struct pint_subset {
    int64_t count;
    int64_t *blocks; /* NULL for all */
} pint_subset;

typedef struct pint_scan {
    const pint_spectrum *spectrum;
    double dt; /* 1 if the spectrum needs none */
    const pint_ladder *ladder;
    const pint_analysis *analysis;
    const pint_run *run;
    const pint_subset *only; /* may be NULL */
} pint_scan;

typedef struct pint_peak {
    double value;      /* PINT_NO_FIGURE if no mode has one */
    int64_t mode;      /* −1 in a region */
    double complex at; /* as the spectrum gives it; in a region, 0 or infinite for a limit */
    bool rough;        /* in a region: a higher value may lie between the samples */
} pint_peak;

/* Modes with |λ| > 1 on each level; in a region, samples. */
typedef struct pint_unstable {
    int64_t count[PINT_MAX_LEVELS];
} pint_unstable;

/* peaks[figures], over the modes or the region. A pole is an error. Honours run->per_mode. */
pint_status pint_scan_maximum(const pint_scan *scan, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error);

/* values[count][figures] at z = re + i·im instead of the spectrum, with infinity at a pole. */
pint_status pint_scan_points(const pint_scan *scan, int64_t count, double *re, double *im,
                             double *values, pint_unstable *unstable, pint_error *error);

/* values[count][figures] for every mode of a spectrum that is not a region. */
pint_status pint_scan_values(const pint_scan *scan, double *values, pint_unstable *unstable,
                             pint_error *error);

/* The distinct blocks of a list whose one figure is above `threshold`; all that were scanned, if
 * those are too many to list. *largest is the block with the largest figure. */
pint_status pint_scan_select(pint_arena *arena, const pint_scan *scan, double threshold,
                             pint_subset *above, int64_t *largest, pint_error *error);

/* Within a public call, OpenMP's default is the number of threads that can be had. */
static inline int pint_threads_of(const pint_run *run) {
    return run->threads == 1 ? 1 : omp_get_max_threads();
}

/* Below this 1 − |λ| a mode is unstable, and not merely rounded. */
#define PINT_UNSTABLE_GAP (-1e-14)

#endif
