/* The problem M u' = Lu in physical space, and sparse solves with it. */
#ifndef PINT_VALIDATE_SYSTEM_H
#define PINT_VALIDATE_SYSTEM_H

#include "report/report.h"
#include "spectrum/spectrum.h"

#include <klu.h>

typedef struct pint_system {
    pint_arena *arena;
    int n;
    pint_matrix l, mass;
    pint_matrix explicit_part; /* the share of `l` that an IMEX method steps explicitly */
    pint_matrix step;          /* the step itself, if that was given */
    /* If the unknowns are (u, v) of M u'' + C u' + K u = 0; else of order 0. */
    pint_matrix stiffness, inertia, damping;
    pint_matrix weight;            /* the norm is √(u*·weight·u) */
    const pint_spectrum *diagonal; /* set if the unknowns are this spectrum's modes */
    pint_matrix
        convection; /* for Burgers' equation, which adds convection·(u − speed)²/(2·speed) */
    double speed;
    klu_common klu;
    struct pint_factor *factors; /* all that were made, to be freed */
    struct pint_system *coarser; /* closed with this one */
} pint_system;

/* With `second_order`, L is that of u'' = Lu. The caller closes it, after a failure too. */
pint_status pint_system_open(pint_arena *arena, const pint_spectrum *spectrum, bool second_order,
                             pint_report *report, pint_system *system, pint_error *error);
/* Makes the unknowns (u, v), from the stiffness, and the inertia and damping if they are set. */
pint_status pint_take_first_order_form(pint_system *system, pint_error *error);
pint_status pint_identity(pint_arena *arena, int order, pint_matrix *identity, pint_error *error);
void pint_system_close(pint_system *system);

void pint_multiply(const pint_matrix *a, const double complex *x, double complex *y);

/* ‖a − b‖², where b may be NULL. */
double pint_distance_squared(const pint_system *system, const double complex *a,
                             const double complex *b);

/* a*·weight·b, for states of n values: one vector of the system, or a pair. */
double complex pint_inner_product(const pint_system *system, int n, const double complex *a,
                                  const double complex *b);
/* A vector that depends on the seed and the time index alone. */
void pint_random_vector(int n, int64_t seed, int64_t index, double complex *vector);

/* The LU factors of P⊗M − Q⊗L, for p and q of order `blocks`, by rows. */
typedef struct pint_factor {
    pint_system *system;
    int order;
    klu_symbolic *pattern;
    klu_numeric *values;
    struct pint_factor *older;
} pint_factor;

pint_status pint_factorise(pint_system *system, int blocks, const double complex *p,
                           const double complex *q, pint_factor **factor, pint_error *error);
/* One block: p·M − q·L. */
pint_status pint_factorise_pencil(pint_system *system, double complex p, double complex q,
                                  pint_factor **factor, pint_error *error);
pint_status pint_factorise_matrix(pint_system *system, const pint_matrix *a, pint_factor **factor,
                                  pint_error *error);
void pint_solve(const pint_factor *factor, double complex *x);
/* x becomes the first block of the solution for the right-hand side (Mx, 0, …); work[order]. */
void pint_solve_first_block(const pint_factor *factor, double complex *work, double complex *x);

/* An eigenvector of unit norm for mode `index`, whose eigenvalue is given. */
pint_status pint_eigenvector(pint_system *system, int64_t index, double complex eigenvalue,
                             double complex *vector, pint_error *error);

#endif
