#include "validate/changing.h"

#include "core/lapack.h"
#include "spectrum/open_changes.h"

#include <string.h>

typedef struct mixer {
    const pint_matrix *snapshots;
    const double *times;
    int count;
} mixer;

static pint_status operator_at(pint_arena *arena, const mixer *m, double t, pint_matrix *l,
                               pint_error *error) {
    int k = 0;
    while (k + 2 < m->count && m->times[k + 1] < t)
        k++;
    const double length = m->times[k + 1] - m->times[k];
    return pint_matrix_sum(arena, (m->times[k + 1] - t) / length, &m->snapshots[k],
                           (t - m->times[k]) / length, &m->snapshots[k + 1], l, error);
}

/* M·k_i − dt·Σ a_ij·L_i·k_j = L_i·u, and then u + dt·Σ b_i·k_i. */
static void snapshot_step(const pint_step_operator *s, const double complex *from,
                          double complex *to) {
    const pint_matrix *stages = s->form;
    for (ptrdiff_t i = 0; i < s->tableau->stages; i++)
        pint_multiply(&stages[i], from, s->work + i * s->n);
    pint_solve(s->stages, s->work);
    pint_copy(s->n, from, to);
    for (ptrdiff_t i = 0; i < s->tableau->stages; i++)
        pint_add(s->n, s->dt * (double)pint_weights(s->tableau)[i], s->work + i * s->n, to);
}

static void add_entries(pint_grid *entries, const pint_matrix *a, int64_t row, int64_t column,
                        double weight) {
    for (int i = 0; weight != 0 && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            pint_entries_add(entries, row + i, column + a->column[k],
                             weight * pint_matrix_value(a, k));
}

static pint_status make_snapshot_step(pint_arena *scratch, const mixer *m, double start,
                                      pint_step_operator *s, pint_error *error) {
    const int count = s->tableau->stages;
    const int64_t n = s->n;
    pint_matrix *stages = PINT_NEW(s->system->arena, pint_matrix, count);
    size_t room = 0;
    for (int i = 0; stages && i < count; i++) {
        PINT_TRY(operator_at(s->system->arena, m,
                             start + s->dt * (double)pint_row_sum(s->tableau, i), &stages[i],
                             error));
        room += (size_t)(count * stages[i].start[n] + s->system->mass.start[n]);
    }
    pint_grid entries;
    PINT_TRY(stages ? pint_entries_begin(scratch, "the stage system", (size_t)(count * n), room,
                                         true, &entries, error)
                    : pint_no_memory(error));
    for (int i = 0; i < count; i++) {
        add_entries(&entries, &s->system->mass, i * n, i * n, 1);
        for (int j = 0; j < count; j++)
            add_entries(&entries, &stages[i], i * n, j * n, -s->dt * (double)s->tableau->a[i][j]);
    }
    pint_matrix all;
    PINT_TRY(pint_matrix_from_grid(scratch, &entries, &all, error));
    s->form = stages;
    s->step = snapshot_step;
    return pint_factorise_matrix(s->system, &all, &s->stages, error);
}

static pint_status open_mixer(pint_trial *t, double start, double end, mixer *m) {
    const pint_spectrum *s = t->request->spectrum;
    pint_matrix *all = PINT_NEW(&t->arena, pint_matrix, s->changes.snapshots);
    *m = (mixer){all, .count = s->changes.snapshots};
    for (int k = 0; all && k < m->count && !s->changes.modes; k++)
        PINT_TRY(pint_snapshot(&t->arena, s, k, &all[k], t->error));
    for (int k = 0; all && k < m->count && s->changes.modes; k++) {
        pint_grid entries;
        PINT_TRY(pint_entries_begin(&t->arena, s->changes.names[k], (size_t)s->count,
                                    (size_t)s->count, true, &entries, t->error));
        for (int64_t i = 0; i < s->count; i++)
            pint_entries_add(&entries, i, i, s->changes.modes[k * s->count + i]);
        PINT_TRY(pint_matrix_from_grid(&t->arena, &entries, &all[k], t->error));
    }
    return all ? pint_snapshot_times(&t->arena, s, start, end, &m->times, t->error)
               : pint_no_memory(t->error);
}

/* rate = Lu + N(u) */
static void find_rate(const pint_step_operator *s, const double complex *u, double complex *rate) {
    const pint_written_system *system = s->form;
    pint_multiply(&s->system->l, u, rate);
    for (size_t k = 0; k < system->term_count; k++) {
        double complex value = system->terms[k].coefficient;
        for (int d = 0; d < system->terms[k].degree; d++)
            value *= u[system->terms[k].from[d]];
        rate[system->terms[k].to] += value;
    }
}

/* k_i − f(u + dt·Σ a_ij·k_j) */
static void find_misses(const pint_step_operator *s, const double complex *u,
                        const double complex *k, double complex *value, double complex *misses) {
    for (ptrdiff_t i = 0; i < s->tableau->stages; i++) {
        pint_copy(s->n, u, value);
        for (ptrdiff_t j = 0; j < s->tableau->stages; j++)
            pint_add(s->n, s->dt * (double)s->tableau->a[i][j], k + j * s->n, value);
        find_rate(s, value, misses + i * s->n);
        for (ptrdiff_t at = i * s->n; at < (i + 1) * s->n; at++)
            misses[at] = k[at] - misses[at];
    }
}

/* Newton's method on the rates of all stages, with a Jacobian from differences. NaN if it fails. */
static void system_step(const pint_step_operator *s, const double complex *from,
                        double complex *to) {
    enum { MOST_ITERATIONS = 60 };
    const int n = s->n * s->tableau->stages;
    double complex *k = memset(s->work, 0, (size_t)n * sizeof *k);
    double complex *misses = k + n;
    double complex *value = misses + n;
    lapack_int *pivots = (lapack_int *)(void *)(value + n);
    bool found = false;
    for (int iteration = 0; iteration < MOST_ITERATIONS && !found; iteration++) {
        const double size = cblas_dzasum(s->n, from, 1) / s->dt + cblas_dzasum(n, k, 1);
        const double h = size > 0 ? 1e-7 * size : 1e-7;
        find_misses(s, from, k, value, misses);
        for (ptrdiff_t j = 0; j < n; j++) {
            const double complex kept = k[j];
            k[j] += h;
            find_misses(s, from, k, value, s->entries + j * n);
            k[j] = kept;
            pint_add(n, -1, misses, s->entries + j * n);
        }
        if (LAPACKE_zgesv_work(LAPACK_COL_MAJOR, n, 1, s->entries, n, pivots, misses, n) != 0)
            break;
        pint_add(n, -h, misses, k);
        found = h * cblas_dzasum(n, misses, 1) <= 1e-11 * size;
    }
    pint_copy(s->n, from, to);
    for (ptrdiff_t i = 0; i < s->tableau->stages; i++)
        pint_add(s->n, found ? s->dt * (double)pint_weights(s->tableau)[i] : NAN, k + i * s->n, to);
}

static double time_at(const pint_trial *t, int64_t point) {
    const double *times = t->request->spectrum->changes.times;
    return times ? times[point] : t->timing.dt * (double)point;
}

pint_status pint_make_steps(pint_trial *t, pint_system *system, int level, int64_t span,
                            pint_step_operator *s) {
    const pint_changes_in_time *changes = &t->request->spectrum->changes;
    if (!pint_changes(t->request->spectrum))
        return pint_make_step(system, &t->timing, level, t->timing.dt * (double)span, s, t->error);
    const int64_t count = t->timing.steps / span;
    const pint_tableau *tableau = &t->timing.methods[level]->tableau;
    const int n = system->n * tableau->stages;
    pint_step_operator *each = PINT_NEW(&t->arena, pint_step_operator, count);
    *s = (pint_step_operator){system_step,
                              system,
                              system->n,
                              changes->system,
                              tableau,
                              .entries = changes->system ? pint_dense_new(&t->arena, n, n) : NULL,
                              .work = pint_dense_new(&t->arena, n, 4)};
    mixer m = {0};
    if (t->arena.failed)
        return pint_no_memory(t->error);
    if (changes->snapshots)
        PINT_TRY(open_mixer(t, time_at(t, 0), time_at(t, t->timing.steps), &m));
    for (int64_t i = 0; i < count; i++) {
        pint_arena scratch = {0};
        const double start = time_at(t, i * span);
        each[i] = *s;
        each[i].dt = time_at(t, (i + 1) * span) - start;
        if (changes->snapshots)
            PINT_TRY(
                pint_leave(&scratch, make_snapshot_step(&scratch, &m, start, &each[i], t->error)));
        else if (!changes->system)
            PINT_TRY(pint_make_step(system, &t->timing, level, each[i].dt, &each[i], t->error));
    }
    s->each = each;
    return PINT_OK;
}

pint_status pint_operators_at(pint_trial *t, int64_t first, int64_t end, pint_matrix *operators,
                              pint_matrix *mean) {
    const int64_t steps = t->timing.steps;
    const double length = time_at(t, steps) - time_at(t, 0);
    mixer m = {0};
    if (t->request->spectrum->changes.snapshots)
        PINT_TRY(open_mixer(t, time_at(t, 0), time_at(t, steps), &m));
    for (int64_t i = pint_max(first, 0); i < end; i++) {
        operators[i - first] = t->system.l;
        if (m.count)
            PINT_TRY(operator_at(&t->arena, &m, time_at(t, i), &operators[i - first], t->error));
    }
    *mean = m.count ? (pint_matrix){0} : t->system.l;
    for (int64_t k = 0, i = 1; k + 1 < m.count; k++) {
        double weights[2] = {0};
        for (; i <= steps && (k + 2 == m.count || time_at(t, i) <= m.times[k + 1]); i++) {
            const double share = (time_at(t, i) - m.times[k]) / (m.times[k + 1] - m.times[k]);
            weights[0] += (1 - share) * (time_at(t, i) - time_at(t, i - 1)) / length;
            weights[1] += share * (time_at(t, i) - time_at(t, i - 1)) / length;
        }
        for (int side = 0; side < 2; side++)
            PINT_TRY(pint_matrix_sum(&t->arena, weights[side], &m.snapshots[k + side], 1, mean,
                                     mean, t->error));
    }
    return PINT_OK;
}
