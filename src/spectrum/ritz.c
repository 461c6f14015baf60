/* Lanczos's method on the Hermitian parts in all directions at once, so that each step is a product
 * of matrices. Only the extreme values are wanted, and those need no reorthogonalisation. */
#include "spectrum/ritz.h"

#include "core/host.h"
#include "core/lapack.h"
#include "core/random.h"
#include "spectrum/region.h"

#include <string.h>

enum { LEAST_ORDER = 200, MOST_STEPS = 160, STEPS_PER_LOOK = 10 };

/* Vectors are stored by unknown: entry i of direction k is at [i·count + k]. */
typedef struct lanczos {
    int order, count;
    double complex direction[PINT_MAX_SIDES];
    int run[PINT_MAX_SIDES];       /* the direction that serves each that is sought, */
    bool opposite[PINT_MAX_SIDES]; /* by its least value */
    double *re, *im;               /* the matrix, by rows */
    double complex *before, *now, *next, *image;
    double (*diagonal)[MOST_STEPS], (*beside)[MOST_STEPS + 1];
} lanczos;

bool pint_suits_ritz(const pint_matrix *matrix, const pint_matrix *mass) {
    const double n = matrix->order;
    return !mass->order && n >= LEAST_ORDER && 4.0 * matrix->start[matrix->order] > n * n;
}

/* next += weight·a·now for one real part a of the matrix, and the adjoint of that. */
static void add_hermitian_part(const lanczos *l, const double *a, double complex weight) {
    for (int adjoint = 0; a && adjoint < 2; adjoint++) {
        cblas_dgemm(CblasColMajor, CblasNoTrans, adjoint ? CblasTrans : CblasNoTrans, 2 * l->count,
                    l->order, l->order, 0.5, (const double *)l->now, 2 * l->count, a, l->order, 0,
                    (double *)l->image, 2 * l->count);
        for (int k = 0; k < l->count; k++) {
            const double complex turn = weight * conj(l->direction[k]);
            const double complex by = adjoint ? conj(turn) : turn;
            cblas_zaxpy(l->order, &by, l->image + k, l->count, l->next + k, l->count);
        }
    }
}

static double normalise(const lanczos *l, double complex *x) {
    const double length = cblas_dznrm2(l->order, x, l->count);
    cblas_zdscal(l->order, length > 1e-290 ? 1 / length : 0, x, l->count);
    return length;
}

static void take_step(lanczos *l, int step) {
    memset(l->next, 0, (size_t)l->order * (size_t)l->count * sizeof *l->next);
    add_hermitian_part(l, l->re, 1);
    add_hermitian_part(l, l->im, I);
    for (int k = 0; k < l->count; k++) {
        double complex along = -l->beside[k][step];
        cblas_zaxpy(l->order, &along, l->before + k, l->count, l->next + k, l->count);
        cblas_zdotc_sub(l->order, l->now + k, l->count, l->next + k, l->count, &along);
        l->diagonal[k][step] = creal(along);
        along = -creal(along);
        cblas_zaxpy(l->order, &along, l->now + k, l->count, l->next + k, l->count);
        l->beside[k][step + 1] = normalise(l, l->next + k);
    }
    double complex *spare = l->before;
    l->before = l->now;
    l->now = l->next;
    l->next = spare;
}

/* NaN if there is none. The recurrence ends where its vector has vanished. */
static double largest_value(const lanczos *l, int sought, int steps) {
    const int k = l->run[sought];
    double diagonal[MOST_STEPS];
    double beside[MOST_STEPS];
    int n = 0;
    do {
        diagonal[n] = l->diagonal[k][n];
        beside[n] = l->beside[k][n + 1];
    } while (beside[n++] > 1e-290 && n < steps);
    if (LAPACKE_dsterf_work(n, diagonal, beside) != 0)
        return NAN;
    return l->opposite[sought] ? -diagonal[0] : diagonal[n - 1];
}

/* The Hermitian part changes its sign with the direction. That of a real matrix has the same values
 * in the conjugate one. */
static void choose_directions(lanczos *l, bool real, const pint_ritz *sought, int count) {
    for (int i = 0; i < count; i++) {
        const double complex opposite = real ? -conj(sought[i].direction) : -sought[i].direction;
        int k = 0;
        while (k < l->count && cabs(l->direction[k] - opposite) > 1e-14)
            k++;
        l->run[i] = k;
        l->opposite[i] = k < l->count;
        if (k == l->count)
            l->direction[l->count++] = sought[i].direction;
    }
}

static bool begin(pint_arena *arena, const pint_matrix *matrix, lanczos *l) {
    const size_t n = (size_t)l->order;
    l->re = PINT_NEW(arena, double, n *n);
    l->im = matrix->im ? PINT_NEW(arena, double, n *n) : NULL;
    double complex **const vectors[] = {&l->before, &l->now, &l->next, &l->image};
    for (size_t k = 0; k < PINT_COUNT(vectors); k++)
        *vectors[k] = PINT_NEW(arena, double complex, pint_padded((size_t)l->count, n));
    l->diagonal = (void *)PINT_NEW(arena, double, l->count *MOST_STEPS);
    l->beside = (void *)PINT_NEW(arena, double, l->count *(MOST_STEPS + 1));
    if (arena->failed)
        return false;
    for (size_t i = 0; i < n; i++) {
        for (int k = matrix->start[i]; k < matrix->start[i + 1]; k++) {
            l->re[i * n + matrix->column[k]] = matrix->re[k];
            if (l->im)
                l->im[i * n + matrix->column[k]] = matrix->im[k];
        }
        for (int k = 0; k < l->count; k++)
            l->now[i * l->count + k] =
                pint_complex(pint_random(0, (int)i), pint_random(0, (int)(n + i)));
    }
    for (int k = 0; k < l->count; k++)
        normalise(l, l->now + k);
    return true;
}

static pint_status iterate(lanczos *l, pint_ritz *sought, int count, const pint_run *run,
                           pint_error *error) {
    bool settled = false;
    for (int steps = 0; steps < MOST_STEPS && !settled;) {
        for (int k = 0; k < STEPS_PER_LOOK; k++)
            take_step(l, steps++);
        settled = true;
        for (int k = 0; k < count; k++) {
            const double value = largest_value(l, k, steps);
            const double gain = steps > STEPS_PER_LOOK ? fabs(value - sought[k].value) : INFINITY;
            const bool own = gain <= 0.5 * sought[k].relative * fabs(value);
            sought[k].value = value;
            sought[k].shortfall = own ? 0 : 10 * gain;
            settled &= own;
        }
        PINT_TRY(pint_report_progress(run, 0, error));
    }
    return PINT_OK;
}

pint_status pint_ritz_values(const pint_matrix *matrix, pint_ritz *sought, int count,
                             const pint_run *run, pint_error *error) {
    pint_arena scratch = {0};
    lanczos l = {.order = matrix->order};
    choose_directions(&l, !matrix->im, sought, count);
    return pint_leave(&scratch, begin(&scratch, matrix, &l) ? iterate(&l, sought, count, run, error)
                                                            : pint_no_memory(error));
}
