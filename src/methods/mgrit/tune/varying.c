#include "methods/mgrit/tune/varying.h"

#include "core/host.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/powers.h"
#include "methods/mgrit/tune/by_solver.h"
#include "methods/mgrit/tune/moves.h"
#include "rehearsal/trajectory.h"

#include <stdlib.h>

enum { SAMPLE = 16, MOST_TRIED = 4096, LONGEST_ITERATION = 100, ROWS = 3, MOST_FINALISTS = 12 };

typedef struct searcher {
    pint_arena arena;
    const pint_space *space;
    pint_subset sample;
    pint_ranking *ranking;
    uint64_t tried[MOST_TRIED];
    int count;
    double work;
    pint_error *error;
} searcher;

/* What a propagator points to. */
typedef struct context {
    pint_arena arena;
    pint_spectrum view;
    pint_schedule schedule;
    pint_ladder ladder;
    pint_propagator e;
} context;

static pint_status open_context(const pint_space *space, const pint_candidate *c, context *s,
                                pint_error *error) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_method *const *methods = c->steppers->methods;
    *s = (context){.view = *space->analysed, *space->analysed->schedule};
    s->view.schedule = &s->schedule;
    if (s->schedule.trajectory)
        PINT_TRY(pint_linearise(&s->schedule, h->levels, h->factor, methods, error));
    PINT_TRY(pint_ladder_build(&s->arena, h->levels, methods[0] ? methods : NULL, h->factor,
                               &s->ladder, error));
    s->e = pint_propagator_of(&(pint_scan){&s->view, space->dt, &s->ladder, .run = space->run}, h);
    return pint_prepare_work(&s->arena, &s->e, error);
}

/* A step that is singular, or that fails, only rules the candidate out. */
static pint_status close_context(context *s, pint_candidate *c, pint_status status) {
    const bool unusable =
        status == PINT_BAD_DATA || status == PINT_BAD_USAGE || status == PINT_FAILED;
    if (unusable)
        c->time = INFINITY;
    return pint_leave(&s->arena, unusable ? PINT_OK : status);
}

/* Blocks at even distances in the logarithm of their eigenvalue. */
static pint_status choose_sample(searcher *s) {
    const pint_spectrum *all = s->space->analysed;
    s->sample = (pint_subset){all->count, NULL};
    if (all->count <= SAMPLE)
        return PINT_OK;
    s->sample = (pint_subset){0, PINT_NEW(&s->arena, int64_t, SAMPLE)};
    double *sizes = PINT_NEW(&s->arena, double, all->count);
    if (!sizes || !s->sample.blocks)
        return pint_no_memory(s->error);
    const double steps = (double)s->space->fixed.steps[0];
    for (int64_t i = 0; i < all->count; i++) {
        const double z = s->space->dt * cabs(pint_spectrum_mode(all, i));
        sizes[i] = isnan(z) ? (double)i : log(fmin(100, z + 0.1 / steps));
    }
    double least = INFINITY;
    double most = -INFINITY;
    for (int64_t i = 0; i < all->count; i++) {
        least = fmin(least, sizes[i]);
        most = fmax(most, sizes[i]);
    }
    bool taken[SAMPLE] = {0};
    for (int64_t i = 0; i < all->count; i++) {
        const int place = (int)((SAMPLE - 1) * (sizes[i] - least) / (most - least + 1e-9) + 0.5);
        if (!taken[place])
            s->sample.blocks[s->sample.count++] = i;
        taken[place] = true;
    }
    return PINT_OK;
}

static pint_status estimate(searcher *s, context *own, pint_candidate *c, int most) {
    PINT_TRY(open_context(s->space, c, own, s->error));
    pint_task task = {PINT_POWER_ITERATION_TASK, most, .gamma = s->space->tol};
    pint_peak length;
    PINT_TRY(pint_largest_figure(&own->e, task, s->sample, &length, s->error));
    task.power = (int)fmin(most, length.value + 1);
    s->work += pint_work_of(&own->e, task, s->sample.count);
    const double termination = pint_finite_termination(&c->hierarchy);
    c->estimate =
        length.value > most && most < termination - 1 ? INFINITY : fmin(length.value, termination);
    c->iterations = fmax(1, ceil(c->estimate));
    c->time = pint_time_of(s->space, c, c->iterations);
    return PINT_OK;
}

/* It is followed only while it could come near the best. */
static pint_status try_candidate(searcher *s, pint_candidate c) {
    const uint64_t structure = pint_structure_of(s->space, &c);
    for (int i = 0; i < s->count; i++)
        if (s->tried[i] == structure)
            return PINT_OK;
    const double limit = s->ranking->count ? 1.3 * s->ranking->best->time : INFINITY;
    const int most = (int)pint_min(LONGEST_ITERATION, pint_most_iterations(s->space, &c, limit));
    s->ranking->cut_short |= s->count == MOST_TRIED || s->work > PINT_VARYING_SEARCH_LIMIT;
    if (most < 1 || (s->ranking->cut_short && s->ranking->count) || s->count == MOST_TRIED)
        return PINT_OK;
    s->tried[s->count++] = structure;
    s->ranking->tried++;
    context own;
    PINT_TRY(close_context(&own, &c, estimate(s, &own, &c, most)));
    pint_enter_ranking(s->space, s->ranking, PINT_SHORTLIST, &c);
    return pint_report_progress(s->space->run, fmin(1, s->work / PINT_VARYING_SEARCH_LIMIT),
                                s->error);
}

static int by_time(const void *a, const void *b) {
    const double difference = ((const pint_candidate *)a)->time - ((const pint_candidate *)b)->time;
    return (difference > 0) - (difference < 0);
}

/* The seeds with cheap cycles first, and then the neighbours of the best few while that gains. */
static pint_status explore(searcher *s) {
    enum { LIKELY_ITERATIONS = 10, CLIMBED = 3 };
    const int total = pint_seed_count(s->space);
    pint_candidate *seeds = PINT_NEW(&s->arena, pint_candidate, total);
    if (!seeds)
        return pint_no_memory(s->error);
    int count = 0;
    for (int k = 0; k < total; k++)
        if (pint_seed(s->space, k, 0, &seeds[count])) {
            seeds[count].time = pint_time_of(s->space, &seeds[count], LIKELY_ITERATIONS);
            count++;
        }
    qsort(seeds, (size_t)count, sizeof *seeds, by_time);
    for (int k = 0; k < count; k++)
        PINT_TRY(try_candidate(s, seeds[k]));
    for (int before = -1; before < s->count;) {
        before = s->count;
        for (int i = 0; i < pint_min(CLIMBED, s->ranking->count); i++) {
            const pint_candidate from = s->ranking->best[i];
            for (int k = 0; k < pint_move_count(&from); k++) {
                pint_candidate c = from;
                if (pint_move(s->space, k, 0, &c, &(int){0}))
                    PINT_TRY(try_candidate(s, c));
            }
        }
    }
    return PINT_OK;
}

static pint_status count_on_all(const pint_space *space, context *own, pint_candidate *c,
                                pint_error *error) {
    PINT_TRY(open_context(space, c, own, error));
    const bool proves = !space->analysed->estimate;
    pint_norm_source source = PINT_BY_LANCZOS;
    PINT_TRY(proves ? pint_find_norm(own->e, (pint_norm_request){1, 0, PINT_RUNNERS_UP_LIMIT, true},
                                     &c->peak, &source, error)
                    : pint_largest_figure(&own->e, (pint_task){PINT_LANCZOS_TASK, .power = 1},
                                          pint_all_blocks(&own->e), &c->peak, error));
    c->factor = c->peak.value;
    if (space->solver)
        return PINT_OK;
    PINT_TRY(pint_count_iterations(own->e,
                                   (pint_count_request){space->tol, &c->peak,
                                                        .limit = PINT_VARYING_COUNT_LIMIT,
                                                        proves ? PINT_VARYING_COUNT_LIMIT : 0},
                                   &c->count, error));
    c->iterations = c->count.iterations;
    c->time = pint_time_of(space, c, c->iterations);
    return PINT_OK;
}

/* Without a solver, a nonlinear run must still get through XBraid's cycle. */
static pint_status rehearse(const pint_space *space, pint_candidate *c, pint_error *error) {
    pint_space by_xbraid = *space;
    pint_candidate run = *c;
    by_xbraid.solver = &pint_xbraid;
    const pint_forecast_options options = {
        .size = sizeof options,
        .steps = space->problem->changes.times ? 0 : c->hierarchy.steps[0],
        .tol = space->tol};
    PINT_TRY(pint_count_by_solver(&by_xbraid, &options, &run, 1, NULL, error));
    if (run.iterations > c->iterations + 2) { /* its log has two lines more than cycles */
        c->iterations = c->count.iterations = run.iterations - 2;
        c->time = pint_time_of(space, c, c->iterations);
    }
    return PINT_OK;
}

static pint_status confirm(searcher *s, const pint_forecast_options *options, pint_ranking *final) {
    const pint_space *space = s->space;
    for (int i = 0; i < pint_min(s->ranking->count, MOST_FINALISTS); i++) {
        pint_candidate c = s->ranking->best[i];
        if (final->count >= ROWS && (space->solver || c.time >= final->best->time))
            break;
        context own;
        if (space->solver)
            PINT_TRY(pint_count_by_solver(space, options, &c, 1, NULL, s->error));
        if (isfinite(c.time))
            PINT_TRY(close_context(&own, &c, count_on_all(space, &own, &c, s->error)));
        if (isfinite(c.time) && !space->solver && space->problem->changes.along_trajectory)
            PINT_TRY(rehearse(space, &c, s->error));
        pint_enter_ranking(space, final, PINT_FINALISTS, &c);
    }
    final->tried += s->ranking->tried;
    final->cut_short |= s->ranking->cut_short;
    return PINT_OK;
}

static pint_status search(const pint_space *space, const pint_forecast_options *options,
                          pint_ranking *final, searcher *s) {
    s->space = space;
    s->ranking = PINT_NEW(&s->arena, pint_ranking, 1);
    s->count = 0;
    s->work = 0;
    PINT_TRY(s->ranking ? choose_sample(s) : pint_no_memory(s->error));
    PINT_TRY(explore(s));
    return confirm(s, options, final);
}

pint_status pint_search_varying(const pint_space *space, const pint_forecast_options *options,
                                pint_ranking *ranking, pint_error *error) {
    searcher s = {.error = error};
    pint_space shallow = *space;
    pint_status status = search(space, options, ranking, &s);
    /* A linearisation can favour deep cycles that all fail far from the solution. */
    shallow.most_levels = shallow.fewest_levels;
    if (status == PINT_OK && ranking->count == 0 && shallow.most_levels < space->most_levels)
        status = search(&shallow, options, ranking, &s);
    return pint_leave(&s.arena, status);
}
