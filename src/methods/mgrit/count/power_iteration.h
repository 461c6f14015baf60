/* Lower bounds on the iterations, by power iteration towards the error that is hardest to remove.
 */
#ifndef PINT_METHODS_MGRIT_COUNT_POWER_ITERATION_H
#define PINT_METHODS_MGRIT_COUNT_POWER_ITERATION_H

#include "methods/mgrit/norm/lanczos.h"
#include "methods/mgrit/norm/recursion_blocks.h"
#include "methods/mgrit/propagator/blocks.h"

/* Iterates on x, of length 1, until every lane is below tol or `most` times; *done counts them.
 * Returns where each crossed tol, between two whole numbers, or infinity if it grew too much. */
static inline vreal follow_down(cycler *c, mat x, double tol, int most, int *done) {
    vreal length = vsplat(1);
    vreal size = vsplat(1);
    vreal crossing = vsplat(most + 1);
    c->how = PLAIN;
    for (*done = 0; *done < most && vany(crossing == most + 1); ++*done) {
        iterate_finest(c, x);
        vreal next = size * growth_of(x, &length);
        FOR_LANES(i)
            if (LANE(next, i) <= tol && LANE(crossing, i) > most)
                LANE(crossing, i) =
                    *done + fmax(1e-3, log(tol / LANE(size, i)) /
                                           log(fmax(LANE(next, i), 1e-300) / LANE(size, i)));
        crossing =
            vselect((crossing > most) & vnot(next < PINT_MOST_GROWTH), vsplat(INFINITY), crossing);
        size = next;
    }
    return crossing;
}

/* An error of one group, which each round of the power method makes harder. */
typedef struct power_iteration {
    cycler c;
    mat x;
    int done;
    bool restarted;
    vreal lengths, enough; /* it has no x if those are too few to matter */
} power_iteration;

static inline void apply_to_vector(power_iteration *t, int how, int times) {
    t->c.how = how;
    for (int k = 0; k < times; k++) {
        iterate_finest(&t->c, t->x);
        keep_in_range(t->x);
    }
    normalise(t->x);
}

static inline void follow_round(power_iteration *t, int back, double tol, int most) {
    apply_to_vector(t, FIRST_TRANSPOSED, back);
    t->lengths = vmax(t->lengths, follow_down(&t->c, t->x, tol, most, &t->done));
}

/* Raises *longest, of the runs so far. */
static inline power_iteration begin_power_iteration(pint_stack *kept, cycler c,
                                                    const pint_task *task, double *longest) {
    const double tol = task->gamma;
    const int most = task->power;
    power_iteration t = {c, .enough = enough_iterations(&c, tol)};
    if (!vany(t.enough >= *longest))
        return t;
    t.x = unset(kept, c.g.level[0][STEP].rows, (int)pint_points_of(c.hierarchy, task));
    fill_with_noise(t.x);
    follow_round(&t, (int)pint_min(most, 3), tol, most);
    FOR_LANES(i)
        *longest = fmax(*longest, LANE(t.lengths, i));
    return t;
}

/* Goes on to iteration `done`. That may have vanished, so the way back starts from a little noise
 * too. */
static inline void restart(power_iteration *t, int done, double tol, int most) {
    apply_to_vector(t, PLAIN, done - t->done);
    const mat noise = unset(t->c.stack, t->x.rows, t->x.columns);
    fill_with_noise(noise);
    add(t->x, 0.1 / sqrt(t->x.columns), noise);
    follow_round(t, (int)pint_max(1, done - 1), tol, most);
    t->restarted = true;
}

/* The errors are hard ones, so the true count is no smaller than the longest run. Only that is
 * wanted: a mode gets a second round if it may then be the longest, to judge by what the longer
 * ones gained. No choice looks at which modes share a vector, so all widths give one answer. */
static inline void restart_longest(power_iteration *runs, int count, const pint_task *task,
                                   double first_longest, double *lengths) {
    const int most = task->power;
    bool taken[PINT_BATCH];
    int done = 0;
    for (int i = 0; i < count; i++) {
        lengths[i] = LANE(runs[i / PINT_LANES].lengths, i % PINT_LANES);
        taken[i] = LANE(runs[i / PINT_LANES].enough, i % PINT_LANES) < first_longest;
        done = (int)pint_max(done, runs[i / PINT_LANES].done);
    }
    double longest = 0;
    double gain = 0;
    for (int k = 0; k < count; k++) {
        int next = -1;
        for (int i = 0; i < count; i++)
            if (!taken[i] && (next < 0 || lengths[i] > lengths[next]))
                next = i;
        if (next < 0)
            return;
        const double before = lengths[next];
        if (fmax(before, longest) > most || (!task->smooth && before + 2 * gain < longest))
            return;
        power_iteration *t = &runs[next / PINT_LANES];
        if (!t->restarted)
            restart(t, done, task->gamma, most);
        taken[next] = true;
        lengths[next] = LANE(t->lengths, next % PINT_LANES);
        gain = fmax(gain, lengths[next] - before);
        longest = fmax(longest, lengths[next]);
    }
}

/* Iteration k, or its transpose, on the part of x that lies in the windows. Returns that part. */
static inline mat step_in_window(const cycler *c, const pint_windows *w, int k, mat x) {
    const int first = w->first[c->how == PLAIN ? k : k - 1];
    iterate_finest(c, every(x, 0, 1, w->end[k]));
    clear(every(x, 0, 1, first));
    return every(x, first, 1, w->end[k] - first);
}

/* Raises *least past each iteration after which x is still above tol in some lane. Returns its
 * largest size after the next. */
static inline double follow_in_windows(cycler *c, const pint_windows *w, mat x, double tol,
                                       int *least) {
    /* What is left after a steeper fall, or so near the tolerance, may be rounding. */
    const double steepest = 1e-9;
    const double margin = 1.001;
    vreal size = vsplat(1);
    vreal length = vsplat(1);
    c->how = PLAIN;
    for (int k = 1; k <= *least && k <= w->most; k++) {
        const vreal ratio = growth_of(step_in_window(c, w, k, x), &length);
        size = vselect((ratio > steepest) & (ratio < INFINITY), size * ratio, vsplat(0));
        *least += k == *least && vany(size > margin * tol);
    }
    double largest = 0;
    FOR_LANES(i)
        largest = fmax(largest, LANE(size, i));
    return largest;
}

/* The first iteration from `least` on after which no error is shown to be above tol. The power
 * method makes the error harder, as long as it comes near. */
static inline int iterate_in_windows(pint_stack *kept, cycler c, const pint_windows *w, double tol,
                                     int least) {
    static const double near[] = {0.1, 0.7, 1};
    if (is_done_after(&c, least, tol))
        return least;
    const mat x = zeros(kept, c.g.level[0][STEP].rows, w->end[w->most]);
    int back = (int)pint_min(w->most, 2);
    fill_with_noise(every(x, 0, 1, w->end[back]));
    for (size_t round = 0; round < PINT_COUNT(near) && least <= w->most; round++) {
        c.how = FIRST_TRANSPOSED;
        for (int k = back; k > 1; k--)
            keep_in_range(step_in_window(&c, w, k, x));
        normalise(step_in_window(&c, w, 1, x));
        if (follow_in_windows(&c, w, x, tol, &least) < near[round] * tol)
            break;
        back = least;
    }
    return least;
}

#endif
