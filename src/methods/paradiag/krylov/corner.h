/* What the corner of the α-circulant does on each block (docs/paradiag.md). With P = Φ^N and
 * T = (I − αP)⁻¹, the preconditioned matrix takes the run from x to the run from Tx. */
#ifndef PINT_METHODS_PARADIAG_KRYLOV_CORNER_H
#define PINT_METHODS_PARADIAG_KRYLOV_CORNER_H

#include "command/inputs.h"
#include "methods/paradiag/setting.h"

/* The matrices that are kept of each block. */
enum { PINT_EXCESS, PINT_GRAM_ROOT }; /* T − I, and w with w·wᵀ = H */
enum { PINT_PULL, PINT_MEAN_STEP, PINT_INVERSE, PINT_OWN_RATE }; /* if L changes: αT, Φ, r1⁻¹, L */

typedef struct pint_corner {
    pint_prediction *p;
    const pint_paradiag_setting *setting;
    pint_ladder ladder;
    bool squares; /* for Numerov's method: the blocks are of the first-order system */
    double alpha, dt;
    int64_t steps;
    const double *shares;      /* of each snapshot in the mean */
    const pint_inputs *inputs; /* of the run that is followed; or NULL */

    /* From pint_measure_corner. */
    double growth; /* the largest ‖P‖ */
    int *order;    /* by block, with an unknown for each part of a forcing */
    int64_t *vector_at,
        *matrix_at; /* the sums of the orders before a block, and of their squares */
    double *matrices[4];
    double *start; /* with inputs, of constant steps: the first residual, in pint_corner_parts */
} pint_corner;

pint_status pint_measure_corner(pint_corner *c);

/* Once α is set. */
pint_status pint_fill_corner(pint_corner *c);

/* 2 if the run is complex. Then a real and an imaginary part follow each other. */
static inline int pint_corner_parts(const pint_corner *c) {
    return c->inputs && (c->inputs->parts == 2 || c->p->spectrum->blocks->is_complex) ? 2 : 1;
}

/* Unknown i of a block in one of the vectors, the last of which serves for all later ones. On
 * complex blocks, (a, b) becomes (a + ib, b − ia), so that they act as complex matrices. */
static inline double pint_corner_input(const pint_corner *c, const pint_vectors_of *from,
                                       int64_t vector, int64_t block, int i, int part) {
    const pint_blocks *blocks = c->p->spectrum->blocks;
    const int64_t at =
        pint_min(vector, from->count - 1) * c->inputs->width + block * blocks->order[0];
    const double largest = fmax(c->inputs->initial.largest, c->inputs->forcing.largest);
    const double scale = largest > 0 ? largest : 1; /* so that squares stay in range */
    if (blocks->is_complex && part && from->part[0])
        return (i % 2 ? -1 : 1) * from->part[0][at + (i ^ 1)] / scale;
    return from->part[part] ? from->part[part][at + i] / scale : 0;
}

/* y += weight·a·x, or with a transposed, for `parts` vectors that are stored by rows. */
void pint_block_product(int n, int parts, double weight, const double *a, bool transposed,
                        const double *x, double *y);

/* The 2-norm of a square matrix; work[n² + 6n]. */
double pint_block_norm(int n, const double *a, double *work);

#endif
