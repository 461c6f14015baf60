#ifndef PINT_SPECTRUM_SPECTRUM_H
#define PINT_SPECTRUM_SPECTRUM_H

#include "core/array.h"
#include "spectrum/model.h"
#include "spectrum/region.h"

#include <pintbound/spectrum.h>

typedef enum pint_spectrum_kind {
    PINT_LIST,
    PINT_STEPPERS, /* `levels` eigenvalues of steppers per mode */
    PINT_MODEL,
    PINT_BOX,
    PINT_REGION,   /* a continuum, known by its edges */
    PINT_MATRICES, /* known only by its matrices, so it must be split into blocks */
    PINT_BLOCKS    /* a view of one that has been */
} pint_spectrum_kind;

/* M u'' + C u' + K u = 0 as it was given, for solvers; and how (u, v) gives the spectrum's own
 * unknowns (Ω·modes·u, modes·v), whose 2-norm is the energy. */
typedef struct pint_structure {
    pint_matrix stiffness, mass, damping;
    double rayleigh[2];
    pint_array modes; /* empty if the frequencies are only samples */
    double *frequencies;
} pint_structure;

/* What the user gave for each level. */
typedef struct pint_given_levels {
    pint_matrix *steps, *prolong, *restriction, *coarse;
    pint_matrix *coarse_explicit; /* the share of each of `coarse`; or NULL */
    pint_matrix *snapshots;       /* [changes.snapshots], with their Dirichlet rows; or NULL */
    int step_count, transfer_count, coarse_count;

    /* The user's stepper, which gives `steps` only once a prediction has sampled it. */
    pint_data *functions;
    int function_count;
    double complex *about; /* where it is linearised; or NULL */
    pint_array *offsets;   /* [step_count]: what it adds on each level, if a run is followed */
} pint_given_levels;

/* How a problem changes in time. With snapshots, the spectrum's own matrix or modes are a mean. */
typedef struct pint_changes_in_time {
    const double *times; /* [steps + 1]; NULL for equal steps */
    int64_t steps;
    int snapshots;
    const double *snapshot_times;             /* NULL if they are spread over the run */
    const char **names;                       /* of the snapshots */
    const double complex *modes;              /* [snapshots][count], if they are lists */
    const struct pint_written_system *system; /* beside `matrix`, its linear part; or NULL */
    bool along_trajectory; /* it is known only by its steps from an initial value */
} pint_changes_in_time;

/* M u' = Lu as a solver has it: without Dirichlet rows, but with its constraints. Of a structure, L
 * is −K. */
typedef struct pint_pencil {
    pint_matrix matrix, mass;
    pint_matrix companion; /* the explicit share of L, or the damping */
    bool weighs;           /* the mass sets the norm; else that is the 2-norm */
    bool singular;         /* its mass has constraints */
    int algebraic;         /* the unknowns without any mass */
} pint_pencil;

/* What ties a spectrum to a projection (projection/projection.h). All zero outside a prediction. */
typedef struct pint_projected {
    struct pint_projection *cache;
    struct pint_demand *demand;             /* where a prediction asks for one; or NULL */
    int vectors;                            /* that this spectrum stands on, or its steps will */
    const struct pint_spectrum *full;       /* the problem that it stands for; or NULL */
    const struct pint_reduction *reduction; /* from the user's unknowns to its own; or NULL */
    const struct pint_run_data *data;       /* in its own unknowns; or NULL */
} pint_projected;

/* The user's matrices before anything was removed or rounded. */
typedef struct pint_as_read {
    pint_matrix matrix, mass;
    pint_matrix companion; /* the explicit part, or the damping */
    pint_strings warnings;
} pint_as_read;

/* How they are turned into a problem. A spectrum is opened with zeros, before its run is known. */
typedef struct pint_treatment {
    double dt;             /* of the run, by which a stiff row is judged */
    bool unrounded;        /* nothing is symmetrised, and no growth is taken as zero */
    bool removes_doubtful; /* as --remove-boundary-rows */
    bool only_followed;    /* no bound will be asked for, so a large matrix is not analysed */
} pint_treatment;

/* What rounding may have done to L, in the norm of the problem. */
typedef struct pint_doubt {
    double eigenvalue;     /* the largest error of one that matters and has few digits */
    double square;         /* the same for a frequency squared that was taken as zero */
    double entries;        /* the error of a matrix that was computed */
    double mass;           /* the relative change that made the mass symmetric */
    double growth;         /* of the numerical range, which was taken as zero */
    pint_matrix asymmetry; /* what was taken from L to make it Hermitian or skew, made Hermitian */
} pint_doubt;

struct pint_spectrum {
    pint_arena arena;            /* holds the spectrum itself too */
    pint_spectrum_source source; /* a copy */
    pint_spectrum_kind kind;
    int levels;
    int fitted_levels; /* that --method lists, if it has stencils or polynomials that made this */
    bool scaled;       /* the values are z = dt·ξ already */
    bool estimate;     /* the modes bound nothing in the user's norm */
    bool relaxed;      /* the constraints were left out, which only widens the region */
    bool eigenvalues_skipped; /* they could be found, but the region serves most commands */
    int64_t count;
    double *re, *im; /* [count·levels]; im may be NULL */
    pint_precision precision;
    pint_model model; /* if source.model */
    pint_box box;
    pint_region region;
    pint_matrix matrix, mass;       /* order 0 if there is none */
    pint_matrix explicit_part;      /* the share of `matrix` that an IMEX method steps explicitly */
    double complex *explicit_modes; /* the same of a list; or NULL */
    pint_structure structure;       /* if source.stiffness */
    pint_given_levels given;
    pint_pencil pencil; /* of order 0 without matrices */
    bool large;         /* a run on it can be followed only on a projection, or at full size */
    bool unbounded;     /* nothing encloses it, so every answer comes from a projection */
    pint_projected projected;
    pint_changes_in_time changes;
    const struct pint_schedule *schedule; /* beside `blocks`, if those change */
    const bool *dropped; /* which of the user's unknowns were Dirichlet rows; or NULL */
    const struct pint_blocks *blocks; /* of PINT_BLOCKS */
    double complex (*label)(const struct pint_blocks *blocks, int64_t index);

    double condition; /* of the eigenvectors; NaN if unknown */
    double
        range_factor; /* turns the maximum over the modes or the region into a bound on the norm */
    const char *norm; /* in which the bounds hold: euclidean, mass, energy or modal */
    pint_doubt doubt;
    double radius, least_growth; /* of a list: the largest modulus, the least positive real part */
    int64_t boundary_rows, constraints; /* unknowns removed from the matrices */
    pint_as_read as_read;
    pint_treatment treatment;
    int64_t doubtful_rows, first_doubtful; /* they may be Dirichlet rows, and were kept */
    double least_dt; /* with a shorter step, a row that was taken for a penalty may be none */
    pint_treatment *correction; /* where a run asks for another treatment; or NULL */
    bool has_rival;             /* its eigenvalues and its numerical range each give a bound */
    pint_strings warnings, notes;
    size_t notes_on_input;        /* the first ones; the others are on its analysis */
    const char *caution, *remark; /* a warning and a note on what stands in for a whole matrix */
};

#define PINT_SOURCES                                                                               \
    "--eigenvalues, --matrix, --stiffness, --model, --region, --stepper-eigenvalues, "             \
    "--stepper-matrix, --snapshots and --system"

#define pint_spectrum_warn(s, ...)                                                                 \
    pint_strings_add(&(s)->arena, &(s)->warnings, pint_printf(&(s)->arena, __VA_ARGS__))
#define pint_spectrum_note(s, ...)                                                                 \
    pint_strings_add(&(s)->arena, &(s)->notes, pint_printf(&(s)->arena, __VA_ARGS__))

/* Mode `index` of any kind but a region; for steppers, that of the finest level. */
double complex pint_spectrum_mode(const pint_spectrum *spectrum, int64_t index);

/* For a list of steppers, a mode's eigenvalue on one level. */
static inline double complex pint_spectrum_level(const pint_spectrum *s, int64_t mode,
                                                 int64_t level) {
    const int64_t at = mode * s->levels + level;
    return pint_complex(s->re[at], s->im ? s->im[at] : 0);
}

/* The share of a mode that an IMEX method steps explicitly. */
double complex pint_spectrum_explicit(const pint_spectrum *spectrum, int64_t index);

static inline bool pint_is_second_order(const pint_spectrum *s) {
    return s->source.stiffness || (s->source.model && s->model.equation == PINT_WAVE);
}

static inline bool pint_changes(const pint_spectrum *s) {
    return s->changes.times || s->changes.snapshots || s->changes.along_trajectory;
}

/* Whether it holds the steps themselves, so that it needs no method. */
static inline bool pint_holds_steps(const pint_spectrum *s) {
    return s->kind == PINT_STEPPERS || s->given.step_count || s->source.step;
}

static inline bool pint_holds_dt(const pint_spectrum *s) {
    return s->scaled || (pint_holds_steps(s) && !s->source.step);
}

/* Modes first, first + 1, …, times `scale`. */
void pint_spectrum_modes(const pint_spectrum *spectrum, int64_t first, int count, double scale,
                         double *re, double *im);

/* The same matrices under another treatment. `spectrum` must outlive *other, which the caller
 * frees.
 */
pint_status pint_spectrum_reread(const pint_spectrum *spectrum, pint_treatment treatment,
                                 const pint_run *run, pint_spectrum **other, pint_error *error);

/* As pint_spectrum_open_with, under a treatment. */
pint_status pint_spectrum_open_as(const pint_spectrum_source *source, pint_treatment treatment,
                                  const pint_run *run, pint_spectrum **spectrum, pint_error *error);

/* The problem of `full` with these small matrices in place of its own, which must outlive it. */
pint_status pint_spectrum_stand_in(const pint_spectrum *full, pint_as_read matrices,
                                   pint_given_levels levels, const pint_run *run,
                                   pint_spectrum **small, pint_error *error);

/* The problem that the user gave. */
static inline const pint_spectrum *pint_unprojected(const pint_spectrum *s) {
    return s->projected.full ? s->projected.full : s;
}

/* Whether the user has left the analysis of a matrix to us. */
static inline bool pint_may_project(const pint_spectrum *s) {
    return s->pencil.matrix.order && !s->source.whole && !s->source.modal && !s->source.enclosure;
}

/* A spectrum that borrows its values of z, and needs no freeing. */
pint_spectrum pint_spectrum_view(int64_t count, double *re, double *im);

/* A matrix that is too far from normal is a region, but has its eigenvalues too: this is their
 * list. Any other spectrum comes back as it is. */
pint_spectrum pint_spectrum_listed(const pint_spectrum *spectrum);

/* Whether the modes are those of a normal problem, so that each gives a lower bound too. */
bool pint_spectrum_is_sharp(const pint_spectrum *spectrum);

#endif
