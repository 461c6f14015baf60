/* What a cycle does at one point in time. Values are nodes; Z is the value one point earlier. */
#include "methods/mgrit/propagator/realisation.h"

static int new_state(pint_draft *d, int rate, int space) {
    const int index = d->states < PINT_DRAFT_STATES ? d->states : 0;
    d->states++;
    d->drafted[index] = (struct pint_drafted_state){.rate = rate, .space = space};
    return index;
}

static int node_of(int index) { return PINT_FIRST_STATE + index; }

/* sum + coefficient·term */
static int add(pint_draft *d, int sum, int level, int coefficient, int term) {
    const bool unweighted = d->hierarchy->relax[level].weight == 1;
    if (term == PINT_ZERO_NODE || (unweighted && coefficient == PINT_ONE_MINUS_WEIGHT) ||
        d->states > PINT_DRAFT_STATES)
        return sum;
    if (sum == PINT_ZERO_NODE &&
        (coefficient == PINT_ONE || (unweighted && coefficient == PINT_WEIGHT)))
        return term;
    pint_operation *operations =
        pint_grow(d->arena, d->operations, (size_t)d->operation_count, sizeof *operations);
    if (!operations)
        return sum;
    operations[d->operation_count] =
        (pint_operation){sum, level * PINT_COEFFICIENT_KINDS + coefficient, term};
    d->operations = operations;
    return node_of(PINT_DRAFT_STATES) + d->operation_count++;
}

static int times(pint_draft *d, int level, int coefficient, int term) {
    return add(d, PINT_ZERO_NODE, level, coefficient, term);
}

/* Z·value on the points of level `rate`, for unknowns of level `space`. */
static int delayed(pint_draft *d, int rate, int space, int value) {
    const int held = new_state(d, rate, space);
    d->drafted[held].result = value;
    return node_of(held);
}

/* Σ λ^j·f over the interval that ends at this C-point. */
static int gathered(pint_draft *d, int level, int f) {
    const int sum = new_state(d, level, level);
    const int value = add(d, f, level, PINT_LAMBDA, node_of(sum));
    d->drafted[sum].result = d->kind == level ? value : PINT_ZERO_NODE;
    return value;
}

/* y = λ·Zy + f at F-points and on the coarsest level; `at_c_point` elsewhere. */
static int stepped(pint_draft *d, int level, int f, int at_c_point, bool is_result) {
    const int y = new_state(d, level, level);
    d->drafted[y].solves = level == d->hierarchy->levels - 1;
    d->drafted[y].interpolates = is_result;
    d->drafted[y].result =
        d->kind == level ? add(d, f, level, PINT_LAMBDA, node_of(y)) : at_c_point;
    return d->drafted[y].result;
}

/* (1 − w)·x + w·λ^m·Zx */
static int swept(pint_draft *d, int level, int x) {
    return add(d, times(d, level, PINT_ONE_MINUS_WEIGHT, x), level, PINT_WEIGHTED_POWER,
               delayed(d, level + 1, level, x));
}

static int restricted(pint_draft *d, int level, int x) {
    return pint_has_transfer(d->hierarchy, level) ? times(d, level, PINT_RESTRICT, x) : x;
}

/* x + P·(coarse − R·x) */
static int replaced(pint_draft *d, int level, int x, int coarse) {
    return pint_has_transfer(d->hierarchy, level)
               ? add(d, times(d, level, PINT_COMPLEMENT, x), level, PINT_PROLONG, coarse)
               : coarse;
}

/* An F-sweep and a C-sweep: (1 − w)·x + w·(λ^m·Zx + f_sum) */
static int relaxed(pint_draft *d, int level, int x, int f_sum) {
    return add(d, swept(d, level, x), level, PINT_WEIGHT, f_sum);
}

/* A C-sweep with no F-sweep before it: (1 − w)·x + w·(λ·Zx + f), with Z on this level's points. */
static int relaxed_first(pint_draft *d, int level, int x, int f) {
    const int earlier = delayed(d, level, level, x);
    const int kept = times(d, level, PINT_ONE_MINUS_WEIGHT, x);
    return add(d, add(d, kept, level, PINT_WEIGHTED_LAMBDA, earlier), level, PINT_WEIGHT, f);
}

static int visit(pint_draft *d, int level, int x, int f, bool f_cycle, bool is_result);

/* The values at C-points after a cycle on `level` from the guess x, for the right-hand side f
 * whose sum over the interval is `f_sum`. */
static int correct(pint_draft *d, int level, int x, int f, int f_sum, bool f_cycle,
                   bool is_result) {
    const pint_relaxation *relax = &d->hierarchy->relax[level];
    for (int sweep = 0; sweep < relax->sweeps; sweep++)
        x = sweep == 0 && relax->starts_with_c ? relaxed_first(d, level, x, f)
                                               : relaxed(d, level, x, f_sum);
    /* The coarse equation is (I − λ_next·Z)·y = f_sum + (λ^m − λ_next)·Zx. */
    const int coarse_f =
        add(d, restricted(d, level, f_sum), level, PINT_DEFECT, delayed(d, level + 1, level, x));
    return replaced(d, level, x,
                    visit(d, level + 1, restricted(d, level, x), coarse_f, f_cycle, is_result));
}

/* An F-cycle visits a level with an F-cycle and then a V-cycle. */
static int visit(pint_draft *d, int level, int x, int f, bool f_cycle, bool is_result) {
    if (level == d->hierarchy->levels - 1)
        return stepped(d, level, f, PINT_ZERO_NODE, is_result);
    const int f_sum = gathered(d, level, f);
    if (f_cycle)
        x = stepped(d, level, f, correct(d, level, x, f, f_sum, true, false), false);
    return stepped(d, level, f, correct(d, level, x, f, f_sum, false, is_result), is_result);
}

/* A correction from a zero guess, and the residual that it leaves. */
typedef struct correction {
    int value, residual;
} correction;

static correction visit_residual(pint_draft *d, int level, int residual, bool f_cycle);

static correction add_coarse_correction(pint_draft *d, int level, correction c, bool f_cycle) {
    const bool transfer = pint_has_transfer(d->hierarchy, level);
    const correction coarse =
        visit_residual(d, level + 1, restricted(d, level, c.residual), f_cycle);
    const int earlier = delayed(d, level + 1, level + 1, coarse.value);
    return (correction){add(d, c.value, level, transfer ? PINT_PROLONG : PINT_ONE, coarse.value),
                        add(d, replaced(d, level, c.residual, coarse.residual), level,
                            transfer ? PINT_RISE : PINT_DEFECT, earlier)};
}

/* The same at the C-points of `level`, given the residual there after F-relaxation. */
static correction correct_residual(pint_draft *d, int level, int own, int residual, bool f_cycle) {
    const pint_relaxation *relax = &d->hierarchy->relax[level];
    int value = PINT_ZERO_NODE;
    for (int sweep = 0; sweep < relax->sweeps; sweep++) {
        const bool before_f_sweep = sweep == 0 && relax->starts_with_c;
        value = add(d, value, level, PINT_WEIGHT, before_f_sweep ? own : residual);
        residual = before_f_sweep ? add(d, add(d, residual, level, PINT_MINUS_WEIGHT, own), level,
                                        PINT_WEIGHTED_POWER, delayed(d, level + 1, level, own))
                                  : swept(d, level, residual);
    }
    return add_coarse_correction(d, level, (correction){value, residual}, f_cycle);
}

static correction visit_residual(pint_draft *d, int level, int residual, bool f_cycle) {
    if (level == d->hierarchy->levels - 1)
        return (correction){stepped(d, level, residual, PINT_ZERO_NODE, false), PINT_ZERO_NODE};
    correction c = correct_residual(d, level, residual, gathered(d, level, residual), f_cycle);
    if (f_cycle) {
        /* The first cycle leaves a residual at C-points only. */
        const correction second = correct_residual(d, level, c.residual, c.residual, false);
        c = (correction){add(d, c.value, level, PINT_ONE, second.value), second.residual};
    }
    return (correction){stepped(d, level, residual, c.value, false),
                        d->kind == level ? PINT_ZERO_NODE : c.residual};
}

static int corrected_then_relaxed(pint_draft *d, int residual) {
    residual =
        add_coarse_correction(d, 0, (correction){PINT_ZERO_NODE, residual}, d->hierarchy->f_cycle)
            .residual;
    for (int sweep = 0; sweep < d->hierarchy->relax[0].sweeps; sweep++)
        residual = swept(d, 0, residual);
    return residual;
}

void pint_draft_step(pint_draft *d, pint_error_measure propagator, int repeats) {
    const bool f_cycle = d->hierarchy->f_cycle;
    int value = PINT_INPUT_NODE;
    for (int k = 1; k <= repeats && d->states <= PINT_DRAFT_STATES; k++)
        if (propagator == PINT_ERROR_PROPAGATOR)
            value = correct(d, 0, value, PINT_ZERO_NODE, PINT_ZERO_NODE, f_cycle, k == repeats);
        else if (propagator == PINT_RESIDUAL_PROPAGATOR)
            value = correct_residual(d, 0, value, value, f_cycle).residual;
        else
            value = corrected_then_relaxed(d, value);
    d->output = delayed(d, 1, 0, value) - PINT_FIRST_STATE;
    d->drafted[d->output].interpolates = true;
}
