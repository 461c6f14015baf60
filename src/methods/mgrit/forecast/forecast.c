/* The logs of XBraid and PyMGRIT. */
#include "methods/mgrit/bounds.h"
#include "methods/mgrit/forecast/habits.h"
#include "methods/mgrit/forecast/job.h"
#include "methods/mgrit/predict.h"
#include "methods/mgrit/setup.h"
#include "sweep/conjugates.h"

#include <float.h>

static const double MOST_VALUES = 1 << 25;    /* of one block, or of the sums, at all C-points */
static const double TYPICAL_VALUES = 1 << 18; /* random numbers that make a log typical */
static const double AFFORDABLE_BOUND = 3e10;

enum { LARGEST_SPARSE = 64 }; /* on lanes, where zeros are skipped */

typedef struct forecaster {
    pint_prediction *p;
    pint_habits habits;
    pint_ladder ladder;
    pint_outlook *outlook;
} forecaster;

static bool evaluate(const pint_sweep *sweep, pint_batch *batch) {
    static PINT_BLOCK_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_run_kernel);
    const pint_block_job *job = sweep->analysis->context;
    return (job->small ? kernels[batch->backend] : pint_run_kernel_blas)(sweep, batch);
}

static const pint_block_kind run_kind = {0, NULL, evaluate, pint_explain_block};
static const pint_block_kind folded_kind = {0, pint_merge_blocks, evaluate, pint_explain_block};

static pint_status sweep_worst_case(forecaster *f, const pint_hierarchy *h, pint_peak *peak) {
    pint_prediction *p = f->p;
    pint_bounds bounds;
    const pint_bounds_request request = {PINT_BOUND_BIT(PINT_RESIDUAL), .relaxed = f->habits.xbraid,
                                         .blocks = p->spectrum->blocks, .paired = f->ladder.paired};
    PINT_TRY(pint_bounds_prepare(&p->arena, h, request, &bounds, p->error));
    bounds.job.equation = f->habits.equation;
    if (request.blocks && !pint_is_plain(h) &&
        pint_task_work(&bounds.job, &bounds.job.tasks[0].circuit, PINT_RICCATI_TASK, 1) >
            AFFORDABLE_BOUND)
        return PINT_BAD_USAGE;
    const pint_sweep sweep = pint_quiet_sweep(p, &f->ladder, &bounds.analysis);
    return pint_sweep_maximum(&sweep, peak, NULL, p->error);
}

/* The forecast stands without it, so a cycle that is too large to bound is no error. */
static pint_status find_worst_case(forecaster *f) {
    pint_prediction *p = f->p;
    pint_hierarchy h = f->habits.hierarchy;
    pint_answer *answer = &f->outlook->answer;
    if (f->habits.equation)
        h.transfers = UINT32_MAX;
    /* XBraid sees the end in the relaxation of the cycle after. */
    pint_hierarchy seen = h;
    seen.steps[1] -= f->habits.xbraid && !pint_is_weighted(h.relax)
                         ? pint_min(h.relax[0].sweeps, h.steps[1])
                         : 0;
    answer->exact_after =
        pint_finite_termination(&seen) + (f->habits.xbraid ? 1 + f->habits.skip : 0);
    if (!f->outlook->bounded)
        return PINT_OK;
    pint_peak peak;
    const pint_status status = sweep_worst_case(f, &h, &peak);
    if (status == PINT_BAD_USAGE) {
        pint_note(p->report, "No factor: the worst case of this cycle would take too long.");
        return PINT_OK;
    }
    PINT_TRY(status);
    answer->factor = pint_peak_norm(p, &peak);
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

/* XBraid has no residual for the way down that it skips. */
static int silent_lines(const pint_habits *habits) { return habits->xbraid && habits->skip; }

static void put_lines(const forecaster *f, const pint_run_job *job, double inverse) {
    const pint_habits *habits = &f->habits;
    pint_outlook *o = f->outlook;
    const int silent = silent_lines(habits);
    const double points = habits->temporal_norm == PINT_SUM_NORM ? (double)job->columns : 1;
    const double first = habits->scale * sqrt(points) * norm_in_time(job, 0, PINT_ROOT_NORM);
    for (int k = 0; k < job->iterations && silent + k < o->computed; k++) {
        o->residual[silent + k] = habits->scale * norm_in_time(job, k, habits->temporal_norm);
        o->bound[silent + k] = isnan(o->answer.factor) ? NAN : first * pow(o->answer.factor, k);
    }
    o->floor = DBL_EPSILON * sqrt((double)habits->hierarchy.factor[0]) * inverse * habits->scale *
               norm_in_time(job, job->iterations, habits->temporal_norm);
}

/* Sums cannot be shared among ranks, so each does all of it. */
static pint_status sum_lines(const forecaster *f, pint_arena *arena, pint_run_job *job) {
    pint_prediction *p = f->p;
    pint_run run = p->quiet;
    run.largest_across = NULL;
    job->iterations = (int)pint_max(1, f->outlook->computed - silent_lines(&f->habits));
    job->blocks.analysis.figures = 1 + job->iterations;
    const int64_t cells = (job->iterations + 1) * job->columns;
    const int threads = pint_threads_of(&run);
    job->squares = PINT_NEW(arena, double, threads *cells);
    pint_peak *peaks = PINT_NEW(arena, pint_peak, job->blocks.analysis.figures);
    if (!job->squares || !peaks)
        return pint_no_memory(p->error);
    pint_unstable unstable;
    PINT_TRY(pint_sweep_maximum(
        &(pint_sweep){p->spectrum, p->timing.dt, &f->ladder, &job->blocks.analysis, &run}, peaks,
        &unstable, p->error));
    pint_warn_of_unstable(p, &unstable, f->habits.hierarchy.levels, NULL);
    for (int64_t i = cells; i < threads * cells; i++)
        job->squares[i % cells] += job->squares[i];
    put_lines(f, job, peaks->value);
    return PINT_OK;
}

static pint_status run_lines(const forecaster *f, pint_run_job *job, int lines) {
    pint_arena scratch = {0};
    f->outlook->computed = lines;
    return pint_leave(&scratch, sum_lines(f, &scratch, job));
}

/* The residuals of some blocks are no larger than those of all. So with the true first one, which
 * sets the target, a sample can show that the run gives up. If not, no line stays computed. */
static pint_status screen(const forecaster *f, const pint_program *program, pint_run_job *job) {
    enum { LEAST_LINES = 24, LEAST_BLOCKS = 256 }; /* for a gain */
    pint_outlook *o = f->outlook;
    if (o->most_lines < LEAST_LINES || f->p->spectrum->blocks->count < LEAST_BLOCKS)
        return PINT_OK;
    job->blocks.analysis.sampled = true;
    PINT_TRY(run_lines(f, job, o->most_lines));
    job->blocks.analysis.sampled = false;
    PINT_TRY(run_lines(f, job, 1 + silent_lines(&f->habits)));
    o->computed = o->most_lines;
    pint_look_ahead(program, o);
    if (o->reached || o->noise)
        o->computed = 0;
    return PINT_OK;
}

static pint_status run_to_end(const forecaster *f, const pint_program *program, pint_run_job *job) {
    pint_outlook *o = f->outlook;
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

static pint_status follow_run(const forecaster *f, const pint_program *program, pint_drive *drive) {
    const pint_habits *habits = &f->habits;
    const pint_hierarchy *h = &habits->hierarchy;
    const pint_blocks *blocks = f->p->spectrum->blocks;
    pint_outlook *o = f->outlook;
    const double values = (double)h->steps[1] * (blocks->order[0] << f->ladder.paired);
    if (values > MOST_VALUES)
        return pint_bad_usage(f->p->error,
                              "a forecast takes at most 2^25 C-points times the unknowns of a "
                              "block; use fewer --steps, or `pintbound mgrit`");
    /* On one grid the start overwrites the guess. */
    o->typical = drive->spread && (!habits->skip || blocks->transfers);
    o->steady = drive->steady && !o->typical;
    pint_run_job job = {
        .drive = drive,
        .starts = habits->skip,
        .start_cycles = h->f_cycle || !habits->xbraid,
        .after_cycle = !habits->xbraid,
        .samples =
            o->typical ? (int)fmin(64, ceil(TYPICAL_VALUES / values / (double)blocks->count)) : 1,
        .columns = habits->temporal_norm == PINT_ROOT_NORM ? 1 : h->steps[1]};
    pint_block_job_begin(&job.blocks, h, blocks, f->ladder.paired);
    job.blocks.equation = habits->equation;
    job.blocks.small |= blocks->sparse && blocks->order[0] << f->ladder.paired <= LARGEST_SPARSE;
    job.blocks.small &= blocks->count > 1 || values < 1e5;
    bool folded = false;
    PINT_TRY(pint_fold_drive(f->p, drive, &folded));
    job.blocks.analysis.kind = folded ? &folded_kind : &run_kind;
    job.negligible = negligible_share(habits->temporal_norm, (double)job.columns) /
                     ((double)blocks->count * drive->parts);
    job.blocks.analysis.prunes = true;
    job.blocks.analysis.names = NULL;
    job.blocks.analysis.in_vectors = true;
    job.blocks.analysis.workspace = pint_frame_workspace(16 * values * sizeof(double) *
                                                         (job.blocks.small ? PINT_MAX_LANES : 1));
    return run_to_end(f, program, &job);
}

static pint_status forecast(pint_prediction *p, const pint_program *self,
                            const pint_forecast_options *options, pint_outlook *outlook) {
    forecaster f = {p, .outlook = outlook};
    pint_hierarchy *h = &f.habits.hierarchy;
    pint_timing timing = PINT_TIMING_OF(*options);
    timing.tol = 0;
    PINT_TRY(pint_begin_timing(p, timing, PINT_ALLOW_STEPPERS | PINT_ALLOW_FORMS));
    PINT_TRY(pint_read_habits(p, options, self == pint_mgrit_programs, &f.habits));
    PINT_TRY(pint_make_ladder(p, h->levels, h->factor, &f.ladder));
    /* The worst case is quicker on modes, where those will do. */
    pint_split_request how = {.coarsen_space = options->coarsen_space,
                              .euclidean = f.habits.euclidean,
                              .driven = true,
                              .initial = options->initial,
                              .guess = f.habits.guess};
    how.always = f.habits.equation || how.euclidean || p->spectrum->range_factor > 1 ||
                 p->spectrum->kind == PINT_REGION;
    PINT_TRY(pint_split_for(p, h, how));
    PINT_TRY(find_worst_case(&f));
    how.always = true;
    if (!p->spectrum->blocks)
        PINT_TRY(pint_split_for(p, h, how));
    pint_drive drive;
    PINT_TRY(pint_read_drive(p, options->initial, options->forcing, f.habits.guess, &drive));
    return follow_run(&f, self, &drive);
}

#define SHARED_OPTIONS                                                                             \
    " method coarsen levels relax weight cycle guess skip temporal-norm spatial-norm "             \
    "residual-form norm-scale "

#define TUNED_OPTIONS " method coarsen levels relax weight cycle coarse-methods search guess skip "

static const pint_cause causes[] = {{"skip", "on off"},
                                    {"residual-form", "step equation"},
                                    {"levels", "2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 30"},
                                    {"relax", "F FCF FCFCF F,FCF FCF,F"},
                                    {"cycle", "V F"},
                                    {"coarsen", "2 3 4 8 16"},
                                    {"guess", "zero initial"},
                                    {"temporal-norm", "1 2 inf"},
                                    {"spatial-norm", "problem euclidean"},
                                    {0}};

const pint_program pint_mgrit_programs[] = {
    {"xbraid", "XBraid", SHARED_OPTIONS "min-coarse ", 1e-9, .relative = true, .causes = causes,
     .forecast = forecast, .tunes = TUNED_OPTIONS, .tune = pint_tune_mgrit},
    {"pymgrit", "PyMGRIT", SHARED_OPTIONS, 1e-7, .first_number = 1, .causes = causes,
     .forecast = forecast, .tunes = TUNED_OPTIONS, .tune = pint_tune_mgrit},
    {0}};
