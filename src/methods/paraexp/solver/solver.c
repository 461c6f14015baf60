/* `validate paraexp` (Gander and Güttel 2013), for M u' = L(u − q) with a random q. */
#include "methods/paraexp/solver/iterated.h"

#include <gsl/gsl_sf_bessel.h>
#include <pintbound/paraexp.h>

typedef struct exponential {
    double centre;
    double complex focus;
    int degree, substeps;
    pint_factor *mass;
    double *bessel;
    double complex *terms; /* three vectors */
} exponential;

static void step_with_source(const pint_step_operator *step, const double complex *q, int64_t steps,
                             double complex *u) {
    pint_add(step->system->n, -1, q, u);
    pint_take_steps(step, 0, steps, u, u);
    pint_add(step->system->n, 1, q, u);
}

/* GSL's recurrences start from the highest order, and give up if that underflows. */
static void find_bessel(const exponential *e, double x) {
    int highest = e->degree;
    while ((cimag(e->focus) == 0 ? gsl_sf_bessel_In_scaled_array(0, highest, x, e->bessel)
                                 : gsl_sf_bessel_Jn_array(0, highest, x, e->bessel)) != 0 &&
           highest > 1)
        highest /= 2;
    for (int k = highest + 1; k <= e->degree; k++)
        e->bessel[k] = 0;
}

static void propagate(pint_trial *t, const exponential *e, double time, double complex *u) {
    const int n = t->system.n;
    const double dt = time / e->substeps;
    const bool real = cimag(e->focus) == 0;
    find_bessel(e, dt * cabs(e->focus));
    for (int substep = 0; substep < e->substeps; substep++) {
        double complex scale = exp(dt * (e->centre + creal(e->focus)));
        pint_copy(n, u, e->terms);
        for (int i = 0; i < n; i++)
            u[i] *= scale * e->bessel[0];
        for (int k = 1; k <= e->degree; k++) {
            const double complex *last = e->terms + (k + 2) % 3 * n;
            const double complex *before = e->terms + (k + 1) % 3 * n;
            double complex *next = e->terms + k % 3 * n;
            pint_multiply(&t->system.l, last, next);
            pint_solve(e->mass, next);
            for (int i = 0; i < n; i++)
                next[i] = (next[i] - e->centre * last[i]) * (k > 1 ? 2 : 1) / e->focus -
                          (k > 1 ? before[i] : 0);
            scale *= real ? 1 : I;
            pint_add(n, 2 * scale * e->bessel[k], next, u);
        }
    }
}

static pint_status set_up(pint_trial *t, const pint_paraexp_options *options, exponential *e,
                          pint_step_operator *step) {
    const pint_record *summary = &t->report->summary;
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(*options), 0, false));
    if (!(pint_get_number(summary, "products") < 1e8) || t->timing.steps > INT32_MAX)
        return pint_bad_usage(t->error, "the run is too long for the solver; shorten it");
    *e = (exponential){pint_get_number(summary, "centre"),
                       pint_complex(pint_get_number(summary, "focus_real"),
                                    pint_get_number(summary, "focus_imag")),
                       (int)pint_get_number(summary, "degree"),
                       (int)pint_get_number(summary, "substeps"),
                       NULL,
                       NULL,
                       PINT_NEW(&t->arena, double complex, 3 * (size_t)t->system.n)};
    e->bessel = PINT_NEW(&t->arena, double, e->degree + 1);
    if (!e->terms || !e->bessel)
        return pint_no_memory(t->error);
    PINT_TRY(pint_factorise_pencil(&t->system, 1, 0, &e->mass, t->error));
    return pint_make_step(&t->system, &t->timing, 0, t->timing.dt, step, t->error);
}

static pint_status solve(pint_trial *t) {
    pint_paraexp_options options = *(const pint_paraexp_options *)t->request->options;
    options.processors = options.processors ? options.processors : pint_rank_count();
    exponential e;
    pint_step_operator step;
    PINT_TRY(pint_trial_predict(t, &options));
    if (t->options->burgers)
        return pint_iterate_paraexp(t, &options);
    if (t->options->max_iterations)
        return pint_bad_usage(t->error, "only --burgers iterates; leave out --max-iterations");
    PINT_TRY(pint_agree(set_up(t, &options, &e, &step), t->error));
    const int n = t->system.n;
    double complex *q = t->spare;
    double complex *part = q + n;
    double complex *sum = part + n;
    pint_random_vector(n, (int64_t)t->options->seed, -1, q);
    /* Slice 0 has no steps: it is the initial value. */
    for (int64_t slice = 0; slice <= options.processors; slice++) {
        if (slice % options.processors * pint_rank_count() / options.processors != pint_rank())
            continue;
        const int64_t end = t->timing.steps * slice / options.processors;
        for (int i = 0; i < n; i++)
            part[i] = slice ? 0 : t->initial[i];
        step_with_source(
            &step, q, slice ? end - t->timing.steps * (slice - 1) / options.processors : 0, part);
        if (end < t->timing.steps)
            propagate(t, &e, (double)(t->timing.steps - end) * t->timing.dt, part);
        pint_add(n, 1, part, sum);
    }
    MPI_Allreduce(MPI_IN_PLACE, sum, n, MPI_C_DOUBLE_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
    const double size = sqrt(pint_distance_squared(&t->system, t->initial, NULL)) +
                        2 * sqrt(pint_distance_squared(&t->system, q, NULL));
    step_with_source(&step, q, t->timing.steps, t->initial);
    const double observed =
        pint_largest(sqrt(pint_distance_squared(&t->system, sum, t->initial)) / size);
    pint_put_number(&t->report->summary, "observed", observed);
    pint_draw_one_figure(t->report, "ParaExp: distance from sequential stepping",
                         "Tolerance of the exponentials", t->timing.tol, observed);
    if (!isfinite(observed))
        pint_warn(t->report, "the solver overflowed, so nothing could be checked");
    pint_judge(t, &t->report->summary, pint_within(observed, t->timing.tol),
               t->timing.methods[0]->stability.exponential && t->timing.tol > 1e-11);
    pint_note(t->report,
              "observed is the relative distance from sequential stepping at the end. It includes "
              "the method's own error, which the exponential does not make.");
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {
    PINT_SEED_OPTION, PINT_BURGERS_OPTION, PINT_LIMIT_OPTION, {0}};

static const pint_key keys[] = {
    PINT_TRIAL_KEYS,
    {"iteration", "Iteration", "The iteration that the row is for"},
    {"estimate", "Estimate", "Of the error over the first, from the linearised equation"},
    {0}};

const pint_command pint_paraexp_solver = {
    .name = "paraexp",
    .summary = "Run ParaExp beside sequential stepping.",
    .example = "--model heat:n=31 --t-end 0.1 --steps 512 --processors 4 --method radau-iia5",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "iteration estimate observed iterations observed_iterations products "
                          "speedup holds estimate_exceeded"}};
