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
    /* By level: dt·L and its explicit share, and the transfers in space to the next. */
    mat z[PINT_SDC_LEVELS], explicit_z[PINT_SDC_LEVELS];
    mat prolong[PINT_SDC_LEVELS], restriction[PINT_SDC_LEVELS];
    mat system; /* I − Q⊗z */
    /* The same from level 1 on, the inverse that sweeps there, and the transfers of all nodes. */
    mat systems[PINT_SDC_LEVELS], inverses[PINT_SDC_LEVELS];
    mat up[PINT_SDC_LEVELS], down[PINT_SDC_LEVELS];
    stage fine, passing; /* the first Jacobi sweep; the sweep through the steps, if any */
    /* The later sweeps of min-sr-flex; and last, with Gauss nodes, a new end for each step. */
    stage *others;
    int other_count;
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

/* Q⊗z for sweep 0, and else Q_Δ⊗z of that sweep. An end that is apart from the nodes has the
 * weights in both. */
static inline mat integral_of(const scheme *c, int level, int sweep) {
    const pint_node_set *rule = &c->job->nodes[level];
    const mat z = c->z[level];
    const int n = z.rows;
    const mat m = zeros(c->stack, pint_values_in_step(rule) * n, pint_values_in_step(rule) * n);
    for (int i = 0; i < pint_values_in_step(rule); i++)
        for (int j = 0; j < rule->count; j++) {
            const mat own = part(m, i * n, j * n, n, n);
            if (i == rule->count || sweep == 0) {
                set(own, i == rule->count ? rule->weights[j] : rule->q[i][j], z);
                continue;
            }
            const double entry = pint_sweeper_entry(rule, sweep, i, j);
            set(own, entry, z);
            if (c->explicit_z[level].at)
                add(own, rule->explicit_sweeper[i][j] - entry, c->explicit_z[level]);
        }
    return m;
}

static inline mat sweep_inverse(scheme *c, mat integral) {
    const mat inverse = identity(c->stack, integral.rows);
    c->regular &= solve(c->stack, shifted(c->stack, -1, integral), inverse);
    return inverse;
}

static inline stage jacobi_sweep(scheme *c, mat integral, int sweep) {
    pint_stack *s = c->stack;
    const mat rest = integral_of(c, 0, sweep);
    stage t = {.gain = sweep_inverse(c, rest)};
    set(rest, -1, rest);
    add(rest, 1, integral);
    t.own = product(s, t.gain, rest, PLAIN);
    t.from_old = over_nodes(s, t.gain, c->z[0].rows);
    return t;
}

/* pySDC exchanges twice between iterations, and an end that is apart moves in between. */
static inline stage new_ends(const scheme *c) {
    const int n = c->z[0].rows;
    const int order = c->system.rows;
    stage t = {.gain = zeros(c->stack, order, order), .own = identity(c->stack, order)};
    add_identity(part(t.gain, order - n, order - n, n, n), 1);
    multiply_add(t.own, -1, t.gain, c->system, PLAIN);
    t.from_old = over_nodes(c->stack, t.gain, n);
    return t;
}

static inline int later_sweeps(const pint_sdc_job *job) {
    return job->nodes->flexible ? (int)pint_min(job->setting.level->sweeps - 1, job->nodes->count)
                                : 0;
}

static inline bool renews_ends(const pint_sdc_job *job) {
    return job->nodes->ends_apart && job->setting.variant == PINT_JACOBI;
}

static inline void build_fine(scheme *c) {
    const mat integral = integral_of(c, 0, 0);
    c->system = shifted(c->stack, -1, integral);
    c->fine = jacobi_sweep(c, integral, 1);
    c->other_count = later_sweeps(c->job) + renews_ends(c->job);
    c->others = c->other_count ? PINT_PUSH(c->stack, stage, c->other_count) : NULL;
    for (int k = 0; k < c->other_count; k++)
        c->others[k] = k < later_sweeps(c->job) ? jacobi_sweep(c, integral, k + 2) : new_ends(c);
}

/* The coarse correction, with each vector of a step as a matrix that acts on its fine residual and
 * then on all that the step before carried over. */
typedef struct descent {
    scheme *c;
    mat carried; /* to the next step */
    int used;    /* of its rows */
} descent;

/* Adds to every node the end that the step before had at this point, and returns where this step's
 * own goes. */
static inline mat take_over(descent *d, int level, mat residual) {
    const int n = d->c->z[level].rows;
    for (int first = 0; first < residual.rows; first += n)
        add_identity(part(residual, first, d->c->system.rows + d->used, n, n), 1);
    d->used += n;
    return rows_of(d->carried, d->used - n, n);
}

static inline mat residual_after(descent *d, int level, mat right, mat correction) {
    const mat residual = copy(d->c->stack, right);
    multiply_add(residual, -1, d->c->systems[level], correction, PLAIN);
    set(take_over(d, level, residual), 1, end_of(correction, d->c->z[level].rows));
    return residual;
}

static inline void smooth(descent *d, int level, mat right, mat correction) {
    for (int k = 0; k < d->c->job->setting.level[level].sweeps; k++)
        multiply_add(correction, 1, d->c->inverses[level],
                     residual_after(d, level, right, correction), PLAIN);
}

static inline mat descend(descent *d) {
    scheme *c = d->c;
    pint_stack *s = c->stack;
    const int coarsest = c->job->setting.levels - 1;
    mat right[PINT_SDC_LEVELS];
    mat corrections[PINT_SDC_LEVELS];
    right[1] = zeros(s, c->down[0].rows, d->carried.columns);
    set(every(right[1], 0, 1, c->system.rows), 1, c->down[0]);
    for (int l = 1; l < coarsest; l++) {
        corrections[l] = zeros(s, right[l].rows, right[l].columns);
        smooth(d, l, right[l], corrections[l]);
        right[l + 1] =
            product(s, c->down[l], residual_after(d, l, right[l], corrections[l]), PLAIN);
    }
    const mat own = take_over(d, coarsest, right[coarsest]);
    corrections[coarsest] = product(s, c->inverses[coarsest], right[coarsest], PLAIN);
    set(own, 1, end_of(corrections[coarsest], own.rows));
    for (int l = coarsest - 1; l > 0; l--) {
        multiply_add(corrections[l], 1, c->up[l], corrections[l + 1], PLAIN);
        smooth(d, l, right[l], corrections[l]);
    }
    return product(s, c->up[0], corrections[1], PLAIN);
}

static inline void build_coarse_correction(scheme *c) {
    pint_stack *s = c->stack;
    const pint_sdc_setting *setting = &c->job->setting;
    const int order = c->system.rows;
    int states = 0;
    for (int l = 1; l < setting->levels; l++) {
        const pint_node_set *set = &c->job->nodes[l - 1];
        c->systems[l] = shifted(s, -1, integral_of(c, l, 0));
        c->inverses[l] = sweep_inverse(c, integral_of(c, l, 1));
        c->down[l - 1] =
            kronecker(s, set->to_coarser, set[1].count, set->count, c->restriction[l - 1]);
        c->up[l - 1] = kronecker(s, set->from_coarser, set->count, set[1].count, c->prolong[l - 1]);
        states += c->z[l].rows * (l + 1 < setting->levels ? 2 * setting->level[l].sweeps + 1 : 1);
    }
    descent d = {c, zeros(s, states, order + states), 0};
    const mat correction = descend(&d);
    stage *t = &c->passing;
    *t = (stage){copy(s, every(correction, 0, 1, order)),
                 copy(s, every(correction, order, 1, states)),
                 copy(s, every(d.carried, 0, 1, order)),
                 copy(s, every(d.carried, order, 1, states)), .own = identity(s, order)};
    multiply_add(t->own, -1, t->gain, c->system, PLAIN);
    t->from_old = over_nodes(s, t->gain, c->z[0].rows);
    t->carry_own = scaled(s, -1, product(s, t->carry_gain, c->system, PLAIN));
    t->carry_old = over_nodes(s, t->carry_gain, c->z[0].rows);
    /* The fine problem itself is solved, and leaves nothing but rounding. */
    const pint_blocks *blocks = c->lanes.blocks;
    const bool same = !(blocks && (blocks->transfers || blocks->source->given.coarse_count)) &&
                      setting->level->nodes == setting->level[setting->levels - 1].nodes;
    for (int k = 0; k < 3 && setting->exact && same; k++)
        clear((mat[]){t->own, t->from_old, t->from_carry}[k]);
}

static inline void build_passing(scheme *c) {
    const int n = c->z[0].rows;
    if (c->job->setting.variant == PINT_PFASST)
        build_coarse_correction(c);
    else
        c->passing = (stage){c->fine.gain,
                             c->fine.from_old,
                             end_of(c->fine.gain, n),
                             end_of(c->fine.from_old, n),
                             c->fine.own,
                             .carry_own = end_of(c->fine.own, n)};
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
    c->z[0] = as_block(c->stack, (vcomplex){re, im}, c->is_complex);
    for (int l = 1; l < c->job->setting.levels; l++)
        c->z[l] = c->z[0];
}

/* The first lane makes the matrix. */
static inline void load_lane(const scheme *c, const pint_real_matrix *own, int k, int rows,
                             int columns, mat *to) {
    if (k == 0)
        *to = zeros(c->stack, rows, columns);
    put_in_lane(c->lanes.blocks, own, k, *to);
}

static inline void load_blocks(scheme *c, const pint_scan *scan) {
    const pint_blocks *blocks = c->lanes.blocks;
    const int levels = c->job->setting.levels;
    c->is_complex = blocks->is_complex;
    FOR_LANES(k) {
        pint_tier tiers[PINT_SDC_LEVELS];
        blocks->load(blocks, c->lanes.block[k], levels, c->stack, tiers);
        c->lanes.count[k] = tiers[0].matrix.rows;
        for (int l = 0; l < levels; l++) {
            const int order = PINT_LANES == 1 ? tiers[l].matrix.rows : blocks->order[l];
            load_lane(c, &tiers[l].matrix, k, order, order, &c->z[l]);
            if (c->job->setting.imex)
                load_lane(c, &tiers[l].explicit_part, k, order, order, &c->explicit_z[l]);
            if (l == 0 || !(blocks->transfers >> (l - 1) & 1))
                continue;
            load_lane(c, &tiers[l - 1].prolong, k, c->z[l - 1].rows, order, &c->prolong[l - 1]);
            load_lane(c, &tiers[l - 1].restriction, k, order, c->z[l - 1].rows,
                      &c->restriction[l - 1]);
        }
    }
    for (int l = 0; l < levels; l++) {
        set(c->z[l], scan->dt, c->z[l]);
        set(c->explicit_z[l], scan->dt, c->explicit_z[l]);
    }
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
    for (int l = 0; l + 1 < c.job->setting.levels; l++)
        if (!(c.lanes.blocks && c.lanes.blocks->transfers >> l & 1))
            c.prolong[l] = c.restriction[l] = identity(c.stack, c.z[l].rows);
    build_fine(&c);
    for (int k = -1; c.lanes.blocks && c.lanes.blocks->ragged && k < c.other_count; k++)
        silence_padding(&c, k < 0 ? c.fine.from_old : c.others[k].from_old);
    if (c.job->setting.variant != PINT_JACOBI)
        build_passing(&c);
    return c;
}

static inline int stage_count(const pint_sdc_setting *s) {
    return s->variant == PINT_GAUSS_SEIDEL ? 1 : s->level->sweeps + (s->variant == PINT_PFASST);
}

static inline bool is_passing(const pint_sdc_setting *s, int k) {
    return s->variant == PINT_GAUSS_SEIDEL ||
           (s->variant == PINT_PFASST && k == (s->exact ? s->level->sweeps : 0));
}

/* Stage k of an iteration; NULL after the last. */
static inline const stage *stage_at(const scheme *c, int k) {
    const pint_sdc_setting *s = &c->job->setting;
    if (renews_ends(c->job) && k-- == 0)
        return &c->others[c->other_count - 1];
    if (k >= stage_count(s))
        return NULL;
    if (is_passing(s, k))
        return &c->passing;
    const int later =
        (int)pint_min(k - (s->variant == PINT_PFASST && !s->exact), later_sweeps(c->job));
    return later ? &c->others[later - 1] : &c->fine;
}

/* to += a·(from, a step earlier) */
static inline void add_from_before(mat to, mat a, mat from) {
    if (a.at)
        multiply_add(every(to, 1, 1, to.columns - 1), 1, a, every(from, 0, 1, to.columns - 1),
                     PLAIN);
}

#endif
