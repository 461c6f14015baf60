#include "methods/mgrit/forecast/schedule.h"

/* From the second global sum on, all iterations are alike. */
enum { ENOUGH_ITERATIONS = 3 };

static pint_share_of_level share_of(int32_t rank, int64_t low, int64_t high, int64_t m) {
    const int64_t first_c = pint_ceil_div(low, m) * m;
    const int64_t last_c = high / m * m;
    pint_share_of_level s = {rank, low == 0, first_c == low, last_c == high,
                             .lead = (double)(high - low + 1)};
    if (first_c > high)
        return s;
    const int64_t intervals = (last_c - first_c) / m;
    s.lead = (double)(first_c - low);
    s.middle = (double)(intervals * (m - 1));
    s.tail = (double)(high - last_c);
    s.c_points = (double)(intervals + (low > 0));
    return s;
}

/* The first ranks have one fine point more, and a coarse point stays where its fine one is. */
static void distribute(pint_arena *arena, pint_replay *r) {
    const pint_hierarchy *h = r->h;
    const int64_t each = (h->steps[0] + 1) / r->ranks;
    const int64_t more = (h->steps[0] + 1) % r->ranks;
    int64_t span = 1;
    for (int l = 0; l < h->levels; span *= l + 1 < h->levels ? h->factor[l] : 1, l++) {
        const int64_t m = l + 1 < h->levels ? h->factor[l] : h->steps[l] + 2;
        r->shares[l] = PINT_NEW(arena, pint_share_of_level, pint_min(r->ranks, h->steps[l] + 1));
        for (int64_t low = 0; r->shares[l] && low <= h->steps[l];) {
            const int64_t point = low * span;
            const int64_t rank =
                point < more * (each + 1) ? point / (each + 1) : (point - more) / each;
            const int64_t end = (rank + 1) * each + pint_min(rank + 1, more) - 1;
            const int64_t high = pint_min(end / span, h->steps[l]);
            r->shares[l][r->counts[l]++] = share_of((int32_t)rank, low, high, m);
            low = high + 1;
        }
    }
}

static double later(double a, double b) { return a > b ? a : b; }

static double latest(const pint_replay *r) {
    double last = 0;
    for (int32_t k = 0; k < r->ranks; k++)
        last = later(last, r->clock[k]);
    return last;
}

void pint_replay_sum(pint_replay *r, int operations) {
    const double end = latest(r) + operations * pint_tree_depth(r->machine) * r->machine->message;
    for (int32_t k = 0; k < r->ranks; k++)
        r->clock[k] = end;
    r->period = end - r->sum_at;
    r->sum_at = end;
}

void pint_replay_sweep(pint_replay *r, int level, bool with_c, bool waits) {
    const double cost = r->machine->step[level];
    double arrival = 0;
    bool after_c = false;
    for (const pint_share_of_level *s = r->shares[level]; s < r->shares[level] + r->counts[level];
         s++) {
        double *clock = &r->clock[s->rank];
        const bool needs = !s->first && (with_c || !s->starts_at_c);
        const bool has_c = s->first || s->c_points > 0;
        const double last_step = with_c && has_c && !s->first;
        const double start = waits && after_c && needs ? later(*clock, arrival) : *clock;
        const double own = s->tail + s->middle + (with_c ? s->c_points - last_step : 0);
        const double sent = waits && s->ends_at_c ? *clock : start + s->tail * cost;
        *clock = later(start + own * cost, needs ? arrival : 0) + (s->lead + last_step) * cost;
        arrival = (has_c ? sent : *clock) + r->machine->message;
        after_c = s->ends_at_c;
    }
}

void pint_replay_coarse_side(pint_replay *r, int level, double cost, bool waits) {
    double arrival = 0;
    for (const pint_share_of_level *s = r->shares[level]; s < r->shares[level] + r->counts[level];
         s++) {
        double *clock = &r->clock[s->rank];
        const double steps = s->lead + s->middle + s->tail + s->c_points;
        const double held = s->first ? 0 : fmax(1, waits * steps);
        const double sent = *clock;
        *clock = later(*clock + (steps - held) * cost, arrival) + held * cost;
        arrival = sent + r->machine->message;
    }
}

void pint_replay_c_points(pint_replay *r, int level, double cost) {
    double arrival = 0;
    for (const pint_share_of_level *s = r->shares[level]; s < r->shares[level] + r->counts[level];
         s++) {
        double *clock = &r->clock[s->rank];
        const double sent = *clock;
        *clock = later(*clock, s->starts_at_c ? arrival : 0) + s->c_points * cost;
        arrival = sent + r->machine->message;
    }
}

double pint_replay_time(pint_schedule_of *schedule, const pint_hierarchy *h,
                        const pint_machine *machine, bool skips, double iterations, double *cycle) {
    pint_arena arena = {0};
    pint_replay r = {h, machine, .ranks = (int32_t)pint_min(machine->processors, h->steps[0] + 1)};
    const int replayed = (int)fmin(iterations, ENOUGH_ITERATIONS);
    r.clock = PINT_NEW(&arena, double, r.ranks);
    distribute(&arena, &r);
    if (!arena.failed)
        schedule(&r, skips, replayed);
    const double time = arena.failed ? NAN : latest(&r) + (iterations - replayed) * r.period;
    if (cycle)
        *cycle = r.period;
    pint_arena_free(&arena);
    return time;
}
