/* The log of pySDC: which form of the problem its run is followed on. */
#include "command/demand.h"
#include "core/host.h"
#include "methods/pfasst/predict.h"
#include "methods/pfasst/residuals.h"

/* Coupled unknowns, above which sparse solves are quicker than dense blocks. */
enum { MOST_DENSE = 64, MOST_COUNTED_STEPS = 1 << 24 };

typedef struct forecaster {
    pint_prediction *p;
    const pint_forecast_options *options;
    pint_log_forecast *o;
    pint_sdc_job job;
    pint_sdc_control control;
    pint_run_request run;
    pint_inputs inputs;
} forecaster;

pint_status pint_parse_control(const pint_forecast_options *o, int levels, pint_report *report,
                               pint_sdc_control *control, pint_error *error) {
    const struct {
        const char *option, *key, *given, *names[4];
    } table[] = {{"--predict", "predict", o->predict, {"none", "fine-only", "burnin"}},
                 {"--sweeper-guess", "sweeper_guess", o->sweeper_guess, {"spread", "copy", "zero"}},
                 {"--stop", "stop", o->stop, {"each", "all"}},
                 {"--residual-type",
                  "residual_type",
                  o->residual_type,
                  {"full-abs", "last-abs", "full-rel", "last-rel"}}};
    int chosen[PINT_COUNT(table)] = {0};
    for (size_t i = 0; i < PINT_COUNT(table); i++) {
        const size_t count = 2U + (table[i].names[2] != NULL) + (table[i].names[3] != NULL);
        PINT_TRY(pint_sdc_choose(table[i].option, table[i].given, table[i].names, count, &chosen[i],
                                 error));
        if (i == 0 || table[i].given)
            pint_put_text(&report->input, table[i].key, table[i].names[chosen[i]]);
    }
    if (chosen[0] && levels == 1)
        pint_warn(report, "on one level pySDC has no predictor, so --predict has no effect");
    *control =
        (pint_sdc_control){levels == 1 ? PINT_NO_PREDICTOR : (pint_sdc_predictor)chosen[0],
                           (pint_sdc_guess)chosen[1], chosen[2], chosen[3] & 1, chosen[3] >= 2};
    return PINT_OK;
}

static pint_status set_up(forecaster *f) {
    pint_prediction *p = f->p;
    const pint_forecast_options *o = f->options;
    const pint_sdc_setting *s = &f->job.setting;
    pint_pfasst_options swept = PINT_SDC_PART_OF(*o);
    swept.coarse_solve = o->coarse_solve;
    const pint_timing timing = {.steps = o->steps, .dt = o->dt, .t_end = o->t_end};
    if (o->problem) {
        p->timing = timing;
        PINT_TRY(pint_timing_open(&p->timing, NULL, PINT_NO_METHOD, p->report, p->error));
    } else {
        PINT_TRY(
            pint_begin_timing(p, timing, PINT_NO_METHOD | PINT_FOLLOWS_RUN | PINT_ALLOW_FORMS));
    }
    PINT_TRY(pint_sdc_open(p, &swept, &f->job));
    if (s->exact)
        return pint_bad_usage(p->error, "pySDC only sweeps on the coarse level; for --coarse-solve "
                                        "exact use `pintbound pfasst`");
    PINT_TRY(pint_parse_control(o, s->levels, p->report, &f->control, p->error));
    pint_put_count(&p->report->summary, "levels", s->levels);
    f->run =
        (pint_run_request){o->initial, o->forcing, .steps = o->steps, .nodes = s->level->nodes};
    f->o->block_steps = s->block_steps;
    f->o->steps = f->o->first_block ? s->block_steps : o->steps;
    if (f->o->steps > MOST_COUNTED_STEPS)
        return pint_bad_usage(p->error, "pySDC is followed for at most 2^24 --steps; use fewer");
    f->o->step_iterations = PINT_NEW(&p->arena, int, f->o->steps);
    for (int64_t i = 0; f->o->step_iterations && i < f->o->steps; i++)
        f->o->step_iterations[i] = f->o->most_lines - 1;
    return f->o->step_iterations ? PINT_OK : pint_no_memory(p->error);
}

static pint_status follow(const forecaster *f, const pint_sdc_problem *problem) {
    const pint_sdc_sweeper sweeper = {&f->job.setting, f->job.nodes, problem, f->p->timing.dt,
                                      .forced_by_node =
                                          problem->forcing_count == f->run.steps * f->run.nodes};
    return pint_sdc_follow(f->p, sweeper, f->control, f->o);
}

static bool is_coupled(const forecaster *f) {
    const pint_spectrum *s = f->p->spectrum;
    return s->given.transfer_count || s->given.coarse_count || f->options->coarsen_space ||
           (f->job.setting.imex && (s->explicit_part.order || s->source.model));
}

static bool stays_sparse(const forecaster *f) {
    const pint_spectrum *s = f->p->spectrum;
    if (s->projected.full || pint_is_second_order(s) || pint_holds_steps(s) || s->source.whole ||
        s->matrix.order <= MOST_DENSE)
        return false;
    return is_coupled(f) || (!s->large && s->range_factor > 1);
}

/* Whether the residuals alone can be followed, which is several times as fast. */
static bool has_constant_stages(const forecaster *f) {
    const pint_sdc_setting *s = &f->job.setting;
    const int forcings = f->inputs.forcing.count;
    return f->o->steps == s->block_steps && s->levels <= 2 && s->quadrature != PINT_GAUSS_NODES &&
           s->level->sweeper != PINT_MIN_SR_FLEX &&
           (s->variant != PINT_GAUSS_SEIDEL || s->level->sweeps == 1) &&
           f->control.guess == PINT_SPREAD && !f->control.last_node && !f->control.relative &&
           (forcings <= 1 || forcings == f->run.steps + 1);
}

static pint_status follow_spectrum(forecaster *f, const pint_program *self) {
    pint_prediction *p = f->p;
    pint_sdc_problem problem;
    if (p->spectrum->pencil.singular)
        return pint_bad_data(p->error,
                             "--mass: %s is singular, and pySDC's sweeper needs u' itself; "
                             "eliminate the constraints",
                             p->spectrum->pencil.mass.name);
    if (stays_sparse(f)) {
        PINT_TRY(
            pint_sdc_on_matrices(p, &f->job.setting, f->options->coarsen_space, f->run, &problem));
        if (f->o->bounded && p->spectrum->large)
            PINT_TRY(pint_announce(&p->run,
                                   "This runs pySDC's iteration at full size, and takes the solves "
                                   "that the real run does. A coarser mesh is cheaper.",
                                   p->error));
        return follow(f, &problem);
    }
    if (!f->options->coarsen_space)
        PINT_TRY(pint_project_for_run(p, (pint_question){.run = f->run, .rough = true}, false));
    PINT_TRY(pint_sdc_split(p, f->options->coarsen_space, true, &f->job));
    PINT_TRY(pint_read_inputs(p, f->run, &f->inputs));
    f->job.inputs = &f->inputs;
    f->job.control = f->control;
    if (has_constant_stages(f))
        return pint_follow_residuals(p, self, &f->job, f->o);
    PINT_TRY(pint_sdc_on_blocks(p, &f->job.setting, &f->inputs, &problem));
    return follow(f, &problem);
}

static pint_status follow_functions(forecaster *f) {
    pint_prediction *p = f->p;
    pint_sdc_problem problem;
    if (f->options->forcing || f->options->coarsen_space)
        return pint_bad_usage(p->error, "--problem has its own forcing and grids; leave out %s",
                              f->options->forcing ? "--forcing" : "--coarsen-space");
    PINT_TRY(pint_sdc_on_functions(p, &f->job.setting, f->options->problem, f->options->initial,
                                   &problem));
    f->o->rehearsed = true;
    if (f->o->bounded)
        PINT_TRY(pint_announce(&p->run,
                               "This runs pySDC's iteration on the problem's own functions, and "
                               "costs what the real run does. A coarser mesh is cheaper.",
                               p->error));
    return follow(f, &problem);
}

pint_status pint_forecast_pysdc(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *options, pint_log_forecast *o) {
    forecaster f = {p, options, .o = o};
    PINT_TRY(set_up(&f));
    PINT_TRY(options->problem ? follow_functions(&f) : follow_spectrum(&f, self));
    pint_look_ahead(self, o);
    o->answer =
        (pint_answer){.factor = o->lines > 1 ? pow(o->residual[o->lines - 1] / o->residual[0],
                                                   1.0 / (o->lines - 1))
                                             : NAN,
                      .bound = !o->rehearsed,
                      .norm = "maximum"};
    o->remark = "The rows have the largest residual of the first block's steps that still run. "
                "factor is their mean for this data.";
    return PINT_OK;
}
