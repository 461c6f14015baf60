/* A hierarchy's time is at least that of its first levels, times its iterations; and adding a
 * level seldom saves iterations. So a shallow hierarchy, which is cheap to assess (two levels in
 * closed form), rules out all that extend it. The search runs on a few modes; the best that it
 * finds are confirmed on all. */
#include "methods/mgrit/tune/search.h"

#include "core/guest.h"

enum { BATCH = 16, SHORTLIST = 4 * PINT_FINALISTS, MOST_EXHAUSTIVE = 200000 };
static const double MOST_WORK = 3e4; /* in assessments of two levels */
static const double SAVING_BY_A_LEVEL =
    0.8; /* the share of its parent's iterations that one needs at least */
static const double POWER_BUDGET = 6e7;

typedef struct node {
    const struct node *parent;
    const pint_lineup *lineup;
    int levels;
    bool f_cycle;
    int64_t factor; /* of its last coarsening */
    pint_relaxation relax;
    double weight;                       /* of every level, unless fixed */
    double least_iterations, least_time; /* of it and all that extend it */
} node;

typedef struct searcher {
    pint_arena arena;
    const pint_space *space;
    node **heap; /* by least_time */
    size_t waiting, capacity;
    pint_candidate shortlist[SHORTLIST];
    int listed;
    double work;
    int64_t tried;
} searcher;

static pint_hierarchy hierarchy_of(const pint_space *space, const node *n) {
    pint_hierarchy h = {
        .levels = n->levels, .f_cycle = n->f_cycle, .steps = {space->fixed.steps[0]}};
    for (; n->levels > 1; n = n->parent) {
        h.factor[n->levels - 2] = n->factor;
        h.relax[n->levels - 2] = n->relax;
    }
    for (int l = 1; l < h.levels; l++)
        h.steps[l] = h.steps[l - 1] / h.factor[l - 1];
    return h;
}

static void push(searcher *s, const node *n) {
    node *copy = PINT_NEW(&s->arena, node, 1);
    node **heap = s->waiting < s->capacity
                      ? s->heap
                      : pint_grow(&s->arena, s->heap, s->capacity++, sizeof(node *));
    if (!copy || !heap)
        return;
    *copy = *n;
    s->heap = heap;
    size_t at = s->waiting++;
    for (; at > 0 && heap[(at - 1) / 2]->least_time > n->least_time; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = copy;
}

static node *pop(searcher *s) {
    node *top = s->heap[0];
    node *last = s->heap[--s->waiting];
    size_t at = 0;
    for (size_t child = 1; child < s->waiting; at = child, child = 2 * at + 1) {
        child +=
            child + 1 < s->waiting && s->heap[child + 1]->least_time < s->heap[child]->least_time;
        if (s->heap[child]->least_time >= last->least_time)
            break;
        s->heap[at] = s->heap[child];
    }
    s->heap[at] = last;
    return top;
}

static double threshold(const searcher *s) {
    return s->space->exhaustive || s->listed < PINT_FINALISTS
               ? INFINITY
               : s->shortlist[PINT_FINALISTS - 1].time;
}

/* Whatever follows the last level takes a chain of steps that is at least logarithmic. */
static void offer(searcher *s, node child) {
    const pint_hierarchy h = hierarchy_of(s->space, &child);
    const pint_machine *machine = &child.lineup->machine;
    const int top = h.levels - 1;
    const double rest = (double)h.steps[top];
    const double least_rest =
        (h.f_cycle ? top : 1) * fmin(machine->step[top], machine->step[PINT_MAX_LEVELS - 1]) *
        fmin(rest, fmax(3 * log2(rest) + 1, 2 * rest / (double)machine->processors));
    child.least_iterations = fmin(child.least_iterations, pint_finite_termination(&h));
    child.least_time = pint_mgrit_time(&h, machine, pint_cycle_time(&h, machine, true) + least_rest,
                                       child.least_iterations);
    if (h.steps[0] / h.steps[top] <= PINT_MAX_COARSENING && child.least_time < threshold(s))
        push(s, &child);
}

static void offer_relaxations(searcher *s, node child) {
    static const double weights[] = {1, 1.3, 0.7};
    const pint_space *space = s->space;
    const pint_relaxation *fixed = &space->fixed.relax[child.levels - 2];
    for (int sweeps = 0; sweeps <= (space->fixed_relaxation ? 0 : 1 + (child.levels == 2));
         sweeps++) {
        child.relax = space->fixed_relaxation ? *fixed : (pint_relaxation){.sweeps = sweeps};
        /* The first level with a C-sweep chooses the weight for all. */
        const bool chooses =
            child.relax.sweeps && child.parent->weight == 0 && !space->fixed_weights;
        for (size_t w = 0; w < (chooses ? PINT_COUNT(weights) : 1); w++) {
            child.weight = chooses ? weights[w] : child.parent->weight;
            const double own_weight = child.relax.sweeps ? child.weight : 1;
            child.relax.weight = space->fixed_weights ? fixed->weight : own_weight;
            child.f_cycle = child.parent->f_cycle;
            offer(s, child);
            child.f_cycle = true;
            if (child.levels == 3 && !space->fixed_cycle)
                offer(s, child);
        }
    }
}

/* Factors are powers of two, and the one that leaves a point to each processor. */
static void expand(searcher *s, const node *parent) {
    const pint_space *space = s->space;
    const int64_t steps = hierarchy_of(space, parent).steps[parent->levels - 1];
    node child = *parent;
    child.parent = parent;
    child.levels++;
    if (child.levels > space->most_levels)
        return;
    child.factor = space->fixed_factors ? space->fixed.factor[parent->levels - 1]
                                        : steps / parent->lineup->machine.processors;
    if (space->fixed_factors ? child.factor <= steps
                             : child.factor > 2 && (child.factor & (child.factor - 1)))
        offer_relaxations(s, child);
    for (child.factor = 2; !space->fixed_factors && child.factor <= steps; child.factor *= 2)
        offer_relaxations(s, child);
}

static bool is_better(const pint_candidate *a, const pint_candidate *b) {
    return a->time < b->time || (a->time == b->time && a->peak.value < b->peak.value);
}

static void insert(pint_candidate *list, int *count, int most, const pint_candidate *c) {
    int place = *count < most ? (*count)++ : most;
    for (; place > 0 && is_better(c, &list[place - 1]); place--)
        if (place < most)
            list[place] = list[place - 1];
    if (place < most)
        list[place] = *c;
}

static pint_status assess_batch(searcher *s, const pint_sweep *sweep, int threads,
                                pint_error *error) {
    node *nodes[BATCH];
    pint_candidate candidates[BATCH];
    pint_status statuses[BATCH];
    int count = 0;
    while (count < BATCH && s->waiting && s->heap[0]->least_time < threshold(s))
        nodes[count++] = pop(s);
#pragma omp parallel for schedule(dynamic) num_threads(threads)
    for (int i = 0; i < count; i++) {
        candidates[i] = (pint_candidate){.hierarchy = hierarchy_of(s->space, nodes[i]),
                                         .lineup = nodes[i]->lineup};
        const fenv_t arithmetic = pint_hold_arithmetic();
        statuses[i] = pint_assess(sweep, s->space->tol, 0, &candidates[i], NULL);
        fesetenv(&arithmetic);
    }
    for (int i = 0; i < count; i++) {
        if (statuses[i] != PINT_OK)
            return pint_assess(sweep, s->space->tol, 0, &candidates[i], error) == PINT_OK
                       ? pint_no_memory(error)
                       : statuses[i];
        s->tried++;
        s->work += pow(nodes[i]->levels - 1, nodes[i]->f_cycle ? 2.5 : 1.5);
        if (nodes[i]->levels >= s->space->fewest_levels && isfinite(candidates[i].time))
            insert(s->shortlist, &s->listed, SHORTLIST, &candidates[i]);
        nodes[i]->least_iterations =
            fmax(1, isinf(candidates[i].iterations)
                        ? 1
                        : round(SAVING_BY_A_LEVEL * candidates[i].iterations));
        expand(s, nodes[i]);
    }
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

static pint_status explore(searcher *s, const pint_spectrum *few, pint_ranking *ranking,
                           pint_error *error) {
    const pint_space *space = s->space;
    const pint_run *run = space->sweep.run;
    const pint_run alone = {.threads = 1, .vectors = run->vectors};
    const pint_sweep sweep = {space->exhaustive ? space->sweep.spectrum : few, space->sweep.dt,
                              NULL, NULL, &alone};
    node *roots = PINT_NEW(&s->arena, node, space->lineup_count);
    for (int i = 0; roots && i < space->lineup_count; i++) {
        roots[i] = (node){.lineup = &space->lineups[i],
                          .levels = 1,
                          .f_cycle = space->fixed.f_cycle,
                          .least_iterations = 1};
        expand(s, &roots[i]);
    }
    while (!s->arena.failed && s->waiting && s->heap[0]->least_time < threshold(s)) {
        if (space->exhaustive && s->tried + (int64_t)s->waiting > MOST_EXHAUSTIVE)
            return pint_bad_usage(error,
                                  "--search exhaustive: there are more than %d candidates; fix "
                                  "--levels, --relax or --weight",
                                  MOST_EXHAUSTIVE);
        ranking->cut_short =
            !space->exhaustive && s->work > MOST_WORK && (s->listed || s->work > 10 * MOST_WORK);
        if (ranking->cut_short)
            break;
        PINT_TRY(assess_batch(s, &sweep, pint_threads_of(run), error));
        PINT_TRY(pint_report_progress(run, fmin(1, s->work / MOST_WORK), error));
    }
    return s->arena.failed ? pint_no_memory(error) : PINT_OK;
}

static pint_status search(searcher *s, pint_ranking *ranking, pint_error *error) {
    const pint_space *space = s->space;
    pint_spectrum few;
    PINT_TRY(pint_pick_representatives(&s->arena, &space->sweep, &few, error));
    PINT_TRY(explore(s, &few, ranking, error));
    ranking->tried = s->tried;
    pint_candidate confirmed[PINT_FINALISTS];
    int count = 0;
    for (int i = 0; i < s->listed &&
                    (count < PINT_FINALISTS || is_better(&s->shortlist[i], &confirmed[count - 1]));
         i++) {
        PINT_TRY(pint_assess(&space->sweep, space->tol, 0, &s->shortlist[i], error));
        insert(confirmed, &count, PINT_FINALISTS, &s->shortlist[i]);
    }
    pint_sweep sweep = space->sweep;
    sweep.spectrum = &few;
    few.count++;
    for (int i = 0; i < count; i++) {
        const double complex worst =
            isfinite(cabs(confirmed[i].peak.at)) ? confirmed[i].peak.at : 0;
        few.re[few.count - 1] = creal(worst);
        few.im[few.count - 1] = cimag(worst);
        if (isfinite(confirmed[i].peak.value))
            PINT_TRY(pint_assess(&sweep, space->tol, POWER_BUDGET, &confirmed[i], error));
        insert(ranking->best, &ranking->count, PINT_FINALISTS, &confirmed[i]);
    }
    return PINT_OK;
}

pint_status pint_search_hierarchies(const pint_space *space, pint_ranking *ranking,
                                    pint_error *error) {
    searcher s = {.space = space};
    *ranking = (pint_ranking){0};
    return pint_leave(&s.arena, search(&s, ranking, error));
}
