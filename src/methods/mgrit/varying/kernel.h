/* The propagator's tasks on a batch of blocks that change in time. */
#ifndef PINT_METHODS_MGRIT_VARYING_KERNEL_H
#define PINT_METHODS_MGRIT_VARYING_KERNEL_H

#include "core/lapack.h"
#include "core/random.h"
#include "methods/mgrit/varying/passes.h"

typedef struct worker {
    pint_frame *frame;
    const pint_varying_job *job;
    pint_stack *stack; /* for vectors */
    tables t;
    machine single;
} worker;

static inline mat noise(const worker *w) {
    const mat x = unset(w->stack, w->t.n, (int)w->t.h->steps[1] + 1);
    FOR_CELLS(x, i, j)
    CELL(x, i, j) =
        vsplat(1.25 + pint_random(0, (int64_t)j * x.rows + i)) * (j % 7 == 3 || i % 2 ? -1 : 1);
    return x;
}

/* Returns its length before. A vector that is zero, or has overflowed, becomes zero. */
static inline vreal normalise(mat x) {
    const vreal square = squares(x);
    const vreal inverse = 1 / vsqrt(square);
    const vmask usable = inverse * square > 0; /* NaN at 0 and ∞; gcc 12 -O1 crashes on two tests */
    FOR_CELLS(x, i, j) CELL(x, i, j) = vselect(usable, inverse * CELL(x, i, j), vsplat(0));
    return vselect(square < INFINITY, vsqrt(square), vsplat(INFINITY));
}

static inline void apply_power(worker *w, int how, int power, mat x) {
    for (int k = 0; k < power; k++)
        apply_cycle(&w->single, how, x);
    if (w->t.n > 16)
        pint_frame_poll(w->frame);
}

static inline mat norms_of(const worker *w, mat table) {
    const pint_blocks *blocks = w->frame->scan->spectrum->blocks;
    const lane share = blocks->is_complex && w->t.n == 2 ? 0.5 : 1; /* a rotation's two columns */
    const mat norms = unset(w->stack, 1, table.at ? table.columns / w->t.n : 0);
    for (int j = 0; j < norms.columns; j++)
        norms.at[j] = vsqrt(share * squares(entry(table, j)));
    return norms;
}

/* With the norm of each coefficient in its place, the cycle bounds every entry of E^power. Every
 * term has a defect in it, so little is lost. That gives the maximum norm and the 1-norm. */
static inline vreal majorant(const worker *w, int power) {
    const pint_stack before = *w->stack;
    tables norms = {w->t.h, 1, .transfers = w->t.transfers};
    for (int l = 0; l < w->t.h->levels; l++)
        for (int kind = 0; kind < TABLES; kind++)
            norms.of[l][kind] = norms_of(w, w->t.of[l][kind]);
    machine m = machine_for(w->stack, &norms, &w->job->single, 1);
    m.majorises = true;
    const mat x = unset(w->stack, 1, (int)w->t.h->steps[1] + 1);
    vreal bound = vsplat(1 + 1e-9);
    for (int how = PLAIN; how <= FIRST_TRANSPOSED; how++) {
        vreal largest = vsplat(0);
        FOR_CELLS(x, i, j) CELL(x, i, j) = vsplat(1);
        for (int k = 0; k < power; k++)
            apply_cycle(&m, how, x);
        for (int j = 0; j < x.columns; j++)
            largest = vselect(x.at[j] <= largest, largest,
                              vselect(x.at[j] < INFINITY, x.at[j], vsplat(INFINITY)));
        bound *= vsqrt(largest);
    }
    pint_stack_rewind(w->stack, &before);
    return vselect(bound < INFINITY, bound, vsplat(INFINITY));
}

/* Of the upper bidiagonal matrix with these rows, in one lane. */
static inline double largest_singular_value(vreal (*rows)[2], int count, int k) {
    double entries[2][PINT_VARYING_LANCZOS_STEPS];
    double work[4 * PINT_VARYING_LANCZOS_STEPS];
    for (int i = 0; i < 2 * count; i++) {
        entries[i % 2][i / 2] = LANE(rows[i / 2][i % 2], k);
        if (!isfinite(entries[i % 2][i / 2]))
            return INFINITY;
    }
    LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'U', count, 0, 0, 0, entries[0], entries[1], NULL, 1,
                        NULL, 1, NULL, 1, work);
    return entries[0][0];
}

/* ‖E^power‖₂ from below (Golub and Kahan 1965). With a gamma, only until its side is clear. */
static inline vreal lanczos(worker *w, int power, double gamma) {
    const pint_stack before = *w->stack;
    mat vectors[] = {noise(w), noise(w), noise(w)}; /* right, left, and the next */
    vreal rows[PINT_VARYING_LANCZOS_STEPS][2];
    vreal norm = vsplat(0);
    normalise(vectors[0]);
    vreal last = vsplat(0);
    bool done = false;
    for (int step = 0; step < PINT_VARYING_LANCZOS_STEPS && !done; step++) {
        for (int side = 0; side < 2; side++) {
            const mat next = vectors[2];
            set(next, 1, vectors[side]);
            apply_power(w, side ? FIRST_TRANSPOSED : PLAIN, power, next);
            FOR_CELLS(next, i, j) CELL(next, i, j) -= last * CELL(vectors[1 - side], i, j);
            last = rows[step][side] = normalise(next);
            vectors[2] = vectors[1 - side];
            vectors[1 - side] = next;
        }
        done = step > 1;
        FOR_LANES(k) {
            const double now = largest_singular_value(rows, step + 1, k);
            const double gain = now - LANE(norm, k);
            done &= !(gain > 1e-9 * now) || (gamma > 0 && (now > gamma || now + 50 * gain < gamma));
            LANE(norm, k) = now;
        }
    }
    pint_stack_rewind(w->stack, &before);
    return norm;
}

static inline vmask passes_test(worker *w, vreal gamma) {
    const double margin =
        pow(1 + fmin(1, w->frame->scan->spectrum->blocks->margin), 2 * w->job->task.power);
    return is_below(w->frame, &w->t, &w->job->whole, margin / (gamma * gamma));
}

/* From above: tests go up from Lanczos's value in growing strides, and then by halves. A norm that
 * is below the incumbent is not sought. */
static inline vreal find_norm(worker *w, double incumbent) {
    enum { MOST_TESTS = 100 };
    const pint_task *task = &w->job->task;
    const double width = task->per_octave > 0 ? exp2(1 / task->per_octave) - 1 : 2e-7;
    vreal high = majorant(w, task->power);
    vmask wanted = high >= incumbent;
    if (vany(wanted) && incumbent > 0 && incumbent < INFINITY)
        wanted &= vnot(passes_test(w, vsplat(incumbent)));
    if (!vany(wanted))
        return vsplat(PINT_NO_FIGURE);
    vreal low = lanczos(w, task->power, 0);
    low = vselect(low > 1e-140, low, vsplat(1e-140));
    vreal stride = vsplat(0.99 * width);
    for (int round = 0; round < MOST_TESTS; round++) {
        const vmask open = wanted & (low * (1 + width) < high) & (low < 1e140);
        if (!vany(open))
            break;
        const vreal middle = vsqrt(low) * vsqrt(high);
        const vreal trial = vselect(low * (1 + stride) < middle, low * (1 + stride), middle);
        const vmask passed = passes_test(w, vselect(open, trial, vsplat(1e-140)));
        high = vselect(open & passed, trial, high);
        low = vselect(open & vnot(passed), trial, low);
        stride *= vselect(stride < 1e20, vsplat(8), vsplat(1));
    }
    return vselect(wanted, high, vsplat(PINT_NO_FIGURE));
}

/* Iterates on x until it is below the tolerance in every lane, and raises *length to where that
 * happens, between whole numbers. Returns the iterations that it made. */
static inline int iterate_down(worker *w, mat x, vreal *length) {
    const pint_task *task = &w->job->task;
    vreal size = vsplat(1);
    int k = 0;
    for (; k < task->power && vany((size > task->gamma) & (size < PINT_MOST_GROWTH)); k++) {
        apply_power(w, PLAIN, 1, x);
        const vreal next = size * normalise(x);
        FOR_LANES(i) {
            const double now = LANE(next, i);
            double reached = k + 1 + (k + 1 == task->power);
            if (now <= task->gamma)
                reached =
                    k + fmax(0.02, log(task->gamma / LANE(size, i)) / log(now / LANE(size, i)));
            if (LANE(size, i) > task->gamma)
                LANE(*length, i) =
                    fmax(LANE(*length, i), now < PINT_MOST_GROWTH ? reached : INFINITY);
        }
        size = next;
    }
    return k;
}

/* Each way back by the adjoint leaves an error that is slower to go. */
static inline vreal power_iteration(worker *w) {
    enum { ROUNDS = 3 };
    const mat x = noise(w);
    vreal length = vsplat(0);
    normalise(x);
    for (int round = 1;; round++) {
        const int taken = iterate_down(w, x, &length);
        if (round == ROUNDS || vany(length > w->job->task.power))
            return length;
        if (!vany(squares(x) > 0)) /* it has ended exactly */
            set(x, 1, noise(w));
        for (int k = 0; k < pint_max(1, taken - 1); k++) {
            apply_power(w, FIRST_TRANSPOSED, 1, x);
            normalise(x);
        }
    }
}

/* Of the fine steps, on one vector that they turn towards the fastest growth. */
static inline vreal largest_growth(const worker *w) {
    mat v = every(noise(w), 0, 1, 1);
    const mat next = copy(w->stack, v);
    vreal since_least = vsplat(1);
    vreal most = vsplat(1);
    normalise(v);
    for (int64_t j = 1; j <= w->t.h->steps[1]; j++) {
        multiply_into(next, entry(w->t.of[0][POWER], j), v);
        since_least *= normalise(next);
        since_least = vselect(since_least > 1, since_least, vsplat(1));
        most = vselect(since_least > most, since_least, most);
        set(v, 1, next);
    }
    return most;
}

static inline vreal find_profile(worker *w) {
    enum { ROUNDS = 40 };
    const mat x = noise(w);
    for (int k = 0; k <= 2 * ROUNDS; k++) {
        apply_power(w, k % 2 ? FIRST_TRANSPOSED : PLAIN, 1, x);
        normalise(x);
    }
    for (int j = 0; j < x.columns; j++) {
        vreal share = squares(every(x, j, 1, 1));
        w->job->task.profile[j] = LANE(share, 0);
    }
    return largest_growth(w);
}

static inline vreal do_task(worker *w, double incumbent) {
    const pint_task *task = &w->job->task;
    switch (task->kind) {
    case PINT_NORM_TASK:
        return find_norm(w, incumbent);
    case PINT_POWER_ITERATION_TASK:
        return power_iteration(w);
    case PINT_PROFILE_TASK:
        return find_profile(w);
    default:
        break;
    }
    const vreal bound = majorant(w, task->power);
    vmask open = bound > task->gamma;
    if (task->kind == PINT_LANCZOS_TASK && vany(open))
        return lanczos(w, task->power, task->gamma);
    if (task->kind != PINT_DECISION_TASK)
        return bound;
    if (vany(open))
        open &= vnot(passes_test(w, vsplat(task->gamma)));
    return vselect(open, vsplat(1), vsplat(0));
}

static inline void do_batch(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    worker w = {frame, frame->scan->analysis->context, .stack = &frame->stacks[PINT_SPARE]};
    double incumbent = batch->incumbents ? fmax(0, *batch->incumbents) : 0;
    for (int first = 0; first < batch->count && batch->fault == PINT_NO_FAULT;
         first += PINT_LANES) {
        tabulate(&(tabulator){frame, .first = first}, w.job->hierarchy, &w.t);
        w.single = machine_for(w.stack, &w.t, &w.job->single, 1);
        vreal values = batch->fault == PINT_NO_FAULT ? do_task(&w, incumbent) : vsplat(0);
        for (int k = 0; k < PINT_LANES && first + k < batch->count; k++) {
            batch->values[0][first + k] = LANE(values, k);
            incumbent = batch->incumbents ? fmax(incumbent, LANE(values, k)) : 0;
        }
        for (int i = 0; i < PINT_BLOCK_STACKS; i++)
            pint_stack_clear(&frame->stacks[i]);
    }
}

PINT_BLOCK_KERNEL(LANES_NAME(pint_varying_kernel)) {
    return pint_run_in_frame(scan, batch, do_batch);
}

#endif
