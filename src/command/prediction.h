/* What every prediction does round its own mathematics. */
#ifndef PINT_COMMAND_PREDICTION_H
#define PINT_COMMAND_PREDICTION_H

#include "command/command.h"
#include "command/timing.h"
#include "core/number_text.h"
#include "report/picture.h"
#include "scan/scan.h"

typedef struct pint_prediction {
    pint_arena arena; /* freed at the end */
    const pint_command *command;
    const pint_spectrum *spectrum; /* may be NULL */
    pint_report *report;
    pint_timing timing;
    pint_run run;
    pint_run quiet;           /* the same without per_mode, for further sweeps */
    bool prefers_modes;       /* to a whole matrix, where they give a bound */
    bool unresolved;          /* eigenvalues that matter in this run have too few digits */
    const pint_report *rival; /* the same prediction by another bound; or NULL */
    const pint_spectrum_source *source; /* says how to read files without a spectrum; or NULL */
    pint_error *error;
} pint_prediction;

/* For a command's check, of what the prediction takes only on behalf of its solver. */
static inline pint_status pint_refuse_idle(const pint_prediction *p, const char *what) {
    return pint_bad_usage(
        p->error, "this prediction does not depend on %s, which only `validate` uses; leave it out",
        what);
}

/* Refuses the changes in time, and the matrices, that `takes` has no flag for. `other` takes them.
 */
pint_status pint_refuse_untaken(const pint_prediction *p, int takes, const char *subject,
                                const char *other);

/* Opens p->timing; a spectrum is required. */
pint_status pint_begin_timing(pint_prediction *p, pint_timing timing, int flags);

/* The steppers of the first `levels` levels, from the methods or from the spectrum. */
pint_status pint_make_ladder(pint_prediction *p, int levels, const int64_t *factors,
                             pint_ladder *ladder);

static inline pint_scan pint_scan_of(const pint_prediction *p, const pint_ladder *ladder,
                                     const pint_analysis *analysis) {
    return (pint_scan){p->spectrum, p->timing.dt, ladder, analysis, .run = &p->run};
}

static inline pint_scan pint_quiet_scan(const pint_prediction *p, const pint_ladder *ladder,
                                        const pint_analysis *analysis) {
    return (pint_scan){p->spectrum, p->timing.dt, ladder, analysis, .run = &p->quiet};
}

/* The peak as a norm: times 1+√2 for a numerical range or κ for eigenvalues, and NaN if no mode had
 * the figure. */
static inline double pint_peak_norm(const pint_prediction *p, const pint_peak *peak) {
    return peak->value < 0 ? NAN : peak->value * p->spectrum->range_factor;
}

/* The tolerance for powers of a factor, allowing for κ or 1+√2, which enter only once. */
double pint_modal_tolerance(const pint_prediction *p);

void pint_put_worst(pint_record *record, const pint_peak *peak);

/* The steppers at a peak; false at a pole, or if it is a limit. */
bool pint_levels_of_peak(const pint_prediction *p, const pint_ladder *ladder, const pint_peak *peak,
                         pint_level *levels);

/* "mode 3, -1.5+2i", "-1.5" in a region, or "the limit at 0". */
const char *pint_describe_peak(pint_prediction *p, const pint_peak *peak);

/* level_names[levels], or NULL for "level 0", … */
void pint_warn_of_unstable(pint_prediction *p, const pint_unstable *unstable, int levels,
                           const char *const *level_names);

/* Takes growth that is only rounding as zero, and finds whether the modes are resolved. */
pint_status pint_weigh_rounding(pint_prediction *p);

/* The same, once matrices have been split into blocks. */
pint_status pint_weigh_whole(pint_prediction *p);

/* Warns if the rounding of the file's values could move `figure` by more than 1%. */
pint_status pint_check_digits(pint_prediction *p, const pint_scan *scan, int figure,
                              const pint_peak *peak);

/* The picture of a scan: a map of `figure` over a box, else every figure against the modes. */
pint_status pint_draw_modes(pint_prediction *p, const pint_scan *scan, int figure,
                            const pint_peak *peak, const char *title);

typedef struct pint_extent {
    double radius, height; /* the largest |z| and |Im z| */
    double left, right;    /* the real parts, and 0, lie between these */
    bool negative_real, imaginary;
} pint_extent;

pint_status pint_measure_extent(pint_prediction *p, pint_extent *extent);

/* What sequential stepping with a method leaves at the end of the run, over the initial value. */
typedef struct pint_fidelity {
    double rough,
        smooth;    /* errors for any initial value, and for one whose modes fall as 1/(ξT)² */
    double growth; /* beyond that of the problem itself */
} pint_fidelity;

pint_status pint_measure_fidelity(pint_prediction *p, const pint_method *method,
                                  pint_fidelity *fidelity);

static inline bool pint_is_unstable(const pint_fidelity *f) { return !(f->growth < 2); }

/* Measures the finest stepper, unless it is given or an IMEX pair on matrices, and warns if it is
 * unstable. */
pint_status pint_check_fine_stepper(pint_prediction *p, pint_fidelity *fidelity);

#define pint_short(value) (pint_rounded(value, 4).text)
#define pint_short_bound(value) pint_short(pint_round_toward(value, 4, 1))

#endif
