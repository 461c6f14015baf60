/* ARPACK's shift-and-invert estimate comes from below. A Cholesky factorisation of σM − H, which
 * exists only for σ above the spectrum, proves the bound.  ARPACK sees a complex vector as a real
 * one of twice the length. */
#include "spectrum/extreme.h"

#include "core/blas_threads.h"
#include "core/host.h"
#include "core/lapack.h"
#include "core/limits.h"
#include "core/random.h"
#include "spectrum/pencil.h"
#include "spectrum/region.h"
#include "spectrum/ritz.h"

#include <arpack/arpack.h>
#include <cholmod.h>
#include <omp.h>
#include <pthread.h>
#include <string.h>

enum { BASIS = 6, RESTARTS = 12, MOST_THREADS = 4, MOST_SHARED_ROWS = 300000, MOST_ROUNDS = 200 };
static const double RITZ_TOLERANCE = 1e-5;

typedef struct pencil {
    pint_hermitian_pencil own;
    int n; /* real numbers in a vector */
    double *basis, *work, *residual;
    const pint_run *run; /* for progress; NULL on a worker */
    double done;
    const int *stop;
    const pint_ritz *starts; /* for each direction; may be NULL */
} pencil;

/* ARPACK keeps its state in static variables. A child must not inherit the lock held. */
static pthread_mutex_t arpack = PTHREAD_MUTEX_INITIALIZER;

static void free_arpack(void) { pthread_mutex_init(&arpack, NULL); }

__attribute__((constructor)) static void watch_forks(void) {
    pthread_atfork(NULL, NULL, free_arpack);
}

/* One of ARPACK's requests in its mode 3: y = Mx, or y = (σM − H)⁻¹Mx with Mx given or not. */
static bool serve(pencil *p, a_int request, const a_int *pointers) {
    double *x = p->work + pointers[request == 1 ? 2 : 0] - 1;
    double *y = p->work + pointers[1] - 1;
    if (request != 1)
        pint_pencil_weigh(&p->own, x, y);
    return request == 2 || pint_pencil_solve(&p->own, request == 1 ? x : y, y);
}

/* An estimate, from above, of the distance from the factored shift down to the spectrum; NaN if
 * ARPACK has none. */
static double distance_to_spectrum(pencil *p, double accuracy) {
    const a_int basis = (a_int)pint_min(BASIS, p->n);
    a_int settings[11] = {1, 0, RESTARTS, 1, 0, 0, 3};
    a_int pointers[14] = {0};
    a_int chosen[BASIS] = {0};
    a_int request = 0;
    a_int info = 1; /* start from our vector, so that runs repeat */
    double small[BASIS * (BASIS + 8)];
    double distance[2] = {NAN, NAN};
    for (int i = 0; i < p->n; i++)
        p->residual[i] = pint_random(0, i);
    do
        dsaupd_c(&request, "G", p->n, "LM", 1, accuracy, p->residual, basis, p->basis, p->n,
                 settings, pointers, p->work, small, (a_int)PINT_COUNT(small), &info);
    while (request != 99 && serve(p, request, pointers));
    if (request == 99 && info == 0)
        dseupd_c(0, "A", chosen, distance, p->basis, p->n, 0, "G", p->n, "LM", 1, accuracy,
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
    const pint_matrix *pattern = &p->own.pattern;
    double *radius = memset(p->residual, 0, (size_t)p->n * sizeof *radius);
    for (int i = 0; i < pattern->order; i++)
        for (int k = pattern->start[i]; k + 1 < pattern->start[i + 1]; k++) {
            const double square = pint_abs2(p->own.h[k]);
            const double size = square > 1e-290 ? sqrt(square) : cabs(p->own.h[k]);
            radius[i] += size;
            radius[pattern->column[k]] += size;
        }
    bracket b = {-INFINITY, -INFINITY, 0, INFINITY};
    for (int i = 0; i < pattern->order; i++) {
        const double centre = creal(p->own.h[pattern->start[i + 1] - 1]);
        const double weight = creal(p->own.m[pattern->start[i + 1] - 1]);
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
        int stop = 0;
#pragma omp atomic read
        stop = *p->stop;
        PINT_TRY(stop ? PINT_CANCELLED : pint_report_progress(p->run, p->done, error));
        PINT_TRY(pint_pencil_factor(&p->own, trial, &definite, error));
        const double step = trial - b->low;
        *(definite ? &b->high : &b->low) = trial;
        double distance = NAN;
        if (definite && p->n > 2 && b->high - b->low > relative * fabs(b->low) + rounding) {
            pthread_mutex_lock(&arpack);
            /* A Ritz value is off by about the square of its residual, so a loose one often does.
             */
            distance = distance_to_spectrum(
                p, round ? RITZ_TOLERANCE : fmax(RITZ_TOLERANCE, fmin(0.02, 2e4 * relative)));
            pthread_mutex_unlock(&arpack);
            PINT_TRY(pint_pencil_outcome(&p->own, error));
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
    PINT_TRY(pint_pencil_factor(&p->own, shift, &definite, error));
    double *x = p->work;
    double *y = p->work + p->n;
    for (int i = 0; i < p->n; i++)
        x[i] = 2 + sin(i);
    for (int step = 0; definite && step < STEPS; step++) {
        if (!serve(p, -1, (a_int[]){1, p->n + 1}))
            return pint_pencil_outcome(&p->own, error);
        const double largest = fabs(y[cblas_idamax(p->n, y, 1)]);
        for (int i = 0; i < p->n; i++)
            x[i] = y[i] / largest;
    }
    double met = 0;
    double weight = 0;
    const pint_matrix *pattern = &p->own.pattern;
    for (ptrdiff_t i = 0; i < pattern->order; i++) {
        y[i] = p->own.parts == 2 ? hypot(x[2 * i], x[2 * i + 1]) : fabs(x[i]);
        weight += y[i] * y[i] * creal(p->own.m[pattern->start[i + 1] - 1]);
        for (int k = pattern->start[i]; k < pattern->start[i + 1]; k++)
            met += 2 * y[i] * cabs(p->own.h[k]) * y[pattern->column[k]];
    }
    if (definite && met / weight < *scale)
        *scale = met / weight;
    return PINT_OK;
}

static pint_status find(pencil *p, pint_extreme *sought, const pint_ritz *start,
                        pint_error *error) {
    enum { MOST_SCALES = 24 };
    double *rounding = &sought->rounding;
    pint_pencil_turn(&p->own, sought->direction);
    bracket b = first_bracket(p);
    const bracket first = b;
    if (start && isfinite(start->value + start->shortfall) && start->value > b.low) {
        b.low = fmin(b.high, start->value);
        b.high = fmin(b.high, b.low + fmax(start->shortfall, 0.9 * sought->relative * fabs(b.low)));
    }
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
    sought->bound = b.high;
    return PINT_OK;
}

static pint_status find_share(pencil *p, pint_extreme *sought, int count, pint_error *error) {
    p->n = p->own.order * p->own.parts;
    p->basis = PINT_NEW(&p->own.arena, double, (size_t)p->n *BASIS);
    p->work = PINT_NEW(&p->own.arena, double, pint_padded((size_t)p->n, 3));
    p->residual = PINT_NEW(&p->own.arena, double, p->n);
    if (!p->basis || !p->work || !p->residual)
        return pint_no_memory(error);
    for (int k = omp_get_thread_num(); k < count; k += omp_get_num_threads()) {
        p->done = (double)k / count;
        PINT_TRY(find(p, &sought[k], p->starts ? &p->starts[k] : NULL, error));
    }
    return PINT_OK;
}

/* Each thread has a factor of its own, so a very large matrix gets only one. */
static int team_for(const pint_matrix *matrix, int count) {
    const bool shared = matrix->start[matrix->order] > 5000 && matrix->order < MOST_SHARED_ROWS;
    return shared ? (int)pint_min(pint_min(count, MOST_THREADS), omp_get_max_threads()) : 1;
}

pint_status pint_extreme_values(const pint_matrix *matrix, const pint_matrix *mass,
                                pint_extreme *sought, int count, const pint_run *run,
                                pint_error *error) {
    bool is_complex = matrix->im || mass->im;
    for (int k = 0; k < count; k++)
        is_complex |= cimag(sought[k].direction) != 0;
    pint_ritz starts[PINT_MAX_SIDES];
    const bool filled = count <= PINT_MAX_SIDES && pint_suits_ritz(matrix, mass);
    for (int k = 0; filled && k < count; k++)
        starts[k] = (pint_ritz){.direction = sought[k].direction, .relative = sought[k].relative};
    if (filled)
        PINT_TRY(pint_ritz_values(matrix, starts, count, run, error));
    pint_status outcome = PINT_OK;
    int stop = 0;
    const int blas = team_for(matrix, count) > 1 ? 1 : PINT_MAX_THREADS;
    pint_cap_blas(blas);
#pragma omp parallel num_threads(team_for(matrix, count))
    {
        const fenv_t arithmetic = pint_hold_arithmetic();
        pencil p = {.run = omp_get_thread_num() ? NULL : run,
                    .stop = &stop,
                    .starts = filled ? starts : NULL};
        pint_error own = {PINT_CANCELLED, "cancelled"};
        pint_status status = pint_pencil_open(&p.own, matrix, mass, is_complex, &own);
        status = pint_pencil_close(&p.own, status == PINT_OK ? find_share(&p, sought, count, &own)
                                                             : status);
#pragma omp critical
        if (status != PINT_OK && outcome == PINT_OK) {
            outcome = pint_fail(error, status, "%s", own.message);
#pragma omp atomic write
            stop = 1;
        }
        fesetenv(&arithmetic);
    }
    pint_uncap_blas(blas);
    return outcome == PINT_OK ? pint_report_progress(run, 1, error) : outcome;
}

/* Definite by more than rounding: still so with a little less on its diagonal. */
pint_status pint_is_definite(const pint_matrix *matrix, bool *definite, pint_error *error) {
    *definite = false;
    if (!pint_matrix_is_hermitian(matrix, 1))
        return PINT_OK;
    pint_hermitian_pencil p;
    const pint_status status = pint_pencil_open(&p, matrix, matrix, matrix->im, error);
    for (int i = 0; status == PINT_OK && i < p.order; i++)
        p.m[p.pattern.start[i + 1] - 1] *= 1 - 1024 * DBL_EPSILON;
    return pint_pencil_close(&p, status == PINT_OK ? pint_pencil_factor(&p, 1, definite, error)
                                                   : status);
}
