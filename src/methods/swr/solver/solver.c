/* `validate swr`: the ranks hold subdomains, and trade values at the interfaces for all times.
 * Centred differences, with backward Euler or, for waves, leapfrog. */
#include "core/lapack.h"
#include "methods/swr/solver/tents.h"

#include <pintbound/swr.h>
#include <string.h>

typedef struct schwarz {
    int cells, count, overlap;
    int64_t steps;
    bool waves, robin;
    double cfl, below, above, centre; /* of the explicit or the implicit scheme */
    double slope[2]; /* the Robin condition is (u[i+1] − u[i−1])/2 + slope[side]·u[i] */
    double *initial, *work;
    lapack_int *pivots;
    double *traces, *fresh, *true_traces; /* [count][2 sides][steps] */
    size_t size;
} schwarz;

static int end_of(const schwarz *s, int j, int side) {
    const int border = (int)((int64_t)s->cells * (j + side) / s->count);
    return border > 0 && border < s->cells ? border - s->overlap / 2 + side * s->overlap : border;
}

static double *trace_of(const schwarz *s, double *traces, int j, int side) {
    return traces + (2 * j + side) * s->steps;
}

static double condition_at(const schwarz *s, const double *u, int j, int side) {
    const int i = end_of(s, j, side);
    return s->robin ? (u[i + 1] - u[i - 1]) / 2 + s->slope[side] * u[i] : u[i];
}

/* At a Robin end the scheme holds too, with the node beyond taken from the condition. */
static void factorise(const schwarz *s, const int *ends, double *bands) {
    const int nodes = s->cells + 1;
    for (int i = ends[0]; i <= ends[1]; i++) {
        const int side = i == ends[1];
        const bool robin = i > 0 && i < s->cells && s->robin;
        const bool inner = i > ends[0] && i < ends[1];
        bands[i] = inner ? s->below : robin * (s->below + s->above);
        bands[2 * nodes + i] = inner ? s->above : bands[i];
        const double outward = side ? -s->above : s->below;
        const double at_end = robin ? s->centre + 2 * s->slope[side] * outward : 1;
        bands[nodes + i] = inner ? s->centre : at_end;
    }
    LAPACKE_dgttrf_work(ends[1] - ends[0] + 1, bands + ends[0] + 1, bands + nodes + ends[0],
                        bands + 2 * nodes + ends[0], bands + 3 * nodes, s->pivots);
}

/* Subdomain j, or the whole domain for j < 0. Its conditions at its neighbours' ends go to `to`. */
static void solve_subdomain(const schwarz *s, int j, double *to) {
    const int nodes = s->cells + 1;
    const int ends[] = {j < 0 ? 0 : end_of(s, j, 0), j < 0 ? s->cells : end_of(s, j, 1)};
    double *bands = s->work + 2 * nodes;
    for (int i = ends[0]; i <= ends[1]; i++)
        s->work[i] = s->work[nodes + i] = s->initial[i];
    if (!s->waves)
        factorise(s, ends, bands);
    for (int64_t n = 0; n < s->steps; n++) {
        double *u = s->work + (s->waves ? (n + 1) % 2 * nodes : 0);
        if (s->waves)
            pint_leapfrog(s->cfl, ends[0], ends[1], s->work + n % 2 * nodes, u);
        for (int side = 0; side < 2; side++) {
            const bool interface = ends[side] > 0 && ends[side] < s->cells;
            const double given = interface ? trace_of(s, s->traces, j, side)[n] : 0;
            const double outward = side ? -s->above : s->below;
            u[ends[side]] = interface && s->robin ? u[ends[side]] + 2 * given * outward : given;
        }
        if (!s->waves)
            LAPACKE_dgttrs_work(LAPACK_COL_MAJOR, 'N', ends[1] - ends[0] + 1, 1,
                                bands + ends[0] + 1, bands + nodes + ends[0],
                                bands + 2 * nodes + ends[0], bands + 3 * nodes, s->pivots,
                                u + ends[0], nodes);
        for (int k = j < 0 ? 0 : j; k < (j < 0 ? s->count : j + 1); k++) {
            if (k > 0)
                trace_of(s, to, k - 1, 1)[n] = condition_at(s, u, k - 1, 1);
            if (k + 1 < s->count)
                trace_of(s, to, k + 1, 0)[n] = condition_at(s, u, k + 1, 0);
        }
    }
}

static void iterate(pint_trial *t, const schwarz *s, pint_history *errors, pint_record *record) {
    *errors = (pint_history){.norms = errors->norms};
    solve_subdomain(s, -1, s->true_traces);
    for (size_t k = (size_t)s->steps; k < s->size - (size_t)s->steps; k++) {
        pint_random_vector(1, (int64_t)t->options->seed, (int64_t)k, t->spare);
        s->traces[k] = creal(*t->spare);
    }
    const double size = fmax(DBL_MIN, cblas_dnrm2((int)s->size, s->true_traces, 1));
    for (;;) {
        double square = 0;
        for (size_t k = 0; k < s->size; k++)
            square += pow(s->traces[k] - s->true_traces[k], 2);
        pint_history_add(errors, sqrt(square), size, (double)s->steps);
        if (pint_is_finished(t, errors))
            break;
        memset(s->fresh, 0, s->size * sizeof *s->fresh);
        for (int j = 0; j < s->count; j++)
            if ((int64_t)j * pint_rank_count() / s->count == pint_rank())
                solve_subdomain(s, j, s->fresh);
        MPI_Allreduce(s->fresh, s->traces, (int)s->size, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
    pint_put_outcome(t, errors, size, record);
}

static pint_status set_up(pint_trial *t, const pint_model *m, schwarz *s) {
    PINT_TRY(pint_trial_begin(t, t->request->spectrum,
                              PINT_STEPS_OF(*(const pint_swr_options *)t->request->options),
                              PINT_NO_METHOD, true));
    const double diffusion = m->nu[0] * t->timing.dt / (m->width * m->width);
    const double cfl = m->speed * t->timing.dt / m->width;
    *s = (schwarz){.cells = (int)m->n + 1,
                   .count = (int)pint_get_number(&t->report->input, "subdomains"),
                   .overlap = (int)pint_get_number(&t->report->input, "overlap"),
                   .steps = t->timing.steps,
                   .waves = m->equation == PINT_WAVE,
                   .cfl = fabs(cfl),
                   .below = -diffusion - cfl / 2,
                   .above = -diffusion + cfl / 2,
                   .centre = 1 + 2 * diffusion};
    if (m->boundary != PINT_DIRICHLET || m->stencil.count > 3 || m->stencil.order == 1 ||
        2.0 * s->count * (double)s->steps > INT32_MAX)
        return pint_bad_usage(t->error, "the solver needs a model with bc=dirichlet and the "
                                        "stencil c2, and fewer than 2^30 steps times subdomains");
    s->size = 2 * (size_t)s->count * (size_t)s->steps;
    s->traces = PINT_NEW(&t->arena, double, 3 * s->size);
    s->initial = PINT_NEW(&t->arena, double, 7 * ((size_t)s->cells + 1));
    s->pivots = PINT_NEW(&t->arena, lapack_int, s->cells + 1);
    if (!s->traces || !s->initial || !s->pivots)
        return pint_no_memory(t->error);
    s->fresh = s->traces + s->size;
    s->true_traces = s->fresh + s->size;
    s->work = s->initial + s->cells + 1;
    for (int i = 1; i < s->cells; i++)
        s->initial[i] = exp(-100 * pow((double)i / s->cells - 0.5, 2));
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    schwarz s = {0};
    pint_history errors;
    PINT_TRY(pint_trial_predict(t, t->request->options));
    const pint_model *m = &t->request->spectrum->model;
    pint_record *summary = &t->report->summary;
    PINT_TRY(pint_history_make(t, &errors));
    PINT_TRY(pint_agree(set_up(t, m, &s), t->error));
    pint_picture_begin(t->report, "Schwarz waveform relaxation: history", "iteration",
                       "error at the interfaces over the initial one", PINT_LOG_Y | PINT_WHOLE_X);
    if (s.waves) {
        const double promised = pint_get_number(summary, "grid_iterations");
        t->max_iterations = t->options->max_iterations
                                ? t->max_iterations
                                : (int)fmin(promised + 1, PINT_MAX_ITERATIONS);
        iterate(t, &s, &errors, summary);
        pint_judge(t, summary, pint_within(errors.count - 1, promised), s.cfl <= 1 + 1e-12);
        pint_draw_history(t->report, "error", &errors, NAN);
        pint_picture_mark(t->report, "Predicted end", promised, t->timing.tol);
        return pint_pitch_tents(t, s.cells, s.count, s.cfl, s.initial);
    }

    for (size_t robin = 0; robin < 2 && robin < t->report->row_count; robin++) {
        pint_record *row = t->report->rows[robin];
        for (int side = 0; robin && side < 2; side++)
            s.slope[side] = m->width *
                            ((side ? 1 : -1) * pint_get_number(summary, "robin") - m->speed) /
                            (2 * m->nu[0]);
        s.robin = robin;
        iterate(t, &s, &errors, row);
        pint_put_number(row, "observed", pint_late_ratio(&errors));
        pint_judge(t, row, pint_within(pint_late_ratio(&errors), pint_get_number(row, "factor")),
                   false);
        pint_draw_history(t->report, robin ? "Robin" : "Dirichlet", &errors,
                          pint_get_number(row, "factor"));
    }
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SEED_OPTION, PINT_LIMIT_OPTION, {0}};

static const pint_key keys[] = {
    PINT_TRIAL_KEYS,
    {"observed_pitches", "Observed pitches", "The solves in turn that tent pitching took"},
    {"tent_error", "Tent error", "Its distance from sequential stepping"},
    {0}};

const pint_command pint_swr_solver = {
    .name = "swr",
    .summary = "Run Schwarz waveform relaxation, and for waves tent pitching.",
    .example = "--model wave:n=119 --t-end 1 --steps 120 --subdomains 3 --overlap 10",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "condition factor observed iterations observed_iterations holds robin "
                          "grid_iterations pitches observed_pitches tent_error"}};
