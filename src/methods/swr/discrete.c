/* With the step back in time as a number ζ, an iteration is a matrix T(ζ) on the interface values.
 * On a circle |ζ| = exp(−γ), Parseval's identity gives the error weighted by exp(−γn), and a run of
 * N steps has at most exp(γN) times that. The best of some circles counts. */
#include "methods/swr/discrete.h"

#include "core/host.h"
#include "core/random.h"
#include "methods/swr/circle.h"
#include "scan/scan.h"

enum { CIRCLES = 8, AT_ONCE = 8, MOST_ITERATIONS = 20000, MOST_SUBDOMAINS = 512 };

/* Subdomains times iterations on each circle: some hundredths of a second in all. */
static const double BUDGET = 2e5;

/* How the conditions at a subdomain's two ends set those that its neighbours take from it. */
typedef struct response {
    double complex to[2][2]; /* [left or right neighbour][from the left or right end] */
} response;

typedef struct scheme {
    const pint_partition *partition;
    double below, centre, above;
    double slope[2]; /* the Robin condition is (u[i+1] − u[i−1])/2 + slope[side]·u[i] */
    int64_t cells, count;
    bool robin, periodic;
} scheme;

static scheme scheme_of(const pint_partition *p) {
    const pint_model *m = p->model;
    const double diffusion = m->nu[0] * p->dt / (m->width * m->width);
    const double cfl = m->speed * p->dt / m->width;
    double stencil[3] = {-0.5, 0, 0.5};
    for (int d = -1; pint_model_advects(m) && pint_has_three_points(m) && d <= 1; d++) {
        const int k = (cfl < 0 ? -d : d) - m->stencil.first;
        stencil[d + 1] = k >= 0 && k < m->stencil.count
                             ? copysign(1, cfl) * (double)m->stencil.coefficients[k]
                             : 0;
    }
    const double unit = m->width / (2 * m->nu[0]);
    return (scheme){p,
                    cfl * stencil[0] - diffusion,
                    1 + 2 * diffusion + cfl * stencil[1],
                    cfl * stencil[2] - diffusion,
                    {unit * (-p->robin - m->speed), unit * (p->robin - m->speed)},
                    m->n + (m->boundary != PINT_PERIODIC),
                    pint_min(p->subdomains, MOST_SUBDOMAINS),
                    isfinite(p->robin),
                    m->boundary == PINT_PERIODIC};
}

/* The two solutions of the recurrence on 0..width, each 1 at its own end and decaying inwards. */
typedef struct solutions {
    double complex decay[2];
    int64_t width;
} solutions;

static double complex value_of(const solutions *u, int which, int64_t i) {
    return (double complex)pint_power(u->decay[which], which ? u->width - i : i);
}

/* The equation at one end, applied to one solution; *gain multiplies the datum on its right. */
static double complex end_row(const scheme *s, const solutions *u, double complex centre, int side,
                              bool interface, int which, double *gain) {
    const double complex end = value_of(u, which, side ? u->width : 0);
    const double complex inner = value_of(u, which, side ? u->width - 1 : 1);
    *gain = interface;
    if (!interface)
        return s->partition->model->boundary == PINT_NEUMANN ? end - inner : end;
    if (!s->robin)
        return end;
    *gain = 2 * (side ? -s->above : s->below);
    return (s->below + s->above) * inner + (centre + *gain * s->slope[side]) * end;
}

static double complex condition_of(const scheme *s, const solutions *u, int which, int64_t i,
                                   int side) {
    const double complex value = value_of(u, which, i);
    return s->robin ? (value_of(u, which, i + 1) - value_of(u, which, i - 1)) / 2 +
                          s->slope[side] * value
                    : value;
}

static response response_of(const scheme *s, double complex zeta, bool left, bool right) {
    const int64_t overlap = s->partition->overlap;
    const double complex centre = s->centre - zeta;
    const double complex root = csqrt(centre * centre - 4 * s->below * s->above);
    const double complex q = -(centre + (creal(conj(centre) * root) < 0 ? -root : root)) / 2;
    const solutions u = {{s->below / q, s->above / q},
                         llround((double)s->cells / (double)s->partition->subdomains) +
                             left * (overlap / 2) + right * (overlap - overlap / 2)};
    double complex a[2][2];
    double gain[2];
    for (int k = 0; k < 4; k++)
        a[k / 2][k % 2] = end_row(s, &u, centre, k / 2, k / 2 ? right : left, k % 2, &gain[k / 2]);
    const double complex determinant = a[0][0] * a[1][1] - a[0][1] * a[1][0];
    response r;
    for (int to = 0; to < 2; to++) {
        const int64_t at = to ? u.width - overlap : overlap;
        const double complex first = condition_of(s, &u, 0, at, !to);
        const double complex second = condition_of(s, &u, 1, at, !to);
        r.to[to][0] = gain[0] * (first * a[1][1] - second * a[1][0]) / determinant;
        r.to[to][1] = gain[1] * (second * a[0][0] - first * a[0][1]) / determinant;
    }
    return r;
}

/* Frequencies crowd towards 0, on the scale of γ. The first error has the norm 1. */
static void begin_circle(const scheme *s, double gamma, pint_circle *circle) {
    const double reach = asinh(PINT_PI / gamma) / PINT_FREQUENCIES;
    const double unknowns = 2 * (double)(s->count - !s->periodic);
    for (int f = 0; f < PINT_FREQUENCIES; f++) {
        const double complex zeta = cexp(gamma * (I * sinh((f + 0.5) * reach) - 1));
        circle->weight[f] = gamma * (sinh((f + 1) * reach) - sinh(f * reach)) / PINT_PI / unknowns;
        for (int kind = 0; kind < 3; kind++) {
            const response r = response_of(s, zeta, kind > 0, kind < 2);
            for (int k = 0; k < 4; k++) {
                circle->response[kind][k / 2][k % 2].re[f] = creal(r.to[k / 2][k % 2]);
                circle->response[kind][k / 2][k % 2].im[f] = cimag(r.to[k / 2][k % 2]);
            }
        }
    }
}

typedef struct follower {
    scheme s;
    pint_backend backend;
    double tol;
    const pint_by_frequency *first_error; /* [subdomain][end] */
    int most; /* the iterations that are wanted, which a circle that meets `tol` lowers */
} follower;

/* Sets errors[1..] to this circle's bounds, as far as they are wanted and finite. */
static void follow_circle(follower *f, double growth, void *room, double *errors) {
    static PINT_CIRCLE_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_circle_kernel);
    pint_circle circle = {f->s.count, f->s.periodic, .room = room};
    begin_circle(&f->s, growth / (double)f->s.partition->steps, &circle);
    const double unweighting = sqrt(expm1(2 * growth) / (2 * growth));
    double squares[AT_ONCE];
    for (int k = 1;; k++) {
        int most = 0;
#pragma omp atomic read
        most = f->most;
        if (k > most)
            return;
        if (k % AT_ONCE == 1)
            kernels[f->backend](&circle, k == 1 ? f->first_error : NULL, AT_ONCE, squares);
        if (!(squares[(k - 1) % AT_ONCE] < 1e200))
            return;
        errors[k] = unweighting * sqrt(squares[(k - 1) % AT_ONCE]);
        if (errors[k] <= f->tol) {
#pragma omp atomic write
            f->most = k;
            return;
        }
    }
}

/* errors[CIRCLES][row]. Returns the first iteration at which one meets `tol`, or else the last. Up
 * to it, the first row then has the least of all. */
static int follow_circles(follower *f, int threads, char *rooms, int row, double *errors) {
    for (int k = 0; k < CIRCLES * row; k++)
        errors[k] = k ? INFINITY : 1;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int circle = 0; circle < CIRCLES; circle++) {
        const fenv_t arithmetic = pint_hold_arithmetic();
        pint_flush_tiny();
        follow_circle(f, ldexp(1, circle - 1),
                      rooms + (size_t)omp_get_thread_num() * pint_circle_room(f->s.count),
                      errors + (ptrdiff_t)circle * row);
        fesetenv(&arithmetic);
    }
    for (int k = 1; k < row; k++) {
        for (int circle = 1; circle < CIRCLES; circle++)
            errors[k] = fmin(errors[k], errors[circle * row + k]);
        if (errors[k] <= f->tol)
            return k;
    }
    return row - 1;
}

pint_status pint_schwarz_iterations(const pint_partition *partition, double tol,
                                    const pint_run *run, double *iterations, double *factor,
                                    pint_error *error) {
    follower f = {scheme_of(partition), .tol = tol};
    PINT_TRY(pint_backend_choose(run->vectors, &f.backend, error));
    const int64_t ends = 2 * f.s.count;
    const int threads = (int)pint_min(pint_threads_of(run), CIRCLES);
    f.most = (int)fmin(MOST_ITERATIONS, BUDGET / (double)f.s.count);
    pint_arena scratch = {0};
    double *errors = PINT_NEW(&scratch, double, CIRCLES *(f.most + 1));
    pint_by_frequency *noise = PINT_NEW(&scratch, pint_by_frequency, ends);
    char *rooms = pint_alloc(&scratch, (size_t)threads, pint_circle_room(f.s.count));
    if (!errors || !noise || !rooms)
        return pint_leave(&scratch, pint_no_memory(error));
    for (int64_t k = 0; k < ends * PINT_FREQUENCIES; k++) {
        noise[k % ends].re[k / ends] = cos(100 * pint_random(0, k));
        noise[k % ends].im[k / ends] = sin(100 * pint_random(0, k));
    }
    f.first_error = noise;
    const int most = follow_circles(&f, threads, rooms, f.most + 1, errors);
    const int half = most / 2;
    *factor =
        isfinite(errors[most]) ? pow(errors[most] / errors[half], 1.0 / (most - half)) : INFINITY;
    *iterations =
        errors[most] <= tol ? most : most + pint_iterations_to(tol / errors[most], *factor);
    /* A solver keeps the round-off of the largest error on its way. */
    for (int k = 0; k < most; k++)
        if (DBL_EPSILON * errors[k] > 1e3 * tol)
            *iterations = INFINITY;
    return pint_leave(&scratch, PINT_OK);
}
