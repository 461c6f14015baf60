#include "methods/mgrit/tune/moves.h"

#include <assert.h>

const double pint_searched_weights[] = {1, 1.3, 0.7};

enum { FIRST_FACTORS = 24, LATER_FACTORS = 7, PATTERNS = 5, SEED_DEPTHS = 12 };

int pint_seed_count(const pint_space *space) {
    return space->stepper_choice_count * FIRST_FACTORS * LATER_FACTORS * PATTERNS * SEED_DEPTHS *
           (1 + 4 * space->free_halvings);
}

static int take(int *number, int choices) {
    const int choice = *number % choices;
    *number /= choices;
    return choice;
}

/* The first factor is small, or leaves a few points to each processor, or a few in all. */
static int64_t first_factor(const pint_space *space, int choice) {
    static const int small[] = {2, 3, 4, 5, 6, 8, 11, 16, 23, 32, 64};
    const int64_t steps = space->fixed.steps[0];
    if (choice < (int)PINT_COUNT(small))
        return small[choice];
    choice -= (int)PINT_COUNT(small);
    if (choice < 6)
        return (pint_ceil_div(steps, space->stepper_choices->machine.processors) << 3) >> choice;
    if (choice < 8)
        return (int64_t)sqrt((double)(steps << (choice - 6) * 2));
    return steps / (choice - 7) / (choice > 10 ? 2 : 1);
}

bool pint_seed(const pint_space *space, int number, int stages, pint_candidate *c) {
    static const int later[] = {2, 3, 4, 5, 8, 12, 24};
    pint_hierarchy *h = &c->hierarchy;
    const pint_steppers *steppers =
        &space->stepper_choices[take(&number, space->stepper_choice_count)];
    const int levels = space->fewest_levels + take(&number, SEED_DEPTHS);
    if (levels > space->most_levels)
        return false;
    *c = (pint_candidate){.hierarchy.levels = levels, .steppers = steppers};
    h->factor[0] = first_factor(space, take(&number, FIRST_FACTORS));
    const int factor = later[take(&number, LATER_FACTORS)];
    const int pattern = take(&number, PATTERNS);
    c->halvings = (uint32_t[]){0, 1, 2, 3, 7}[number];
    for (int l = 0; l + 1 < h->levels && l + 1 < PINT_MAX_LEVELS; l++) {
        h->factor[l] = l ? factor : h->factor[0];
        /* F or FCF on the finest level and on the rest; or FCF on the first two alone. */
        h->relax[l] = (pint_relaxation){pattern == 4 ? l < 2 : pattern >> (l > 0) & 1, false, 1};
        c->designed[l + 1].stages = stages;
    }
    return pint_settle_candidate(space, c);
}

/* A coarsening is its factor, its relaxation and halving, and the stepper below it. */
static void copy_coarsening(pint_candidate *c, int from, int to) {
    c->hierarchy.factor[to] = c->hierarchy.factor[from];
    c->hierarchy.relax[to] = c->hierarchy.relax[from];
    c->designed[to + 1] = c->designed[from + 1];
    c->halvings = (c->halvings & ~(1U << to)) | (c->halvings >> from & 1) << to;
}

static void remove_coarsening(pint_candidate *c, int l) {
    for (c->hierarchy.levels--; l + 1 < c->hierarchy.levels; l++)
        copy_coarsening(c, l + 1, l);
}

static bool repeat_coarsening(pint_candidate *c, int l) {
    if (c->hierarchy.levels == PINT_MAX_LEVELS)
        return false;
    for (int k = c->hierarchy.levels++ - 1; k > l; k--)
        copy_coarsening(c, k - 1, k);
    c->halvings &= ~(2U << l);
    return true;
}

/* The least factor that leaves at most so many steps. */
static int64_t factor_for(int64_t steps, int64_t left) {
    return steps / (pint_max(left, 1) + 1) + 1;
}

/* What a move works on. */
typedef struct mover {
    const pint_space *space;
    pint_candidate *c;
    int level; /* for a move of one level */
    int most_stages;
    int first; /* the first level whose designed stepper no longer fits */
} mover;

enum { NEAR_FACTORS = 4, OTHER_FACTORS = 12 };

/* The near ones first, then those that leave one step or one round of processors more or less. */
static int64_t other_factor(const mover *m, int variant) {
    const pint_hierarchy *h = &m->c->hierarchy;
    const int l = m->level;
    const int64_t factor = h->factor[l];
    const int64_t processors = m->c->steppers->machine.processors;
    const int64_t share = pint_ceil_div(h->steps[l + 1], processors);
    const int64_t choices[OTHER_FACTORS] = {factor + 1,
                                            factor - 1,
                                            2 * factor,
                                            factor / 2,
                                            factor + 2 + factor / 5,
                                            factor - 2 - factor / 6,
                                            factor_for(h->steps[l], h->steps[l + 1]),
                                            factor_for(h->steps[l], h->steps[l + 1] - 1),
                                            factor_for(h->steps[l], h->steps[l + 1] + 1),
                                            factor_for(h->steps[l], share * processors),
                                            factor_for(h->steps[l], (share - 1) * processors),
                                            factor_for(h->steps[l], (share + 1) * processors)};
    return pint_max(1, choices[variant]);
}

static bool is_last(const mover *m) { return m->level + 2 == m->c->hierarchy.levels; }

static bool change_factor(mover *m, int variant) {
    m->c->hierarchy.factor[m->level] = other_factor(m, variant);
    return true;
}

/* The next factor makes up for it; the last variant swaps the two. */
static bool shift_factor(mover *m, int variant) {
    if (is_last(m))
        return false;
    int64_t *factor = m->c->hierarchy.factor + m->level;
    const int64_t both = factor[0] * factor[1];
    factor[0] = variant == NEAR_FACTORS ? factor[1] : other_factor(m, variant);
    factor[1] = (both + factor[0] / 2) / factor[0];
    return true;
}

static bool remove_level(mover *m, int merges) {
    int64_t *factor = m->c->hierarchy.factor + m->level;
    if (merges && is_last(m))
        return false;
    factor[1] *= merges ? factor[0] : 1;
    remove_coarsening(m->c, m->level);
    return true;
}

static bool split_level(mover *m, int variant) {
    int64_t *factor = m->c->hierarchy.factor + m->level;
    const int64_t whole = *factor;
    if (!repeat_coarsening(m->c, m->level))
        return false;
    factor[0] =
        pint_max(1, (int64_t[]){whole, 2, whole / 2, (int64_t)sqrt((double)whole)}[variant]);
    factor[1] = variant ? pint_ceil_div(whole, factor[0]) : 2;
    return true;
}

static bool set_sweeps(mover *m, int sweeps) {
    m->c->hierarchy.relax[m->level].sweeps = sweeps;
    return m->level == 0 || sweeps < 2;
}

static bool set_weight(mover *m, int variant) {
    pint_relaxation *relax = &m->c->hierarchy.relax[m->level];
    *relax =
        (pint_relaxation){(int)pint_max(1, relax->sweeps), false, pint_searched_weights[variant]};
    return true;
}

static bool toggle_halving(mover *m, int variant) {
    (void)variant;
    m->c->halvings ^= 1U << m->level;
    return true;
}

static bool set_stages(mover *m, int stages) {
    m->c->designed[m->level + 1].stages = stages;
    return stages <= m->most_stages;
}

/* With F-relaxation and a factor of 2 or 3, below a level that keeps its factor or lowers it. */
static bool insert_cheap_level(mover *m, int variant) {
    pint_hierarchy *h = &m->c->hierarchy;
    const int l = m->level;
    if (!repeat_coarsening(m->c, l))
        return false;
    h->relax[l + 1] = (pint_relaxation){0, false, 1};
    h->factor[l + 1] = 2 + variant % 2;
    h->factor[l] = pint_max(2, h->factor[l] - variant / 2);
    return true;
}

/* Seven factors, each with F and with FCF. */
static bool append_level(mover *m, int variant) {
    pint_hierarchy *h = &m->c->hierarchy;
    const int top = h->levels - 1;
    const int64_t n = h->steps[top];
    m->first = h->levels;
    if (!repeat_coarsening(m->c, top - 1))
        return false;
    h->factor[top] =
        (int64_t[]){2, 3, 4, 6, (int64_t)sqrt((double)n), n / 3 + 1, n / 2 + 1}[variant / 2];
    h->relax[top] = (pint_relaxation){variant % 2, false, 1};
    return true;
}

static bool toggle_cycle(mover *m, int variant) {
    (void)variant;
    m->c->hierarchy.f_cycle = !m->c->hierarchy.f_cycle;
    return true;
}

/* F or FCF on the finest level, and on the rest. */
static bool set_all_sweeps(mover *m, int variant) {
    for (int l = 0; l + 1 < m->c->hierarchy.levels; l++)
        m->c->hierarchy.relax[l].sweeps = l ? variant / 2 : variant % 2;
    return true;
}

static bool set_all_weights(mover *m, int variant) {
    for (int l = 0; l + 1 < m->c->hierarchy.levels; l++)
        m->c->hierarchy.relax[l].weight = pint_searched_weights[variant];
    return true;
}

static bool set_all_stages(mover *m, int stages) {
    for (int l = 1; l < m->c->hierarchy.levels; l++)
        m->c->designed[l].stages = (int)pint_min(m->most_stages, stages);
    return true;
}

static bool change_later_factors(mover *m, int raises) {
    for (int l = 1; l + 1 < m->c->hierarchy.levels; l++)
        m->c->hierarchy.factor[l] += raises ? 1 : -1;
    return true;
}

static bool change_steppers(mover *m, int variant) {
    const pint_steppers *all = m->space->stepper_choices;
    m->c->steppers = all + (m->c->steppers - all + 1 + variant) % m->space->stepper_choice_count;
    return true;
}

typedef struct move {
    bool (*apply)(mover *m, int variant); /* NULL ends a table */
    int variants;
} move;

static const move of_hierarchy[] = {{append_level, 14},
                                    {toggle_cycle, 1},
                                    {set_all_sweeps, 4},
                                    {set_all_weights, PINT_COUNT(pint_searched_weights)},
                                    {set_all_stages, 1 + PINT_MOST_SDIRK_STAGES},
                                    {change_later_factors, 2},
                                    {change_steppers, 8},
                                    {0}};

static const move of_level[] = {{change_factor, OTHER_FACTORS},
                                {shift_factor, NEAR_FACTORS + 1},
                                {remove_level, 2},
                                {split_level, 4},
                                {set_sweeps, 3},
                                {set_weight, PINT_COUNT(pint_searched_weights)},
                                {toggle_halving, 1},
                                {set_stages, 1 + PINT_MOST_SDIRK_STAGES},
                                {insert_cheap_level, 4},
                                {0}};

static int moves_in(const move *table) {
    int count = 0;
    for (; table->apply; table++)
        count += table->variants;
    assert(count > 0);
    return count;
}

int pint_move_count(const pint_candidate *c) {
    return moves_in(of_hierarchy) + moves_in(of_level) * (c->hierarchy.levels - 1);
}

bool pint_move(const pint_space *space, int number, int most_stages, pint_candidate *c,
               int *first) {
    mover m = {space, c, 0, most_stages, 1};
    const move *table = of_hierarchy;
    if (number >= moves_in(of_hierarchy)) {
        number -= moves_in(of_hierarchy);
        table = of_level;
        m.level = number / moves_in(of_level);
        m.first = m.level + 1;
        number %= moves_in(of_level);
    }
    for (; number >= table->variants; table++)
        number -= table->variants;
    const bool moved = table->apply(&m, number);
    *first = m.first;
    /* Only the finest level is searched with more than one C-sweep. */
    for (int l = 1; !space->fixed_relaxation && l + 1 < c->hierarchy.levels; l++)
        c->hierarchy.relax[l].sweeps = (int)pint_min(1, c->hierarchy.relax[l].sweeps);
    return moved && pint_settle_candidate(space, c);
}
