/* The modes of u' = Lu. A spectrum is immutable, so threads may share it. The caller frees every
 * spectrum and report that these functions return. */
#ifndef PINTBOUND_SPECTRUM_H
#define PINTBOUND_SPECTRUM_H

#include "report.h"
#include "run.h"

typedef struct pint_spectrum pint_spectrum;

/* Exactly one of the first five, `stiffness`, `stepper_matrix`, `step`, `snapshots` and `system`
 * names the source.
 * docs/inputs.md gives the formats. */
typedef struct pint_spectrum_source {
    size_t size;
    const char *eigenvalues;         /* file of eigenvalues of L; "-" is standard input */
    const char *stepper_eigenvalues; /* file with a row per mode and a column per level */
    const char *matrix;              /* file with L */
    const char *model;               /* such as "heat:n=31,dim=2" */
    const char *region;              /* such as "sector:30" */
    const char *imag;    /* file with the imaginary parts of either kind of eigenvalue */
    const char *mass;    /* file with M, for M u' = Lu */
    const char *columns; /* "RE" or "RE,IM": which columns to read, counted from 1 */
    const char *layout;  /* "values" or "transposed"; "triplets", "dense" or "symmetric" */
    const char *decimal; /* "point" or "comma" */
    int negate;          /* non-zero: the data is for u' + Au = 0 */
    int enclosure;       /* non-zero: use the numerical range of the matrix */
    int modal;           /* non-zero: use its eigenvalues alone, an estimate unless it is normal */
    int keep_boundary_rows; /* non-zero: take Dirichlet rows for unknowns */
    const char *header; /* "yes" or "no": whether a first row of numbers is a heading or a count */

    /* For steps that are matrices (docs/matrices.md). A list has a file per level, apart by commas.
     */
    const char *stiffness;      /* K in M u'' + C u' + K u = 0 */
    const char *damping_matrix; /* C */
    const char *rayleigh;       /* "A,B", for C = A·M + B·K */
    const char *explicit_part; /* what an IMEX method steps explicitly, in the form of the source */
    const char *stepper_matrix;        /* list: one step on each level */
    const char *prolong, *restriction; /* lists: the transfers below each level */
    const char *coarse_matrix;         /* list: L from level 1 on */
    int64_t whole;                     /* non-zero: analyse the matrix itself */

    /* For the user's own stepper (docs/library.md). */
    const char *step;  /* list: the name of a pint_data with a `step` for each level, or for all */
    const char *about; /* file with the state at which a nonlinear one is linearised */

    int64_t remove_boundary_rows; /* non-zero: also remove the rows that may be Dirichlet rows */

    /* For problems that change in time (docs/varying.md). */
    const char *times;          /* file with the fine points in time */
    const char *snapshots;      /* list: L at several times, as matrices or as eigenvalues */
    const char *snapshot_times; /* list: those times */
    const char *system;         /* file with a polynomial system */

    const char *coarse_explicit; /* list: the explicit part from level 1 on */
    int64_t probed;              /* non-zero: the matrices were learnt by calling functions */
} pint_spectrum_source;

PINT_API pint_status pint_spectrum_open(const pint_spectrum_source *source,
                                        pint_spectrum **spectrum, pint_error *error);

/* The same with the threads, progress and cancellation of `run`, which may be NULL. */
PINT_API pint_status pint_spectrum_open_with(const pint_spectrum_source *source,
                                             const pint_run *run, pint_spectrum **spectrum,
                                             pint_error *error);

/* Eigenvalues of L, copied from real[count] and imag[count]; imag may be NULL. */
PINT_API pint_status pint_spectrum_from_eigenvalues(size_t count, const double *real,
                                                    const double *imag, pint_spectrum **spectrum,
                                                    pint_error *error);

/* Eigenvalues of the steppers, copied from real and imag[count * levels], a mode after another. */
PINT_API pint_status pint_spectrum_from_steppers(size_t count, size_t levels, const double *real,
                                                 const double *imag, pint_spectrum **spectrum,
                                                 pint_error *error);

PINT_API void pint_spectrum_free(pint_spectrum *spectrum);

/* Count, extent, kind and the condition of the eigenvectors. The modes themselves go to
 * run->per_mode, if it is set. `run` may be NULL. */
PINT_API pint_status pint_spectrum_describe(const pint_spectrum *spectrum, const pint_run *run,
                                            pint_report **report, pint_error *error);

#endif
