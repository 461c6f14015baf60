#include "methods/mgrit/tune/search.h"

#include "core/host.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/design.h"
#include "methods/mgrit/tune/exhaust.h"
#include "methods/mgrit/tune/explore.h"
#include "methods/mgrit/tune/tasks.h"

enum { POLISHED = 8, MANY_MODES = 1 << 15 };

static int rows_wanted(const pint_space *space) { return space->best_only ? 1 : PINT_FINALISTS; }

static pint_status polish(const pint_space *space, void *item, double *work, pint_error *error) {
    return pint_polish(space, item, work, error);
}

/* Those nearest to a better time, which are not always the best as they stand. */
static pint_status polish_best(const pint_space *space, pint_ranking *ranking, pint_ranking *spare,
                               pint_error *error) {
    spare->count = 0;
    for (int i = 0; i < ranking->count; i++) {
        pint_candidate c = ranking->best[i];
        c.time = pint_is_designed(&c)
                     ? pint_time_of(space, &c, ceil(0.85 * c.estimate) + 0.5 * c.estimate)
                     : INFINITY;
        pint_enter_ranking(space, spare, POLISHED, &c);
    }
    for (int i = 0; i < spare->count; i++)
        spare->best[i].time = pint_time_of(space, &spare->best[i], spare->best[i].iterations);
    for (int first = 0; first < spare->count; first += 2) {
        PINT_TRY(pint_share_tasks(space, polish, spare->best + first, sizeof *spare->best,
                                  (int)pint_min(2, spare->count - first), &(double){0}, error));
        PINT_TRY(pint_report_progress(space->run, (double)first / spare->count, error));
    }
    for (int i = 0; i < spare->count; i++)
        pint_enter_ranking(space, ranking, PINT_SHORTLIST, &spare->best[i]);
    return PINT_OK;
}

static pint_status count_alone(const pint_space *space, void *item, double *work,
                               pint_error *error) {
    pint_space alone = *space;
    alone.run = &(pint_run){.threads = 1, .vectors = space->run->vectors};
    *work += pint_norm_work(space, item);
    return pint_count_on_all(&alone, item, false, error);
}

static pint_status find_peak_alone(const pint_space *space, void *item, double *work,
                                   pint_error *error) {
    *work += pint_norm_work(space, item);
    return pint_find_peak(space, item, &(pint_run){.threads = 1, .vectors = space->run->vectors},
                          error);
}

/* Few blocks survive pruning, and they keep only one thread busy. So the rows go side by side,
 * unless there are modes enough for many threads. */
static pint_status judge_side_by_side(const pint_space *space, pint_ranking *ranking, bool ranked,
                                      double *work, pint_error *error) {
    int count = 0;
    while (count < pint_min(ranking->count, rows_wanted(space)) &&
           pint_norm_work(space, &ranking->best[count]) <= PINT_RUNNERS_UP_LIMIT / PINT_FINALISTS)
        count++;
    if (count <= 1 || space->problem->count > MANY_MODES)
        return PINT_OK;
    return pint_share_tasks(space, ranked ? find_peak_alone : count_alone, ranking->best,
                            sizeof *ranking->best, count, work, error);
}

/* Round-off is in every mode, also in those that u(0) lacks. So a solver's count stands only if no
 * mode diverges, or lifts round-off to the tolerance in that time. */
static pint_status check_divergence(const pint_space *space, pint_candidate *c, pint_error *error) {
    const double termination = pint_finite_termination(&c->hierarchy);
    if (!c->has_peak)
        PINT_TRY(pint_find_peak(space, c, space->run, error));
    if (!isfinite(c->time) || c->iterations >= termination ||
        pow(c->factor, c->iterations) <= fmax(1, c->ending.room))
        return PINT_OK;
    pint_candidate worst = *c;
    PINT_TRY(pint_count_on_all(space, &worst, false, error));
    if (worst.iterations >= termination)
        c->time = INFINITY;
    return PINT_OK;
}

static pint_candidate take_best(pint_ranking *ranking) {
    const pint_candidate c = ranking->best[0];
    ranking->count--;
    for (int i = 0; i < ranking->count; i++)
        ranking->best[i] = ranking->best[i + 1];
    return c;
}

/* A norm that takes seconds is not spent on a setting that leads only by a low estimate. */
static pint_status settle_leader(const pint_space *space, pint_ranking *ranking,
                                 pint_error *error) {
    for (int i = 0;
         i < PINT_FINALISTS && ranking->count > 1 && !ranking->best->has_peak &&
         !ranking->best->raised && pint_norm_work(space, ranking->best) > PINT_RUNNERS_UP_LIMIT;
         i++) {
        pint_candidate c = take_best(ranking);
        PINT_TRY(pint_raise_on_all(space, &c, error));
        pint_enter_ranking(space, ranking, PINT_SHORTLIST, &c);
    }
    return PINT_OK;
}

pint_status pint_confirm(const pint_space *space, pint_ranking *ranking, bool ranked,
                         pint_error *error) {
    if (!ranked)
        PINT_TRY(settle_leader(space, ranking, error));
    const int count = ranking->count;
    double spent = 0;
    double estimates[PINT_SHORTLIST][2]; /* of the iterations and the time */
    for (int i = 0; i < count; i++) {
        estimates[i][0] = ranking->best[i].iterations;
        estimates[i][1] = ranking->best[i].time;
    }
    PINT_TRY(judge_side_by_side(space, ranking, ranked, &spent, error));
    ranking->count = 0;
    /* A count that its limit left loose is no reason to go on to slower estimates. */
    double likely_best = INFINITY;
    for (int i = 0; i < count && (ranking->count < rows_wanted(space) ||
                                  estimates[i][1] < likely_best * (1 - 1e-12));
         i++) {
        pint_candidate c = ranking->best[i];
        /* It is here since better estimates were too low, and a sample soon shows if its own is. */
        const bool late = !ranked && ranking->count >= rows_wanted(space) && c.count.least == 0;
        if (late)
            PINT_TRY(pint_count_on_sample(space, &c, pint_most_iterations(space, &c, likely_best),
                                          1, &(bool){0}, &spent, error));
        if (isinf(c.time) || (late && c.time >= likely_best))
            continue;
        const bool behind = c.time >= likely_best;
        const double work = behind && !c.has_peak ? pint_norm_work(space, &c) : 0;
        ranking->rows_left_out |= spent + work > PINT_RUNNERS_UP_LIMIT;
        if (spent + work > PINT_RUNNERS_UP_LIMIT)
            continue;
        spent += work;
        PINT_TRY(ranked ? check_divergence(space, &c, error)
                        : pint_count_on_all(space, &c, false, error));
        const bool loose = !ranked && isfinite(c.time) && c.count.end == PINT_OUT_OF_WORK;
        likely_best =
            fmin(likely_best,
                 loose ? pint_time_of(space, &c, fmax(estimates[i][0], c.count.least)) : c.time);
        pint_enter_ranking(space, ranking, PINT_FINALISTS, &c);
    }
    return PINT_OK;
}

pint_status pint_prove_best(const pint_space *space, pint_ranking *ranking, pint_error *error) {
    while (ranking->count && !ranking->best->count.proven && !ranking->best->proof_tried) {
        /* A proof can find a count that Lanczos's method missed, and change the order. */
        pint_candidate c = take_best(ranking);
        PINT_TRY(pint_count_on_all(space, &c, true, error));
        pint_enter_ranking(space, ranking, PINT_FINALISTS, &c);
    }
    return PINT_OK;
}

static pint_status design(const pint_space *space, bool keep, pint_ranking *ranking,
                          pint_ranking *designed, pint_error *error) {
    pint_ranking *spare = designed + 1;
    *designed = *ranking;
    PINT_TRY(pint_explore(
        space, (pint_expedition){PINT_MOST_SDIRK_STAGES, true, .budget = 2 * PINT_SEARCH_LIMIT},
        designed, error));
    /* A named setting that is all but sequential can hide every path to a design. */
    if (designed->count && !pint_is_designed(designed->best)) {
        designed->count = 0;
        PINT_TRY(pint_explore(
            space, (pint_expedition){PINT_MOST_SDIRK_STAGES, true, .budget = 2 * PINT_SEARCH_LIMIT},
            designed, error));
    }
    PINT_TRY(polish_best(space, designed, spare, error));
    PINT_TRY(pint_explore(
        space, (pint_expedition){PINT_MOST_SDIRK_STAGES, false, PINT_SEARCH_LIMIT, .local = true},
        designed, error));
    PINT_TRY(polish_best(space, designed, spare, error));
    if (!keep)
        PINT_TRY(pint_confirm(space, designed, false, error));
    ranking->tried = designed->tried;
    ranking->cut_short = designed->cut_short;
    ranking->rows_left_out |= designed->rows_left_out;
    for (int i = 0; i < designed->count; i++)
        pint_enter_ranking(space, ranking, keep ? PINT_SHORTLIST : PINT_FINALISTS,
                           &designed->best[i]);
    return PINT_OK;
}

static pint_status search(const pint_space *space, bool keep, pint_search_result *result,
                          pint_ranking *spare, pint_error *error) {
    pint_ranking *ranking = &result->ranking;
    /* Coarser grids are dear to judge, so they get a budget of their own, from the best on one
     * grid. */
    pint_space one_grid = *space;
    one_grid.free_halvings = false;
    one_grid.halvings = 0;
    if (space->free_halvings)
        PINT_TRY(pint_explore(&one_grid, (pint_expedition){0, true, .budget = PINT_SEARCH_LIMIT},
                              ranking, error));
    PINT_TRY(pint_explore(
        space, (pint_expedition){0, true, .budget = PINT_SEARCH_LIMIT * (space->halvings ? 3 : 1)},
        ranking, error));
    if (!pint_is_exhaustible(space, ranking) || space->fixed.steps[0] > PINT_FEW_STEPS)
        PINT_TRY(pint_explore(space, (pint_expedition){.budget = PINT_SEARCH_LIMIT, .local = true},
                              ranking, error));
    if (pint_is_exhaustible(space, ranking)) {
        if (!keep && ranking->count)
            PINT_TRY(pint_confirm(space, ranking, false, error));
        PINT_TRY(pint_exhaust(space, ranking, &result->least_time, error));
    }
    if (!keep)
        PINT_TRY(pint_confirm(space, ranking, false, error));
    result->named_time = ranking->count ? ranking->best[0].time : INFINITY;
    result->least_time = fmin(result->least_time, result->named_time);
    result->named = *ranking;
    if (space->designs)
        return design(space, keep, ranking, spare, error);
    if (space->best_only || space->equation || ranking->count == 0 ||
        !space->stepper_choices->methods[0])
        return PINT_OK;
    double designed = INFINITY;
    PINT_TRY(pint_try_design(space, ranking->best, &designed, error));
    result->design_gain = fmin(1, designed / result->named_time);
    return PINT_OK;
}

pint_status pint_search_hierarchies(const pint_space *space, bool keep, pint_search_result *result,
                                    pint_error *error) {
    pint_arena arena = {0};
    pint_ranking *spare = PINT_NEW(&arena, pint_ranking, 2);
    *result = (pint_search_result){.design_gain = 1};
    return pint_leave(&arena,
                      spare ? search(space, keep, result, spare, error) : pint_no_memory(error));
}
