/* GMRES on all steps of a θ-method whose L changes, preconditioned with the mean. Row j of the
 * system is u_j − u_(j−1) − h_j·(θ·L_j·u_j + (1 − θ)·L_(j−1)·u_(j−1)) = h_j·f_j. */
#include "core/random.h"
#include "methods/paradiag/krylov/gmres.h"
#include "methods/paradiag/krylov/history.h"
#include "spectrum/schedule.h"

#include <string.h>

typedef struct window {
    const pint_corner *c;
    int64_t first;
    double theta;
    int parts;
    double *work; /* two states of each block */
} window;

/* One block of a window. */
typedef struct strand {
    const window *w;
    int64_t block;
    int n;
    size_t size; /* of a state, in doubles */
    double *work;
} strand;

static double step_length(const pint_schedule *s, int64_t point) {
    return s->times ? pint_time_at(s, point) - pint_time_at(s, point - 1) : s->dt;
}

/* L at a point is on the line from snapshot *low to the next; gives the share of the next. */
static double locate(const pint_schedule *s, int64_t point, int *low) {
    const double t = pint_time_at(s, point);
    *low = 0;
    for (int high = s->snapshots - 1; high - *low > 1;) {
        const int middle = (*low + high) / 2;
        *(s->snapshot_times[middle] <= t ? low : &high) = middle;
    }
    return (t - s->snapshot_times[*low]) / (s->snapshot_times[*low + 1] - s->snapshot_times[*low]);
}

pint_status pint_average_window(pint_corner *c, int64_t first, int64_t steps) {
    const pint_schedule *s = c->p->spectrum->schedule;
    const double length = pint_time_at(s, first + steps) - pint_time_at(s, first);
    c->steps = steps;
    c->dt = length / (double)steps;
    if (!s->snapshots)
        return PINT_OK;
    double *shares = PINT_NEW(&c->p->arena, double, s->snapshots);
    for (int64_t j = first + 1; shares && j <= first + steps; j++) {
        int low = 0;
        const double share = locate(s, j, &low);
        shares[low] += (1 - share) * step_length(s, j) / length;
        shares[low + 1] += share * step_length(s, j) / length;
    }
    c->shares = shares;
    return shares ? PINT_OK : pint_no_memory(c->p->error);
}

static void add_kept(const strand *s, int which, const double *x, double *y) {
    const pint_corner *c = s->w->c;
    pint_block_product(s->n, s->w->parts, 1, c->matrices[which] + c->matrix_at[s->block], false, x,
                       y);
}

/* rate = L_j·u. Snapshots are padded to the order of the largest block, and so are these two. */
static void find_rate(const strand *s, int64_t j, const double *u, double *rate) {
    const pint_spectrum *problem = s->w->c->p->spectrum;
    const pint_schedule *schedule = problem->schedule;
    const int64_t order = problem->blocks->order[0];
    memset(rate, 0, (size_t)(order * s->w->parts) * sizeof *rate);
    if (!schedule->snapshots) {
        add_kept(s, PINT_OWN_RATE, u, rate);
        return;
    }
    int low = 0;
    const double share = locate(schedule, s->w->first + j, &low);
    const double *l = schedule->matrices + (s->block * schedule->snapshots + low) * order * order;
    pint_block_product((int)order, s->w->parts, 1 - share, l, false, u, rate);
    pint_block_product((int)order, s->w->parts, share, l + order * order, false, u, rate);
}

/* By stepping from zero, and again from what the corner feeds back. */
static void precondition(const strand *s, double *u) {
    const int64_t steps = s->w->c->steps;
    const size_t bytes = s->size * sizeof *u;
    double *now = s->work;
    double *next = now + s->size;
    for (double *at = u; at < u + steps * s->size; at += s->size) {
        memset(now, 0, bytes);
        add_kept(s, PINT_INVERSE, at, now);
        if (at > u)
            add_kept(s, PINT_MEAN_STEP, at - s->size, now);
        memcpy(at, now, bytes);
    }
    add_kept(s, PINT_PULL, u + (steps - 1) * s->size, memset(now, 0, bytes));
    for (double *at = u; at < u + steps * s->size; at += s->size) {
        add_kept(s, PINT_MEAN_STEP, now, memset(next, 0, bytes));
        for (size_t i = 0; i < s->size; i++)
            at[i] += now[i] = next[i];
    }
}

static size_t padded_size(const window *w) {
    return (size_t)w->c->p->spectrum->blocks->order[0] * (size_t)w->parts;
}

static strand strand_of(const window *w, int64_t block) {
    const int n = w->c->order[block];
    const strand s = {w, block, n, (size_t)(n * w->parts), w->work + 2 * block * padded_size(w)};
    memset(s.work, 0, 2 * padded_size(w) * sizeof *s.work);
    return s;
}

static void apply_to_strand(const strand *s, const double *u, double *y) {
    const window *w = s->w;
    const pint_schedule *schedule = w->c->p->spectrum->schedule;
    const int64_t steps = w->c->steps;
    double *rate = s->work + padded_size(w);
    memset(y, 0, s->size * sizeof *y);
    for (int64_t j = 1; j <= steps; j++) {
        double *row = y + (j - 1) * s->size;
        const double *state = memcpy(s->work, u + (j - 1) * s->size, s->size * sizeof *u);
        find_rate(s, j, state, rate);
        const double own = w->theta * step_length(schedule, w->first + j);
        const double next =
            j < steps ? (1 - w->theta) * step_length(schedule, w->first + j + 1) : 0;
        for (size_t i = 0; i < s->size; i++)
            row[i] += state[i] - own * rate[i];
        for (size_t i = 0; j < steps && i < s->size; i++)
            row[s->size + i] = -state[i] - next * rate[i];
    }
    precondition(s, y);
    for (size_t i = 0; i < (size_t)steps * s->size; i++)
        y[i] -= u[i];
}

static void apply(const void *context, const double *x, double *y) {
    const window *w = context;
    const int64_t count = w->c->p->spectrum->blocks->count;
#pragma omp parallel for schedule(static) if (count > 1) num_threads(pint_threads_of(&w->c->p->run))
    for (int64_t b = 0; b < count; b++) {
        const strand s = strand_of(w, b);
        const int64_t at = w->c->vector_at[b] * w->parts * w->c->steps;
        apply_to_strand(&s, x + at, y + at);
    }
}

/* Without inputs, from random signs: a start that has something of every mode. */
static void find_first_residual(const strand *s, double *r) {
    const window *w = s->w;
    const pint_corner *c = w->c;
    const pint_schedule *schedule = c->p->spectrum->schedule;
    double *rate = s->work + padded_size(w);
    for (int i = 0; i < (int)s->size; i++)
        s->work[i] = c->inputs ? pint_corner_input(c, &c->inputs->initial, 0, s->block,
                                                   i / w->parts, i % w->parts)
                               : copysign(1, pint_random(0, c->vector_at[s->block] + i));
    find_rate(s, 0, s->work, rate);
    for (int64_t j = 1; j <= c->steps; j++)
        for (int i = 0; i < (int)s->size; i++) {
            const double h = step_length(schedule, w->first + j);
            double *at = r + (j - 1) * s->size + i;
            *at = j == 1 ? s->work[i] + (1 - w->theta) * h * rate[i] : 0;
            if (c->inputs)
                *at += h * pint_corner_input(c, &c->inputs->forcing, w->first + j, s->block,
                                             i / w->parts, i % w->parts);
        }
    precondition(s, r);
}

static pint_status follow_window(pint_arena *arena, pint_corner *c, int64_t first, int most,
                                 pint_residuals *log) {
    const int64_t count = c->p->spectrum->blocks->count;
    window w = {c, first, pint_theta_of(c->ladder.rungs[0].method), pint_corner_parts(c), NULL};
    w.work = PINT_NEW(arena, double, 2 * count * padded_size(&w));
    const double length = (double)(c->vector_at[count] * w.parts) * (double)c->steps;
    pint_gmres g = {(int64_t)fmin(length, 1e18), w.parts == 2, most, apply, .context = &w};
    PINT_TRY(pint_open_gmres(c->p, arena, &g));
    PINT_TRY(pint_fill_corner(c));
    for (int64_t b = 0; b < count; b++) {
        const strand s = strand_of(&w, b);
        find_first_residual(&s, g.basis + c->vector_at[b] * w.parts * c->steps);
    }
    return pint_run_gmres(c->p, &g, log);
}

pint_status pint_follow_changing_gmres(pint_corner *c, int64_t steps, int most,
                                       pint_residuals *log) {
    const int64_t all = c->p->timing.steps;
    *log = (pint_residuals){.reached = true};
    for (int64_t first = 0; first < all && log->reached; first += steps) {
        pint_arena arena = {0};
        pint_residuals own;
        PINT_TRY(pint_average_window(c, first, pint_min(steps, all - first)));
        PINT_TRY(pint_leave(&arena, follow_window(&arena, c, first, most, &own)));
        if (own.count > log->count || !own.reached)
            *log = own;
    }
    return PINT_OK;
}
