#include "scan/team.h"

#include "core/blas_threads.h"
#include "core/host.h"
#include "scan/findings.h"
#include "spectrum/blocks.h"

#include <omp.h>
#include <string.h>

enum { COSTLY_BATCH = 16, CHEAP_BATCHES_AT_ONCE = 16 };

typedef struct pint_worker {
    _Alignas(64) pint_batch batch; /* keeps the workers out of each other's cache lines */
    pint_peak *peaks;
} pint_worker;

static int ranks_of(const pint_run *run) { return run->largest_across ? run->ranks : 1; }

pint_status pint_team_start(pint_team *team, const pint_scan *scan, pint_error *error) {
    const pint_analysis *analysis = scan->analysis;
    const int64_t wanted = pint_threads_of(scan->run);
    *team = (pint_team){.scan = scan, .distinct.count = scan->spectrum->count};
    if (scan->only && scan->only->blocks)
        team->distinct = (pint_distinct){scan->only->count, .mode = scan->only->blocks};
    team->threads = (int)pint_max(
        1, pint_min(wanted, team->distinct.count /
                                (analysis->costly ? 1 : PINT_BATCH * CHEAP_BATCHES_AT_ONCE)));
    pint_arena *arena = &team->arena;
    pint_backend backend = PINT_BASELINE;
    PINT_TRY(pint_backend_choose(scan->run->vectors, &backend, error));
    team->workers = PINT_NEW(arena, pint_worker, team->threads);
    team->peaks = PINT_NEW(arena, pint_peak, analysis->figures);
    team->columns = PINT_NEW(arena, const char *, 3 + analysis->figures);
    team->exchange =
        PINT_NEW(arena, double, pint_exchange_size(analysis->figures, ranks_of(scan->run)));
    for (int t = 0; team->workers && t < team->threads; t++) {
        pint_worker *worker = &team->workers[t];
        worker->batch.backend = backend;
        worker->batch.room = pint_alloc(arena, pint_kind_of(scan)->room, 1);
        worker->batch.workspace = pint_alloc_unset(arena, analysis->workspace);
        worker->batch.values =
            pint_alloc(arena, (size_t)analysis->figures, sizeof *worker->batch.values);
        worker->peaks = PINT_NEW(arena, pint_peak, analysis->figures);
    }
    if (arena->failed || !team->peaks || !team->columns)
        return pint_no_memory(error);
    memcpy((void *)team->columns, (const char *[]){"mode", "real", "imag"}, 3 * sizeof(char *));
    for (int f = 0; f < analysis->figures; f++) {
        team->peaks[f] = (pint_peak){PINT_NO_FIGURE, -1, 0, false};
        team->columns[3 + f] = analysis->names ? analysis->names[f] : "";
    }
    return PINT_OK;
}

static void choose_blocks(const pint_team *team, const pint_pass *pass, int64_t start,
                          pint_batch *batch) {
    batch->consecutive = pass->stride == 1 && !pass->thinned && !team->distinct.mode;
    for (int i = 0; i < batch->count; i++) {
        const int64_t k = start + i;
        const int64_t entry =
            pass->first + pass->stride * (pass->thinned ? k + k / (PINT_THINNING - 1) + 1 : k);
        batch->block[i] = team->distinct.mode ? team->distinct.mode[entry] : entry;
        batch->copies[i] = team->distinct.copies ? team->distinct.copies[entry] : 1;
    }
}

static void raise_peaks(pint_worker *worker, int figures) {
    pint_batch *batch = &worker->batch;
    for (int f = 0; f < figures; f++)
        for (int i = 0; i < batch->count; i++) {
            const double value = batch->values[f][i];
            if (value == PINT_STARVED)
                pint_note_fault(batch, i, PINT_OUT_OF_MEMORY);
            if (value < worker->peaks[f].value)
                continue;
            if (isnan(value))
                pint_note_fault(batch, i, PINT_NOT_A_NUMBER);
            pint_raise_peak(&worker->peaks[f], value, batch->block[i]);
        }
}

static void fill_table(const pint_scan *scan, const pint_pass *pass, int64_t start,
                       const pint_batch *batch) {
    const int figures = scan->analysis->figures;
    double re[PINT_BATCH];
    double im[PINT_BATCH];
    if (pass->lead)
        pint_spectrum_modes(scan->spectrum, batch->block[0], batch->count, 1, re, im);
    double *cell = pass->table + start * (pass->lead + figures);
    for (int i = 0; i < batch->count; i++) {
        if (pass->lead) {
            *cell++ = (double)batch->block[i];
            *cell++ = re[i];
            *cell++ = im[i];
        }
        for (int f = 0; f < figures; f++)
            *cell++ = batch->values[f][i];
    }
}

static void do_batch(const pint_team *team, const pint_pass *pass, int64_t start, int size,
                     pint_worker *worker) {
    const pint_scan *scan = team->scan;
    worker->batch.count = (int)pint_min(size, pass->count - start);
    choose_blocks(team, pass, start, &worker->batch);
    if (!pint_kind_of(scan)->evaluate(scan, &worker->batch))
        return;
    raise_peaks(worker, scan->analysis->figures);
    if (pass->table)
        fill_table(scan, pass, start, &worker->batch);
}

static int batch_size(const pint_team *team, const pint_pass *pass) {
    if (!team->scan->analysis->costly)
        return PINT_BATCH;
    if (team->scan->analysis->in_vectors)
        return pass->count > 16 * (int64_t)PINT_BATCH ? PINT_BATCH : PINT_MAX_LANES;
    /* The last few modes of a proof are its dearest part, so two threads share them. */
    const bool few = pass->count <= PINT_MAX_LANES && !team->scan->spectrum->blocks;
    if (!pass->incumbents)
        return team->scan->analysis->prunes ? PINT_MAX_LANES >> few : 1;
    return pass->count > 16 * (int64_t)PINT_BATCH || team->distinct.count <= PINT_BATCH
               ? PINT_BATCH
               : COSTLY_BATCH;
}

pint_status pint_team_deliver(const pint_team *team, const double *rows, size_t count,
                              pint_error *error) {
    const pint_run *run = team->scan->run;
    if (count && run->per_mode(run->context, team->columns,
                               3 + (size_t)team->scan->analysis->figures, rows, count))
        return pint_fail(error, PINT_CANCELLED, "cancelled while writing the modes");
    return PINT_OK;
}

enum { THREADED_BLAS_ORDER = 600 };

/* Returns whether a callback cancelled the work. */
static bool share_out(pint_team *team, const pint_pass *pass) {
    const pint_run *run = team->scan->run;
    const int size = batch_size(team, pass);
    const int64_t span = (int64_t)size * (team->scan->analysis->costly ? 1 : CHEAP_BATCHES_AT_ONCE);
    const int64_t spans = pint_ceil_div(pass->count, span);
    const int ranks = ranks_of(run);
    int cancelled = 0;
    int satisfied = 0;
    /* On a block below this order, BLAS loses more by waiting for its threads than they gain. */
    const pint_blocks *blocks = team->scan->spectrum->blocks;
    const bool small = !blocks || blocks->order[0] < THREADED_BLAS_ORDER;
    const int blas = small || (spans > 1 && team->threads > 1) ? 1 : PINT_MAX_THREADS;
    pint_cap_blas(blas);
#pragma omp parallel num_threads(team->threads) if (spans > 1)
    {
        const fenv_t arithmetic = pint_hold_arithmetic();
        if (team->scan->analysis->costly)
            pint_flush_tiny();
        if (small)
            omp_set_num_threads(1);
        const bool calling = omp_get_thread_num() == 0;
        if (calling &&
            pint_team_deliver(team, pass->pending, pass->pending_rows, NULL) != PINT_OK) {
#pragma omp atomic write
            cancelled = 1;
        }
#pragma omp for schedule(dynamic) nowait
        for (int64_t k = ranks > 1 ? run->rank : 0; k < spans; k += ranks) {
            int stop = 0;
#pragma omp atomic read
            stop = cancelled;
            int enough = 0;
#pragma omp atomic read
            enough = satisfied;
            stop |= enough;
            for (int64_t start = k * span; !stop && start < pint_min((k + 1) * span, pass->count);
                 start += size)
                do_batch(team, pass, start, size, &team->workers[omp_get_thread_num()]);
            const double wanted = team->scan->analysis->enough;
            if (wanted > 0 && team->workers[omp_get_thread_num()].peaks->value >= wanted) {
#pragma omp atomic write
                satisfied = 1;
            }
            if (calling && !stop && run->progress &&
                run->progress(run->context,
                              (double)(team->done + k * span) / (double)team->distinct.count)) {
#pragma omp atomic write
                cancelled = 1;
            }
        }
        fesetenv(&arithmetic);
    }
    pint_uncap_blas(blas);
    return cancelled;
}

static pint_findings findings_of(const pint_worker *worker) {
    return (pint_findings){worker->peaks, worker->batch.unstable, worker->batch.fault, false};
}

pint_status pint_team_work(pint_team *team, const pint_pass *pass, pint_error *error) {
    const pint_scan *scan = team->scan;
    const int figures = scan->analysis->figures;
    const bool shared = ranks_of(scan->run) > 1;
    const size_t shared_cells =
        shared && pass->table ? (size_t)(pass->count * (pass->lead + figures)) : 0;
    for (pint_worker *worker = team->workers; worker < team->workers + team->threads; worker++) {
        worker->batch.fault = PINT_NO_FAULT;
        worker->batch.unstable = (pint_unstable){{0}};
        worker->batch.incumbents = pass->incumbents;
        worker->batch.poles_are_infinite = team->poles_are_infinite;
        memcpy(worker->peaks, team->peaks, (size_t)figures * sizeof *team->peaks);
    }
    for (size_t i = 0; i < shared_cells; i++)
        pass->table[i] = -INFINITY;
    const bool cancelled = share_out(team, pass);
    pint_findings sum = findings_of(team->workers);
    sum.cancelled = cancelled;
    for (int t = 1; t < team->threads; t++) {
        const pint_findings part = findings_of(&team->workers[t]);
        pint_join_findings(&sum, &part, figures);
    }
    if (shared)
        pint_join_ranks(scan->run, &sum, figures, team->exchange);
    if (shared_cells)
        sum.cancelled |=
            scan->run->largest_across(scan->run->context, pass->table, shared_cells) != 0;
    if (sum.cancelled ||
        (sum.fault != PINT_NO_FAULT && sum.fault % PINT_FAULT_KINDS == PINT_STOPPED))
        return pint_fail(error, PINT_CANCELLED, "cancelled");
    if (sum.fault != PINT_NO_FAULT && sum.fault % PINT_FAULT_KINDS == PINT_OUT_OF_MEMORY)
        return pint_no_memory(error);
    if (sum.fault != PINT_NO_FAULT)
        return pint_kind_of(scan)->explain(scan, sum.fault / PINT_FAULT_KINDS,
                                           (int)(sum.fault % PINT_FAULT_KINDS), error);
    memcpy(team->peaks, sum.peaks, (size_t)figures * sizeof *team->peaks);
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        team->unstable.count[l] += sum.unstable.count[l];
    team->done += pass->count;
    return PINT_OK;
}
