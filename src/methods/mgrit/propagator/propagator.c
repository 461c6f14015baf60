#include "methods/mgrit/propagator/propagator.h"

enum { MOST_FIGURES = 2 };

int64_t pint_points_of(const pint_hierarchy *h, const pint_task *task) {
    return pint_min(h->steps[1], task->points ? task->points : PINT_MAX_STEPS) + 1;
}

/* The more steps the coarsest level has, the closer together are the largest singular values. */
double pint_applications_of(const pint_hierarchy *h, const pint_task *task, double groups) {
    if (task->kind == PINT_POWER_ITERATION_TASK)
        return 4.0 * task->power * groups;
    if (task->kind == PINT_SCREEN_TASK)
        return task->power * groups;
    const double to_converge = 12 + (double)h->steps[h->levels - 1] / sqrt(task->power);
    return 2.0 * task->power * (5 * groups + (task->gamma > 0 ? 0 : 3 * to_converge));
}

double pint_star_products(const pint_hierarchy *h, int level) {
    return level + 1 < h->levels ? 1.5 * log2((double)h->factor[level])
                                 : fmin(16, 2 + log2((double)h->steps[level]));
}

double pint_tests_of_search(const pint_task *task) {
    if (task->kind != PINT_NORM_TASK)
        return 0;
    return task->per_octave > 0 ? 12 : 25;
}

pint_propagator pint_propagator_of(const pint_scan *scan, const pint_hierarchy *h) {
    const pint_propagator_kind *constant =
        scan->spectrum->blocks ? &pint_on_blocks : &pint_on_modes;
    return (pint_propagator){scan->spectrum->schedule ? &pint_on_schedule : constant, *scan,
                             .hierarchy = h};
}

pint_status pint_prepare_work(pint_arena *arena, pint_propagator *e, pint_error *error) {
    const pint_status status =
        pint_realise(arena, e->hierarchy, e->measure, 1, &e->realisation, error);
    if (status != PINT_OK)
        e->realisation = (pint_realisation){0};
    return status == PINT_BAD_USAGE ? PINT_OK : status;
}

static pint_status scan_for(pint_arena *arena, const pint_propagator *e, pint_task task,
                            const pint_subset *blocks, pint_scan *scan, pint_error *error) {
    pint_analysis *analysis = PINT_NEW(arena, pint_analysis, 1);
    *scan = e->scan;
    scan->analysis = analysis;
    scan->only = blocks;
    task.measure = e->measure;
    return analysis ? e->kind->prepare(arena, e, task, analysis, error) : pint_no_memory(error);
}

pint_status pint_largest_figure(const pint_propagator *e, pint_task task, pint_subset blocks,
                                pint_peak *peak, pint_error *error) {
    pint_arena scratch = {0};
    pint_scan scan;
    pint_peak peaks[MOST_FIGURES] = {{0}};
    pint_status status = scan_for(&scratch, e, task, &blocks, &scan, error);
    assert(status != PINT_OK || scan.analysis->figures <= MOST_FIGURES);
    if (status == PINT_OK)
        status = pint_scan_maximum(&scan, peaks, NULL, error);
    *peak = peaks[0];
    return pint_leave(&scratch, status);
}

pint_status pint_keep_above(pint_arena *arena, const pint_propagator *e, pint_task task,
                            pint_subset *blocks, int64_t *worst, pint_error *error) {
    if (blocks->count == 0)
        return PINT_OK;
    pint_arena scratch = {0};
    pint_scan scan;
    const pint_subset before = *blocks;
    pint_status status = scan_for(&scratch, e, task, &before, &scan, error);
    if (status == PINT_OK)
        status = pint_scan_select(arena, &scan, task.kind == PINT_DECISION_TASK ? 0 : task.gamma,
                                  blocks, worst, error);
    return pint_leave(&scratch, status);
}

pint_status pint_prune(pint_arena *arena, const pint_propagator *e, int power, double gamma,
                       pint_subset *blocks, pint_error *error) {
    int64_t worst = 0;
    if (blocks->count == 1)
        return PINT_OK;
    PINT_TRY(pint_keep_above(arena, e, (pint_task){PINT_BOUND_TASK, power, .gamma = gamma}, blocks,
                             &worst, error));
    const pint_task first = {PINT_DECISION_TASK, 1, .gamma = pow(gamma, 1.0 / power)};
    const pint_task rival = {PINT_LANCZOS_TASK, power, .gamma = gamma};
    const double work = pint_work_of(e, first, 1);
    return power > 1 && isfinite(work) && work < pint_work_of(e, rival, 1)
               ? pint_keep_above(arena, e, first, blocks, &worst, error)
               : PINT_OK;
}
