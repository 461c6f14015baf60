#include "methods/mgrit/tune/branch.h"

#include "methods/mgrit/tune/moves.h"

#include <omp.h>

enum { SHARED_WIDTH = 256 }; /* points of level 1 */
/* A choice is 8 for a halved grid, plus 0 for F, or 1 + 3·(sweeps − 1) + the weight. */
enum { HALVED = 8, CHOICES = 2 * HALVED };

static const double SLICE = 1e6; /* the work after which a task returns */

typedef struct brancher {
    pint_branching *b;
    pint_space any_depth;
    const pint_space *space;
    const pint_root *root;
    pint_prober *prober;
    pint_candidate c; /* the parent, or the child in hand */
    int level;        /* the parent's coarsest */
} brancher;

static void add_level(pint_candidate *c, int l, int64_t factor, int choice) {
    const int relaxation = choice % HALVED;
    c->hierarchy.levels = l + 2;
    c->hierarchy.factor[l] = factor;
    c->hierarchy.relax[l] =
        (pint_relaxation){(relaxation + 2) / 3, false, pint_searched_weights[(relaxation + 2) % 3]};
    c->halvings = (c->halvings & ((1U << l) - 1)) | (choice >= HALVED ? 1U : 0U) << l;
}

static bool is_offered(const pint_space *space, int l, int choice) {
    const int relaxation = choice % HALVED;
    const int sweeps = (relaxation + 2) / 3;
    if (choice >= HALVED && !space->free_halvings)
        return false;
    if (space->fixed_relaxation ? sweeps != 1 : sweeps > 1 + (l == 0))
        return false;
    const bool weighs =
        !space->fixed_weights && (!space->fixed_relaxation || space->fixed.relax[l].sweeps);
    return weighs || relaxation == 0 || relaxation % 3 == 1;
}

/* Two levels have no F-cycle, but what extends them has. */
static bool settle(brancher *w) {
    const uint32_t halvings = w->c.halvings;
    const bool allowed = pint_settle_candidate(&w->any_depth, &w->c);
    w->c.hierarchy.f_cycle = w->root->f_cycle;
    return allowed && (!w->space->free_halvings || w->c.halvings == halvings);
}

/* Returns its root. */
static const pint_root *grow(const pint_root *roots, const pint_node *node, pint_candidate *c) {
    if (!node->parent) {
        const pint_root *root = &roots[node->factor];
        *c = (pint_candidate){{1, .f_cycle = root->f_cycle}, .steppers = root->steppers};
        return root;
    }
    const pint_root *root = grow(roots, node->parent, c);
    add_level(c, c->hierarchy.levels - 1, node->factor, node->choice);
    return root;
}

static pint_extension extension_of(const brancher *w, int64_t least_factor) {
    const pint_space *space = w->space;
    const pint_hierarchy *h = &w->c.hierarchy;
    const int top = h->levels - 1;
    const pint_blocks *blocks = space->analysed->blocks;
    const uint32_t transfers = space->halvings | (blocks ? blocks->transfers : 0);
    if (space->fixed_factors && h->levels < space->most_levels)
        least_factor = space->fixed.factor[top];
    if (h->levels == space->most_levels || least_factor > h->steps[top])
        return (pint_extension){0};
    return (pint_extension){least_factor, transfers >> (space->free_halvings ? 0 : top)};
}

/* From the cheap bound to the sharp one, while it may beat the limit. */
static pint_status judge_alone(brancher *w, pint_node node, int least) {
    const pint_space *space = w->space;
    const pint_hierarchy *h = &w->c.hierarchy;
    if (h->levels < space->fewest_levels || (h->levels == 2 && h->f_cycle && !space->fixed_cycle))
        return PINT_OK;
    const pint_machine machine = pint_machine_of(space, &w->c);
    const int most = pint_iterations_within(w->b->limit, pint_mgrit_time(h, &machine, 0, 0),
                                            pint_cycle_time(h, &machine));
    const pint_extension alone = {0};
    if (h->steps[1] > 2 * SHARED_WIDTH)
        PINT_TRY(pint_raise_least(w->prober, &w->c, alone, PINT_SMALL_SAMPLE, SHARED_WIDTH / 2,
                                  most, &least));
    PINT_TRY(
        pint_raise_least(w->prober, &w->c, alone, PINT_SMALL_SAMPLE, PINT_OWN_WIDTH, most, &least));
    if (space->samples[PINT_LARGE_SAMPLE].count > space->samples[PINT_SMALL_SAMPLE].count)
        PINT_TRY(pint_raise_least(w->prober, &w->c, alone, PINT_LARGE_SAMPLE, PINT_OWN_WIDTH, most,
                                  &least));
    if (least <= most)
        w->b->children[w->b->count++] =
            (pint_child){node, {pint_time_of(space, &w->c, least), NULL, 0, least}};
    return PINT_OK;
}

/* The parent's bound holds for all its children, but is sharper for those of larger factors. */
static pint_status sharpen(brancher *w, int64_t factor, int most) {
    const pint_candidate child = w->c;
    w->c.hierarchy.levels--;
    settle(w);
    const pint_status status =
        pint_raise_least(w->prober, &w->c, extension_of(w, factor), PINT_SMALL_SAMPLE, SHARED_WIDTH,
                         most, &w->b->from.mark);
    w->c = child;
    return status;
}

/* *sharpened is the factor for which the parent was last probed. */
static pint_status judge(brancher *w, pint_node node, int64_t *sharpened) {
    pint_branching *b = w->b;
    const pint_hierarchy *h = &w->c.hierarchy;
    const pint_machine machine = pint_machine_of(w->space, &w->c);
    const double start = pint_mgrit_time(h, &machine, 0, 0);
    const double cycle = pint_least_cycle_time(&w->root->cheapest, h, &machine);
    const int most = pint_iterations_within(w->b->limit, start, cycle);
    w->prober->work += 100.0 * h->levels;
    if (b->from.mark <= most && w->level && 2 * node.factor >= 3 * *sharpened) {
        *sharpened = node.factor;
        PINT_TRY(sharpen(w, node.factor, most + 1));
    }
    int least = b->from.mark;
    if (least > most)
        return PINT_OK;
    b->tried++;
    const pint_extension below = extension_of(w, 2);
    if (below.least_factor)
        PINT_TRY(pint_raise_least(w->prober, &w->c, below, PINT_SMALL_SAMPLE, SHARED_WIDTH, most,
                                  &least));
    if (least > most)
        return PINT_OK;
    if (below.least_factor)
        b->children[b->count++] =
            (pint_child){node, {fmax(b->from.key, start + least * cycle), NULL, 2, least}};
    return judge_alone(w, node, least);
}

/* A cycle sweeps over the F-points once on the finest level, and twice on another. */
static bool may_pay(const brancher *w, int64_t factor, double above, double step) {
    const double cycle = above + (w->level ? 2 : 1) * (double)(factor - 1) * step;
    return w->b->from.mark * cycle < w->b->limit;
}

pint_candidate pint_candidate_of(const pint_space *space, const pint_root *roots,
                                 const pint_node *node) {
    pint_candidate c;
    grow(roots, node, &c);
    pint_settle_candidate(space, &c);
    return c;
}

pint_status pint_branch(const pint_space *space, void *item, double *work, pint_error *error) {
    (void)error;
    pint_branching *b = item;
    brancher w = {b, *space, space, .prober = &b->probers[omp_get_thread_num()]};
    w.any_depth.fewest_levels = 1;
    w.prober->work = 2000;
    w.root = grow(b->roots, b->from.parent, &w.c);
    settle(&w);
    const int l = w.level = w.c.hierarchy.levels - 1;
    const pint_machine machine = pint_machine_of(space, &w.c);
    double above = 0;
    for (int k = 0; k < l; k++)
        above += pint_level_path(&w.c.hierarchy, &machine, k).stepping;
    int64_t *factor = &b->from.number;
    int64_t last = space->fixed_factors ? 2 : w.c.hierarchy.steps[l];
    if (l == 0)
        last = pint_min(last, (INT64_MAX >> (__builtin_clzll((uint64_t)*factor) - 1)));
    for (int64_t sharpened = 2;
         *factor <= last && (space->fixed_factors || may_pay(&w, *factor, above, machine.step[l]));
         *factor += space->doubling ? *factor : 1) {
        *work = w.prober->work;
        if (*work > SLICE || b->count + 2 * CHOICES > PINT_MOST_CHILDREN)
            return PINT_OK;
        for (int choice = 0; choice < CHOICES; choice++) {
            if (!is_offered(space, l, choice))
                continue;
            add_level(&w.c, l, *factor, choice);
            if (settle(&w))
                PINT_TRY(judge(&w, (pint_node){b->from.parent, *factor, choice}, &sharpened));
        }
    }
    *work = w.prober->work;
    b->from.key = INFINITY;
    return PINT_OK;
}
