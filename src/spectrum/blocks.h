/* A problem as independent blocks: real matrices on each level, in coordinates whose 2-norm on the
 * finest is the norm of the problem. */
#ifndef PINT_SPECTRUM_BLOCKS_H
#define PINT_SPECTRUM_BLOCKS_H

#include "core/limits.h"
#include "core/stack.h"
#include "spectrum/spectrum.h"

typedef struct pint_real_matrix {
    int rows, columns;
    double *at; /* by columns; NULL for none */
} pint_real_matrix;

/* One level of one block. The transfers are to the next level. */
typedef struct pint_tier {
    pint_real_matrix matrix; /* L; or the step itself, if those are given */
    pint_real_matrix explicit_part, prolong, restriction;
} pint_tier;

typedef struct pint_blocks {
    int64_t count;
    int order[PINT_MAX_LEVELS];       /* the largest */
    uint8_t skipped[PINT_MAX_LEVELS]; /* given steps that are left out before each level */
    uint32_t transfers;               /* a bit for each level that has one to the next */
    bool ragged;                      /* some blocks are smaller */
    bool second_order;                /* the first half of a block is Ωu, and the second v */
    bool is_complex;                  /* so each unknown is two real ones */
    bool sparse;                      /* its steps and transfers have a few entries in a row */
    bool by_mode;                     /* equal and conjugate modes of `source` give equal blocks */
    double margin;                    /* the relative error that cancellation may leave in a norm */
    const pint_spectrum *source;
    void *context;

    void (*load)(const struct pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers);

    /* The eigenvalue that a block is known by, or NaN. */
    double complex (*label)(const struct pint_blocks *self, int64_t index);

    /* The first block that a symmetry of the problem makes equal to this one, in another order or
     * conjugated. May be NULL. */
    int64_t (*first_twin)(const struct pint_blocks *self, int64_t index);

    /* Turns columns of the user's unknowns into the blocks' own: order[0] to each block in turn,
     * and a column after another. Of a smaller block the first are set, and real blocks take the
     * real part. */
    pint_status (*express)(const struct pint_blocks *self, pint_algebra *g, pint_array vectors,
                           double *own);
    /* The way back for one vector; infinite where a frequency is zero. Neither is safe in threads.
     */
    pint_status (*recover)(const struct pint_blocks *self, pint_algebra *g, const double *own,
                           double complex *vector);
    double reach; /* no entry of that vector is above this times the sum of the sizes of `own` */
} pint_blocks;

/* Where unknown i of `count` goes among `padded`. An oscillator's halves are padded apart. */
static inline int pint_padded_place(const pint_blocks *blocks, int i, int count, int padded) {
    return blocks && blocks->second_order && 2 * i >= count ? i + (padded - count) / 2 : i;
}

static inline void pint_put_value(double *own, bool is_complex, int64_t i, double complex value) {
    own[i << is_complex] = creal(value);
    if (is_complex)
        own[2 * i + 1] = cimag(value);
}

static inline double complex pint_value_at(const double *own, bool is_complex, int64_t i) {
    return pint_complex(own[i << is_complex], is_complex ? own[2 * i + 1] : 0);
}

/* A complex entry takes two rows and two columns. */
static inline void pint_put_entry(pint_real_matrix m, bool is_complex, int row, int column,
                                  double complex value) {
    double *at = m.at + ((ptrdiff_t)column * m.rows + row) * (1 + is_complex);
    at[0] = creal(value);
    if (!is_complex)
        return;
    at[1] = cimag(value);
    at[m.rows] = -cimag(value);
    at[m.rows + 1] = creal(value);
}

static inline pint_real_matrix pint_real_zeros(pint_stack *stack, int rows, int columns) {
    const pint_real_matrix m = {rows, columns,
                                PINT_PUSH(stack, double, (size_t)rows *(size_t)columns)};
    for (int i = 0; i < rows * columns; i++)
        m.at[i] = 0;
    return m;
}

/* A block for each mode of a list or a box. */
pint_blocks pint_blocks_of_modes(const pint_spectrum *spectrum);

/* A model with modes. Its grid is halved below each level that has its bit in `halvings`, if any.
 */
pint_status pint_blocks_of_aliases(pint_arena *arena, const pint_spectrum *spectrum,
                                   uint32_t halvings, pint_blocks *blocks, pint_error *error);

typedef struct pint_splitting {
    int levels;
    uint32_t halvings; /* of a model */
    int most_order;    /* with a larger block, only order[0] is set */
    bool euclidean;    /* the mass does not set the norm */
    double dt, steps;  /* of the run, over which rounding must not show */
} pint_splitting;

/* The parts of its matrices that are not coupled. */
pint_status pint_blocks_of_matrices(pint_arena *arena, const pint_spectrum *spectrum,
                                    pint_splitting how, pint_blocks *blocks, pint_error *error);

/* `blocks` must outlive it. */
pint_spectrum pint_spectrum_of_blocks(const pint_blocks *blocks);

#endif
