/* From a request to its report, and the start of every prediction. */
#include "command/demand.h"
#include "command/readings.h"
#include "command/rival.h"
#include "command/settle.h"
#include "command/source.h"
#include "core/host.h"
#include "spectrum/operator.h"

pint_status pint_refuse_untaken(const pint_prediction *p, int takes, const char *subject,
                                const char *other) {
    if (p->spectrum && pint_changes(p->spectrum) && !(takes & PINT_TAKES_CHANGES))
        return pint_bad_usage(p->error,
                              "%s is for a linear problem with equal steps and constant "
                              "coefficients; %s takes the others",
                              subject, other);
    if (!p->spectrum || takes & PINT_TAKES_MATRICES)
        return PINT_OK;
    const pint_spectrum_source *from = &p->spectrum->source;
    const struct {
        bool given;
        const char *option;
    } options[] = {{from->stepper_matrix, "--stepper-matrix"},
                   {from->step, "--step"},
                   {from->prolong, "--prolong"},
                   {from->coarse_matrix, "--coarse-matrix"},
                   {from->coarse_explicit, "--coarse-explicit"},
                   {from->whole, "--whole"}};
    for (size_t i = 0; i < PINT_COUNT(options); i++)
        if (options[i].given)
            return pint_bad_usage(p->error, "%s works mode by mode, so it cannot take %s; %s can",
                                  subject, options[i].option, other);
    return PINT_OK;
}

static pint_status work(pint_prediction *p, const pint_request *request) {
    const pint_command *command = p->command;
    void *options = pint_alloc(&p->arena, command->options_size + 1, 1);
    if (!p->report || !options)
        return pint_no_memory(p->error);
    p->report->legend = pint_legend_of(command);
    p->quiet = p->run;
    p->quiet.per_mode = NULL;
    if (command->options_size)
        PINT_TRY(pint_adopt(options, command->options_size, request->options, p->error));
    PINT_TRY(pint_refuse_untaken(p, command->takes, command->name, "`pintbound mgrit`"));
    if (p->spectrum && command->takes & PINT_WANTS_EIGENVALUES) {
        PINT_TRY(pint_project_without_run(p));
        pint_spectrum *listed = PINT_NEW(&p->arena, pint_spectrum, 1);
        PINT_TRY(listed ? pint_recall_eigenvalues(&p->arena, p->spectrum, &p->run, listed, p->error)
                        : pint_no_memory(p->error));
        p->spectrum = listed;
    }
    if (p->spectrum)
        pint_record_source(p->spectrum, p->report);
    PINT_TRY(command->predict(p, options));
    if (p->spectrum)
        pint_record_analysis(p->spectrum, p->report);
    if (p->arena.failed)
        return PINT_NO_MEMORY;
    return command->check && !request->solver_options ? command->check(p, options) : PINT_OK;
}

static pint_status run_once(const pint_request *request, pint_report **report, pint_error *error) {
    pint_prediction p = {.command = request->command,
                         .spectrum = request->spectrum,
                         .report = pint_report_new(request->command->name),
                         .rival = request->rival,
                         .source = request->source,
                         .error = error};

    pint_status status = pint_run_adopt(&p.run, request->run, error);
    if (status == PINT_OK) {
        const pint_host_state host = pint_host_save(p.run.threads);
        status = pint_host_restore(&host, work(&p, request));
    }
    /* A text that could not be made reads as empty, and may have been refused for that. */
    if (p.arena.failed || (p.report && p.report->arena.failed))
        status = pint_no_memory(error);
    pint_timing_close(&p.timing);
    return pint_leave(&p.arena, pint_report_finish(p.report, status, report, error));
}

static pint_status by_better_bound(const pint_request *r, pint_report **report, pint_error *error) {
    return pint_with_better_bound(run_once, r, report, error);
}

static pint_status projected(const pint_request *r, pint_report **report, pint_error *error) {
    return pint_with_projection(by_better_bound, r, report, error);
}

static pint_status treated(const pint_request *r, pint_report **report, pint_error *error) {
    return pint_with_both_readings(projected, r, report, error);
}

pint_status pint_run_prediction(const pint_request *request, pint_report **report,
                                pint_error *error) {
    return report ? pint_with_right_treatment(treated, request, report, error)
                  : run_once(request, report, error);
}

pint_status pint_begin_timing(pint_prediction *p, pint_timing timing, int flags) {
    if (!p->spectrum)
        return pint_bad_usage(p->error, "give the problem: one of " PINT_SOURCES);
    if (flags & PINT_NO_METHOD && !(flags & PINT_ALLOW_FORMS) && p->spectrum->source.explicit_part)
        return pint_bad_usage(p->error,
                              "--explicit: this iteration is modelled only with all of L implicit; "
                              "for that, give the sum of both parts, or use `pintbound mgrit`");
    p->timing = timing;
    p->timing.run = &p->run;
    PINT_TRY(pint_timing_open(&p->timing, p->spectrum, flags, p->report, p->error));
    PINT_TRY(pint_weigh_rounding(p));
    return p->spectrum->unbounded && !(flags & PINT_FOLLOWS_RUN)
               ? pint_project_for_worst_case(p, false)
               : PINT_OK;
}

pint_status pint_make_ladder(pint_prediction *p, int levels, const int64_t *factors,
                             pint_ladder *ladder) {
    const pint_spectrum *s = p->spectrum;
    const bool given = !p->timing.methods[0];
    if (given && s->kind == PINT_STEPPERS && s->levels < levels)
        return pint_bad_data(
            p->error,
            "%s has %d column(s), but %d levels need one each; add columns, or use fewer levels",
            s->source.stepper_eigenvalues ? s->source.stepper_eigenvalues : "the spectrum",
            s->levels, levels);
    return pint_ladder_build(&p->arena, levels, given ? NULL : p->timing.methods, factors, ladder,
                             p->error);
}

double pint_modal_tolerance(const pint_prediction *p) {
    return fmax(DBL_MIN, p->timing.tol / p->spectrum->range_factor);
}
