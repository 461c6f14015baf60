/* `paradiag --krylov gmres` */
#include "methods/paradiag/predict.h"

#include "command/demand.h"
#include "command/split.h"
#include "methods/paradiag/iterative.h"
#include "methods/paradiag/krylov/history.h"
#include "scan/outline.h"

enum { AFFORDABLE_ORDER = 300 };
static const double MOST_GROWTH = 1e12;

typedef struct krylov {
    pint_prediction *p;
    const pint_paradiag_options *options;
    pint_corner corner;
    pint_inputs inputs;
    const pint_spectrum *region; /* whose samples stand for it; or NULL */
    pint_residuals log;
    double proven; /* a count beside an estimate; or NaN */
} krylov;

static pint_status check_changes(const krylov *k) {
    const pint_prediction *p = k->p;
    const bool changes = pint_changes(p->spectrum);
    if (p->spectrum->changes.along_trajectory || (changes && pint_holds_steps(p->spectrum)))
        return pint_bad_usage(p->error,
                              "the preconditioner needs the mean Jacobian, which steps do "
                              "not tell; give Jacobians along a run as --snapshots");
    if (changes && (k->corner.setting->numerov || isnan(pint_theta_of(p->timing.methods[0]))))
        return pint_bad_usage(p->error, "where the steps change, ParaDiag is modelled for "
                                        "backward-euler, trapezoidal and other theta-methods");
    if (k->options->iterations && !changes)
        return pint_bad_usage(p->error, "--iterations is for --snapshots or --times; with equal "
                                        "steps a shorter window does not help, so leave it out");
    if (k->options->iterations > PINT_MOST_RESIDUALS)
        return pint_bad_usage(p->error, "--iterations is at most %d", PINT_MOST_RESIDUALS);
    return PINT_OK;
}

static pint_status open_timing(krylov *k) {
    pint_prediction *p = k->p;
    const pint_paradiag_options *o = k->options;
    const int follows = o->initial ? PINT_FOLLOWS_RUN : 0;
    if (k->corner.setting->numerov) {
        PINT_TRY(pint_begin_numerov(p, o, &k->corner.squares));
        if (p->timing.steps % 2 || o->forcing || (o->initial && k->corner.squares))
            return pint_bad_usage(p->error,
                                  "numerov with GMRES takes an even number of --steps, no "
                                  "--forcing, and --initial only with L of u'' = Lu");
        return check_changes(k);
    }
    PINT_TRY(
        pint_begin_timing(p, PINT_TIMING_OF(*o), PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS | follows));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    const pint_method *method = p->timing.methods[0];
    if (method && method->form != PINT_RUNGE_KUTTA && method->form != PINT_BDF2)
        return pint_bad_usage(p->error, "--method %s: ParaDiag takes a Runge-Kutta method or bdf2",
                              method->name);
    if (p->spectrum->given.transfer_count || p->spectrum->given.coarse_count)
        return pint_bad_usage(p->error, "ParaDiag has one grid; leave out the coarser ones");
    PINT_TRY(check_changes(k));
    return pint_make_ladder(p, 1, NULL, &k->corner.ladder);
}

static pint_status take_modes(krylov *k) {
    pint_prediction *p = k->p;
    pint_spectrum *views = PINT_NEW(&p->arena, pint_spectrum, 2);
    pint_blocks *blocks = PINT_NEW(&p->arena, pint_blocks, 1);
    if (!views || !blocks)
        return pint_no_memory(p->error);
    views[0] = *p->spectrum;
    if (p->spectrum->kind == PINT_REGION) {
        pint_spectrum samples;
        const pint_scan scan = pint_quiet_scan(p, NULL, NULL);
        PINT_TRY(pint_list_region(&p->arena, &scan, &samples, p->error));
        k->region = p->spectrum;
        if (k->region->matrix.order)
            pint_put_text(&p->report->summary, "analysis", "enclosure");
        views[0].kind = PINT_LIST;
        views[0].count = samples.count;
        views[0].re = samples.re;
        views[0].im = samples.im;
        views[0].estimate = true;
    }
    *blocks = pint_blocks_of_modes(views);
    views[1] = pint_spectrum_of_blocks(blocks);
    p->spectrum = &views[1];
    return PINT_OK;
}

static pint_status split(krylov *k) {
    pint_prediction *p = k->p;
    const pint_paradiag_options *o = k->options;
    const pint_run_request run = {o->initial, o->forcing, NULL, p->timing.steps,
                                  .paired = pint_is_paired(&p->timing)};
    const pint_question question = {.run = run};
    pint_split_request how = {
        .levels = 1, .affordable = AFFORDABLE_ORDER, .always = p->spectrum->kind == PINT_MODEL};
    if (o->initial) {
        PINT_TRY(pint_project_for_run(p, question, false));
        how = (pint_split_request){
            .levels = 1, .always = true, .run = &run, .question = &question, .only_run = true};
    }
    const pint_spectrum *given = p->spectrum;
    PINT_TRY(pint_split_problem(p, how));
    /* An enclosure reaches the pole near z = 0, which matters once α is large. */
    if (given->kind == PINT_REGION && (!p->spectrum->blocks || p->spectrum->estimate) &&
        o->alpha > 0.1)
        PINT_TRY(pint_project_for_worst_case(p, false));
    if (!p->spectrum->blocks)
        return take_modes(k);
    k->corner.inputs = o->initial ? &k->inputs : NULL;
    return o->initial ? pint_read_inputs(p, run, &k->inputs) : PINT_OK;
}

/* GMRES does no worse than the stationary iteration, whose factor is a supremum over the region. */
static pint_status bound_on_region(krylov *k) {
    pint_prediction *p = k->p;
    const pint_circulant circulant = {PINT_ONE_STEP, .alpha = k->corner.alpha};
    const pint_analysis analysis = pint_circulant_analysis(&circulant);
    pint_ladder ladder;
    pint_peak peaks[PINT_CIRCULANT_FIGURES];
    PINT_TRY(pint_make_ladder(p, 1, NULL, &ladder));
    pint_ladder_repeat_last(&ladder, p->timing.steps);
    PINT_TRY(pint_scan_maximum(
        &(pint_scan){k->region, p->timing.dt, &ladder, &analysis, .run = &p->quiet}, peaks, NULL,
        p->error));
    const double factor = peaks[PINT_CIRCULANT_FACTOR].value;
    if (peaks->rough || k->region->estimate ||
        circulant.alpha * peaks[PINT_CIRCULANT_SECOND].value >= 1)
        return PINT_OK;
    k->proven = pint_iterations_to(pint_modal_tolerance(p), factor);
    if (!(k->proven <= k->log.count))
        return PINT_OK;
    p->spectrum = k->region;
    k->log = (pint_residuals){(int)k->proven, .reached = true};
    for (int i = 0; i < k->log.count; i++)
        k->log.values[i] = fmin(1, k->region->range_factor * pow(factor, i + 1));
    k->proven = NAN;
    k->region = NULL;
    return PINT_OK;
}

/* The count need not fall with the window, so ever more windows are tried before bisecting. */
static pint_status find_window(krylov *k) {
    pint_prediction *p = k->p;
    const int most = (int)k->options->iterations;
    int64_t bad = p->timing.steps;
    int64_t good = k->log.reached && k->log.count <= most ? bad : 0;
    while (bad - good > 1) {
        pint_residuals log;
        const int64_t steps = good ? (good + bad) / 2 : bad / 2;
        PINT_TRY(pint_follow_changing_gmres(&k->corner, steps, most, &log));
        *(log.reached ? &good : &bad) = steps;
    }
    pint_put_count(&p->report->input, "iterations", most);
    pint_put_count(&p->report->summary, "window_steps", good ? (double)good : NAN);
    if (good)
        pint_note(p->report,
                  "Windows of %s steps, one after another, should each take at most %d iterations. "
                  "Each was tried from the same start.",
                  pint_rounded((double)good, 16).text, most);
    else
        pint_warn(p->report, "no window takes at most %d iterations; use a smaller --alpha", most);
    return PINT_OK;
}

static pint_status find_residuals(krylov *k) {
    pint_prediction *p = k->p;
    pint_corner *c = &k->corner;
    c->steps = p->timing.steps;
    c->dt = p->timing.dt;
    if (p->spectrum->schedule)
        PINT_TRY(pint_average_window(c, 0, c->steps));
    PINT_TRY(pint_measure_corner(c));
    if (!(c->growth < MOST_GROWTH))
        return pint_bad_data(p->error,
                             "the steps grow by more than 1e12 over the run, so its system is "
                             "singular but for rounding; use a stable --method, or check the sign "
                             "(--negate)");
    c->alpha = k->options->alpha;
    if (c->alpha == 0)
        c->alpha = pint_choose_alpha(&(pint_circulant){0}, fmax(1, c->growth), c->growth, c->growth,
                                     c->steps, pint_modal_tolerance(p));
    if (p->spectrum->schedule)
        return pint_follow_changing_gmres(c, c->steps, 0, &k->log);
    PINT_TRY(pint_fill_corner(c));
    PINT_TRY((c->inputs ? pint_follow_gmres : pint_bound_gmres)(c, &k->log));
    return k->region && !c->setting->numerov ? bound_on_region(k) : PINT_OK;
}

static void put_rows(const krylov *k, const char *key) {
    pint_report *report = k->p->report;
    for (int i = 0; i < k->log.count; i++) {
        pint_record *row = pint_add_row(report);
        pint_put_count(row, "iteration", i + 1);
        pint_put_number(row, key, k->log.values[i]);
    }
    pint_picture_begin(report, "ParaDiag as a preconditioner of GMRES", "iteration",
                       "residual over the first", PINT_LOG_Y | PINT_WHOLE_X);
    pint_picture_curve(report, pint_heading(&report->arena, &report->legend, key), PINT_SOLID);
    for (int i = 0; i <= k->log.count; i++)
        pint_picture_point(report, i, i ? k->log.values[i - 1] : 1);
    pint_picture_level(report, "Tolerance", k->p->timing.tol);
}

static void explain(const krylov *k, double roundoff) {
    pint_prediction *p = k->p;
    if (p->spectrum->schedule)
        pint_note(p->report, "The preconditioner has the mean step and the mean of L.%s",
                  k->corner.inputs ? "" : " The start is a rough one; --initial gives yours.");
    else if (!k->corner.inputs)
        pint_note(p->report, "The count is for every initial value, without a forcing. --initial "
                             "and --forcing give the log of your run.");
    if (k->region)
        pint_note(p->report, "Samples of the region's boundary stand for all of it.");
    if (isfinite(k->proven))
        pint_put_count(&p->report->summary, "proven_iterations", k->proven);
    if (!k->log.reached)
        pint_note(p->report, "The limit on work stopped GMRES after %d iterations.", k->log.count);
    if (roundoff > p->timing.tol)
        pint_warn(p->report,
                  "the estimated round-off, %s, is above --tol, so the solution will be less "
                  "accurate than its residual says; use a larger alpha",
                  pint_short(roundoff));
}

static void conclude(krylov *k) {
    pint_prediction *p = k->p;
    const pint_corner *c = &k->corner;
    const pint_residuals *log = &k->log;
    const double condition = pint_circulant_condition(c->alpha, p->timing.steps);
    pint_demand *demand = p->spectrum->projected.full ? p->spectrum->projected.demand : NULL;
    const bool is_log = c->inputs || p->spectrum->schedule;
    if (demand && is_log)
        pint_judge_log(demand, (pint_trial_log){log->values, log->count, log->reached,
                                                (c->inputs ? 1e-4 : 1) * p->timing.tol,
                                                .only_count = !c->inputs});
    const bool unsettled = demand && is_log && demand->vectors && !demand->settled;
    /* Where αΦ^N reaches 1, a region has a pole that its samples do not show. */
    const bool pole = k->region && c->alpha * c->growth > 1 + 1e-9;
    pint_record *summary = &p->report->summary;
    pint_put_number(summary, "alpha", c->alpha);
    pint_put_number(summary, "condition", condition);
    pint_put_number(summary, "roundoff", DBL_EPSILON * condition);
    put_rows(k, is_log ? "residual" : "residual_bound");
    pint_give_answer(
        p, &(pint_answer){
               .subject = pint_text(&p->arena, "With alpha = %s GMRES", pint_short(c->alpha)),
               .factor = NAN,
               .iterations = log->reached && !unsettled && !pole ? (double)log->count : INFINITY,
               .bound = !p->spectrum->schedule && DBL_EPSILON * condition <= p->timing.tol,
               .next = unsettled ? pint_text(&p->arena, "give a coarser mesh, since %s",
                                             pint_why_unsettled(&p->arena, demand))
                                 : "try a smaller --alpha"});
    if (log->count) /* what lies far below --tol would only keep a projection from settling */
        pint_put_number(
            summary, "factor",
            pow(fmax(log->values[log->count - 1], 1e-3 * p->timing.tol), 1.0 / log->count));
    explain(k, DBL_EPSILON * condition);
}

pint_status pint_predict_gmres(pint_prediction *p, const pint_paradiag_options *options,
                               const pint_paradiag_setting *setting) {
    krylov k = {p, options, {p, .setting = setting}, .proven = NAN};
    p->rival = NULL; /* its factor is a mean, and says nothing of one iteration */
    if (p->run.per_mode)
        return pint_bad_usage(p->error, "--per-mode: GMRES ties the modes together; leave it out");
    PINT_TRY(open_timing(&k));
    PINT_TRY(split(&k));
    PINT_TRY(find_residuals(&k));
    conclude(&k);
    if (k.corner.growth > 1e3 && !setting->numerov)
        pint_warn(p->report, "the steps grow by %s over the run; check that --method is stable",
                  pint_rounded(k.corner.growth, 2).text);
    return options->iterations ? find_window(&k) : PINT_OK;
}
