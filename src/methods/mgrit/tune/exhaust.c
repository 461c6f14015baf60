/* Every hierarchy in turn: one is left out, with all that extend it, only by a lower bound on
 * its time. */
#include "core/guest.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/design.h"
#include "methods/mgrit/tune/explore.h"
#include "methods/mgrit/tune/moves.h"

enum { BATCH = 64, MOST_TRIED = 400000 };

typedef struct chore {
    pint_candidate c;
    double most;
} chore;

typedef struct walker {
    const pint_space *space;
    pint_ranking *ranking;
    double limit; /* the best time that is confirmed */
    chore waiting[BATCH];
    int count, deepest;
    double work, budget;
    pint_error *error;
} walker;

/* A candidate whose estimate beats the limit is counted at once, so that the limit stays true. */
static pint_status do_chore(const pint_space *space, void *item, double *work, pint_error *error) {
    chore *own = item;
    pint_fit_levels(space, &own->c, PINT_MAX_LEVELS, work);
    PINT_TRY(pint_estimate(space, &own->c, own->most, 1, work, error));
    *work *= 1 + 2 * (own->c.iterations <= own->most);
    return own->c.iterations > own->most ? PINT_OK
                                         : pint_count_iterations(space, &own->c, PINT_FEW, 1,
                                                                 &(pint_run){.threads = 1}, error);
}

static pint_status flush(walker *w) {
    PINT_TRY(pint_share_chores(w->space, do_chore, w->waiting, sizeof *w->waiting, w->count,
                               &w->work, w->error));
    for (const chore *own = w->waiting; own < w->waiting + w->count; own++)
        if (own->c.iterations <= own->most) {
            w->limit = fmin(w->limit, own->c.time);
            pint_enter_ranking(w->space, w->ranking, PINT_SHORTLIST, &own->c);
        }
    w->ranking->tried += w->count;
    w->count = 0;
    return pint_report_progress(
        w->space->run, fmin(1, fmax(w->work / w->budget, (double)w->ranking->tried / MOST_TRIED)),
        w->error);
}

/* The first diagonal of E is the fine level's defect times its relaxation, whatever the levels
 * below do, and that of a power is its power. */
static double least_iterations(const pint_space *space, const pint_candidate *c) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_spectrum *modes = &space->samples[PINT_FEW];
    pint_arena scratch = {0};
    pint_ladder ladder;
    double entry = 0;
    const bool known =
        !h->transfers && !space->analysed->blocks && !pint_is_weighted(h->relax) &&
        !space->fixed_factors &&
        pint_ladder_build(&scratch, 2, c->lineup->methods, h->factor, &ladder, NULL) == PINT_OK &&
        !ladder.split;
    for (int64_t i = 0; known && i < modes->count; i++) {
        pint_level levels[2];
        if (pint_levels_at(&ladder, space->dt * pint_spectrum_mode(modes, i), levels) < 0)
            entry = fmax(entry, (double)(cabsl(levels->defect) *
                                         powl(cabsl(levels->power), h->relax[0].sweeps)));
    }
    pint_arena_free(&scratch);
    return fmax(1, fmin(pint_iterations_to(space->tol, entry), pint_finite_termination(h)));
}

static pint_status extend(walker *w, const pint_candidate *parent, double least);

static pint_status visit(walker *w, pint_candidate *c, double least) {
    pint_space any_depth = *w->space;
    any_depth.fewest_levels = 2;
    const pint_hierarchy asked = c->hierarchy;
    const uint32_t halvings = c->halvings;
    if (!pint_settle_candidate(&any_depth, c) ||
        (w->space->doubling &&
         c->hierarchy.factor[asked.levels - 2] != asked.factor[asked.levels - 2]) ||
        (w->space->free_halvings && c->halvings != halvings))
        return PINT_OK;
    const pint_machine machine = pint_machine_of(w->space, c);
    least = c->hierarchy.levels == 2 ? least_iterations(w->space, c) : least;
    if (pint_mgrit_time(&c->hierarchy, &machine, pint_cycle_time(&c->hierarchy, &machine, true),
                        least) >= w->limit)
        return PINT_OK;
    const double fixed = pint_time_of(w->space, c, 0);
    const double most =
        ceil((w->limit * (1 - 1e-9) - fixed) / (pint_time_of(w->space, c, 1) - fixed)) - 1;
    if (most >= least && c->hierarchy.levels == w->deepest &&
        (w->space->fixed_cycle || c->hierarchy.f_cycle == asked.f_cycle))
        w->waiting[w->count++] = (chore){*c, most};
    if (w->count == BATCH)
        PINT_TRY(flush(w));
    c->hierarchy.f_cycle = asked.f_cycle;
    return extend(w, c, least);
}

static pint_status extend(walker *w, const pint_candidate *parent, double least) {
    const pint_space *space = w->space;
    const int l = parent->hierarchy.levels - 1;
    const int64_t last = space->fixed_factors ? 2 : parent->hierarchy.steps[l];
    const int relaxations = space->fixed_relaxation ? 1 : 2 + (l == 0);
    for (int64_t factor = 2; factor <= pint_max(last, 2) && l + 1 < w->deepest; factor++)
        for (int choice = 0; choice < 3 * relaxations << space->free_halvings; choice++) {
            pint_candidate c = *parent;
            const int sweeps =
                space->fixed_relaxation ? space->fixed.relax[l].sweeps : choice / 3 % relaxations;
            w->work += l ? 1500 : 15000;
            if (w->ranking->tried > MOST_TRIED || w->work > w->budget)
                return PINT_OK;
            c.hierarchy.levels++;
            c.hierarchy.factor[l] = factor;
            c.hierarchy.relax[l] =
                (pint_relaxation){sweeps, false, pint_searched_weights[choice % 3]};
            c.halvings |= (choice >= 3 * relaxations ? 1U : 0U) << l;
            if (choice % 3 == 0 || (sweeps && !space->fixed_weights))
                PINT_TRY(visit(w, &c, least));
        }
    return PINT_OK;
}

static pint_status walk(walker *w) {
    const pint_space *space = w->space;
    for (int root = 0; root < space->lineup_count << !space->fixed_cycle; root++)
        PINT_TRY(extend(
            w,
            &(pint_candidate){{1, root >= space->lineup_count, .steps = {space->fixed.steps[0]}},
                              .lineup = &space->lineups[root % space->lineup_count]},
            1));
    return flush(w);
}

/* The shallow ones first, so that a budget leaves out only deep ones. */
pint_status pint_exhaust(const pint_space *space, double budget, pint_ranking *ranking,
                         pint_error *error) {
    pint_arena arena = {0};
    walker *w = PINT_NEW(&arena, walker, 1);
    if (!w)
        return pint_no_memory(error);
    *w = (walker){space, ranking, ranking->count ? ranking->best[0].time : INFINITY,
                  .budget = budget, .error = error};
    const int deepest = (int)pint_min(space->most_levels, 1 + ilogb((double)space->fixed.steps[0]));
    pint_status status = PINT_OK;
    for (w->deepest = space->fewest_levels;
         status == PINT_OK && w->deepest <= pint_max(deepest, space->fewest_levels) &&
         w->work <= budget;
         w->deepest++)
        status = walk(w);
    if (isinf(budget))
        ranking->cut_short = ranking->tried > MOST_TRIED;
    return pint_leave(&arena, status);
}
