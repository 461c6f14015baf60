/* The log of a real solver. */
#include "command/demand.h"
#include "methods/mgrit/forecast/job.h"
#include "methods/mgrit/forecast/rehearsal.h"
#include "methods/mgrit/forecast/settings.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/powers.h"
#include "methods/mgrit/setup.h"
#include "methods/mgrit/varying/job.h"
#include "scan/conjugates.h"

#include <float.h>

static const double MOST_VALUES = 1 << 25;    /* of one block, or of the sums, at all C-points */
static const double TYPICAL_VALUES = 1 << 18; /* random numbers that make a log typical */

enum { LARGEST_SPARSE = 64 }; /* on lanes, where zeros are skipped */

typedef struct forecaster {
    pint_prediction *p;
    pint_run_settings settings;
    pint_ladder ladder;
    pint_log_forecast *expected;
} forecaster;

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_run_kernel);
    const pint_block_job *job = scan->analysis->context;
    return (job->small ? kernels[batch->backend] : pint_run_kernel_blas)(scan, batch);
}

static bool evaluate_varying(const pint_scan *scan, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_varying_run_kernel);
    return (pint_varying_is_small(scan->spectrum->blocks)
                ? kernels[batch->backend]
                : pint_varying_run_kernel_blas)(scan, batch);
}

static const pint_block_kind varying_kind = {0, NULL, evaluate_varying, pint_explain_varying};
static const pint_block_kind run_kind = {0, NULL, evaluate, pint_explain_block};
static const pint_block_kind folded_kind = {0, pint_merge_blocks, evaluate, pint_explain_block};

static int silent_lines(const pint_run_settings *settings) {
    return settings->solver->program.start_is_line && settings->skip;
}

static pint_status find_worst_case(forecaster *f) {
    pint_prediction *p = f->p;
    pint_hierarchy h = f->settings.hierarchy;
    pint_answer *answer = &f->expected->answer;
    const bool late = !f->settings.solver->after_cycle;
    if (f->settings.equation)
        h.transfers = UINT32_MAX;
    /* A late residual shows the end in the relaxation of the cycle after. */
    pint_hierarchy seen = h;
    seen.steps[1] -=
        late && !pint_is_weighted(h.relax) ? pint_min(h.relax[0].sweeps, h.steps[1]) : 0;
    answer->exact_after = pint_finite_termination(&seen) + late + silent_lines(&f->settings);
    /* A space that holds one run says nothing of the worst. */
    const pint_reduction *reduction = p->spectrum->projected.reduction;
    if (!f->expected->bounded || f->expected->rehearsed || (reduction && reduction->basis))
        return PINT_OK;
    const pint_scan scan = pint_quiet_scan(p, &f->ladder, NULL);
    pint_propagator e = pint_propagator_of(&scan, &h);
    e.measure = late ? PINT_RELAXED_PROPAGATOR : PINT_RESIDUAL_PROPAGATOR;
    e.equation = f->settings.equation;
    const pint_norm_request request = {1, .limit = PINT_FORECAST_FACTOR_LIMIT, .proven_only = true};
    pint_peak peak;
    pint_norm_source source = PINT_BY_TEST;
    PINT_TRY(pint_find_norm(e, request, &peak, &source, p->error));
    if (source == PINT_BY_BOUND)
        pint_note(p->report,
                  "The sharp factor stopped at its limit on work, so %s. `pintbound mgrit --bound "
                  "residual` gives the worst case.",
                  isinf(peak.value) ? "there is none"
                                    : "this is the recursive bound, which may be loose");
    answer->factor = source == PINT_BY_BOUND && isinf(peak.value) ? NAN : pint_peak_norm(p, &peak);
    answer->bound = !peak.rough;
    return PINT_OK;
}

static double norm_in_time(const pint_run_job *job, int row, pint_temporal_norm kind) {
    double norm = 0;
    for (int64_t j = 0; j < job->columns; j++) {
        const double square = job->squares[row * job->columns + j];
        if (!isfinite(square))
            return INFINITY;
        if (kind == PINT_LARGEST_NORM)
            norm = fmax(norm, square);
        else
            norm += kind == PINT_SUM_NORM ? sqrt(square) : square;
    }
    return kind == PINT_SUM_NORM ? norm : sqrt(norm);
}

/* Of the sum of squares over all columns: leaving out so much changes that norm by rounding. */
static double negligible_share(pint_temporal_norm kind, double columns) {
    return (kind == PINT_SUM_NORM ? DBL_EPSILON : 1) * DBL_EPSILON / columns;
}

static void put_lines(const forecaster *f, const pint_run_job *job, double inverse) {
    const pint_run_settings *settings = &f->settings;
    pint_log_forecast *o = f->expected;
    const int silent = silent_lines(settings);
    const double points = settings->temporal_norm == PINT_SUM_NORM ? (double)job->columns : 1;
    const double first = settings->scale * sqrt(points) * norm_in_time(job, 0, PINT_ROOT_NORM);
    for (int k = 0; k < job->iterations && silent + k < o->computed; k++) {
        o->residual[silent + k] = settings->scale * norm_in_time(job, k, settings->temporal_norm);
        o->bound[silent + k] = isnan(o->answer.factor) ? NAN : first * pow(o->answer.factor, k);
    }
    o->floor = DBL_EPSILON * sqrt((double)settings->hierarchy.factor[0]) * inverse *
               settings->scale * norm_in_time(job, job->iterations, settings->temporal_norm);
}

/* Sums cannot be shared among ranks, so each does all of it. */
static pint_status sum_lines(const forecaster *f, pint_arena *arena, pint_run_job *job) {
    pint_prediction *p = f->p;
    pint_run run = p->quiet;
    run.largest_across = NULL;
    job->iterations = (int)pint_max(1, f->expected->computed - silent_lines(&f->settings));
    job->blocks.analysis.figures = 1 + job->iterations;
    const int64_t cells = (job->iterations + 1) * job->columns;
    const int threads = pint_threads_of(&run);
    job->squares = PINT_NEW(arena, double, threads *cells);
    pint_peak *peaks = PINT_NEW(arena, pint_peak, job->blocks.analysis.figures);
    if (!job->squares || !peaks)
        return pint_no_memory(p->error);
    pint_unstable unstable;
    PINT_TRY(pint_scan_maximum(
        &(pint_scan){p->spectrum, p->timing.dt, &f->ladder, &job->blocks.analysis, .run = &run},
        peaks, &unstable, p->error));
    pint_warn_of_unstable(p, &unstable, f->settings.hierarchy.levels, NULL);
    for (int64_t i = cells; i < threads * cells; i++)
        job->squares[i % cells] += job->squares[i];
    put_lines(f, job, peaks->value);
    return PINT_OK;
}

static pint_status run_lines(const forecaster *f, pint_run_job *job, int lines) {
    pint_arena scratch = {0};
    f->expected->computed = lines;
    return pint_leave(&scratch, sum_lines(f, &scratch, job));
}

/* The residuals of some blocks are no larger than those of all. So with the true first one, which
 * sets the target, a sample can show that the run gives up. If not, no line stays computed. */
static pint_status screen(const forecaster *f, const pint_program *program, pint_run_job *job) {
    enum { LEAST_LINES = 24, LEAST_BLOCKS = 256 }; /* for a gain */
    pint_log_forecast *o = f->expected;
    if (o->most_lines < LEAST_LINES || f->p->spectrum->blocks->count < LEAST_BLOCKS)
        return PINT_OK;
    job->blocks.analysis.sampled = true;
    PINT_TRY(run_lines(f, job, o->most_lines));
    job->blocks.analysis.sampled = false;
    PINT_TRY(run_lines(f, job, 1 + silent_lines(&f->settings)));
    o->computed = o->most_lines;
    pint_look_ahead(program, o);
    if (o->reached || o->noise)
        o->computed = 0;
    return PINT_OK;
}

static pint_status run_to_end(const forecaster *f, const pint_program *program, pint_run_job *job) {
    pint_log_forecast *o = f->expected;
    if (o->screened)
        PINT_TRY(screen(f, program, job));
    const double by_factor =
        o->answer.factor < 0.5 ? pint_iterations_to(o->tol, o->answer.factor) + 2 : 12;
    const double likely = o->likely_lines ? o->likely_lines : fmin(by_factor, 16);
    int wanted = (int)fmax(o->least_lines, fmin(o->most_lines, o->steady ? 2 : likely));
    while (wanted > o->computed) {
        const double exact = fmax(o->least_lines, o->answer.exact_after);
        PINT_TRY(run_lines(f, job, (int)(o->computed < exact ? fmin(wanted, exact) : wanted)));
        wanted = pint_look_ahead(program, o);
    }
    return PINT_OK;
}

static pint_status follow_run(const forecaster *f, const pint_program *program,
                              pint_inputs *inputs) {
    const pint_run_settings *settings = &f->settings;
    const pint_hierarchy *h = &settings->hierarchy;
    const pint_blocks *blocks = f->p->spectrum->blocks;
    pint_log_forecast *o = f->expected;
    const double values = (double)h->steps[1] * (blocks->order[0] << f->ladder.paired);
    if (values > MOST_VALUES)
        return pint_bad_usage(f->p->error,
                              "a forecast takes at most 2^25 C-points times the unknowns of a "
                              "block; use fewer --steps, or `pintbound mgrit`");
    /* On one grid the start overwrites the guess. */
    o->typical = inputs->random && (!settings->skip || blocks->transfers);
    o->steady = inputs->steady && !o->typical;
    pint_run_job job = {
        .inputs = inputs,
        .settings = settings,
        .starts = settings->skip,
        .start_cycles = h->f_cycle || settings->solver->start_cycles,
        .after_cycle = settings->solver->after_cycle,
        .samples =
            o->typical ? (int)fmin(64, ceil(TYPICAL_VALUES / values / (double)blocks->count)) : 1,
        .columns = settings->temporal_norm == PINT_ROOT_NORM ? 1 : h->steps[1]};
    pint_block_job_begin(&job.blocks, h, blocks, f->ladder.paired);
    job.blocks.equation = settings->equation;
    job.blocks.small |= blocks->sparse && blocks->order[0] << f->ladder.paired <= LARGEST_SPARSE;
    job.blocks.small &= blocks->count > 1 || values < 1e5;
    bool folded = false;
    if (!f->p->spectrum->schedule)
        PINT_TRY(pint_fold_inputs(f->p, inputs, &folded));
    job.blocks.analysis.kind = folded ? &folded_kind : &run_kind;
    if (f->p->spectrum->schedule)
        job.blocks.analysis.kind = &varying_kind;
    job.negligible = negligible_share(settings->temporal_norm, (double)job.columns) /
                     ((double)blocks->count * inputs->parts);
    job.blocks.analysis.prunes = !f->p->spectrum->schedule;
    job.blocks.analysis.names = NULL;
    job.blocks.analysis.in_vectors = true;
    job.blocks.analysis.workspace = pint_frame_workspace(16 * values * sizeof(double) *
                                                         (job.blocks.small ? PINT_MAX_LANES : 1));
    return run_to_end(f, program, &job);
}

static pint_status follow_on_blocks(forecaster *f, const pint_program *program,
                                    const pint_run_request *run, const char *coarsen_space) {
    pint_prediction *p = f->p;
    pint_hierarchy *h = &f->settings.hierarchy;
    const bool transfers = p->spectrum->given.transfer_count;
    const pint_question question = {.run = *run,
                                    .uses_guess = !f->settings.skip || transfers,
                                    .euclidean = f->settings.euclidean,
                                    .rough = f->settings.equation};
    PINT_TRY(pint_project_for_run(p, question, false));
    /* The worst case is quicker on modes, where those will do. */
    pint_split_request how = {.coarsen_space = coarsen_space,
                              .euclidean = f->settings.euclidean,
                              .run = run,
                              .question = &question,
                              .only_run = true};
    how.always = f->settings.equation || how.euclidean || p->spectrum->range_factor > 1 ||
                 p->spectrum->kind == PINT_REGION;
    PINT_TRY(pint_split_for(p, h, how));
    PINT_TRY(find_worst_case(f));
    how.always = true;
    if (!p->spectrum->blocks)
        PINT_TRY(pint_split_for(p, h, how));
    pint_inputs inputs;
    PINT_TRY(pint_read_inputs(p, *run, &inputs));
    return follow_run(f, program, &inputs);
}

pint_status pint_forecast_mgrit(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *options, pint_log_forecast *expected) {
    forecaster f = {p, .expected = expected};
    pint_hierarchy *h = &f.settings.hierarchy;
    pint_timing timing = PINT_TIMING_OF(*options);
    timing.tol = 0;
    PINT_TRY(
        pint_begin_timing(p, timing, PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS | PINT_FOLLOWS_RUN));
    PINT_TRY(pint_read_run_settings(p, options, pint_solver_of(self), &f.settings));
    PINT_TRY(pint_make_ladder(p, h->levels, h->factor, &f.ladder));
    const pint_run_request run = {options->initial, options->forcing, f.settings.guess,
                                  p->timing.steps, .paired = pint_is_paired(&p->timing)};
    expected->rehearsed = pint_needs_rehearsal(p, &f.settings, options->coarsen_space);
    if (f.settings.equation && (expected->rehearsed || pint_changes(p->spectrum)))
        return pint_bad_usage(p->error,
                              "--residual-form equation needs the inverse of each step, which is "
                              "known only for a linear problem whose steps are all alike, and "
                              "small if it has transfers or an explicit part");
    if (!expected->rehearsed)
        return follow_on_blocks(&f, self, &run, options->coarsen_space);
    PINT_TRY(pint_rehearse_log(p, &f.settings, run, options->coarsen_space, expected));
    return find_worst_case(&f);
}

const pint_cause pint_mgrit_causes[] = {{"skip", "on off"},
                                        {"residual-form", "step equation"},
                                        {"levels", "2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 30"},
                                        {"relax", "F FCF FCFCF F,FCF FCF,F"},
                                        {"cycle", "V F"},
                                        {"coarsen", "2 3 4 8 16"},
                                        {"guess", "zero initial"},
                                        {"temporal-norm", "1 2 inf"},
                                        {"spatial-norm", "problem euclidean"},
                                        {"coarsen-space", "2 2,1 1,2"},
                                        {0}};
