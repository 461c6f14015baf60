#include "rehearsal/newton.h"

#include "core/lapack.h"

#include <float.h>
#include <string.h>

enum { MOST_ITERATIONS = 50 };

pint_status pint_newton_open(pint_newton *s, pint_error *error) {
    const int n = s->system->order;
    s->values = pint_dense_new(s->arena, n, PINT_MAX_STAGES);
    s->rates = pint_dense_new(s->arena, n, PINT_MAX_STAGES);
    s->change = pint_dense_new(s->arena, n, PINT_MAX_STAGES + 1);
    s->derivative = pint_dense_new(s->arena, n, n);
    s->pivots = PINT_NEW(s->arena, int, n *PINT_MAX_STAGES);
    return s->arena->failed ? pint_no_memory(error) : PINT_OK;
}

/* Of a term's factors but one; all if that is −1. */
static double complex product_without(const pint_term *t, int skipped, const double complex *u) {
    double complex product = t->coefficient;
    for (int k = 0; k < t->degree; k++)
        product *= k == skipped ? 1 : u[t->from[k]];
    return product;
}

static void find_rate(const pint_newton *s, ptrdiff_t stage) {
    const double complex *u = s->values + stage * s->system->order;
    double complex *rate = s->rates + stage * s->system->order;
    pint_matrix_apply(s->linear, u, rate);
    for (const pint_term *t = s->system->terms; t < s->system->terms + s->system->term_count; t++)
        rate[t->to] += product_without(t, -1, u);
}

static void find_derivative(const pint_newton *s, ptrdiff_t stage) {
    const ptrdiff_t n = s->system->order;
    memset(s->derivative, 0, (size_t)(n * n) * sizeof *s->derivative);
    for (int i = 0; i < n; i++)
        for (int k = s->linear->start[i]; k < s->linear->start[i + 1]; k++)
            s->derivative[s->linear->column[k] * n + i] = pint_matrix_value(s->linear, k);
    for (const pint_term *t = s->system->terms; t < s->system->terms + s->system->term_count; t++)
        for (int k = 0; k < t->degree; k++)
            s->derivative[t->from[k] * n + t->to] += product_without(t, k, s->values + stage * n);
}

/* The stages from `first` to before `end`, which are solved together. */
typedef struct stages {
    const pint_tableau *tableau;
    int first, end;
    double h;
    const double complex *u;
} stages;

/* change = u + h·Σ a_ij·f(U_j) − U_i */
static void find_defect(const pint_newton *s, const stages *own) {
    const ptrdiff_t n = s->system->order;
    for (ptrdiff_t i = own->first; i < own->end; i++)
        for (ptrdiff_t k = 0; k < n; k++) {
            double complex sum = 0;
            for (ptrdiff_t j = 0; j < own->end; j++)
                sum += (double)own->tableau->a[i][j] * s->rates[j * n + k];
            s->change[(i - own->first) * n + k] = own->u[k] - s->values[i * n + k] + own->h * sum;
        }
}

static bool solve_for_change(const pint_newton *s, const stages *own) {
    const ptrdiff_t n = s->system->order;
    const ptrdiff_t order = n * (own->end - own->first);
    for (int j = own->first; j < own->end; j++) {
        find_derivative(s, j);
        for (ptrdiff_t c = 0; c < n; c++)
            for (ptrdiff_t row = 0, column = (j - own->first) * n + c; row < order; row++)
                s->jacobian[column * order + row] =
                    (row == column) - own->h * (double)own->tableau->a[own->first + row / n][j] *
                                          s->derivative[c * n + row % n];
    }
    return LAPACKE_zgesv_work(LAPACK_COL_MAJOR, (int)order, 1, s->jacobian, (int)order, s->pivots,
                              s->change, (int)order) == 0;
}

/* From u at every stage. A change of 1e-9 leaves its square, which is round-off. */
static bool solve(const pint_newton *s, const stages *own) {
    const int n = s->system->order;
    const int count = n * (own->end - own->first);
    const bool explicit = count == n && own->tableau->a[own->first][own->first] == 0;
    double complex *values = s->values + (ptrdiff_t)own->first * n;
    for (int i = own->first; i < own->end; i++) {
        memcpy(s->values + (ptrdiff_t)i * n, own->u, (size_t)n * sizeof *values);
        find_rate(s, i);
    }
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        find_defect(s, own);
        if (!explicit && !solve_for_change(s, own))
            return false;
        cblas_zaxpy(count, &(double complex){1}, s->change, 1, values, 1);
        for (int i = own->first; i < own->end; i++)
            find_rate(s, i);
        const double size = cblas_dzasum(count, values, 1);
        if (explicit || (isfinite(size) && cblas_dzasum(count, s->change, 1) <= 1e-9 * size))
            return true;
    }
    return false;
}

pint_status pint_newton_step(pint_newton *s, const pint_tableau *t, double h, double complex *u,
                             pint_error *error) {
    const int n = s->system->order;
    const int together = pint_is_lower_triangular(t) ? 1 : t->stages;
    if (together > s->room)
        s->jacobian = pint_dense_new(s->arena, n * together, n * together);
    if (!s->jacobian)
        return pint_no_memory(error);
    s->room = (int)pint_max(s->room, together);
    for (int first = 0; first < t->stages; first += together)
        if (!solve(s, &(stages){t, first, first + together, h, u}))
            return PINT_FAILED;
    /* The last stage, as far as it goes, so that a stiff rate does not cost digits. */
    const ptrdiff_t last = t->stages - 1;
    memcpy(u, s->values + last * n, (size_t)n * sizeof *u);
    for (ptrdiff_t j = 0; j <= last; j++)
        if (pint_weights(t)[j] != t->a[last][j])
            cblas_zaxpy(n, &(double complex){h * (double)(pint_weights(t)[j] - t->a[last][j])},
                        s->rates + j * n, 1, u, 1);
    return PINT_OK;
}
