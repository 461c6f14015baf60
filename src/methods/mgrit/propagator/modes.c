/* The propagator on modes that are numbers. */
#include "methods/mgrit/propagator/propagator.h"

#include "methods/mgrit/norm/figures.h"
#include "methods/mgrit/norm/search.h"

enum { MOST_LANCZOS_POINTS = 1 << 18 };

typedef struct mode_job {
    const pint_hierarchy *hierarchy;
    pint_task task;
    pint_depths first, whole; /* E and its power; each may have no realisation */
} mode_job;

static int list_nonzero(const pint_hierarchy *h, const pint_modes *modes, int *positions,
                        double *values) {
    int count = 0;
    for (int i = 0; i < modes->count; i++) {
        values[i] = 0;
        if (!pint_propagator_vanishes(h, modes, i))
            positions[count++] = i;
    }
    return count;
}

static double bound_of(const mode_job *job, const pint_modes *modes, int position) {
    pint_recursion r;
    pint_recursion_of_mode(job->hierarchy, modes, position, &r);
    return pint_converted_power(&r, job->task.measure, false, job->task.power);
}

static void find_bounds(const void *context, const pint_modes *modes, const double *incumbents,
                        void *workspace, double (*values)[PINT_BATCH]) {
    (void)incumbents, (void)workspace;
    const mode_job *job = context;
    int positions[PINT_BATCH];
    for (int k = list_nonzero(job->hierarchy, modes, positions, values[0]); k-- > 0;)
        values[0][positions[k]] = bound_of(job, modes, positions[k]);
}

static void decide(const void *context, const pint_modes *modes, const double *incumbents,
                   void *workspace, double (*values)[PINT_BATCH]) {
    (void)incumbents;
    const mode_job *job = context;
    int positions[PINT_BATCH];
    const pint_search search = {&job->whole, modes, NULL, false, workspace, PINT_FINE_GRID};
    const int count = list_nonzero(job->hierarchy, modes, positions, values[0]);
    for (int k = pint_filter_modes(&search, positions, count, job->task.gamma); k-- > 0;)
        values[0][positions[k]] = 1;
}

static void find_norms(const void *context, const pint_modes *modes, const double *incumbents,
                       void *workspace, double (*values)[PINT_BATCH]) {
    const mode_job *job = context;
    const pint_task *task = &job->task;
    int positions[PINT_BATCH];
    double guesses[PINT_BATCH];
    pint_evaluate_formula(job->hierarchy, PINT_F_INEQUALITY, modes, incumbents ? *incumbents : 0,
                          guesses);
    for (int i = 0; i < modes->count; i++)
        guesses[i] =
            fmin(pow(guesses[i], task->power), task->gamma * (1 + 0.01 * atan(guesses[i])));
    int count = list_nonzero(job->hierarchy, modes, positions, values[0]);
    pint_search search = {&job->first, modes,
                          guesses,     false,
                          workspace,   task->per_octave > 0 ? task->per_octave : PINT_FINE_GRID};
    if (incumbents && *incumbents > PINT_LEAST_ORDINARY && job->first.count)
        count = pint_filter_modes(&search, positions, count, pow(*incumbents, 1.0 / task->power));
    search.depths = &job->whole;
    pint_search_norms(&search, positions, count, incumbents, values[0]);
}

static void apply_to_vectors(const void *context, const pint_modes *modes, const double *incumbents,
                             void *workspace, double (*values)[PINT_BATCH]) {
    static PINT_VECTOR_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_vector_kernel);
    const mode_job *job = context;
    const int width = pint_backend_lanes(modes->backend);
    int positions[PINT_BATCH];
    double incumbent = incumbents ? fmax(0, *incumbents) : 0;
    const int count = list_nonzero(job->hierarchy, modes, positions, values[0]);
    for (int first = 0; first < count; first += width) {
        int lanes[PINT_MAX_LANES];
        double figures[PINT_MAX_LANES];
        for (int k = 0; k < width; k++)
            lanes[k] = positions[pint_min(first + k, count - 1)];
        kernels[modes->backend](job->hierarchy, &job->task, incumbent, modes, lanes,
                                pint_are_real(modes, lanes, width), workspace, figures);
        for (int k = 0; k < width; k++) {
            values[0][lanes[k]] = figures[k];
            incumbent = incumbents ? fmax(incumbent, figures[k]) : 0;
        }
    }
}

static pint_status prepare_tests(pint_arena *arena, const pint_propagator *e, mode_job *job,
                                 pint_analysis *analysis, pint_error *error) {
    const pint_task *task = &job->task;
    const bool norm = task->kind == PINT_NORM_TASK;
    const bool handful = norm && e->scan.spectrum->count < 40;
    analysis->evaluate = norm ? find_norms : decide;
    PINT_TRY(pint_depths_compile(arena, e->hierarchy, task->measure, task->power, handful,
                                 &job->whole, error));
    if (norm && task->power > 1 && e->scan.spectrum->count > PINT_BATCH)
        PINT_TRY(
            pint_depths_compile(arena, e->hierarchy, task->measure, 1, false, &job->first, error));
    const pint_depths *const both[] = {&job->first, &job->whole};
    for (size_t k = 0; k < PINT_COUNT(both); k++)
        if (both[k]->count)
            analysis->workspace =
                (size_t)pint_max((int64_t)analysis->workspace,
                                 (int64_t)pint_bounded_real_workspace(pint_deepest(both[k])));
    return PINT_OK;
}

/* With the closed forms of two levels. */
static pint_status prepare_first_power(pint_arena *arena, const pint_propagator *e,
                                       pint_analysis *analysis, pint_error *error) {
    pint_bounds *bounds = PINT_NEW(arena, pint_bounds, 1);
    if (!bounds)
        return pint_no_memory(error);
    const pint_bounds_request request = {
        PINT_BOUND_BIT(e->measure == PINT_ERROR_PROPAGATOR ? PINT_EXACT : PINT_RESIDUAL),
        .relaxed = e->measure == PINT_RELAXED_PROPAGATOR};
    PINT_TRY(pint_bounds_prepare(arena, e->hierarchy, request, bounds, error));
    *analysis = bounds->analysis;
    return PINT_OK;
}

static pint_status prepare(pint_arena *arena, const pint_propagator *e, pint_task task,
                           pint_analysis *analysis, pint_error *error) {
    if (task.kind == PINT_NORM_TASK && task.power == 1 && task.per_octave == 0)
        return prepare_first_power(arena, e, analysis, error);
    mode_job *job = PINT_NEW(arena, mode_job, 1);
    if (!job)
        return pint_no_memory(error);
    *job = (mode_job){e->hierarchy, .task = task};
    *analysis = (pint_analysis){.figures = 1, .context = job, .evaluate = find_bounds};
    if (task.kind == PINT_BOUND_TASK)
        return PINT_OK;
    analysis->prunes = analysis->costly = analysis->very_costly = true;
    if (task.kind == PINT_DECISION_TASK || task.kind == PINT_NORM_TASK)
        return prepare_tests(arena, e, job, analysis, error);
    analysis->evaluate = apply_to_vectors;
    analysis->workspace = pint_vector_workspace(e->hierarchy, pint_points_of(e->hierarchy, &task));
    return PINT_OK;
}

static double test_work(const pint_propagator *e, int power) {
    const pint_realisation *r = &e->realisation;
    double work = r->states && (double)power * r->states <= PINT_MAX_STATES ? 0 : INFINITY;
    for (int l = 1; l <= r->top; l++)
        work += 5 * pint_star_products(e->hierarchy, l) * pow(power * (r->steps[l].ports - 0.5), 3);
    return work;
}

static double work(const pint_propagator *e, pint_task task, double blocks) {
    const pint_hierarchy *h = e->hierarchy;
    const double vectors = ceil(blocks / 4);
    if (task.kind == PINT_DECISION_TASK || task.kind == PINT_NORM_TASK)
        return test_work(e, task.power) * (vectors + pint_tests_of_search(&task));
    const double points = (double)pint_points_of(h, &task);
    if (points > MOST_LANCZOS_POINTS + 1)
        return INFINITY;
    return pint_applications_of(h, &task, vectors) * points * (h->f_cycle ? 16 : 8);
}

const pint_propagator_kind pint_on_modes = {work, prepare};
