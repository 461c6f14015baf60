/* `compare`: each method's own prediction, put under one cost model (docs/compare.md). */
#include "predict/answer.h"
#include "tune/cost.h"

#include <pintbound/pintbound.h>
#include <string.h>

typedef struct comparison {
    pint_prediction *p;
    pint_machine machine;
    double steps, dt; /* dt is 0 for a region */
    pint_run run;
    pint_report *own; /* of the method in hand */
    pint_error refusal;
    const char *parameters;
    double iterations, time;
    double sequential;  /* the time of the user's own stepping on one processor */
    pint_fidelity fine; /* of that stepping */
    int64_t answer;     /* the section of `own` that has it */
} comparison;

#define WITH_STEPS(c)                                                                              \
    .size = sizeof options, .steps = (c)->p->timing.steps, .dt = (c)->dt, .tol = (c)->p->timing.tol
#define WITH_METHOD(c) WITH_STEPS(c), .methods = (c)->p->timing.methods, .method_count = 1
#define PREDICT(c, function)                                                                       \
    PINT_TRY(function((c)->p->spectrum, &options, &(c)->run, &(c)->own, &(c)->refusal))
#define PARAMETERS(c, ...) ((c)->parameters = pint_printf(&(c)->p->arena, __VA_ARGS__))

static double figure(const comparison *c, const char *key) {
    return pint_report_number(c->own, PINT_SUMMARY, key);
}
static const char *text(const comparison *c, const char *key) {
    return pint_report_text(c->own, PINT_SUMMARY, key);
}
static double share(const comparison *c) { return ceil(c->steps / (double)c->machine.processors); }

static pint_status refuse_unstable(comparison *c) {
    return pint_is_unstable(&c->fine)
               ? pint_bad_usage(
                     &c->refusal,
                     "it would reproduce the fine stepper, which is not shown to be stable")
               : PINT_OK;
}

static pint_status require_error(comparison *c, const char *scheme, double error, double fine) {
    if (error <= 2 * fmax(fine, c->p->timing.tol))
        return PINT_OK;
    return pint_bad_usage(
        &c->refusal,
        "%s is less accurate: its error at the end is up to %s, against %s for --method", scheme,
        pint_short(error), pint_short(fine));
}

/* For a method that steps with a scheme of its own. */
static pint_status require_accuracy(comparison *c, const char *scheme) {
    pint_method *method = NULL;
    pint_fidelity own;
    pint_prediction *p = c->p;
    PINT_TRY(pint_method_open(scheme, &method, &c->refusal));
    pint_error *const error = p->error;
    p->error = &c->refusal;
    const pint_status status = pint_measure_fidelity(p, method, &own);
    p->error = error;
    pint_method_free(method);
    PINT_TRY(status);
    PINT_TRY(require_error(c, scheme, own.rough, c->fine.rough));
    return require_error(c, scheme, own.smooth, c->fine.smooth);
}

static pint_status tuned(comparison *c, const char *levels, const char *relax) {
    const pint_tune_options options = {WITH_METHOD(c), .processors = c->machine.processors,
                                       .message_cost = c->machine.message, .levels = levels,
                                       .relax = relax};
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_tune);
    if (levels)
        PARAMETERS(c, "--coarsen %s", text(c, "coarsen"));
    else
        PARAMETERS(c, "--coarsen %s --relax %s --cycle %s --weight %s", text(c, "coarsen"),
                   text(c, "relax"), text(c, "cycle"), text(c, "weight"));
    c->iterations = figure(c, "iterations");
    c->time = c->sequential / figure(c, "speedup");
    return PINT_OK;
}

static pint_status mgrit(comparison *c) { return tuned(c, NULL, NULL); }
static pint_status parareal(comparison *c) { return tuned(c, "2", "F"); }

static pint_status circulant(comparison *c) {
    const pint_paradiag_options options = {WITH_METHOD(c)};
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_paradiag);
    PARAMETERS(c, "--variant circulant --alpha %s", pint_short(figure(c, "alpha")));
    c->iterations = figure(c, "iterations");
    c->time = pint_paradiag_time(c->p->timing.steps, &c->machine, c->iterations);
    return PINT_OK;
}

/* Windows of as many steps as meet the tolerance, one after another. */
static pint_status geometric(comparison *c) {
    pint_paradiag_options options = {WITH_METHOD(c), .variant = "geometric"};
    options.steps = 2;
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_paradiag);
    const int64_t window =
        (int64_t)fmin(figure(c, "max_steps"), fmin(c->steps, (double)c->machine.processors));
    if (window < 2)
        return pint_bad_usage(&c->refusal, "not even two steps at once meet --tol");
    pint_machine machine = c->machine;
    machine.processors = window;
    PARAMETERS(c, "--variant geometric --steps %d", (int)window);
    c->time = ceil(c->steps / (double)window) * pint_paradiag_time(window, &machine, 1);
    return PINT_OK;
}

/* Each processor takes one step of a block, and the blocks go in turn. */
static pint_status pfasst(comparison *c) {
    pint_pfasst_options options = {WITH_STEPS(c)};
    options.steps = pint_min(options.steps, c->machine.processors);
    PREDICT(c, pint_pfasst);
    c->parameters = "--nodes 3,2";
    c->iterations = figure(c, "iterations");
    PINT_TRY(require_accuracy(c, "radau-iia5"));
    c->time = share(c) * ((double)options.steps * (4 + c->machine.message) +
                          c->iterations * (3 + 4 + 2 * c->machine.message));
    return PINT_OK;
}

/* A V-cycle: smoothing and a residual on every level. */
static pint_status stmg(comparison *c) {
    const pint_stmg_options options = {WITH_METHOD(c)};
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_stmg);
    if (isnan(figure(c, "factor")))
        return pint_bad_usage(
            &c->refusal,
            "its two-grid analysis needs a parabolic model in one dimension and a theta-method");
    PARAMETERS(c, "--damping %s", pint_short(figure(c, "damping")));
    c->iterations = figure(c, "cycle_iterations");
    c->time = c->iterations * ((2 * share(c) + log2(c->steps)) * 2.25 * c->machine.step[0] +
                               5 * log2(c->steps) * c->machine.message);
    return PINT_OK;
}

/* The processors divide space; a subdomain costs its share of the unknowns. */
static pint_status swr(comparison *c) {
    const pint_model *m = &c->p->spectrum->model;
    const pint_swr_options options = {
        WITH_STEPS(c), .subdomains = pint_max(2, pint_min(c->machine.processors, (m->n + 1) / 8))};
    PREDICT(c, pint_swr);
    const bool waves = m->equation == PINT_WAVE;
    const double rounds = (double)pint_ceil_div(options.subdomains, c->machine.processors);
    if (waves && fabs(m->speed) * c->dt > m->width * (1 + 1e-12))
        return pint_bad_usage(&c->refusal, "its leapfrog scheme is unstable at the CFL number %s",
                              pint_short(fabs(m->speed) * c->dt / m->width));
    if (waves && c->p->timing.methods[0]->order > 2)
        return pint_bad_usage(&c->refusal, "its leapfrog scheme is less accurate than --method");
    if (!waves)
        PINT_TRY(require_accuracy(c, "backward-euler"));
    const bool robin =
        pint_report_number(c->own, 1, "iterations") <= pint_report_number(c->own, 0, "iterations");
    c->answer = waves ? PINT_SUMMARY : robin;
    PARAMETERS(c, "--subdomains %s%s%s", pint_exact_text((double)options.subdomains).text,
               robin ? " --robin " : "", robin ? pint_short(figure(c, "robin")) : "");
    c->iterations = waves ? 1 : pint_report_number(c->own, robin, "iterations");
    const double step = waves ? 0.25 : 1; /* explicit, or one solve */
    c->time = rounds * c->iterations * c->steps * step *
                  (waves ? 4 / (double)(options.subdomains + 1)
                         : 1 / (double)options.subdomains + 2 / (double)m->n) +
              (waves ? figure(c, "pitches") : c->iterations) * c->machine.message;
    return PINT_OK;
}

static pint_status ridc(comparison *c) {
    pint_idc_options options = {WITH_METHOD(c),
                                .nodes = pint_max(2, pint_min(4, c->machine.processors))};
    options.steps = pint_ceil_div(options.steps, options.nodes - 1) * (options.nodes - 1);
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_idc);
    if (figure(c, "stable") == 0)
        return pint_bad_usage(&c->refusal, "it is not shown to be stable on this problem");
    if (isnan(figure(c, "error")) && !(figure(c, "amplification") <= 1 + 1e-12))
        return pint_bad_usage(&c->refusal, "its corrections may amplify the error");
    if (!isnan(figure(c, "error")))
        PINT_TRY(require_error(c, "RIDC", figure(c, "error"), c->fine.rough));
    PARAMETERS(c, "--variant ridc --nodes %d", (int)options.nodes);
    c->iterations = figure(c, "corrections");
    c->time = (c->iterations + 1) * c->sequential /
                  fmin((double)c->machine.processors, figure(c, "speedup")) +
              c->steps * c->machine.message;
    return PINT_OK;
}

static pint_status paraexp(comparison *c) {
    const pint_paraexp_options options = {
        WITH_METHOD(c), .processors = pint_min(c->machine.processors, c->p->timing.steps)};
    PINT_TRY(refuse_unstable(c));
    PREDICT(c, pint_paraexp);
    PARAMETERS(c, "--processors %s", pint_exact_text((double)options.processors).text);
    c->time =
        c->sequential / figure(c, "speedup") + pint_tree_depth(&c->machine) * c->machine.message;
    return PINT_OK;
}

static pint_status averaging(comparison *c) {
    return pint_bad_usage(
        &c->refusal,
        "it is for nonlinear oscillatory problems, and a linear one has nothing to average");
}

static void rank_rows(pint_report *report) {
    for (size_t i = 1; i < report->row_count; i++)
        for (size_t k = i; k > 0 && fmax(-1, pint_get_number(report->rows[k], "speedup")) >
                                        fmax(-1, pint_get_number(report->rows[k - 1], "speedup"));
             k--) {
            pint_record *former = report->rows[k];
            report->rows[k] = report->rows[k - 1];
            report->rows[k - 1] = former;
        }
}

static pint_status put_row(comparison *c, const char *name, pint_status status) {
    if (status == PINT_OK && !isfinite(c->time))
        status = pint_bad_usage(&c->refusal,
                                "it is not shown to reach --tol here; its own command says more");
    if (status != PINT_OK && status != PINT_BAD_USAGE && status != PINT_BAD_DATA)
        return pint_fail(c->p->error, status, "%s", c->refusal.message);
    const bool applies = status == PINT_OK;
    const pint_report *own = applies ? c->own : NULL;
    pint_record *row = pint_add_row(c->p->report);
    pint_put_text(row, "solver", name);
    pint_put_flag(row, "applies", applies);
    pint_put_count(row, "iterations", applies ? c->iterations : NAN);
    pint_put_number(row, "speedup", applies ? c->sequential / c->time : NAN);
    pint_put_number(row, "factor", pint_report_number(own, c->answer, "factor"));
    pint_put_text(row, "standing", pint_report_text(own, c->answer, "standing"));
    pint_put_text(row, "norm", pint_report_text(own, c->answer, "norm"));
    pint_put_text(row, "parameters", applies ? c->parameters : NULL);
    pint_put_text(row, "reason", applies ? NULL : c->refusal.message);
    return PINT_OK;
}

static pint_status add_row(comparison c, const char *name, pint_status (*assess)(comparison *)) {
    const pint_status status = put_row(&c, name, assess(&c));
    pint_report_free(c.own);
    return status;
}

static void name_the_best(pint_prediction *p) {
    pint_report *report = p->report;
    const double speedup = pint_report_number(report, 0, "speedup");
    pint_put_text(&report->summary, "solver",
                  speedup > 1 ? pint_report_text(report, 0, "solver") : "sequential");
    pint_put_number(&report->summary, "speedup", speedup > 1 ? speedup : 1);
    pint_answer answer = {.subject = "A method that beats sequential stepping",
                          .factor = NAN,
                          .iterations = NAN,
                          .next =
                              "try more --processors, or `pintbound tune` with --coarse-methods"};
    if (speedup > 1) {
        answer.subject =
            pint_text(&p->arena, "The fastest, %s,", pint_report_text(report, 0, "solver"));
        answer.factor = pint_report_number(report, 0, "factor");
        answer.iterations = pint_report_number(report, 0, "iterations");
        answer.direct = answer.met = isnan(answer.factor);
        answer.norm = pint_report_text(report, 0, "norm");
        answer.bound =
            strcmp(pint_or_empty(pint_report_text(report, 0, "standing")), "proven") == 0;
    }
    pint_give_answer(p, &answer);
}

static pint_status predict(pint_prediction *p, const void *given) {
    static const struct {
        const char *name;
        pint_status (*assess)(comparison *);
    } methods[] = {{"mgrit", mgrit},
                   {"parareal", parareal},
                   {"paradiag", circulant},
                   {"paradiag-direct", geometric},
                   {"pfasst", pfasst},
                   {"stmg", stmg},
                   {"swr", swr},
                   {"idc", ridc},
                   {"paraexp", paraexp},
                   {"averaging", averaging}};
    const pint_compare_options *options = given;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options), 0));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    if (options->processors < 1 || options->processors > INT32_MAX)
        return pint_bad_usage(p->error, "give --processors, from 1 to %d", INT32_MAX);
    const double cost = pint_method_cost(p->timing.methods[0]);
    comparison c = {.p = p,
                    .machine = {options->processors, {cost}, options->message_cost},
                    .steps = (double)p->timing.steps,
                    .dt = p->spectrum->scaled ? 0 : p->timing.dt,
                    .run = p->quiet,
                    .iterations = 1,
                    .answer = PINT_SUMMARY,
                    .sequential = (double)p->timing.steps * cost};
    PINT_TRY(pint_positive("--message-cost", &c.machine.message, 0.1 * cost, p->error));
    pint_put_count(&p->report->input, "processors", (double)options->processors);
    pint_put_number(&p->report->input, "message_cost", c.machine.message);
    PINT_TRY(pint_check_fine_stepper(p, &c.fine));
    for (size_t i = 0; i < PINT_COUNT(methods); i++)
        PINT_TRY(add_row(c, methods[i].name, methods[i].assess));
    rank_rows(p->report);
    name_the_best(p);
    pint_note(p->report,
              "The speed-ups are estimates, all over sequential stepping with --method. Only "
              "methods that are stable, and about as accurate as that, are ranked.");
    return PINT_OK;
}

pint_status pint_compare(const pint_spectrum *spectrum, const pint_compare_options *options,
                         const pint_run *run, pint_report **report, pint_error *error) {
    pint_compare_options own;
    return pint_predict((pint_recipe){"compare", predict, &own, sizeof own}, spectrum, options, run,
                        report, error);
}
