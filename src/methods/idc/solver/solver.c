/* `validate idc`: the ranks hold sweeps, and each hands a finished window to the next. */
#include "core/names.h"
#include "report/picture.h"
#include "validate/quadrature.h"
#include "validate/trial.h"
#include <pintbound/idc.h>

typedef struct scheme {
    bool restarts, slides; /* IDC starts each window from the last correction; RIDC's nodes slide */
    int nodes, window, corrections;
    double theta;
    double weights[PINT_MAX_STAGES][PINT_MAX_STAGES]; /* [step between two nodes][node] */
} scheme;

typedef struct pipeline {
    scheme d;
    pint_factor *implicit[2]; /* for the step, and for half of it */
    double complex *values;   /* by sweep: the last window and this one, 2·window + 1 vectors */
    double complex *exact;
    ptrdiff_t n;
} pipeline;

/* Point 0 starts the present window. */
static double complex *value_of(const pipeline *p, int sweep, int64_t point) {
    return p->values + ((2 * p->d.window + 1) * sweep + p->d.window + point) * p->n;
}

static int owner_of(int sweep, int corrections) {
    return sweep * pint_rank_count() / (corrections + 1);
}

static void sweep_window(pint_trial *t, const pipeline *p, int k, int64_t start, int halved) {
    const scheme *d = &p->d;
    const int n = t->system.n;
    double complex *sum = t->spare;
    for (int i = 0; i < d->window; i++) {
        const int64_t first = d->slides && start > 0 ? i + 1 - d->window : 0;
        pint_copy(n, value_of(p, k, i), sum);
        if (k > 0) {
            pint_add(n, d->theta - 1, value_of(p, k - 1, i), sum);
            pint_add(n, -d->theta, value_of(p, k - 1, i + 1), sum);
        }
        for (int j = 0; k > 0 && j < d->nodes; j++)
            pint_add(n, d->weights[i - first][j], value_of(p, k - 1, first + j), sum);
        pint_multiply(&t->system.l, sum, sum + n);
        pint_solve(p->implicit[halved], sum + n);
        pint_copy(n, value_of(p, k, i), value_of(p, k, i + 1));
        pint_add(n, t->timing.dt / (1 + halved), sum + n, value_of(p, k, i + 1));
    }
}

static double error_after(pint_trial *t, const pipeline *p, int corrections, int halved) {
    const int window = p->d.window;
    const int n = t->system.n;
    const int last = owner_of(corrections, corrections);
    for (int k = 0; k <= corrections; k++)
        pint_copy(n, t->initial, value_of(p, k, window));
    for (int64_t start = 0; start < t->timing.steps << halved; start += window) {
        if (p->d.restarts)
            MPI_Bcast(value_of(p, corrections, window), n, MPI_C_DOUBLE_COMPLEX, last,
                      MPI_COMM_WORLD);
        for (int k = 0; k <= corrections; k++) {
            pint_copy((window + 1) * n, value_of(p, k, 0), value_of(p, k, -window));
            if (p->d.restarts)
                pint_copy(n, value_of(p, corrections, window), value_of(p, k, 0));
            if (owner_of(k, corrections) != pint_rank())
                continue;
            if (k > 0 && owner_of(k - 1, corrections) != pint_rank())
                MPI_Recv(value_of(p, k - 1, 1), window * n, MPI_C_DOUBLE_COMPLEX,
                         owner_of(k - 1, corrections), 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            sweep_window(t, p, k, start, halved);
            if (k < corrections && owner_of(k + 1, corrections) != pint_rank())
                MPI_Send(value_of(p, k, 1), window * n, MPI_C_DOUBLE_COMPLEX,
                         owner_of(k + 1, corrections), 0, MPI_COMM_WORLD);
        }
    }
    return pint_largest(
        pint_rank() == last
            ? sqrt(pint_distance_squared(&t->system, value_of(p, corrections, window), p->exact) /
                   pint_distance_squared(&t->system, t->initial, NULL))
            : 0);
}

static scheme scheme_of(const pint_trial *t) {
    const char *variant = pint_report_text(t->report, PINT_INPUT, "variant");
    scheme d = {.restarts = pint_same_name(variant, "idc"),
                .slides = pint_same_name(variant, "ridc"),
                .nodes = (int)pint_get_number(&t->report->input, "nodes"),
                .corrections = (int)pint_get_number(&t->report->input, "corrections"),
                .theta = pint_theta_of(t->timing.methods[0])};
    d.window = d.nodes - 1;
    double points[PINT_MAX_STAGES];
    for (int j = 0; j < d.nodes; j++)
        points[j] = j;
    for (int i = 0; i < d.window; i++)
        for (int j = 0; j < d.nodes; j++)
            d.weights[i][j] = pint_cardinal_integral(points, d.nodes, j, i, i + 1);
    return d;
}

static pint_status set_up(pint_trial *t, const pint_idc_options *options, pipeline *p) {
    PINT_TRY(pint_trial_begin(t, t->request->spectrum, PINT_TIMING_OF(*options), 0, false));
    if (t->system.n > PINT_MAX_DENSE_ORDER)
        return pint_bad_usage(t->error,
                              "validate idc measures errors against a dense matrix exponential, so "
                              "it takes at most %d unknowns; use a coarser grid",
                              PINT_MAX_DENSE_ORDER);
    p->d = scheme_of(t);
    p->n = t->system.n;
    p->exact = t->spare + 2 * p->n;
    p->values =
        PINT_NEW(&t->arena, double complex, (2 * p->d.window + 1) * (p->d.corrections + 1) * p->n);
    for (int halved = 0; halved < 2; halved++)
        PINT_TRY(pint_factorise_pencil(&t->system, 1, p->d.theta * t->timing.dt / (1 + halved),
                                       &p->implicit[halved], t->error));
    pint_step_operator exponential;
    PINT_TRY(p->values ? pint_method_open("exact", &t->timing.opened[1], t->error)
                       : pint_no_memory(t->error));
    t->timing.methods[1] = t->timing.opened[1];
    PINT_TRY(pint_make_step(&t->system, &t->timing, 1, t->timing.dt * (double)t->timing.steps,
                            &exponential, t->error));
    exponential.step(&exponential, t->initial, p->exact);
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    pipeline p = {0};
    PINT_TRY(pint_trial_predict(t, t->request->options));
    PINT_TRY(pint_agree(set_up(t, t->request->options, &p), t->error));
    for (int k = 0; k < (int)t->report->row_count; k++) {
        pint_record *row = t->report->rows[k];
        const double error = error_after(t, &p, k, 0);
        const double finer = error_after(t, &p, k, 1);
        pint_put_number(row, "observed", error);
        pint_put_number(row, "observed_order",
                        finer > 1e-12 && isfinite(error) ? log2(error / finer) : NAN);
        pint_judge(t, row, pint_within(error, pint_get_number(row, "error") * (1 + 1e-6) + 1e-10),
                   true);
    }
    pint_picture_rows(t->report, "corrections", "observed", PINT_OBSERVED);
    pint_note(t->report, "observed is the error against the matrix exponential, and observed_order "
                         "its fall when the step is halved.");
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SEED_OPTION, {0}};

static const pint_key keys[] = {
    PINT_TRIAL_KEYS, {"observed_order", "Observed order", "From a run with half the step"}, {0}};

const pint_command pint_idc_solver = {
    .name = "idc",
    .summary = "Run IDC, PIDC or RIDC, and measure the orders.",
    .example = "--model heat:n=7,nu=0.05 --t-end 1 --steps 120",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {.shown = "corrections error observed order observed_order holds"}};
