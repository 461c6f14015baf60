#include "methods/mgrit/tune/exhaust.h"

#include "core/host.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/tune/assess.h"
#include "methods/mgrit/tune/branch.h"
#include "methods/mgrit/tune/explore.h"
#include "methods/mgrit/tune/tasks.h"

/* A batch does not depend on the threads, and so neither does the result. */
enum { BATCH = 32, NODES_AT_ONCE = 1024, MOST_NODES = 1 << 21 };
/* With more steps, and a free choice, the default budget seldom sees the end. */
enum { MOST_STEPS = 8192 };
enum { LARGE_ORDER = 16 };

typedef struct tree {
    pint_arena arena;
    const pint_space *space;
    pint_ranking *ranking;
    pint_root *roots;
    pint_prober *probers;
    pint_branching *batch;
    pint_queue queue;
    pint_queue open_leaves; /* single hierarchies that no bound has ruled out */
    pint_node *nodes;
    int root_count, node_count;
    double work;
    double least_counted; /* the least time that the counts of the leaves allow */
} tree;

static double best_time(const tree *t) {
    return t->ranking->count ? t->ranking->best[0].time : INFINITY;
}

static const pint_node *keep_node(tree *t, pint_node node) {
    const int place = t->node_count++ % NODES_AT_ONCE;
    if (place == 0)
        t->nodes = PINT_NEW(&t->arena, pint_node, NODES_AT_ONCE);
    if (!t->nodes)
        return NULL;
    t->nodes[place] = node;
    return &t->nodes[place];
}

static pint_status begin(tree *t, pint_error *error) {
    const pint_space *space = t->space;
    const int threads = pint_threads_of(space->run);
    t->root_count = space->stepper_choice_count << !space->fixed_cycle;
    t->roots = PINT_NEW(&t->arena, pint_root, t->root_count);
    t->probers = PINT_NEW(&t->arena, pint_prober, threads);
    t->batch = PINT_NEW(&t->arena, pint_branching, BATCH);
    if (t->arena.failed)
        return pint_no_memory(error);
    for (int k = 0; k < threads; k++)
        PINT_TRY(pint_open_prober(&t->arena, space, &t->probers[k], error));
    for (int k = 0; k < t->root_count; k++) {
        pint_root *root = &t->roots[k];
        root->steppers = &space->stepper_choices[k % space->stepper_choice_count];
        root->f_cycle =
            space->fixed_cycle ? space->fixed.f_cycle : k >= space->stepper_choice_count;
    }
    return PINT_OK;
}

static void gather(tree *t, pint_branching *b) {
    t->ranking->tried += b->tried;
    if (isfinite(b->from.key))
        pint_enqueue(&t->arena, &t->queue, b->from);
    for (pint_child *child = b->children; child < b->children + b->count; child++) {
        child->entry.parent = keep_node(t, child->node);
        pint_enqueue(&t->arena, child->entry.number ? &t->queue : &t->open_leaves, child->entry);
    }
}

static pint_status count_leaf(tree *t, pint_error *error) {
    const pint_space *space = t->space;
    const pint_queue_entry entry = pint_dequeue(&t->open_leaves);
    pint_candidate c = pint_candidate_of(space, t->roots, entry.parent);
    const int most = pint_most_iterations(space, &c, best_time(t));
    bool decided = true;
    c.iterations = entry.mark;
    if (entry.mark <= most)
        PINT_TRY(pint_count_on_sample(space, &c, most, 1, &decided, &t->work, error));
    double least = c.iterations;
    if (decided && least <= most) {
        PINT_TRY(pint_count_on_all(space, &c, false, error));
        t->work += c.count.work + pint_norm_work(space, &c);
        c.estimate = c.iterations;
        least = isfinite(c.time) ? c.count.least : INFINITY;
        pint_enter_ranking(space, t->ranking, (int)pint_max(PINT_FINALISTS, t->ranking->count), &c);
    }
    t->least_counted = fmin(t->least_counted, pint_time_of(space, &c, least));
    return PINT_OK;
}

static pint_status branch(tree *t, pint_error *error) {
    int count = 0;
    for (; count < BATCH && pint_least_key(&t->queue) < best_time(t); count++) {
        pint_branching *b = &t->batch[count];
        b->roots = t->roots;
        b->probers = t->probers;
        b->limit = best_time(t);
        b->from = pint_dequeue(&t->queue);
        b->tried = b->count = 0;
    }
    PINT_TRY(pint_share_tasks(t->space, pint_branch, t->batch, sizeof *t->batch, count, &t->work,
                              error));
    for (int i = 0; i < count; i++)
        gather(t, &t->batch[i]);
    return PINT_OK;
}

static pint_status advance(tree *t, double done, pint_error *error) {
    PINT_TRY(pint_least_key(&t->open_leaves) < best_time(t) ? count_leaf(t, error)
                                                            : branch(t, error));
    return pint_report_progress(t->space->run, done, error);
}

static double least_open(const tree *t) {
    return fmin(pint_least_key(&t->queue), pint_least_key(&t->open_leaves));
}

static bool is_open(const tree *t, double budget) {
    return least_open(t) < best_time(t) && t->work < budget && t->node_count < MOST_NODES &&
           !t->arena.failed;
}

static pint_status add_root(tree *t, int number, pint_error *error) {
    const pint_node *node = keep_node(t, (pint_node){NULL, number, 0});
    if (t->arena.failed)
        return pint_no_memory(error);
    for (int bits = 1; bits == 1 || t->space->fixed.steps[0] >> bits; bits++)
        pint_enqueue(&t->arena, &t->queue, (pint_queue_entry){0, node, INT64_C(1) << bits, 1});
    pint_root *root = &t->roots[number];
    return pint_find_cheapest(&t->arena, t->space, root->steppers, root->f_cycle, &root->cheapest,
                              error);
}

static bool has_large_blocks(const pint_space *space) {
    return space->analysed->blocks && space->analysed->blocks->order[0] >= LARGE_ORDER;
}

/* The work that is left grows at least as this power of the gap between the best and the bound. */
static bool may_finish(const tree *t, double budget) {
    const double gap = best_time(t) / pint_least_key(&t->queue);
    if (t->space->fixed.steps[0] <= PINT_FEW_STEPS && !has_large_blocks(t->space))
        return true;
    return t->space->exhaustive || t->work < budget / 25 || t->work * pow(gap, 6) < budget;
}

static pint_status search_all(tree *t, double *least_time, pint_error *error) {
    const double budget = t->space->exhaustive ? PINT_EXHAUSTIVE_LIMIT : PINT_BRANCH_LIMIT;
    PINT_TRY(begin(t, error));
    for (int root = 0; root < t->root_count; root++)
        PINT_TRY(add_root(t, root, error));
    while (is_open(t, budget) && may_finish(t, budget))
        PINT_TRY(advance(t, fmax(t->work / budget, (double)t->node_count / MOST_NODES), error));
    *least_time = fmin(fmin(least_open(t), t->least_counted), best_time(t));
    return PINT_OK;
}

static pint_status close_tree(tree *t, pint_status status, pint_error *error) {
    return pint_leave(&t->arena,
                      status == PINT_OK && t->arena.failed ? pint_no_memory(error) : status);
}

/* On large blocks a single bound would take all of a short budget. */
static bool is_dear(const pint_space *space, const pint_ranking *ranking) {
    return has_large_blocks(space) && ranking->count &&
           !pint_is_quick_to_estimate(space, ranking->best);
}

bool pint_is_exhaustible(const pint_space *space, const pint_ranking *ranking) {
    const bool sample =
        space->fixed.steps[0] <= MOST_STEPS || space->most_levels <= 3 || space->fixed_factors;
    return space->exhaustive || (sample && !space->equation && !is_dear(space, ranking));
}

pint_status pint_exhaust(const pint_space *space, pint_ranking *ranking, double *least_time,
                         pint_error *error) {
    tree t = {.space = space, .ranking = ranking, .least_counted = INFINITY};
    return close_tree(&t, search_all(&t, least_time, error), error);
}
