/* The vector kernels of MGRIT. An extended twin is in long double with one lane, and a real one is
 * for modes with no imaginary part. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_MODE_KERNELS_H
#define PINT_METHODS_MGRIT_PROPAGATOR_MODE_KERNELS_H

#include "methods/mgrit/propagator/propagator.h"
#include "scan/scan.h"

/* Bytes that hold a complex vector of any back end. */
enum { PINT_VECTOR_BYTES = 2 * PINT_MAX_LANES * sizeof(double) };

/* Outside this range a result is taken from the extended kernel. */
#define PINT_LEAST_ORDINARY 1e-60
#define PINT_MOST_ORDINARY 1e60

typedef enum pint_formula {
    PINT_F_INEQUALITY, /* as if every level but the finest had F-relaxation; else exact for two
                          levels */
    PINT_APPROXIMATION_F,
    PINT_APPROXIMATION_FCF,
    PINT_TIGHT_LOWER,
    PINT_TIGHT_UPPER
} pint_formula;

/* values[first…] for `count` modes, rounded up to whole vectors. False if all are ordinary. */
#define PINT_FORMULA_KERNEL(name)                                                                  \
    bool name(const pint_hierarchy *h, pint_formula formula, const pint_modes *modes, int first,   \
              int count, double *values)
PINT_DECLARE_BACKENDS(PINT_FORMULA_KERNEL, pint_formula_kernel);
PINT_FORMULA_KERNEL(pint_formula_kernel_extended);

/* A norm of one propagator. */
typedef struct pint_norm {
    const pint_hierarchy *hierarchy;
    pint_realisation realisation;
    bool all_points; /* the F-points of the finest level count too */
} pint_norm;

/* √(‖E‖₁‖E‖∞) in the same way, from the realisation's responses to impulses. */
#define PINT_IMPULSE_KERNEL(name)                                                                  \
    void name(const pint_norm *norm, const pint_modes *modes, int first, int count,                \
              void *workspace, double *values)
PINT_DECLARE_BACKENDS(PINT_IMPULSE_KERNEL, pint_impulse_kernel);
PINT_DECLARE_BACKENDS(PINT_IMPULSE_KERNEL, pint_impulse_kernel_real);
PINT_IMPULSE_KERNEL(pint_impulse_kernel_extended);

/* Points of level 1 between two of `level`. */
static inline int64_t pint_span(const pint_hierarchy *h, int level) {
    int64_t span = 1;
    for (int l = 1; l < level; l++)
        span *= h->factor[l];
    return span;
}

static inline size_t pint_impulse_workspace(const pint_norm *norm) {
    size_t sums = 0;
    for (int l = 1; l <= norm->realisation.top; l++)
        sums += (size_t)(pint_span(norm->hierarchy, norm->realisation.top) /
                         pint_span(norm->hierarchy, l));
    return (sums / 2 + 1 + 2 * (size_t)norm->realisation.nodes) * PINT_VECTOR_BYTES;
}

/* Whether the 2-norm of mode positions[lane] is below gammas[lane], as a bit per lane. */
#define PINT_BOUNDED_REAL_KERNEL(name)                                                             \
    unsigned name(const pint_norm *norm, const pint_modes *modes, const int *positions,            \
                  const double *gammas, void *workspace)
PINT_DECLARE_BACKENDS(PINT_BOUNDED_REAL_KERNEL, pint_bounded_real_kernel);
PINT_DECLARE_BACKENDS(PINT_BOUNDED_REAL_KERNEL, pint_bounded_real_kernel_real);
PINT_BOUNDED_REAL_KERNEL(pint_bounded_real_kernel_extended);

enum { PINT_BOUNDED_REAL_SQUARES = 8, PINT_BOUNDED_REAL_VECTORS = 8 };

static inline int pint_most_ports(const pint_realisation *r) {
    int64_t most = 0;
    for (int l = 1; l <= r->top; l++)
        most = pint_max(most, r->steps[l].ports);
    return (int)most;
}

/* A and G of three segments, a product, and the squares of the ports. */
static inline size_t pint_bounded_real_workspace(const pint_norm *norm) {
    const size_t n = (size_t)norm->realisation.states + 1;
    const size_t ports = (size_t)pint_most_ports(&norm->realisation) + 1;
    return (3 * n * (n + ports) + ports * n + PINT_BOUNDED_REAL_SQUARES * ports * ports +
            PINT_BOUNDED_REAL_VECTORS * n + (size_t)norm->realisation.nodes) *
           PINT_VECTOR_BYTES;
}

enum { PINT_MOST_LANCZOS_STEPS = 600 };

/* values[lane] is the figure of Lanczos's method or of a power iteration on mode positions[lane].
 * Norms far below `incumbent` may be given up. */
#define PINT_VECTOR_KERNEL(name)                                                                   \
    void name(const pint_hierarchy *h, const pint_task *task, double incumbent,                    \
              const pint_modes *modes, const int *positions, bool real, void *workspace,           \
              double *values)
PINT_DECLARE_BACKENDS(PINT_VECTOR_KERNEL, pint_vector_kernel);

/* One half for three errors, the steps and the tridiagonal matrix. The other is for one more error
 * and the cycle, which holds each coarser level's. */
static inline size_t pint_vector_workspace(const pint_hierarchy *h, int64_t points) {
    int64_t cycle = points;
    for (int l = 2; l < h->levels; l++)
        cycle += pint_ceil_div(points, pint_span(h, l));
    const int64_t kept = 3 * points + 6 * (int64_t)h->levels + PINT_MOST_LANCZOS_STEPS;
    return 2 * (size_t)pint_max(kept, cycle) * PINT_VECTOR_BYTES;
}

#endif
