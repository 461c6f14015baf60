/* Best first. A candidate waits under an optimistic time from its cost alone, then under one from
 * its quick rate, and is only then estimated. One that comes near the best so far has its
 * neighbours join the queue. */
#include "methods/mgrit/tune/explore.h"

#include "core/hash_table.h"
#include "core/host.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/design.h"
#include "methods/mgrit/tune/moves.h"
#include "methods/mgrit/tune/queue.h"
#include "methods/mgrit/tune/tasks.h"

#include <string.h>

/* A batch does not depend on the threads, and so neither does the result. An estimate takes the
 * room of RATED_AT_ONCE entries that are only rated. */
enum { BATCH = 16, RATED_AT_ONCE = 8, OFFERS_AT_ONCE = 48 };

static const double WORTH_TRYING = 1.12; /* times the best time */
static const double STEPPING_STONE = 1.3;

/* An entry's parent is a candidate, or NULL for a seed. It is marked once it is rated. */
typedef struct explorer {
    pint_arena arena;
    const pint_space *space;
    pint_expedition how;
    pint_ranking *ranking;
    pint_queue queue;
    pint_hash_table seen;  /* the structures that the search has met */
    struct offers *offers; /* [PINT_MOST_TASKS_AT_ONCE] */
    int waiting;           /* of the offers, which are not yet priced */
    struct task *tasks;    /* [BATCH] */
    double work, work_at_last_gain;
} explorer;

/* One entry to estimate, or a few to rate. */
typedef struct task {
    _Alignas(64) const explorer *e;
    int count;
    pint_queue_entry entries[RATED_AT_ONCE];
    pint_candidate estimated;
} task;

static bool is_new(explorer *e, uint64_t structure) {
    const int64_t next = (int64_t)e->seen.count;
    return pint_hash_table_add(&e->arena, &e->seen, structure, next) == next;
}

static double best_time(const explorer *e) {
    return e->ranking->count ? e->ranking->best[0].time : INFINITY;
}

/* Until there is a row for each finalist, anything is worth trying. */
static double threshold(const explorer *e) {
    return e->ranking->count < PINT_FINALISTS ? INFINITY : WORTH_TRYING * best_time(e);
}

static bool make(const explorer *e, pint_queue_entry n, pint_candidate *c, int *first) {
    *first = 1;
    if (!n.parent)
        return pint_seed(e->space, (int)n.number / 2,
                         n.number % 2 ? e->how.most_stages - 1 : e->how.most_stages > 0, c);
    *c = *(const pint_candidate *)n.parent;
    return pint_move(e->space, (int)n.number, e->how.most_stages, c, first);
}

static double optimistic_time(const explorer *e, const pint_candidate *c, double iterations) {
    return pint_time_of(e->space, c,
                        fmax(1, fmin(iterations, pint_finite_termination(&c->hierarchy))));
}

/* Some seeds, or moves from one parent. */
typedef struct offers {
    _Alignas(64) const explorer *e;
    const pint_candidate *parent;
    int first, end, stride;
    int count; /* of those that may be worth trying */
    pint_queue_entry entries[OFFERS_AT_ONCE];
    uint64_t structures[OFFERS_AT_ONCE];
} offers;

static pint_status price_offers(const pint_space *space, void *item, double *work,
                                pint_error *error) {
    (void)error;
    offers *o = item;
    o->count = 0;
    for (int number = o->first; number < o->end; number += o->stride) {
        pint_candidate c;
        pint_queue_entry n = {0, o->parent, number, false};
        if (!make(o->e, n, &c, &(int){0}))
            continue;
        n.key = optimistic_time(o->e, &c, o->parent ? 0.7 * o->parent->estimate : 3);
        *work += 1500;
        if (n.key < threshold(o->e)) {
            o->structures[o->count] = pint_structure_of(space, &c);
            o->entries[o->count++] = n;
        }
    }
    return PINT_OK;
}

static void take_offers(explorer *e) {
    if (e->waiting == 0)
        return;
    pint_share_tasks(e->space, price_offers, e->offers, sizeof *e->offers, e->waiting, &e->work,
                     NULL);
    for (const offers *o = e->offers; o < e->offers + e->waiting; o++)
        for (int i = 0; i < o->count; i++)
            if (is_new(e, o->structures[i]))
                pint_enqueue(&e->arena, &e->queue, o->entries[i]);
    e->waiting = 0;
}

static void offer(explorer *e, const pint_candidate *parent, int end, int stride) {
    for (int first = 0; first < end;) {
        offers *o = &e->offers[e->waiting++];
        o->e = e;
        o->parent = parent;
        o->stride = stride;
        o->first = first;
        o->end = first = (int)pint_min(end, first + (int64_t)OFFERS_AT_ONCE * stride);
        if (e->waiting == PINT_MOST_TASKS_AT_ONCE)
            take_offers(e);
    }
}

static void branch_from(explorer *e, const pint_candidate *c) {
    pint_candidate *parent = PINT_NEW(&e->arena, pint_candidate, 1);
    if (!parent)
        return;
    *parent = *c;
    offer(e, parent, pint_move_count(c), 1);
}

/* The rate is a bound, and may be above 1 for a good candidate; this grows with it all the same. */
static double slowness(double rate) { return 1 / log1p(1 / rate); }

static void make_fitted(const explorer *e, pint_queue_entry entry, pint_candidate *c,
                        double *work) {
    int first = 1;
    make(e, entry, c, &first);
    pint_fit_levels(e->space, c, first, work);
}

static void rate(const explorer *e, pint_queue_entry *entry, double *work) {
    const pint_candidate *parent = entry->parent;
    pint_candidate c;
    make_fitted(e, *entry, &c, work);
    const double alone = -log(e->space->tol) * slowness(c.rate);
    const double by_parent =
        parent ? parent->estimate * slowness(c.rate) / slowness(parent->rate) : INFINITY;
    double optimistic = parent ? fmin(fmin(alone, 2 * parent->estimate),
                                      sqrt(by_parent * fmin(by_parent, parent->estimate)))
                               : 0.85 * fmin(alone, 60);
    /* With F-relaxation alone the parasitic part of a pair lingers, which the rate does not see. */
    if (!parent && pint_has_pairs(&c) && c.hierarchy.relax[0].sweeps == 0)
        optimistic = fmax(optimistic, 50);
    if (parent && (e->how.local || e->space->fixed.steps[0] <= PINT_FEW_STEPS))
        optimistic = fmin(optimistic, parent->estimate);
    /* The rate knows nothing of coarser grids, each of which slows it and is dear to judge. */
    const int grids = parent ? 0 : __builtin_popcount(c.halvings);
    entry->key = optimistic_time(e, &c, 0.97 * optimistic) * (1 + 0.25 * fmax(0, grids - 1));
}

static pint_status estimate(const explorer *e, pint_queue_entry entry, pint_candidate *c,
                            double *work, pint_error *error) {
    const pint_space *space = e->space;
    make_fitted(e, entry, c, work);
    const double fixed = pint_time_of(space, c, 0);
    const double most = (fmin((e->how.local ? 1.1 : STEPPING_STONE) * threshold(e) / WORTH_TRYING,
                              4 * best_time(e)) -
                         fixed) /
                        (pint_time_of(space, c, 1) - fixed);
    return pint_estimate(space, c, fmax(1, ceil(most)), 1, work, error);
}

static pint_status do_task(const pint_space *space, void *item, double *work, pint_error *error) {
    (void)space;
    task *own = item;
    if (own->entries->mark)
        return estimate(own->e, *own->entries, &own->estimated, work, error);
    for (int i = 0; i < own->count; i++)
        rate(own->e, &own->entries[i], work);
    return PINT_OK;
}

/* Estimates come first, so that the short tasks even out the threads' shares. Rating a design
 * means fitting it, which is a task in itself. */
static int deal_tasks(explorer *e) {
    const int at_once = e->how.most_stages ? 1 : RATED_AT_ONCE;
    pint_queue_entry unrated[BATCH * RATED_AT_ONCE];
    int count = 0;
    int waiting = 0;
    while (count + pint_ceil_div(waiting, at_once) < BATCH &&
           pint_least_key(&e->queue) < threshold(e)) {
        const pint_queue_entry entry = pint_dequeue(&e->queue);
        if (entry.mark) {
            e->tasks[count].count = 1;
            e->tasks[count++].entries[0] = entry;
        } else {
            unrated[waiting++] = entry;
        }
    }
    for (int first = 0; first < waiting; first += at_once) {
        task *own = &e->tasks[count++];
        own->count = (int)pint_min(at_once, waiting - first);
        memcpy(own->entries, unrated + first, (size_t)own->count * sizeof *unrated);
    }
    return count;
}

static void take_estimate(explorer *e, const pint_candidate *c) {
    e->ranking->tried++;
    if (c->time < 0.995 * best_time(e))
        e->work_at_last_gain = e->work;
    pint_enter_ranking(e->space, e->ranking, PINT_SHORTLIST, c);
    const double reach = e->how.local ? 1 : STEPPING_STONE;
    if (pint_time_of(e->space, c, c->estimate) < reach * best_time(e) &&
        c->time < 1.5 * best_time(e))
        branch_from(e, c);
}

static pint_status do_batch(explorer *e, pint_error *error) {
    const int count = deal_tasks(e);
    PINT_TRY(
        pint_share_tasks(e->space, do_task, e->tasks, sizeof *e->tasks, count, &e->work, error));
    for (task *own = e->tasks; own < e->tasks + count; own++)
        for (pint_queue_entry *entry = own->entries; entry < own->entries + own->count; entry++) {
            if (entry->mark) {
                take_estimate(e, &own->estimated);
            } else {
                entry->mark = true;
                pint_enqueue(&e->arena, &e->queue, *entry);
            }
        }
    take_offers(e);
    return e->arena.failed ? pint_no_memory(error) : PINT_OK;
}

static pint_status explore(explorer *e, pint_error *error) {
    e->offers = PINT_NEW(&e->arena, offers, PINT_MOST_TASKS_AT_ONCE);
    e->tasks = PINT_NEW(&e->arena, task, BATCH);
    if (!e->offers || !e->tasks)
        return pint_no_memory(error);
    for (int i = 0; i < BATCH; i++)
        e->tasks[i].e = e;
    for (int i = 0; i < e->ranking->count; i++)
        is_new(e, pint_structure_of(e->space, &e->ranking->best[i]));
    for (int i = 0; i < pint_min(e->ranking->count, e->how.local ? 3 : 2 * (int64_t)PINT_FINALISTS);
         i++)
        branch_from(e, &e->ranking->best[i]);
    const int seeds = e->how.seeded ? 2 * pint_seed_count(e->space) : 0;
    const int stride = e->how.most_stages > 2 ? 1 : 2;
    /* On few steps of modes, branch and bound soon finds what this search misses. */
    const bool alone = e->how.most_stages || e->space->analysed->blocks;
    const double patience =
        e->how.budget / (alone && e->space->fixed.steps[0] <= PINT_FEW_STEPS ? 2 : 10);
    offer(e, NULL, seeds, stride);
    take_offers(e);
    while (pint_least_key(&e->queue) < threshold(e) && !e->arena.failed) {
        const bool stalled = e->work > patience + 2 * e->work_at_last_gain;
        const bool spent = e->work > e->how.budget * (e->ranking->count ? 1 : 10);
        if (spent || (stalled && e->ranking->count)) {
            e->ranking->cut_short |= spent && e->work < 1.3 * e->work_at_last_gain;
            break;
        }
        PINT_TRY(do_batch(e, error));
        PINT_TRY(pint_report_progress(e->space->run, fmin(1, e->work / e->how.budget), error));
    }
    return e->arena.failed ? pint_no_memory(error) : PINT_OK;
}

pint_status pint_explore(const pint_space *space, pint_expedition how, pint_ranking *ranking,
                         pint_error *error) {
    explorer e = {.space = space, .how = how, .ranking = ranking};
    return pint_leave(&e.arena, explore(&e, error));
}
