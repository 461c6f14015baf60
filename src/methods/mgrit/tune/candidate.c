/* One setting: whether it is allowed, what it costs, and which of two is better. */
#include "core/random.h"
#include "methods/mgrit/tune/space.h"

enum { MOST_HALVED_DIRECTIONS = 4 };

static bool has_one_weight(const pint_hierarchy *h) { return !isnan(pint_common_weight(h)); }

static bool settle_grids(const pint_space *space, pint_candidate *c) {
    c->halvings = (space->free_halvings ? c->halvings : space->halvings) &
                  ((1U << (c->hierarchy.levels - 1)) - 1);
    const pint_blocks *blocks = space->analysed->blocks;
    c->hierarchy.transfers = c->halvings | (blocks ? blocks->transfers : 0);
    /* Without a C-sweep nothing damps the error that the coarse grid cannot hold. */
    if (c->hierarchy.transfers & 1 && !c->hierarchy.relax[0].sweeps && !space->fixed_relaxation)
        return false;
    /* The equation form rescales between the levels, as a transfer does. Then only relaxation ends
     * it, and where that is exact at once there is no first residual to stop by. */
    if (space->equation) {
        c->hierarchy.transfers = UINT32_MAX;
        if (!space->fixed_factors && pint_finite_termination(&c->hierarchy) <= 1)
            return false;
    }
    const int count = __builtin_popcount(c->halvings);
    return !space->free_halvings || (count <= __builtin_popcount(space->halvings) &&
                                     count * space->problem->model.dim <= MOST_HALVED_DIRECTIONS);
}

bool pint_settle_candidate(const pint_space *space, pint_candidate *c) {
    pint_hierarchy *h = &c->hierarchy;
    const pint_hierarchy *fixed = &space->fixed;
    if (h->levels < space->fewest_levels || h->levels > space->most_levels)
        return false;
    h->steps[0] = fixed->steps[0];
    int64_t span = 1;
    h->f_cycle = space->fixed_cycle ? fixed->f_cycle : h->f_cycle && h->levels > 2;
    for (int l = 0; l + 1 < h->levels; l++) {
        pint_relaxation *relax = &h->relax[l];
        if (space->fixed_factors)
            h->factor[l] = fixed->factor[l];
        if (space->doubling && h->factor[l] > 0)
            h->factor[l] = INT64_C(1) << lround(log2((double)h->factor[l]));
        if (space->fixed_relaxation)
            *relax = (pint_relaxation){fixed->relax[l].sweeps, fixed->relax[l].starts_with_c,
                                       relax->weight};
        if (space->fixed_weights || !relax->sweeps)
            relax->weight = fixed->relax[l].weight;
        if (h->factor[l] > h->steps[l] || (!space->fixed_factors && h->factor[l] < 2))
            return false;
        h->steps[l + 1] = h->steps[l] / h->factor[l];
        span *= h->factor[l];
    }
    if (space->doubling && span > space->longest_span)
        return false;
    return h->steps[0] / h->steps[h->levels - 1] <= PINT_MAX_COARSENING && settle_grids(space, c) &&
           (!space->solver || !space->solver->one_weight || has_one_weight(h));
}

/* A step costs in proportion to its unknowns. */
pint_machine pint_machine_of(const pint_space *space, const pint_candidate *c) {
    const pint_given_levels *given = &pint_unprojected(space->problem)->given;
    pint_machine machine = c->steppers->machine;
    double size = 1;
    for (int l = 1; l < c->hierarchy.levels; l++) {
        if (c->halvings >> (l - 1) & 1)
            size = ldexp(size, -space->problem->model.dim);
        if (l <= given->transfer_count)
            size *= (double)given->prolong[l - 1].width / given->prolong[l - 1].order;
        const double solves = c->fitted_costs[l] + c->designed[l].stages;
        if (solves > 0)
            machine.step[l] = solves * machine.step[0] / pint_method_cost(c->steppers->methods[0]) *
                              (space->level_cost[l] / space->level_cost[0]);
        machine.step[l] *= size;
    }
    return machine;
}

double pint_time_of(const pint_space *space, const pint_candidate *c, double iterations) {
    pint_machine own;
    const pint_machine *machine = &c->steppers->machine;
    if (c->halvings || space->problem->given.transfer_count || pint_is_designed(c) ||
        c->fitted_costs[1] > 0) {
        own = pint_machine_of(space, c);
        machine = &own;
    }
    return pint_mgrit_time(&c->hierarchy, machine, pint_cycle_time(&c->hierarchy, machine),
                           iterations);
}

int pint_iterations_within(double limit, double start, double cycle) {
    return (int)fmin(1e9, ceil((limit * (1 - 1e-9) - start) / cycle) - 1);
}

int pint_most_iterations(const pint_space *space, const pint_candidate *c, double limit) {
    const double start = pint_time_of(space, c, 0);
    return pint_iterations_within(limit, start, pint_time_of(space, c, 1) - start);
}

bool pint_is_designed(const pint_candidate *c) {
    for (int l = 1; l < c->hierarchy.levels; l++)
        if (c->designed[l].stages)
            return true;
    return false;
}

static int intricacy(const pint_candidate *c) {
    bool weighted = false;
    for (int l = 0; l + 1 < c->hierarchy.levels; l++)
        weighted |= pint_is_weighted(&c->hierarchy.relax[l]);
    return 4 * pint_is_designed(c) + 2 * !has_one_weight(&c->hierarchy) + weighted;
}

bool pint_is_better(const pint_candidate *a, const pint_candidate *b) {
    if (fabs(a->time - b->time) > 1e-12 * fmin(a->time, b->time))
        return a->time < b->time;
    return intricacy(a) == intricacy(b) ? a->estimate < b->estimate : intricacy(a) < intricacy(b);
}

static uint64_t mixed(uint64_t hash, uint64_t word) { return pint_scramble(hash ^ word); }

uint64_t pint_structure_of(const pint_space *space, const pint_candidate *c) {
    const pint_hierarchy *h = &c->hierarchy;
    uint64_t hash =
        mixed(1 + h->f_cycle, (uint64_t)c->halvings << 2 | (uint64_t)(c->fitted != NULL) << 40);
    for (int l = 0; l + 1 < h->levels; l++) {
        const int method = c->designed[l + 1].stages
                               ? c->designed[l + 1].stages
                               : 4 + (int)(c->steppers - space->stepper_choices);
        hash = mixed(mixed(hash, (uint64_t)h->factor[l]),
                     (uint64_t)(1000 * h->relax[l].weight) << 16 |
                         (uint64_t)(h->relax[l].sweeps << 8 | method));
    }
    return hash | 1;
}

void pint_enter_ranking(const pint_space *space, pint_ranking *r, int most,
                        const pint_candidate *c) {
    if (!isfinite(c->time) || (r->count >= most && !pint_is_better(c, &r->best[r->count - 1])))
        return;
    const uint64_t structure = pint_structure_of(space, c);
    int place = 0;
    while (place < r->count && pint_structure_of(space, &r->best[place]) != structure)
        place++;
    if (place < r->count && !pint_is_better(c, &r->best[place]))
        return;
    if (place == r->count)
        place = r->count < most ? r->count++ : r->count - 1;
    for (; place > 0 && pint_is_better(c, &r->best[place - 1]); place--)
        r->best[place] = r->best[place - 1];
    r->best[place] = *c;
}
