/* The realisation of a cycle at one point in time, on the columns of a matrix of states. */
#ifndef PINT_METHODS_MGRIT_PROPAGATOR_POINTS_H
#define PINT_METHODS_MGRIT_PROPAGATOR_POINTS_H

#include "methods/mgrit/propagator/levels.h"

typedef struct wiring {
    const pint_hierarchy *hierarchy;
    const pint_realisation *realisation;
    group g;
} wiring;

static inline int size_of(const wiring *w, int state) {
    return w->g.level[w->realisation->space[state]][STEP].rows;
}

/* The first state of a state, or with step->states their number. */
static inline int offset_of(const wiring *w, int state) {
    int offset = 0;
    for (int r = 0; r < state; r++)
        offset += size_of(w, r);
    return offset;
}

static inline int port_offset(const wiring *w, const pint_step *step, int port) {
    int offset = 0;
    for (int p = 0; p < port; p++)
        offset += size_of(w, step->state_of[p]);
    return offset;
}

static inline mat operate(pint_stack *s, const wiring *w, const pint_operation *op,
                          const mat *nodes) {
    static const int slots[] = {[PINT_LAMBDA] = STEP,
                                [PINT_DEFECT] = DEFECT,
                                [PINT_WEIGHTED_POWER] = POWER,
                                [PINT_WEIGHTED_LAMBDA] = STEP,
                                [PINT_WEIGHT] = SLOTS,
                                [PINT_MINUS_WEIGHT] = SLOTS,
                                [PINT_ONE_MINUS_WEIGHT] = SLOTS,
                                [PINT_ONE] = SLOTS,
                                [PINT_RESTRICT] = RESTRICT,
                                [PINT_PROLONG] = PROLONG,
                                [PINT_COMPLEMENT] = COMPLEMENT,
                                [PINT_RISE] = RISE};
    const int level = op->coefficient / PINT_COEFFICIENT_KINDS;
    const int kind = op->coefficient % PINT_COEFFICIENT_KINDS;
    const double weight = w->hierarchy->relax[level].weight;
    const double less_one[PINT_COEFFICIENT_KINDS] = {[PINT_WEIGHTED_POWER] = weight - 1,
                                                     [PINT_WEIGHTED_LAMBDA] = weight - 1,
                                                     [PINT_WEIGHT] = weight - 1,
                                                     [PINT_MINUS_WEIGHT] = -weight - 1,
                                                     [PINT_ONE_MINUS_WEIGHT] = -weight};
    const mat term = nodes[op->term];
    if (!term.at)
        return nodes[op->sum];
    const mat by = slots[kind] == SLOTS ? term : w->g.level[level][slots[kind]];
    const mat result =
        nodes[op->sum].at ? copy(s, nodes[op->sum]) : zeros(s, by.rows, term.columns);
    if (slots[kind] == SLOTS)
        add(result, 1 + less_one[kind], term);
    else
        multiply_add(result, 1 + less_one[kind], by, term, PLAIN);
    return result;
}

/* The value of every node. Either argument may be absent, as is a node that is zero. */
static inline const mat *run_point(pint_stack *s, const wiring *w, const pint_step *step,
                                   mat states, mat input) {
    mat *nodes = PINT_PUSH(s, mat, w->realisation->nodes);
    nodes[PINT_ZERO_NODE] = (mat){0};
    nodes[PINT_INPUT_NODE] = input;
    for (int r = 0, offset = 0; r < step->states; offset += size_of(w, r++))
        nodes[PINT_FIRST_STATE + r] = states.at ? rows_of(states, offset, size_of(w, r)) : states;
    for (int k = 0; k < step->operation_count; k++)
        nodes[PINT_FIRST_STATE + w->realisation->states + k] =
            operate(s, w, &step->operations[k], nodes);
    return nodes;
}

static inline mat ports_after(pint_stack *s, const wiring *w, const pint_step *step, mat states,
                              mat input) {
    const mat *nodes = run_point(s, w, step, states, input);
    const mat ports =
        zeros(s, port_offset(w, step, step->ports), states.at ? states.columns : input.columns);
    for (int p = 0, offset = 0; p < step->ports; offset += size_of(w, step->state_of[p++])) {
        const mat value = nodes[step->result[step->state_of[p]]];
        if (value.at)
            set(rows_of(ports, offset, value.rows), 1, value);
    }
    return ports;
}

#endif
