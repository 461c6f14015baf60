/* The residuals of a run of pySDC, on a group of blocks: a column for each step. */
#ifndef PINT_METHODS_PFASST_RUN_H
#define PINT_METHODS_PFASST_RUN_H

#include "methods/pfasst/filter.h"

/* Whether the lanes hold scalars that follow each other in a vector. */
static inline bool are_adjacent(const occupants *o) {
    bool adjacent = o->blocks->order[0] == 1;
    FOR_LANES(k)
        adjacent &= o->count[k] == 1 && o->block[k] == o->block[0] + k;
    return adjacent;
}

static inline void move_residuals(const scheme *c, int drive_part, mat r, double *all, bool store) {
    const int n = c->z[0].rows;
    const int64_t width = c->job->drive->width;
    double *vector = all + (int64_t)drive_part * r.columns * (r.rows / n) * width;
    if (are_adjacent(&c->lanes)) { /* the next group's values arrive while this one is swept */
        double *own = vector + c->lanes.block[0];
        for (int i = 0; i < r.rows * r.columns; i++, own += width) {
            store ? memcpy(own, &r.at[i], sizeof *r.at) : memcpy(&r.at[i], own, sizeof *r.at);
            __builtin_prefetch(own + PINT_LANES, 1, 2);
        }
        return;
    }
    for (int j = 0; j < r.columns; j++)
        for (int first = 0; first < r.rows; first += n, vector += width)
            if (store)
                scatter_vector(&c->lanes, part(r, first, j, n, 1), vector);
            else
                gather_vector(&c->lanes, vector, part(r, first, j, n, 1));
}

/* Each step takes the end of the one before, which moves its residual at every node. */
static inline void exchange(mat r, mat corrections, int n) {
    for (int first = 0; first < r.rows; first += n)
        add(part(r, first, 1, n, r.columns - 1), 1, end_of(corrections, n));
}

/* `logged` gets the residuals that a step sees straight after its sweep. */
static inline void pass_residuals(const scheme *c, pint_stack *s, const stage *t, mat r,
                                  mat logged) {
    if (has_filter(c) && !logged.at) {
        const filter f = filter_of_residuals(c, t);
        apply_filter(&f, t, r);
        return;
    }
    const mat corrections = product(s, t->gain, r, PLAIN);
    if (t->carry_step.at) {
        const mat carried = product(s, t->carry_gain, r, PLAIN);
        recur(t->carry_step, carried, PLAIN);
        add_from_before(corrections, t->from_carry, carried);
    }
    multiply_add(r, -1, c->system, corrections, PLAIN);
    if (logged.at && !t->carry_step.at)
        set(logged, 1, r);
    exchange(r, corrections, c->z[0].rows);
    if (logged.at && t->carry_step.at)
        set(logged, 1, r);
    pint_stack_clear(s);
}

/* In round q the steps from q on sweep on the coarse level, from the ends of the round before. If
 * all start alike, they stay alike until each drops out, and one column does for all. */
static inline void burn_in(const scheme *c, pint_stack *s, mat r, bool alike) {
    const int n = c->z[1].rows;
    const mat restricted = product(s, c->down, r, PLAIN);
    const mat coarse = zeros(s, restricted.rows, r.columns);
    for (int round = 0; round < r.columns; round++) {
        const pint_stack mark = *s;
        const int count = alike ? 1 : r.columns - round;
        const mat own = every(coarse, round, 1, count);
        if (alike && round)
            set(own, 1, every(coarse, round - 1, 1, 1));
        const mat rest = copy(s, every(restricted, round, 1, count));
        multiply_add(rest, -1, c->coarse_system, own, PLAIN);
        for (int first = 0; round && first < rest.rows; first += n)
            add(rows_of(rest, first, n), 1, end_of(every(coarse, round - 1, 1, count), n));
        multiply_add(own, 1, c->coarse_inverse, rest, PLAIN);
        pint_stack_rewind(s, &mark);
    }
    const mat corrections = product(s, c->up, coarse, PLAIN);
    multiply_add(r, -1, c->system, corrections, PLAIN);
    exchange(r, corrections, c->z[0].rows);
    pint_stack_clear(s);
}

/* With u(0) at every node, the residual at node t is t·dt·(Lu + f). */
static inline void spread(const scheme *c, pint_stack *s, int drive_part, double dt, mat r) {
    const pint_drive *drive = c->job->drive;
    const int n = c->z[0].rows;
    const mat u = zeros(s, n, 1);
    const mat f = zeros(s, n, 1);
    if (drive->initial.part[drive_part])
        gather_vector(&c->lanes, drive->initial.part[drive_part], u);
    const mat rate = product(s, c->z[0], u, PLAIN);
    for (int j = 0; j < r.columns; j++) {
        if (drive->forcing.part[drive_part])
            gather_vector(&c->lanes,
                          drive->forcing.part[drive_part] +
                              drive->width * pint_min(j + 1, drive->forcing.count - 1),
                          f);
        for (int node = 0; node * n < r.rows; node++) {
            set(part(r, node * n, j, n, 1), c->job->nodes[0].at[node], rate);
            add(part(r, node * n, j, n, 1), c->job->nodes[0].at[node] * dt, f);
        }
    }
}

static inline void follow_run(const scheme *c, pint_frame *frame) {
    const pint_sdc_job *job = c->job;
    pint_stack *s = &frame->stacks[PINT_SCRATCH];
    const mat r = zeros(c->stack, c->system.rows, (int)job->steps);
    const bool starting = job->task == PINT_START_TASK;
    const mat logged = job->logged && !starting ? unset(c->stack, r.rows, r.columns) : (mat){0};
    for (int drive_part = 0; drive_part < job->drive->parts; drive_part++) {
        if (starting)
            spread(c, s, drive_part, frame->sweep->dt, r);
        else
            move_residuals(c, drive_part, r, job->residuals, false);
        if (starting && job->predictor == PINT_BURN_IN)
            burn_in(c, s, r, job->drive->forcing.count <= 1);
        if (starting && job->predictor != PINT_NO_PREDICTOR)
            pass_residuals(c, s, &c->fine, r, logged);
        for (int k = 0; !starting && stage_at(c, k); k++)
            pass_residuals(c, s, stage_at(c, k), r, logged);
        move_residuals(c, drive_part, r, job->residuals, true);
        if (logged.at)
            move_residuals(c, drive_part, logged, job->logged, true);
    }
}

#endif
