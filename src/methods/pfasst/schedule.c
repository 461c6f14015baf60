#include "methods/pfasst/schedule.h"

#include "core/scalar.h"

/* Between two blocks: the end value, the time, the step sizes and the restarts. */
enum { SUMS_OF_A_BLOCK = 9 };

typedef struct replay {
    const pint_sdc_setting *s;
    double sweep[PINT_SDC_LEVELS], message;
    double *clock;
    int64_t first, count; /* the ranks that still run, and all */
    double work;
} replay;

static void exchange(const replay *r) {
    for (int64_t i = r->count - 1; i > r->first; i--)
        r->clock[i] = fmax(r->clock[i], r->clock[i - 1] + r->message);
}

/* Each rank receives, works, and sends. */
static void pass_along(replay *r, double work) {
    for (int64_t i = r->first; i < r->count; i++)
        r->clock[i] = fmax(r->clock[i], i > r->first ? r->clock[i - 1] + r->message : 0) + work;
    r->work += work * (double)(r->count - r->first);
}

static void work_at_once(replay *r, double work) {
    for (int64_t i = r->first; i < r->count; i++)
        r->clock[i] += work;
    r->work += work * (double)(r->count - r->first);
}

static void smooth(replay *r, int level) {
    for (int k = 0; k < r->s->level[level].sweeps; k++) {
        exchange(r);
        work_at_once(r, r->sweep[level]);
    }
}

static void meet(const replay *r, int operations) {
    double last = 0;
    for (int64_t i = 0; i < r->count; i++)
        last = fmax(last, r->clock[i]);
    for (int64_t i = 0; i < r->count; i++)
        r->clock[i] = last + operations * ceil(log2((double)r->count)) * r->message;
}

static void iterate(replay *r) {
    const int coarsest = r->s->levels - 1;
    for (int l = 1; l < coarsest; l++)
        smooth(r, l);
    if (r->s->variant != PINT_JACOBI)
        pass_along(r, r->sweep[coarsest]);
    for (int l = coarsest - 1; l > 0; l--)
        smooth(r, l);
    if (r->s->variant != PINT_GAUSS_SEIDEL)
        smooth(r, 0);
}

static void run_block(replay *r, pint_sdc_control control, const int *iterations) {
    for (r->first = 0; control.predictor == PINT_BURN_IN && r->first < r->count; r->first++) {
        work_at_once(r, r->sweep[r->s->levels - 1]);
        exchange(r);
    }
    r->first = 0;
    if (control.predictor == PINT_BURN_IN)
        exchange(r);
    if (control.predictor != PINT_NO_PREDICTOR)
        work_at_once(r, r->sweep[0]);
    for (int k = 0; r->first < r->count; k++) {
        exchange(r);
        pass_along(r, 0); /* whether to restart; whether to stop follows just behind */
        if (control.all_to_done)
            meet(r, 2);
        while (r->first < r->count && iterations[r->first] <= k)
            r->first++;
        iterate(r);
    }
    meet(r, SUMS_OF_A_BLOCK);
}

double pint_replay_pysdc(const pint_sdc_setting *s, pint_sdc_control control, pint_block_cost cost,
                         const int *iterations, int64_t steps, bool in_turn) {
    pint_arena arena = {0};
    replay r = {s, .message = cost.message, .clock = PINT_NEW(&arena, double, s->block_steps)};
    for (int l = 0; l < s->levels; l++)
        r.sweep[l] = pint_sweep_time(s, &cost, l);
    for (int64_t first = 0; r.clock && first < steps; first += s->block_steps) {
        r.count = pint_min(s->block_steps, steps - first);
        meet(&r, first ? 0 : 2);
        run_block(&r, control, iterations + first);
    }
    const double time = r.clock ? r.clock[0] : NAN;
    pint_arena_free(&arena);
    return in_turn ? r.work : time;
}

/* u and f at the nodes and the start, the residuals and the end; below, also their copies and τ. */
double pint_pysdc_states(const pint_sdc_setting *s, const double *sizes) {
    double states = 0;
    for (int l = 0; l < s->levels; l++) {
        const double nodes = s->level[l].nodes;
        const double values = (nodes + 1) * (2 + s->imex);
        states += sizes[l] * (values + nodes + 1 + (l ? values + nodes : 0));
    }
    return states;
}
