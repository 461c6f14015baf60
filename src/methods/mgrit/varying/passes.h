/* The cycle's realisation, run through time with each point's own coefficients: forwards, backwards
 * for the adjoint, and on a covariance for the bounded-real test. */
#ifndef PINT_METHODS_MGRIT_VARYING_PASSES_H
#define PINT_METHODS_MGRIT_VARYING_PASSES_H

#include "methods/mgrit/varying/tables.h"

/* A node is n by `columns`. Those of the states carry from one point to the next. */
typedef struct machine {
    const tables *t;
    const pint_realisation *r;
    bool majorises; /* the tables hold norms, so the weights lose their signs */
    vreal *nodes, *staged;
    uint32_t index[PINT_MAX_LEVELS]; /* of the point in hand, on the levels that it lies on */
} machine;

static inline machine machine_for(pint_stack *stack, const tables *t, const pint_realisation *r,
                                  int columns) {
    return (machine){t, r, .nodes = zeros(stack, t->n * columns, r->nodes).at,
                     .staged = unset(stack, t->n * columns, r->states).at};
}

LANES_INLINE const pint_step *go_to(machine *m, int64_t point) {
    const pint_hierarchy *h = m->t->h;
    int kind = 1;
    m->index[1] = (uint32_t)point;
    for (; kind < m->r->top && m->index[kind] % (uint32_t)h->factor[kind] == 0; kind++)
        m->index[kind + 1] = m->index[kind] / (uint32_t)h->factor[kind];
    return &m->r->steps[kind];
}

/* A weight times a matrix; or times the identity, if that is NULL. */
typedef struct coefficient {
    lane weight;
    vreal *matrix;
} coefficient;

LANES_INLINE coefficient coefficient_of(const machine *m, int n, int number) {
    const int l = number / PINT_COEFFICIENT_KINDS;
    const mat *own = m->t->of[l];
    const lane w = m->t->h->relax[l].weight;
    const ptrdiff_t size = (ptrdiff_t)n * n;
    switch (number % PINT_COEFFICIENT_KINDS) {
    case PINT_LAMBDA:
        return (coefficient){1, own[STEP].at + m->index[l] * size};
    case PINT_DEFECT:
        return (coefficient){1, own[DEFECT].at + m->index[l + 1] * size};
    case PINT_WEIGHTED_POWER:
        return (coefficient){w, own[POWER].at + m->index[l + 1] * size};
    case PINT_WEIGHTED_LAMBDA:
        return (coefficient){w, own[STEP].at + m->index[l] * size};
    case PINT_WEIGHT:
        return (coefficient){w, NULL};
    case PINT_MINUS_WEIGHT:
        return (coefficient){-w, NULL};
    case PINT_ONE_MINUS_WEIGHT:
        return (coefficient){1 - w, NULL};
    case PINT_RESTRICT:
        return (coefficient){1, own[RESTRICT].at};
    case PINT_PROLONG:
        return (coefficient){1, own[PROLONG].at};
    case PINT_COMPLEMENT:
        return (coefficient){1, own[COMPLEMENT].at};
    case PINT_RISE:
        return (coefficient){1, own[RISE].at + m->index[l + 1] * size};
    default:
        return (coefficient){1, NULL};
    }
}

/* to += c·from, or its transpose. */
LANES_INLINE void accumulate(const machine *m, int n, int columns, int number, int how, vreal *from,
                             vreal *to) {
    const coefficient c = coefficient_of(m, n, number);
    const lane weight = m->majorises ? fabs(c.weight) : c.weight;
    if (c.matrix && n > 1) {
        multiply_add((mat){n, columns, n, to}, weight, (mat){n, n, n, c.matrix},
                     (mat){n, columns, n, from}, how);
        return;
    }
    const vreal factor = c.matrix ? weight * *c.matrix : vsplat(weight);
    for (int i = 0; i < n * columns; i++)
        to[i] += factor * from[i];
}

LANES_INLINE void move_node(ptrdiff_t size, const vreal *from, vreal *to) {
    for (ptrdiff_t i = 0; i < size; i++)
        to[i] = from[i];
}

/* The states and the input are in their nodes; the new states replace the old. */
LANES_INLINE void advance(const machine *m, int n, int columns, const pint_step *step) {
    const ptrdiff_t size = (ptrdiff_t)n * columns;
    vreal *result = m->nodes + (PINT_FIRST_STATE + m->r->states) * size;
    for (const pint_operation *o = step->operations; o < step->operations + step->operation_count;
         o++, result += size) {
        move_node(size, m->nodes + o->sum * size, result);
        accumulate(m, n, columns, o->coefficient, PLAIN, m->nodes + o->term * size, result);
    }
    for (int s = 0; s < step->states; s++)
        move_node(size, m->nodes + step->result[s] * size, m->staged + s * size);
    move_node(step->states * size, m->staged, m->nodes + PINT_FIRST_STATE * size);
}

/* The transpose of that, on one vector. */
LANES_INLINE void retreat(const machine *m, int n, const pint_step *step) {
    vreal *states = m->nodes + (ptrdiff_t)PINT_FIRST_STATE * n;
    vreal *results = states + (ptrdiff_t)m->r->states * n;
    move_node((ptrdiff_t)step->states * n, states, m->staged);
    clear((mat){(PINT_FIRST_STATE + step->states) * n, 1, 0, m->nodes});
    clear((mat){step->operation_count * n, 1, 0, results});
    for (int s = 0; s < step->states; s++)
        for (int i = 0; i < n; i++)
            m->nodes[step->result[s] * n + i] += m->staged[s * n + i];
    for (ptrdiff_t k = step->operation_count; k-- > 0;) {
        const pint_operation *o = &step->operations[k];
        for (int i = 0; i < n; i++)
            m->nodes[o->sum * n + i] += results[k * n + i];
        accumulate(m, n, 1, o->coefficient, FIRST_TRANSPOSED, results + k * n,
                   m->nodes + (ptrdiff_t)o->term * n);
    }
}

LANES_INLINE void pass_of_order(machine *m, int n, int how, mat x) {
    vreal *input = m->nodes + (ptrdiff_t)PINT_INPUT_NODE * n;
    vreal *output = m->nodes + (ptrdiff_t)(PINT_FIRST_STATE + m->r->output) * n;
    clear((mat){m->r->nodes * n, 1, 0, m->nodes});
    for (int j = 0; how == PLAIN && j < x.columns; j++) {
        move_node(n, &CELL(x, 0, j), input);
        advance(m, n, 1, go_to(m, j));
        move_node(n, output, &CELL(x, 0, j));
    }
    for (int j = x.columns; how != PLAIN && j-- > 0;) {
        for (int i = 0; i < n; i++)
            output[i] += CELL(x, i, j);
        retreat(m, n, go_to(m, j));
        move_node(n, input, &CELL(x, 0, j));
    }
}

/* x ← E·x, or Eᵀ·x, with a column for each point of level 1. */
static inline void apply_cycle(machine *m, int how, mat x) {
    if (MATRIX_SPECIALISES && x.rows == 1)
        pass_of_order(m, 1, how, x);
    else
        pass_of_order(m, x.rows, how, x);
}

/* The rows of g that the step changes, times its transition. With `response` it has no states, and
 * the identity as its input. */
static inline void advance_rows(const machine *m, const pint_step *step, bool response, mat g) {
    const int n = m->t->n;
    const ptrdiff_t size = (ptrdiff_t)n * g.columns;
    clear((mat){PINT_FIRST_STATE * (int)size, 1, 0, m->nodes});
    if (response)
        add_identity((mat){n, n, n, m->nodes + PINT_INPUT_NODE * size}, 1);
    for (int s = 0; s < step->states; s++)
        set((mat){n, g.columns, n, m->nodes + (PINT_FIRST_STATE + s) * size}, 1,
            rows_of(g, s * n, n));
    advance(m, n, g.columns, step);
    for (int s = 0; s < step->states; s++)
        set(rows_of(g, s * n, n), 1,
            (mat){n, g.columns, n, m->nodes + (PINT_FIRST_STATE + s) * size});
}

/* Whether ‖E‖₂ < 1/√scale. G is the reachability Gramian of the states so far, given that the
 * outputs so far stay below that: G ← AGAᵀ + BBᵀ, and then G + GCᵀ(I/scale − CGCᵀ)⁻¹CG, whose
 * inverse must be definite. It is the star product with one point at a time. */
static inline vmask is_below(pint_frame *frame, const tables *t, const pint_realisation *r,
                             vreal scale) {
    pint_stack *stack = &frame->stacks[PINT_SCRATCH];
    const pint_stack before = *stack;
    const int n = t->n;
    const mat g = zeros(stack, n * r->states, n * r->states);
    machine m = machine_for(stack, t, r, g.columns);
    vmask passed = vtrue();
    for (int64_t j = 0; j <= t->h->steps[1] && vany(passed); j++) {
        const pint_stack mark = *stack;
        const pint_step *step = go_to(&m, j);
        const int changed = n * step->states;
        advance_rows(&m, step, false, g);
        set(part(g, 0, 0, g.rows, changed), 1, transposed(stack, rows_of(g, 0, changed)));
        const mat corner = part(g, 0, 0, changed, changed);
        const mat response = zeros(stack, changed, n);
        advance_rows(&m, step, false, corner);
        advance_rows(&m, step, true, response);
        multiply_add(corner, 1, response, response, SECOND_TRANSPOSED);
        const mat pull = copy(stack, part(g, 0, n * r->output, g.rows, n));
        const mat margin = identity(stack, n);
        FOR_CELLS(margin, i, k) CELL(margin, i, k) -= scale * CELL(pull, n * r->output + i, k);
        FOR_CELLS(pull, i, k) CELL(pull, i, k) *= vsqrt(scale);
        passed &= triangular_solve(margin, pull);
        multiply_add(g, 1, pull, pull, SECOND_TRANSPOSED);
        pint_stack_rewind(stack, &mark);
        if (g.rows > 64 && j % 16 == 0)
            pint_frame_poll(frame);
    }
    pint_stack_rewind(stack, &before);
    return passed;
}

#endif
