#include "methods/swr/solver/tents.h"

#include <string.h>

void pint_leapfrog(double cfl, int left, int right, const double *now, double *older) {
    for (int i = left + 1; i < right; i++)
        older[i] = 2 * now[i] - older[i] + cfl * cfl * (now[i - 1] - 2 * now[i] + now[i + 1]);
}

/* Subdomain j reaches from centre j − 1 to centre j + 1; the first and last are halves. */
typedef struct campsite {
    int cells, count, half;
    double cfl;
    double *state, *next; /* two levels of all nodes, then 2·half values at each centre */
    double *levels;
    size_t size;
} campsite;

static int centre_of(const campsite *c, int j) {
    if (j <= 0)
        return 0;
    return j > c->count ? c->cells : j * c->half;
}

static double *trace_of(const campsite *c, double *state, int j) {
    return state + 2 * (c->cells + 1) + 2 * (ptrdiff_t)c->half * j;
}

/* Steps on from the common level, which then moves up by `rise`. The neighbours' values hold for
 * that long; what is computed beyond them is wrong only outside the tent. */
static void pitch(const campsite *c, int j, int rise, int steps) {
    const int nodes = c->cells + 1;
    const int ends[] = {centre_of(c, j - 1), centre_of(c, j + 1)};
    const size_t width = (size_t)(ends[1] - ends[0] + 1) * sizeof(double);
    for (int level = 0; level < 2; level++)
        memcpy(c->levels + level * nodes + ends[0], c->state + level * nodes + ends[0], width);
    for (int n = 0; n <= steps; n++) {
        double *now = c->levels + n % 2 * nodes;
        double *older = c->levels + (n + 1) % 2 * nodes;
        for (int i = ends[0]; n == rise && i < ends[1]; i++) {
            c->next[i] = now[i];
            c->next[nodes + i] = older[i];
        }
        if (n > rise && j > 0 && j <= c->count)
            trace_of(c, c->next, j)[n - rise - 1] = now[centre_of(c, j)];
        pint_leapfrog(c->cfl, ends[0], ends[1], now, older);
        for (int side = 0; side < 2; side++)
            older[ends[side]] =
                n < rise && ends[side] % c->cells ? trace_of(c, c->state, j - 1 + 2 * side)[n] : 0;
    }
}

pint_status pint_pitch_tents(pint_trial *t, int cells, int subdomains, double cfl,
                             const double *initial) {
    const int nodes = cells + 1;
    campsite c = {cells, subdomains, cells / (subdomains + 1), cfl,
                  .size = 2 * (size_t)nodes +
                          2 * (size_t)(cells / (subdomains + 1)) * (size_t)(subdomains + 2)};
    c.state = PINT_NEW(&t->arena, double, 3 * c.size);
    PINT_TRY(pint_agree(c.state ? PINT_OK : pint_no_memory(t->error), t->error));

    c.next = c.state + c.size;
    c.levels = c.next + c.size;
    for (int i = 0; i < 2 * nodes; i++)
        c.state[i] = initial[i % nodes];
    int pitches = 0;
    for (int64_t done = 0; done < t->timing.steps; pitches++) {
        const int rise = pitches ? (int)pint_min(c.half, t->timing.steps - done) : 0;
        memset(c.next, 0, c.size * sizeof *c.next);
        for (int j = (pitches + 1) % 2; j <= subdomains + 1; j += 2)
            if ((int64_t)j * pint_rank_count() / (subdomains + 2) == pint_rank())
                pitch(&c, j, rise, rise + c.half);
        MPI_Allreduce(c.next, c.state, (int)c.size, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        done += rise;
    }
    for (int i = 0; i < 2 * nodes; i++)
        c.levels[i] = initial[i % nodes];
    for (int64_t n = 0; n < t->timing.steps; n++)
        pint_leapfrog(cfl, 0, cells, c.levels + n % 2 * nodes, c.levels + (n + 1) % 2 * nodes);
    double error = 0;
    for (int i = 0; i < nodes; i++)
        error += fabs(c.state[i] - c.levels[t->timing.steps % 2 * nodes + i]);
    pint_put_count(&t->report->summary, "observed_pitches", pitches);
    pint_put_number(&t->report->summary, "tent_error", error);
    pint_judge(t, &t->report->summary,
               pitches == pint_get_number(&t->report->summary, "pitches")
                   ? pint_within(error, 1e-10)
                   : PINT_BROKEN,
               cfl <= 1 + 1e-12);
    return PINT_OK;
}
