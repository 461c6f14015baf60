/* ARPACK's shift-and-invert estimate comes from below. A Cholesky factorisation of σM − H, which
 * exists only for σ above the spectrum, proves the bound. A complex H is handled as the real
 * matrix [Re −Im; Im Re], which has the same eigenvalues. */
#include "spectrum/extreme.h"

#include "core/guest.h"

#include <arpack/arpack.h>
#include <cblas.h>
#include <cholmod.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

enum { BASIS = 10, RESTARTS = 6, MOST_ROUNDS = 200 };
static const double RITZ_TOLERANCE = 1e-5;

typedef struct pencil {
    pint_arena scratch;
    cholmod_common common;
    int n;
    pint_matrix h, m; /* symmetric, so rows serve as columns; only the lower triangle is kept */
    cholmod_factor *factor;
    cholmod_dense *solution, *permuted, *spare; /* kept from one solve to the next */
    double *basis, *work, *residual;
    int was_dynamic, former_threads;
} pencil;

/* ARPACK keeps its state in static variables. A child must not inherit the lock held. */
static pthread_mutex_t arpack = PTHREAD_MUTEX_INITIALIZER;

static void free_arpack(void) { pthread_mutex_init(&arpack, NULL); }

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, free_arpack);
}

static cholmod_sparse view_of(const pint_matrix *a) {
    return (cholmod_sparse){.nrow = (size_t)a->order,
                            .ncol = (size_t)a->order,
                            .nzmax = (size_t)a->start[a->order],
                            .p = a->start,
                            .i = a->column,
                            .x = a->re,
                            .stype = 1,
                            .itype = CHOLMOD_INT,
                            .xtype = CHOLMOD_REAL,
                            .dtype = CHOLMOD_DOUBLE,
                            .sorted = 1,
                            .packed = 1};
}

static cholmod_dense vector_of(double *x, int n) {
    return (cholmod_dense){.nrow = (size_t)n,
                           .ncol = 1,
                           .nzmax = (size_t)n,
                           .d = (size_t)n,
                           .x = x,
                           .xtype = CHOLMOD_REAL,
                           .dtype = CHOLMOD_DOUBLE};
}

static void add_symmetric(pint_grid *entries, int64_t i, int64_t j, double value) {
    pint_entries_add(entries, pint_max(i, j), pint_min(i, j), i == j ? value : value / 2);
}

/* The Hermitian part of conj(direction)·a, or the identity if a has order 0. */
static pint_status hermitian_part(pencil *p, const pint_matrix *a, int order,
                                  double complex direction, pint_matrix *out, pint_error *error) {
    pint_arena scratch = {0};
    pint_grid entries;
    const size_t copies = p->n > order ? 4 : 1;
    pint_status status = pint_entries_begin(
        &scratch, "the Hermitian part", (size_t)p->n,
        a->order ? (size_t)a->start[order] * copies : (size_t)p->n, false, &entries, error);
    for (int i = 0; status == PINT_OK && !a->order && i < p->n; i++)
        pint_entries_add(&entries, i, i, 1);
    for (int i = 0; status == PINT_OK && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++) {
            const double complex value = conj(direction) * pint_matrix_value(a, k);
            const int j = a->column[k];
            add_symmetric(&entries, i, j, creal(value));
            if (p->n == order)
                continue;
            add_symmetric(&entries, order + i, order + j, creal(value));
            add_symmetric(&entries, order + i, j, cimag(value));
            add_symmetric(&entries, i, order + j, -cimag(value));
        }
    if (status == PINT_OK)
        status = pint_matrix_from_grid(&p->scratch, &entries, out, error);
    return pint_leave(&scratch, status);
}

static pint_status cholmod_outcome(const pencil *p, pint_error *error) {
    if (p->common.status == CHOLMOD_OUT_OF_MEMORY || p->common.status == CHOLMOD_TOO_LARGE)
        return pint_fail(
            error, PINT_NO_MEMORY,
            "--enclosure: out of memory for the Cholesky factor; use a coarser mesh, or --region");
    return p->common.status < 0
               ? pint_fail(error, PINT_FAILED, "CHOLMOD failed with status %d", p->common.status)
               : PINT_OK;
}

/* Factors shift·M − weight·H, whose pattern is the same for all values. */
static pint_status factor(pencil *p, double shift, double weight, bool *definite,
                          pint_error *error) {
    cholmod_sparse m = view_of(&p->m);
    cholmod_sparse h = view_of(&p->h);
    cholmod_sparse *sum =
        cholmod_add(&m, &h, (double[2]){shift}, (double[2]){-weight}, 1, 1, &p->common);
    if (sum && !p->factor)
        p->factor = cholmod_analyze(sum, &p->common);
    if (sum && p->factor)
        cholmod_factorize(sum, p->factor, &p->common);
    const pint_status status = cholmod_outcome(p, error);
    *definite = status == PINT_OK && p->factor && p->factor->minor == (size_t)p->n;
    cholmod_free_sparse(&sum, &p->common);
    return status;
}

/* One of ARPACK's requests in its mode 3: y = Mx, or y = (σM − H)⁻¹Mx with Mx given or not. */
static bool serve(pencil *p, a_int request, const a_int *pointers) {
    cholmod_sparse m = view_of(&p->m);
    cholmod_dense x = vector_of(p->work + pointers[request == 1 ? 2 : 0] - 1, p->n);
    cholmod_dense y = vector_of(p->work + pointers[1] - 1, p->n);
    if (request != 1 && !cholmod_sdmult(&m, 0, (double[2]){1}, (double[2]){0}, &x, &y, &p->common))
        return false;
    if (request == 2)
        return true;
    if (!cholmod_solve2(CHOLMOD_A, p->factor, request == 1 ? &x : &y, NULL, &p->solution, NULL,
                        &p->permuted, &p->spare, &p->common))
        return false;
    memcpy(y.x, p->solution->x, (size_t)p->n * sizeof(double));
    return true;
}

/* An estimate, from above, of the distance from the factored shift down to the spectrum; NaN if
 * ARPACK has none. */
static double distance_to_spectrum(pencil *p) {
    const a_int basis = (a_int)pint_min(BASIS, p->n);
    a_int settings[11] = {1, 0, RESTARTS, 1, 0, 0, 3};
    a_int pointers[14] = {0};
    a_int chosen[BASIS] = {0};
    a_int request = 0;
    a_int info = 1; /* start from our vector, so that runs repeat */
    double small[BASIS * (BASIS + 8)];
    double distance[2] = {NAN, NAN};
    for (int i = 0; i < p->n; i++)
        p->residual[i] = pint_scatter(i);
    do
        dsaupd_c(&request, "G", p->n, "LM", 1, RITZ_TOLERANCE, p->residual, basis, p->basis, p->n,
                 settings, pointers, p->work, small, (a_int)PINT_COUNT(small), &info);
    while (request != 99 && serve(p, request, pointers));
    if (request == 99 && info == 0)
        dseupd_c(0, "A", chosen, distance, p->basis, p->n, 0, "G", p->n, "LM", 1, RITZ_TOLERANCE,
                 p->residual, basis, p->basis, p->n, settings, pointers, p->work, small,
                 (a_int)PINT_COUNT(small), &info);
    return info == 0 ? distance[0] : NAN;
}

typedef struct bracket {
    double low, high;
    double scale, least_scale; /* of the rows, beside their mass */
} bracket;

/* Rayleigh quotients of unit vectors below; Gershgorin's discs above, a guess if M is not I. */
static bracket first_bracket(pencil *p) {
    double *radius = p->residual;
    for (int i = 0; i < p->n; i++)
        for (int k = p->h.start[i]; k < p->h.start[i + 1]; k++)
            if (p->h.column[k] != i) {
                radius[i] += fabs(p->h.re[k]);
                radius[p->h.column[k]] += fabs(p->h.re[k]);
            }
    bracket b = {-INFINITY, -INFINITY, 0, INFINITY};
    for (int i = 0; i < p->n; i++) {
        const double centre = creal(pint_matrix_at(&p->h, i, i));
        const double weight = creal(pint_matrix_at(&p->m, i, i));
        const double scale = (fabs(centre) + radius[i]) / weight;
        b = (bracket){fmax(b.low, centre / weight), fmax(b.high, (centre + radius[i]) / weight),
                      fmax(b.scale, scale), scale > 0 ? fmin(b.least_scale, scale) : b.least_scale};
    }
    return b;
}

static pint_status narrow(pencil *p, bracket *b, const pint_extreme *sought, double rounding,
                          pint_error *error) {
    const double relative = sought->relative;
    bool definite = false;
    double trial = b->high + rounding;
    b->high = INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        PINT_TRY(pint_report_progress(sought->run, round / (round + 4.0), error));
        PINT_TRY(factor(p, trial, 1, &definite, error));
        const double step = trial - b->low;
        *(definite ? &b->high : &b->low) = trial;
        double distance = NAN;
        if (definite && p->n > 2 && b->high - b->low > relative * fabs(b->low) + rounding) {

            pthread_mutex_lock(&arpack);
            distance = distance_to_spectrum(p);
            pthread_mutex_unlock(&arpack);
            PINT_TRY(cholmod_outcome(p, error));
            b->low = fmax(b->low, b->high - distance);
        }
        const double tolerance = relative * fabs(b->low) + rounding;
        if (b->high - b->low <= tolerance)
            return PINT_OK;
        const double to_confirm = isnan(distance) ? INFINITY : 0.9 * tolerance;
        const double to_escape = (isinf(b->high) ? 2 : 100) * step;
        trial = fmin(b->low + (definite ? to_confirm : to_escape), (b->low + b->high) / 2);
    }
    return isfinite(b->high)
               ? PINT_OK
               : pint_fail(
                     error, PINT_FAILED,
                     "--enclosure: found no bound on the numerical range; check the mass matrix");
}

/* The size of the entries that the extreme vector meets, by inverse iteration from above. */
static pint_status own_scale(pencil *p, double shift, double *scale, pint_error *error) {
    enum { STEPS = 4 };
    bool definite = false;
    PINT_TRY(factor(p, shift, 1, &definite, error));
    double *x = p->work;
    double *y = p->work + p->n;
    for (int i = 0; i < p->n; i++)
        x[i] = 2 + sin(i);
    for (int step = 0; definite && step < STEPS; step++) {
        if (!serve(p, -1, (a_int[]){1, p->n + 1}))
            return cholmod_outcome(p, error);
        const double largest = fabs(y[cblas_idamax(p->n, y, 1)]);
        for (int i = 0; i < p->n; i++)
            x[i] = y[i] / largest;
    }
    double met = 0;
    double weight = 0;
    for (int i = 0; i < p->n; i++) {
        weight += x[i] * x[i] * creal(pint_matrix_at(&p->m, i, i));
        for (int k = p->h.start[i]; k < p->h.start[i + 1]; k++)
            met += 2 * fabs(x[i] * p->h.re[k] * x[p->h.column[k]]);
    }
    if (definite && met / weight < *scale)
        *scale = met / weight;
    return PINT_OK;
}

static pint_status find(pencil *p, const pint_extreme *sought, double *bound, double *rounding,
                        pint_error *error) {
    enum { MOST_SCALES = 24 };
    const int order = sought->matrix->order;
    PINT_TRY(hermitian_part(p, sought->matrix, order, sought->direction, &p->h, error));
    PINT_TRY(hermitian_part(p, sought->mass, order, 1, &p->m, error));
    p->basis = PINT_NEW(&p->scratch, double, (size_t)p->n *BASIS);
    p->work = PINT_NEW(&p->scratch, double, 3 * (size_t)p->n);
    p->residual = PINT_NEW(&p->scratch, double, p->n);
    /* CHOLMOD 3 crashes if it fails to allocate this one itself. */
    p->permuted = cholmod_allocate_dense((size_t)p->n, 1, (size_t)p->n, CHOLMOD_REAL, &p->common);
    if (p->scratch.failed || !p->permuted)
        return pint_no_memory(error);
    bracket b = first_bracket(p);
    const bracket first = b;
    *rounding = 0;
    for (int pass = 0; pass < MOST_SCALES && b.scale > 0; pass++) {
        *rounding = 256 * DBL_EPSILON * b.scale;
        PINT_TRY(narrow(p, &b, sought, *rounding, error));
        if (b.scale < 1e3 * first.least_scale || *rounding < sought->relative * fabs(b.high))
            break;
        double scale = b.scale;
        PINT_TRY(own_scale(p, b.high + *rounding, &scale, error));
        if (scale > b.scale / 100)
            break;
        b.low = fmax(first.low, b.low - 4 * *rounding);
        b.scale = fmax(fmax(scale, first.least_scale), 1e-8 * b.scale);
    }
    *bound = b.high;
    return PINT_OK;
}

static void begin(pencil *p) {
    cholmod_start(&p->common);
    p->common.print = 0;
    p->common.supernodal = CHOLMOD_SUPERNODAL; /* the simplicial LDL' accepts indefinite matrices */
    p->common.quick_return_if_not_posdef = 1;
    /* METIS, the other ordering, sets the host's signal handlers and reseeds its rand. */
    p->common.nmethods = 1;
    p->common.method[0].ordering = CHOLMOD_AMD;
    /* CHOLMOD asks for four threads round each tiny loop, and they cost more than the work. These
     * two settings belong to the calling thread, and together they cap that request. */
    p->was_dynamic = omp_get_dynamic();
    p->former_threads = omp_get_max_threads();
    omp_set_dynamic(1);
    omp_set_num_threads(1);
}

static pint_status end(pencil *p, pint_status status) {
    omp_set_num_threads(p->former_threads);
    omp_set_dynamic(p->was_dynamic);
    cholmod_free_dense(&p->solution, &p->common);
    cholmod_free_dense(&p->permuted, &p->common);
    cholmod_free_dense(&p->spare, &p->common);
    cholmod_free_factor(&p->factor, &p->common);
    cholmod_finish(&p->common);
    return pint_leave(&p->scratch, status);
}

pint_status pint_extreme_value(const pint_extreme *sought, double *bound, double *rounding,
                               pint_error *error) {
    const bool is_complex = sought->matrix->im || sought->mass->im || cimag(sought->direction) != 0;
    pencil p = {.n = sought->matrix->order * (is_complex ? 2 : 1)};
    begin(&p);
    return end(&p, find(&p, sought, bound, rounding, error));
}

/* Definite by more than rounding: still so with a little less on its diagonal. */
static pint_status test_definite(pencil *p, const pint_matrix *a, bool *definite,
                                 pint_error *error) {
    PINT_TRY(hermitian_part(p, a, a->order, 1, &p->m, error));
    for (int i = 0; i < p->n; i++)
        for (int k = p->m.start[i]; k < p->m.start[i + 1]; k++)
            if (p->m.column[k] == i)
                p->m.re[k] *= 1 - 1024 * DBL_EPSILON;
    p->h = p->m;
    return factor(p, 1, 0, definite, error);
}

pint_status pint_is_definite(const pint_matrix *matrix, bool *definite, pint_error *error) {
    *definite = false;
    if (!pint_matrix_is_hermitian(matrix, 1))
        return PINT_OK;
    pencil p = {.n = matrix->order * (matrix->im ? 2 : 1)};
    begin(&p);
    return end(&p, test_definite(&p, matrix, definite, error));
}
