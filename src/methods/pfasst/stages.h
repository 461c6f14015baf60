/* The stages of an iteration on a group of blocks. Each is u ← u + P·B·R·(b − Cu), with the same B
 * at every step. */
#ifndef PINT_METHODS_PFASST_STAGES_H
#define PINT_METHODS_PFASST_STAGES_H

#include "methods/pfasst/job.h"
#include "spectrum/gather.h"

/* A step's correction is gain·r + from_carry·c, where c is what the step before carried over: the
 * end of its correction on the level of the scan. A Jacobi sweep carries nothing. */
typedef struct stage {
    mat gain, from_carry;
    mat carry_gain, carry_step;
    /* The same on errors, from the step's own and from the old end of the step before. */
    mat own, from_old, carry_own, carry_old;
} stage;

typedef struct scheme {
    pint_stack *stack;
    const pint_sdc_job *job;
    occupants lanes;
    bool is_complex;
    mat z[2], prolong, restriction; /* dt·L on each level, and the transfers in space */
    mat system;                     /* I − Q⊗z */
    mat coarse_system, coarse_inverse, up, down;
    stage fine, passing; /* the Jacobi sweep; the sweep through the steps, if any */
    vmask regular;
} scheme;

static inline mat kronecker(pint_stack *s, const double (*a)[PINT_MAX_STAGES], int rows,
                            int columns, mat b) {
    const mat m = unset(s, rows * b.rows, columns * b.columns);
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++)
            set(part(m, i * b.rows, j * b.columns, b.rows, b.columns), a[i][j], b);
    return m;
}

/* m·(1⊗I): m applied to one value of n unknowns at every node. */
static inline mat over_nodes(pint_stack *s, mat m, int n) {
    const mat sum = zeros(s, m.rows, n);
    for (int first = 0; first < m.columns; first += n)
        add(sum, 1, every(m, first, 1, n));
    return sum;
}

LANES_INLINE mat end_of(mat m, int n) { return rows_of(m, m.rows - n, n); }

static inline mat sweep_inverse(scheme *c, int level) {
    const pint_node_set *set = &c->job->nodes[level];
    const mat system = shifted(
        c->stack, -1, kronecker(c->stack, set->sweeper, set->count, set->count, c->z[level]));
    const mat inverse = identity(c->stack, system.rows);
    c->regular &= solve(c->stack, system, inverse);
    return inverse;
}

static inline void build_fine(scheme *c) {
    pint_stack *s = c->stack;
    const pint_node_set *set = c->job->nodes;
    const mat integral = kronecker(s, set->q, set->count, set->count, c->z[0]);
    c->system = shifted(s, -1, integral);
    add(integral, -1, kronecker(s, set->sweeper, set->count, set->count, c->z[0]));
    c->fine = (stage){.gain = sweep_inverse(c, 0)};
    c->fine.own = product(s, c->fine.gain, integral, PLAIN);
    c->fine.from_old = over_nodes(s, c->fine.gain, c->z[0].rows);
}

static inline void build_passing(scheme *c) {
    pint_stack *s = c->stack;
    const pint_node_set *set = c->job->nodes;
    const int n = c->z[0].rows;
    stage *t = &c->passing;
    if (c->job->setting.variant == PINT_GAUSS_SEIDEL) {
        *t = (stage){c->fine.gain,
                     c->fine.from_old,
                     end_of(c->fine.gain, n),
                     end_of(c->fine.from_old, n),
                     c->fine.own,
                     .carry_own = end_of(c->fine.own, n)};
        return;
    }
    const int coarse = c->z[1].rows;
    c->coarse_system = shifted(s, -1, kronecker(s, set[1].q, set[1].count, set[1].count, c->z[1]));
    c->coarse_inverse = sweep_inverse(c, 1);
    c->down = kronecker(s, set[0].to_other, set[1].count, set[0].count, c->restriction);
    c->up = kronecker(s, set[1].to_other, set[0].count, set[1].count, c->prolong);
    const mat solved = product(s, c->coarse_inverse, c->down, PLAIN);
    const mat carried = over_nodes(s, c->coarse_inverse, coarse);
    *t = (stage){product(s, c->up, solved, PLAIN), product(s, c->up, carried, PLAIN),
                 end_of(solved, coarse), end_of(carried, coarse),
                 .own = identity(s, c->system.rows)};
    multiply_add(t->own, -1, t->gain, c->system, PLAIN);
    t->from_old = over_nodes(s, t->gain, n);
    t->carry_own = scaled(s, -1, product(s, t->carry_gain, c->system, PLAIN));
    t->carry_old = over_nodes(s, t->carry_gain, n);
    /* The fine problem itself is solved, and leaves nothing but rounding. */
    const pint_blocks *blocks = c->lanes.blocks;
    const bool same_space = !blocks || !(blocks->transfers || blocks->source->given.coarse_count);
    for (int k = 0; k < 3 && c->job->setting.exact && set[0].count == set[1].count && same_space;
         k++)
        clear((mat[]){t->own, t->from_old, t->from_carry}[k]);
}

static inline void load_modes(scheme *c, const pint_scan *scan) {
    vreal re = vsplat(0);
    vreal im = vsplat(0);
    FOR_LANES(k) {
        const double complex z = scan->dt * pint_spectrum_mode(scan->spectrum, c->lanes.block[k]);
        LANE(re, k) = creal(z);
        LANE(im, k) = cimag(z);
    }
    c->is_complex = vany(im != 0);
    c->z[0] = c->z[1] = as_block(c->stack, (vcomplex){re, im}, c->is_complex);
}

static inline void load_blocks(scheme *c, const pint_scan *scan) {
    const pint_blocks *blocks = c->lanes.blocks;
    const int levels = c->job->setting.levels;
    c->is_complex = blocks->is_complex;
    FOR_LANES(k) {
        pint_tier tiers[2];
        blocks->load(blocks, c->lanes.block[k], levels, c->stack, tiers);
        c->lanes.count[k] = tiers[0].matrix.rows;
        for (int l = 0; l < levels; l++) {
            const int order = PINT_LANES == 1 ? tiers[l].matrix.rows : blocks->order[l];
            c->z[l] = k ? c->z[l] : zeros(c->stack, order, order);
            put_in_lane(blocks, &tiers[l].matrix, k, c->z[l]);
        }
        if (levels == 1 || !(blocks->transfers & 1))
            continue;
        c->prolong = k ? c->prolong : zeros(c->stack, c->z[0].rows, c->z[1].rows);
        c->restriction = k ? c->restriction : zeros(c->stack, c->z[1].rows, c->z[0].rows);
        put_in_lane(blocks, &tiers[0].prolong, k, c->prolong);
        put_in_lane(blocks, &tiers[0].restriction, k, c->restriction);
    }
    for (int l = 0; l < levels; l++)
        set(c->z[l], scan->dt, c->z[l]);
}

/* The padding of a smaller block would pass errors from step to step, as a mode at 0 does. */
static inline void silence_padding(const scheme *c, mat m) {
    const int n = c->z[0].rows;
    const pint_blocks *blocks = c->lanes.blocks;
    FOR_CELLS(m, i, j)
    FOR_LANES(k) {
        const int count = c->lanes.count[k];
        if (blocks->second_order ? i % (n / 2) >= count / 2 : i % n >= count)
            LANE(CELL(m, i, j), k) = 0;
    }
}

/* The blocks from position `first` of the batch on. */
static inline scheme build_scheme(pint_frame *frame, int first) {
    const pint_scan *scan = frame->scan;
    scheme c = {&frame->stacks[PINT_KEPT], scan->analysis->context,
                .lanes.blocks = scan->spectrum->blocks, .regular = vtrue()};
    FOR_LANES(k)
        c.lanes.block[k] = frame->batch->block[pint_min(first + k, frame->batch->count - 1)];
    (c.lanes.blocks ? load_blocks : load_modes)(&c, scan);
    if (!c.prolong.at)
        c.prolong = c.restriction = identity(c.stack, c.z[0].rows);
    build_fine(&c);
    if (c.lanes.blocks && c.lanes.blocks->ragged)
        silence_padding(&c, c.fine.from_old);
    if (c.job->setting.variant != PINT_JACOBI)
        build_passing(&c);
    return c;
}

static inline int stage_count(const pint_sdc_setting *s) {
    return s->variant == PINT_GAUSS_SEIDEL ? 1 : s->sweeps + (s->variant == PINT_PFASST);
}

static inline bool is_passing(const pint_sdc_setting *s, int k) {
    return s->variant == PINT_GAUSS_SEIDEL ||
           (s->variant == PINT_PFASST && k == (s->exact ? s->sweeps : 0));
}

/* Stage k of an iteration; NULL after the last. */
static inline const stage *stage_at(const scheme *c, int k) {
    if (k >= stage_count(&c->job->setting))
        return NULL;
    return is_passing(&c->job->setting, k) ? &c->passing : &c->fine;
}

/* to += a·(from, a step earlier) */
static inline void add_from_before(mat to, mat a, mat from) {
    if (a.at)
        multiply_add(every(to, 1, 1, to.columns - 1), 1, a, every(from, 0, 1, to.columns - 1),
                     PLAIN);
}

#endif
