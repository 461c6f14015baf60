#include "methods/stmg/predict.h"
#include "command/answer.h"
#include "methods/stmg/fourier.h"
#include "methods/stmg/v_cycle.h"

enum { WAVES = 2049, MOST_SWEEPS = 100 };

typedef struct smoother {
    pint_scan scan;
    double damping;
    pint_status status;
    pint_error *error;
} smoother;

static double smoothing_with(double damping, void *context) {
    smoother *s = context;
    pint_peak peak = {0};
    s->damping = damping;
    if (s->status == PINT_OK)
        s->status = pint_scan_maximum(&s->scan, &peak, NULL, s->error);
    return peak.value;
}

/* The least ν·dt/Δx² at which space is smoothed as well as time, on this mesh. */
static double critical_ratio(pint_space_time s, double smoothing) {
    const double unit = s.model->width * s.model->width / s.model->nu[0];
    double low = 0;
    double high = 1e-3;
    for (s.dt = high * unit; pint_space_smoothing(&s) > smoothing; s.dt = high * unit) {
        low = high;
        high *= 1.1;
        if (high > 1e6)
            return INFINITY;
    }
    for (int halving = 0; halving < 50; halving++) {
        s.dt = (low + high) / 2 * unit;
        *(pint_space_smoothing(&s) > smoothing ? &low : &high) = (low + high) / 2;
    }
    return high;
}

static pint_status add_two_grid(pint_prediction *p, const pint_space_time *s, double smoothing) {
    pint_record *summary = &p->report->summary;
    const double in_space = pint_space_smoothing(s);
    const bool coarsens_space = in_space <= smoothing * (1 + 1e-9);
    const double factors[] = {pint_two_grid_factor(s, false), pint_two_grid_factor(s, true)};
    pint_put_number(summary, "space_smoothing", in_space);
    pint_put_number(summary, "mesh_ratio",
                    s->model->nu[0] * s->dt / (s->model->width * s->model->width));
    pint_put_number(summary, "critical_ratio",
                    s->model->nu[0] > 0 ? critical_ratio(*s, smoothing) : NAN);
    pint_put_flag(summary, "coarsen_space", coarsens_space);
    pint_put_number(summary, "factor_time", factors[0]);
    pint_put_number(summary, "factor_space_time", factors[1]);
    pint_give_answer(
        p, &(pint_answer){
               .subject = coarsens_space ? "Coarsened in space and time, the two-grid method"
                                         : "Coarsened in time only, the two-grid method",
               .factor = factors[coarsens_space],
               .iterations = pint_iterations_to(p->timing.tol, factors[coarsens_space])});
    double cycles = NAN;
    PINT_TRY(
        pint_v_cycle_iterations(s, p->timing.steps, p->timing.tol, &p->run, &cycles, p->error));
    pint_put_count(summary, "cycle_iterations", cycles);
    pint_note(p->report, "cycle_iterations is for the V-cycle that coarsens time down to one step. "
                         "Fourier analysis ignores the boundaries, so all these are estimates.");
    return PINT_OK;
}

static bool has_space_symbol(const pint_spectrum *s) {
    return s->source.model && s->model.dim == 1 && s->model.equation != PINT_WAVE;
}

bool pint_has_two_grid_factor(const pint_spectrum *spectrum, const pint_method *method) {
    return has_space_symbol(spectrum) && !isnan(pint_theta_of(method));
}

pint_status pint_predict_stmg(pint_prediction *p, const void *given) {
    const pint_stmg_options *options = given;
    pint_ladder ladder;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options),
                               PINT_STEPS_OPTIONAL | PINT_ALLOW_STEPPERS | PINT_ALLOW_INFINITE));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    PINT_TRY(pint_make_ladder(p, 1, NULL, &ladder));
    if (!(options->damping >= 0 && options->damping <= 1) || options->sweeps < 0 ||
        options->sweeps > MOST_SWEEPS)
        return pint_bad_usage(p->error,
                              "--damping must be above 0 and at most 1, and --sweeps at most %d",
                              MOST_SWEEPS);
    const pint_model *model = &p->spectrum->model;
    const bool has_symbol = has_space_symbol(p->spectrum);
    pint_space_time grid = {model, p->timing.dt,
                            has_symbol ? pint_theta_of(p->timing.methods[0]) : NAN, 0,
                            options->sweeps ? (int)options->sweeps : 1};
    smoother s = {.error = p->error};
    const pint_analysis analysis = pint_smoothing_analysis(&s.damping);
    double re[WAVES];
    double im[WAVES];
    const pint_spectrum waves = pint_spectrum_view(WAVES, re, im);
    for (int k = 0; has_symbol && k < WAVES; k++) {
        const double complex z =
            pint_space_symbol(&grid, PINT_PI * pow(k / (WAVES - 1.0), 2), model->width);
        re[k] = creal(z);
        im[k] = cimag(z);
    }
    s.scan = has_symbol ? (pint_scan){&waves, 1, &ladder, &analysis, .run = &p->quiet}
                        : pint_quiet_scan(p, &ladder, &analysis);
    /* A smooth minimum is known to half the digits. */
    grid.damping = options->damping > 0
                       ? options->damping
                       : fmax(1e-7, round(1e7 * pint_minimise(smoothing_with, &s, 0, 1, 40)) / 1e7);
    const double smoothing = smoothing_with(grid.damping, &s);
    pint_put_count(&p->report->input, "sweeps", grid.sweeps);
    pint_put_number(&p->report->summary, "damping", grid.damping);
    pint_put_number(&p->report->summary, "smoothing", smoothing);
    if (smoothing >= 1 - 1e-6)
        pint_warn(p->report, "block Jacobi does not smooth here: the method leaves some mode "
                             "undamped while it turns it by a quarter or more");
    if (isnan(grid.theta))
        pint_give_answer(
            p,
            &(pint_answer){
                .subject = "By its smoother alone, space-time multigrid",
                .factor = NAN,
                .iterations = NAN,
                .next = "give what the two-grid factor needs: a heat or advection-diffusion "
                        "--model in one dimension, with backward-euler, trapezoidal or theta:X"});
    else
        PINT_TRY(add_two_grid(p, &grid, smoothing));
    pint_picture_begin(p->report, "Space-time multigrid: smoothing in time", "damping",
                       "smoothing factor", 0);
    pint_picture_curve(p->report, "Smoothing factor", PINT_SOLID);
    for (int k = 0; p->run.picture && k <= 50; k++)
        pint_picture_point(p->report, k / 50.0, smoothing_with(k / 50.0, &s));
    pint_picture_mark(p->report, "Damping in use", pint_get_number(&p->report->summary, "damping"),
                      pint_get_number(&p->report->summary, "smoothing"));
    return s.status;
}
