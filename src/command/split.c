#include "command/split.h"

#include "command/demand.h"
#include "rehearsal/nonlinear_flow.h"
#include "rehearsal/trajectory.h"
#include "scan/outline.h"
#include "spectrum/open_changes.h"
#include "spectrum/tiers.h"

#include <string.h>

typedef struct splitter {
    pint_prediction *p;
    pint_split_request request;
    uint32_t halvings;
    unsigned forms;
    pint_blocks *blocks;
    pint_schedule *schedule; /* if they change in time */
} splitter;

static bool uses(const splitter *s, pint_form form) { return s->forms >> form & 1; }

/* Of a block of a projection, before BDF2 doubles it. */
static double affordable_order(const splitter *s) {
    static const double MOST_IN_A_RUN = 2e9; /* entries of a step, times the steps */
    const pint_timing *t = &s->p->timing;
    static const double MOST_IN_CHANGING_STEPS = 2e10; /* the cube of the order, times those */
    if (s->schedule && s->blocks->order[0] > 2)
        return cbrt(MOST_IN_CHANGING_STEPS / (double)t->steps) / (s->request.only_run ? 1 : 4);
    const double order = s->request.only_run ? fmin(sqrt(MOST_IN_A_RUN / (double)t->steps),
                                                    PINT_MAX_BLOCK_ORDER / 2.0)
                                             : s->request.affordable;
    return s->blocks->order[0] > 2 && order > 0 ? order / (1 + pint_is_paired(t)) : INFINITY;
}

static pint_status adopt(const splitter *s, bool whole) {
    pint_prediction *p = s->p;
    pint_spectrum *view = PINT_NEW(&p->arena, pint_spectrum, 1);
    if (!view)
        return pint_no_memory(p->error);
    *view = pint_spectrum_of_blocks(s->blocks);
    view->schedule = s->schedule;
    pint_record *summary = &p->report->summary;
    if (whole) {
        view->range_factor = 1;
        view->caution = view->remark = NULL;
        if (s->request.euclidean)
            view->norm = "euclidean";
        pint_put_text(summary, "analysis", "whole");
        if (pint_find_cell(summary, "range_factor"))
            pint_put_number(summary, "range_factor", NAN);
    }
    if (whole && p->spectrum->range_factor > 1 && s->blocks->count == 1)
        view->remark = "The matrix is not normal, so it was analysed whole.";
    pint_put_count(summary, "blocks", (double)s->blocks->count);
    pint_put_count(summary, "block_order", s->blocks->order[0] << pint_is_paired(&p->timing));
    p->spectrum = view;
    if (view->projected.demand && view->projected.full)
        view->projected.demand->headroom = affordable_order(s) / s->blocks->order[0];
    return whole && !s->schedule ? pint_weigh_whole(p) : PINT_OK;
}

/* Without a stability function nothing says how closely to sample, so this is an estimate. */
static pint_status sample_region(const splitter *s) {
    pint_prediction *p = s->p;
    pint_spectrum *list = PINT_NEW(&p->arena, pint_spectrum, 1);
    pint_spectrum points;
    const pint_scan scan = pint_quiet_scan(p, NULL, NULL);
    PINT_TRY(list ? pint_list_region(&p->arena, &scan, &points, p->error)
                  : pint_no_memory(p->error));
    *list = *p->spectrum;
    list->kind = PINT_LIST;
    list->count = points.count;
    list->re = points.re;
    list->im = points.im;
    list->estimate = true;
    pint_note(
        p->report,
        "Samples of the region's boundary stand for all of it, so the figures are estimates.");
    if (list->matrix.order)
        pint_put_text(&p->report->summary, "analysis", "enclosure");
    *s->blocks = pint_blocks_of_modes(list);
    return adopt(s, false);
}

/* Each mode on its own. */
static pint_status split_modes(const splitter *s) {
    pint_prediction *p = s->p;
    if (p->spectrum->kind == PINT_REGION && s->request.always)
        return pint_bad_usage(
            p->error,
            "this needs the problem itself: eigenvalues, a model or a matrix, and no region");
    if (p->spectrum->kind == PINT_REGION)
        return sample_region(s);
    if (p->spectrum->kind == PINT_MODEL)
        PINT_TRY(pint_blocks_of_aliases(&p->arena, p->spectrum, s->halvings, s->blocks, p->error));
    else
        *s->blocks = pint_blocks_of_modes(p->spectrum);
    return adopt(s, false);
}

/* Why the eigenvalues of L cannot describe the steps, or NULL. */
static const char *need_for_matrices(const splitter *s) {
    const pint_spectrum *problem = s->p->spectrum;
    if (problem->given.step_count)
        return "--stepper-matrix";
    if (problem->given.transfer_count || problem->given.coarse_count || s->halvings)
        return "a coarser grid";
    if (uses(s, PINT_IMEX) || uses(s, PINT_NEWMARK))
        return "this --method";
    if (problem->source.whole)
        return "--whole";
    if (problem->projected.full && problem->range_factor > 1 && !s->p->prefers_modes)
        return "a projection";
    return s->request.always ? s->p->command->name : NULL;
}

static pint_status split_matrices(const splitter *s) {
    pint_prediction *p = s->p;
    const pint_spectrum *problem = p->spectrum;
    const char *need = need_for_matrices(s);
    const bool chosen = problem->source.modal || problem->source.enclosure;
    if (need && problem->relaxed && !s->halvings)
        PINT_TRY(pint_project_for_worst_case(p, false));
    if (need && chosen)
        return pint_bad_usage(p->error, "%s needs the whole matrix; leave out %s", need,
                              problem->source.modal ? "--modal" : "--enclosure");
    if (need || (!chosen && !p->prefers_modes && problem->range_factor > 1 && !problem->relaxed)) {
        const int most = need ? PINT_MAX_BLOCK_ORDER : s->request.affordable;
        PINT_TRY(pint_blocks_of_matrices(&p->arena, problem,
                                         (pint_splitting){s->request.levels, s->halvings,
                                                          most >> pint_is_paired(&p->timing),
                                                          s->request.euclidean, p->timing.dt,
                                                          pint_horizon(&p->timing) / p->timing.dt},
                                         s->blocks, p->error));
        if (s->blocks->count)
            return adopt(s, true);
    }
    if (need && !s->halvings)
        PINT_TRY(pint_project_for_worst_case(p, false));
    if (problem->range_factor > 1 && !p->prefers_modes && !s->request.run)
        pint_offer_projection(p);
    if (need)
        return pint_bad_data(
            p->error,
            "%s needs the whole matrix, but on level 0 %s couples %d real unknowns, and the limit "
            "is %d; use a coarser mesh",
            need, problem->given.step_count ? problem->given.steps[0].name : problem->matrix.name,
            s->blocks->order[0] << pint_is_paired(&p->timing), PINT_MAX_BLOCK_ORDER);
    return uses(s, PINT_BDF2) ? split_modes(s) : PINT_OK;
}

static void warn_of_unused(const splitter *s) {
    pint_prediction *p = s->p;
    const pint_given_levels *given = &p->spectrum->given;
    if (given->transfer_count >= s->request.levels || given->coarse_count >= s->request.levels ||
        given->step_count > s->request.levels)
        pint_warn(
            p->report,
            "there are matrices for more than the %d levels that are used; give --coarsen for each",
            s->request.levels);
    if (s->request.coarsen_space)
        pint_put_text(&p->report->input, "coarsen_space", s->request.coarsen_space);
}

static pint_status sample_steps(pint_prediction *p, const pint_split_request *request) {
    pint_spectrum *sampled = PINT_NEW(&p->arena, pint_spectrum, 1);
    const pint_projected own = p->spectrum->projected;
    pint_sampler *sampler = own.cache->sampler;
    const pint_sampling how = {request->levels,    request->factors,   p->timing.dt,
                               p->timing.steps,    request->euclidean, request->run,
                               !request->only_run, own.vectors};
    PINT_TRY(sampled ? pint_sample_steps(&p->arena, sampler, &how, sampled, p->error)
                     : pint_no_memory(p->error));
    sampled->projected.full = own.full;
    sampled->projected.demand = own.demand;
    own.demand->vectors = sampler->projected ? sampler->reduction->size : 0;
    own.demand->complete = sampler->krylov.complete && own.demand->vectors < own.vectors;
    own.demand->left_out = sampler->left_out;
    own.demand->once |= request->run && !request->only_run;
    p->spectrum = sampled;
    return PINT_OK;
}

static pint_status linearise(const splitter *s) {
    pint_prediction *p = s->p;
    pint_flow *flow = PINT_NEW(&p->arena, pint_flow, 1);
    pint_algebra g = {.error = p->error};
    pint_run_data data;
    const pint_run_request run = {.initial = s->request.run ? s->request.run->initial : NULL};
    pint_status status =
        flow ? pint_read_run_data(&g, p->spectrum, &p->run, run, &data) : pint_no_memory(p->error);
    if (status == PINT_OK)
        status = pint_nonlinear_flow(
            &p->arena, p->spectrum,
            (pint_nonlinear_run){p->timing.methods, *s->schedule, false, data.initial}, flow,
            p->error);
    PINT_TRY(pint_leave(&g.arena, status));
    PINT_TRY(pint_trajectory_open(&p->arena, flow, p->timing.steps, p->spectrum, &p->quiet,
                                  s->blocks, &s->schedule->trajectory, p->error));
    PINT_TRY(pint_linearise(s->schedule, s->request.searches ? 1 : s->request.levels,
                            s->request.factors, p->timing.methods, p->error));
    pint_put_text(&p->report->summary, "analysis", "linearisation");
    pint_put_count(&p->report->summary, "step_calls",
                   (double)pint_trajectory_calls(s->schedule->trajectory));
    pint_note(p->report,
              "The steps were linearised along the fine solution, so the figures are "
              "estimates, which miss a failure far from it; `pintbound forecast` sees one.");
    return adopt(s, false);
}

/* Every step has a matrix of its own, so a block must be much smaller than a constant one. */
static pint_status split_changing(splitter *s) {
    enum { MOST_ORDER = 200 };
    pint_prediction *p = s->p;
    const pint_spectrum *problem = p->spectrum;
    pint_schedule *schedule = s->schedule = PINT_NEW(&p->arena, pint_schedule, 1);
    if (!schedule)
        return pint_no_memory(p->error);
    *schedule = (pint_schedule){problem->changes.times, .dt = p->timing.dt};
    if (problem->changes.along_trajectory)
        return linearise(s);
    if (!problem->matrix.order && !problem->changes.snapshots)
        return split_modes(s);
    const bool insists = problem->source.whole || problem->projected.full;
    const pint_splitting how = {
        s->request.levels,    s->halvings,  insists ? PINT_MAX_BLOCK_ORDER : MOST_ORDER,
        s->request.euclidean, p->timing.dt, (double)p->timing.steps};
    if (problem->changes.snapshots)
        PINT_TRY(pint_snapshot_times(&p->arena, problem, pint_time_at(schedule, 0),
                                     pint_time_at(schedule, p->timing.steps),
                                     &schedule->snapshot_times, p->error));
    PINT_TRY(problem->changes.snapshots
                 ? pint_blocks_of_snapshots(&p->arena, problem, how, s->blocks, schedule, p->error)
                 : pint_blocks_of_matrices(&p->arena, problem, how, s->blocks, p->error));
    if (s->blocks->count && !problem->relaxed)
        return adopt(s, problem->matrix.order);
    if (!s->halvings)
        PINT_TRY(s->request.question ? pint_project_for_run(p, *s->request.question, true)
                                     : pint_project_for_worst_case(p, s->request.run));
    return pint_bad_data(p->error,
                         "%s couples %d real unknowns, and where the steps change the limit is %d; "
                         "use a coarser mesh",
                         problem->matrix.name, s->blocks->order[0], how.most_order);
}

pint_status pint_split_problem(pint_prediction *p, pint_split_request request) {
    splitter s = {p, request, .forms = request.more_forms,
                  .blocks = PINT_NEW(&p->arena, pint_blocks, 1)};
    if (!s.blocks)
        return pint_no_memory(p->error);
    PINT_TRY(pint_parse_halvings(&p->arena, p->spectrum, request.coarsen_space, request.levels,
                                 &s.halvings, p->error));
    PINT_TRY(pint_require_halvings(request.coarsen_space, s.halvings, p->error));
    if (p->spectrum->given.function_count > request.levels)
        return pint_bad_usage(
            p->error, "--step lists %d functions, but there are %d levels; give --coarsen for each",
            p->spectrum->given.function_count, request.levels);
    if (p->spectrum->source.step && !pint_changes(p->spectrum))
        PINT_TRY(sample_steps(p, &request));
    warn_of_unused(&s);
    if (pint_changes(p->spectrum))
        return split_changing(&s);
    for (int l = 0; l < request.levels && p->timing.methods[l]; l++)
        s.forms |= 1U << p->timing.methods[l]->form;
    if (p->spectrum->matrix.order || p->spectrum->given.step_count)
        return split_matrices(&s);
    const bool needed = request.always || s.halvings || uses(&s, PINT_BDF2) ||
                        uses(&s, PINT_NEWMARK) || p->spectrum->source.whole;
    return needed ? split_modes(&s) : PINT_OK;
}
