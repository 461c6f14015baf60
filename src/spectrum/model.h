/* Finite-difference model problems, whose eigenvalues are known in closed form. */
#ifndef PINT_SPECTRUM_MODEL_H
#define PINT_SPECTRUM_MODEL_H

#include "spectrum/matrix.h"
#include "spectrum/stencil.h"

typedef enum pint_equation {
    PINT_HEAT,
    PINT_ADVECTION,
    PINT_ADVECTION_DIFFUSION,
    PINT_WAVE
} pint_equation;
typedef enum pint_boundary { PINT_DIRICHLET, PINT_PERIODIC, PINT_NEUMANN } pint_boundary;

/* Of the polynomials, as pySDC counts them. Restriction of order 0 injects. */
typedef struct pint_transfer_orders {
    int interpolation, restriction;
} pint_transfer_orders;

static inline bool pint_is_linear_transfer(pint_transfer_orders orders) {
    return orders.interpolation == 2 && orders.restriction == 2;
}

typedef struct pint_model {
    pint_equation equation;
    pint_boundary boundary;
    int dim;
    int64_t n;
    int64_t points; /* n^dim */
    int64_t modes;  /* twice the points for the wave equation */
    double length, width, speed;
    double nu[3]; /* speed² for the wave equation */
    pint_stencil stencil;
    pint_transfer_orders orders;
    /* [dim + 1][n], or NULL: the eigenvalues in each direction, then the advection's in any. */
    double complex *lines;
} pint_model;

pint_status pint_model_parse(pint_arena *arena, const char *text, pint_model *model,
                             pint_error *error);

static inline bool pint_model_advects(const pint_model *m) {
    return m->equation == PINT_ADVECTION || m->equation == PINT_ADVECTION_DIFFUSION;
}

/* Advection between walls has no Fourier modes, and goes through its matrix. */
static inline bool pint_model_has_modes(const pint_model *m) {
    return !pint_model_advects(m) || m->boundary == PINT_PERIODIC;
}

double complex pint_model_mode(const pint_model *model, int64_t index);

/* The eigenvalue of wave k in one direction; and the advection's share of a mode. */
double complex pint_model_line(const pint_model *model, int direction, int64_t k);
double complex pint_model_advection(const pint_model *model, int64_t index);

/* The same equation on every other point. False if the grid cannot be halved. */
bool pint_model_halve(const pint_model *model, pint_model *coarse);

/* Its advection alone. */
pint_model pint_model_without_diffusion(const pint_model *model);

/* The weight of point j among `order` in a row, for the value at `position` along them. */
double pint_interpolation_weight(int order, int j, double position);

/* Interpolation from the halved grid; and the transpose of another, over 2 per direction. */
pint_status pint_model_transfers(pint_arena *arena, const pint_model *fine, pint_matrix *prolong,
                                 pint_matrix *restriction, pint_error *error);

/* L on the grid. For the wave equation it is the right-hand side of u_tt = Lu. */
pint_status pint_model_matrix(pint_arena *arena, const pint_model *model, pint_matrix *matrix,
                              pint_error *error);

#endif
