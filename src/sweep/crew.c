#include "sweep/crew.h"

#include "core/guest.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <omp.h>
#include <string.h>

/* A fault is mode·FAULT_KINDS + kind, so that the least is the first. Kinds below are poles. */
enum { NOT_A_NUMBER = PINT_MAX_LEVELS, TOO_LARGE, STARVED, FAULT_KINDS };
enum { COSTLY_BLOCK = 16, CHEAP_BLOCKS_AT_ONCE = 16 };
static const int64_t NO_FAULT = INT64_C(1) << 52;

typedef struct pint_worker {
    _Alignas(64) pint_modes modes; /* keeps the vectors of each worker aligned and apart */
    int64_t mode[PINT_BLOCK], copies[PINT_BLOCK];
    bool is_pole[PINT_BLOCK];
    void *workspace;
    double (*values)[PINT_BLOCK];
    pint_peak *peaks;
    pint_unstable unstable;
    int64_t fault;

} pint_worker;

static int ranks_of(const pint_run *run) { return run->largest_across ? run->ranks : 1; }

pint_status pint_crew_hire(pint_crew *crew, const pint_sweep *sweep, pint_error *error) {
    const pint_analysis *analysis = sweep->analysis;
    const int64_t wanted = pint_threads_of(sweep->run);
    *crew = (pint_crew){.sweep = sweep, .distinct.count = sweep->spectrum->count};
    crew->threads = (int)pint_max(
        1, pint_min(wanted, sweep->spectrum->count /
                                (analysis->costly ? 1 : PINT_BLOCK * CHEAP_BLOCKS_AT_ONCE)));
    pint_arena *arena = &crew->arena;
    pint_backend backend = PINT_BASELINE;
    PINT_TRY(pint_backend_choose(sweep->run->vectors, &backend, error));
    crew->workers = PINT_NEW(arena, pint_worker, crew->threads);
    crew->peaks = PINT_NEW(arena, pint_peak, analysis->figures);
    crew->columns = PINT_NEW(arena, const char *, 3 + analysis->figures);
    crew->exchange =
        PINT_NEW(arena, double, 2 + analysis->figures + ranks_of(sweep->run) * PINT_MAX_LEVELS);
    for (int t = 0; crew->workers && t < crew->threads; t++) {
        pint_worker *worker = &crew->workers[t];
        worker->modes.ladder = sweep->ladder;
        worker->modes.backend = backend;
        worker->workspace = pint_alloc(arena, analysis->workspace, 1);
        worker->values = pint_alloc(arena, (size_t)analysis->figures, sizeof *worker->values);
        worker->peaks = PINT_NEW(arena, pint_peak, analysis->figures);
    }
    if (arena->failed || !crew->peaks || !crew->columns)
        return pint_no_memory(error);
    memcpy((void *)crew->columns, (const char *[]){"mode", "real", "imag"}, 3 * sizeof(char *));
    for (int f = 0; f < analysis->figures; f++) {
        crew->peaks[f] = (pint_peak){PINT_NO_FIGURE, -1, 0, false};
        crew->columns[3 + f] = analysis->names ? analysis->names[f] : "";
    }
    return PINT_OK;
}

static void load_steppers(const pint_spectrum *s, pint_worker *worker, int padded) {
    pint_modes *modes = &worker->modes;
    for (int l = 0; l < modes->ladder->levels; l++)
        for (int i = 0; i < padded; i++) {
            const int64_t at = worker->mode[pint_min(i, modes->count - 1)] * s->levels + l;
            modes->level[l].lambda_re[i] = s->re[at];
            modes->level[l].lambda_im[i] = s->im ? s->im[at] : 0;
        }
}

static void load(const pint_crew *crew, const pint_pass *pass, int64_t start, pint_worker *worker) {
    const pint_sweep *sweep = crew->sweep;
    pint_modes *modes = &worker->modes;
    const bool consecutive = pass->stride == 1 && !pass->thinned && !crew->distinct.mode;
    for (int i = 0; i < modes->count; i++) {
        const int64_t k = start + i;
        const int64_t entry =
            pass->first + pass->stride * (pass->thinned ? k + k / (PINT_THINNING - 1) + 1 : k);
        worker->mode[i] = crew->distinct.mode ? crew->distinct.mode[entry] : entry;
        worker->copies[i] = crew->distinct.mode ? crew->distinct.copies[entry] : 1;
    }
    for (int i = 0, run = 1; i < modes->count; i += run) {
        for (run = consecutive ? modes->count : 1;
             i + run < modes->count && worker->mode[i + run] == worker->mode[i] + run;)
            run++;
        pint_spectrum_modes(sweep->spectrum, worker->mode[i], run, sweep->dt, modes->z_re + i,
                            modes->z_im + i);
    }
    const int padded = (int)pint_ceil_div(modes->count, PINT_MAX_LANES) * PINT_MAX_LANES;
    for (int i = modes->count; i < padded; i++) {
        modes->z_re[i] = modes->z_re[i - 1];
        modes->z_im[i] = modes->z_im[i - 1];
    }
    if (modes->ladder->given)
        load_steppers(sweep->spectrum, worker, padded);
}

static void note_fault(pint_worker *worker, int position, int kind) {
    worker->fault =
        pint_min(worker->fault,
                 worker->mode[pint_min(position, worker->modes.count - 1)] * FAULT_KINDS + kind);
}

/* False if a mode is a pole and that is an error; otherwise z = 0 stands in for it. */
static bool step(const pint_crew *crew, pint_worker *worker) {
    pint_modes *modes = &worker->modes;
    memset(worker->is_pole, 0, sizeof worker->is_pole);
    for (int i = 0; crew->sweep->dt > 1 && i < modes->count; i++)
        if (!isfinite(modes->z_re[i]) || !isfinite(modes->z_im[i])) {
            note_fault(worker, i, TOO_LARGE);
            return false;
        }
    int level = 0;
    for (int pole = pint_ladder_evaluate(modes, &level); pole >= 0;
         pole = pint_ladder_evaluate(modes, &level)) {
        if (!crew->poles_are_infinite) {
            note_fault(worker, pole, level);
            return false;
        }
        worker->is_pole[pole] = true;
        modes->z_re[pole] = modes->z_im[pole] = 0;
    }
    return true;
}

static void raise_peak(pint_peak *peak, double value, int64_t mode) {
    if (value > peak->value || (value == peak->value && mode < peak->mode))
        *peak = (pint_peak){value, mode, 0, false};
}

static void tally(const pint_crew *crew, pint_worker *worker) {
    const pint_modes *modes = &worker->modes;
    for (int l = 0; l < modes->ladder->levels; l++) {
        int64_t unstable = 0;
#pragma omp simd reduction(+ : unstable)
        for (int i = 0; i < modes->count; i++)
            unstable += modes->level[l].gap[i] < PINT_UNSTABLE_GAP ? worker->copies[i] : 0;
        worker->unstable.count[l] += unstable;
    }
    for (int f = 0; f < crew->sweep->analysis->figures; f++)
        for (int i = 0; i < modes->count; i++) {
            double *value = &worker->values[f][i];
            if (worker->is_pole[i])
                *value = INFINITY;
            if (*value == PINT_STARVED)
                note_fault(worker, i, STARVED);
            if (*value < worker->peaks[f].value)
                continue;
            if (isnan(*value))
                note_fault(worker, i, NOT_A_NUMBER);
            raise_peak(&worker->peaks[f], *value, worker->mode[i]);
        }
}

static void fill_table(const pint_crew *crew, const pint_pass *pass, int64_t start,
                       const pint_worker *worker) {
    const pint_sweep *sweep = crew->sweep;
    const int figures = sweep->analysis->figures;
    double re[PINT_BLOCK];
    double im[PINT_BLOCK];
    const bool unscaled = pass->lead && sweep->dt != 1;
    if (unscaled)
        pint_spectrum_modes(sweep->spectrum, worker->mode[0], worker->modes.count, 1, re, im);
    double *cell = pass->table + start * (pass->lead + figures);
    for (int i = 0; i < worker->modes.count; i++) {
        if (pass->lead) {
            *cell++ = (double)worker->mode[i];
            *cell++ = unscaled ? re[i] : worker->modes.z_re[i];
            *cell++ = unscaled ? im[i] : worker->modes.z_im[i];
        }
        for (int f = 0; f < figures; f++)
            *cell++ = worker->values[f][i];
    }
}

static int block_size(const pint_crew *crew, const pint_pass *pass) {
    if (!crew->sweep->analysis->costly)
        return PINT_BLOCK;
    if (!pass->floors)
        return crew->sweep->analysis->prunes ? PINT_MAX_LANES : 1;
    return pass->count > 16 * (int64_t)PINT_BLOCK || crew->distinct.count <= PINT_BLOCK
               ? PINT_BLOCK
               : COSTLY_BLOCK;
}

static void do_block(const pint_crew *crew, const pint_pass *pass, int64_t start, int size,
                     pint_worker *worker) {
    const pint_analysis *analysis = crew->sweep->analysis;
    worker->modes.count = (int)pint_min(size, pass->count - start);
    load(crew, pass, start, worker);
    if (!step(crew, worker))
        return;
    if (analysis->evaluate)
        analysis->evaluate(analysis->context, &worker->modes, pass->floors, worker->workspace,
                           worker->values);
    tally(crew, worker);
    if (pass->table)
        fill_table(crew, pass, start, worker);
}

pint_status pint_crew_deliver(const pint_crew *crew, const double *rows, size_t count,
                              pint_error *error) {
    const pint_run *run = crew->sweep->run;
    if (count && run->per_mode(run->context, crew->columns,
                               3 + (size_t)crew->sweep->analysis->figures, rows, count))
        return pint_fail(error, PINT_CANCELLED, "cancelled while writing the modes");
    return PINT_OK;
}

/* Returns whether a callback cancelled the work. */
static bool share_out(pint_crew *crew, const pint_pass *pass) {
    const pint_run *run = crew->sweep->run;
    const int size = block_size(crew, pass);
    const int64_t span = (int64_t)size * (crew->sweep->analysis->costly ? 1 : CHEAP_BLOCKS_AT_ONCE);
    const int64_t spans = pint_ceil_div(pass->count, span);
    const int ranks = ranks_of(run);
    int cancelled = 0;
#pragma omp parallel num_threads(crew->threads) if (spans > 1)
    {
        const fenv_t arithmetic = pint_hold_arithmetic();
        const bool calling = omp_get_thread_num() == 0;
        if (calling &&
            pint_crew_deliver(crew, pass->pending, pass->pending_rows, NULL) != PINT_OK) {
#pragma omp atomic write
            cancelled = 1;
        }
#pragma omp for schedule(dynamic) nowait
        for (int64_t k = ranks > 1 ? run->rank : 0; k < spans; k += ranks) {
            int stop = 0;
#pragma omp atomic read
            stop = cancelled;
            for (int64_t start = k * span; !stop && start < pint_min((k + 1) * span, pass->count);
                 start += size)
                do_block(crew, pass, start, size, &crew->workers[omp_get_thread_num()]);
            if (calling && !stop && run->progress &&
                run->progress(run->context,
                              (double)(crew->done + k * span) / (double)crew->distinct.count)) {
#pragma omp atomic write
                cancelled = 1;
            }
        }
        fesetenv(&arithmetic);
    }
    return cancelled;
}

/* Everything that ranks share is turned into a maximum. */
static bool merge_ranks(pint_crew *crew, const pint_pass *pass, pint_worker *sum, bool cancelled) {
    const pint_run *run = crew->sweep->run;
    const int figures = crew->sweep->analysis->figures;
    double *shared = crew->exchange;
    double *counts = shared + 2 + figures;
    memset(counts, 0, (size_t)run->ranks * PINT_MAX_LEVELS * sizeof *counts);
    shared[0] = cancelled;
    shared[1] = -(double)sum->fault;
    for (int f = 0; f < figures; f++)
        shared[2 + f] = sum->peaks[f].value;
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        counts[run->rank * PINT_MAX_LEVELS + l] = (double)sum->unstable.count[l];
    cancelled = run->largest_across(run->context, shared,
                                    2 + (size_t)figures + (size_t)run->ranks * PINT_MAX_LEVELS) ||
                shared[0] > 0;
    sum->fault = (int64_t)-shared[1];
    sum->unstable = (pint_unstable){{0}};
    for (int i = 0; i < run->ranks * PINT_MAX_LEVELS; i++)
        sum->unstable.count[i % PINT_MAX_LEVELS] += (int64_t)counts[i];
    for (int f = 0; f < figures; f++) {
        const double largest = shared[2 + f];
        shared[2 + f] = sum->peaks[f].value == largest ? -(double)sum->peaks[f].mode : -INFINITY;
        sum->peaks[f].value = largest;
    }
    cancelled |= run->largest_across(run->context, shared + 2, (size_t)figures) != 0;
    for (int f = 0; f < figures; f++)
        sum->peaks[f].mode = (int64_t)-shared[2 + f];
    return (pass->table && run->largest_across(run->context, pass->table,
                                               (size_t)(pass->count * (pass->lead + figures)))) ||
           cancelled;
}

static pint_status report_fault(const pint_sweep *sweep, int64_t fault, pint_error *error) {
    const int64_t mode = fault / FAULT_KINDS;
    const int kind = (int)(fault % FAULT_KINDS);
    const double complex at = pint_spectrum_mode(sweep->spectrum, mode);
    const pint_digits value = pint_complex_text(creal(at), cimag(at));
    if (kind == STARVED)
        return pint_no_memory(error);
    if (kind == NOT_A_NUMBER)
        return pint_fail(error, PINT_FAILED,
                         "the computation for mode %" PRId64
                         " (%s) overflowed or failed; try fewer steps, or a stable method",
                         mode, value.text);
    if (kind == TOO_LARGE)
        return pint_bad_data(error, "mode %" PRId64 " (%s) times --dt overflows; check the units",
                             mode, value.text);
    return pint_bad_data(error,
                         "mode %" PRId64
                         " (%s) is a pole of %s on level %d, so that step cannot be solved; change "
                         "the step or the method, or check the sign (--negate)",
                         mode, value.text, sweep->ladder->rungs[kind].method->name, kind);
}

pint_status pint_crew_work(pint_crew *crew, const pint_pass *pass, pint_error *error) {
    const int figures = crew->sweep->analysis->figures;
    const bool shared = ranks_of(crew->sweep->run) > 1;
    for (int t = 0; t < crew->threads; t++) {
        crew->workers[t].fault = NO_FAULT;
        crew->workers[t].unstable = (pint_unstable){{0}};
        memcpy(crew->workers[t].peaks, crew->peaks, (size_t)figures * sizeof *crew->peaks);
    }
    for (int64_t i = 0; shared && pass->table && i < pass->count * (pass->lead + figures); i++)
        pass->table[i] = -INFINITY;
    bool cancelled = share_out(crew, pass);
    pint_worker *sum = crew->workers;
    for (const pint_worker *worker = sum + 1; worker < sum + crew->threads; worker++) {
        sum->fault = pint_min(sum->fault, worker->fault);
        for (int l = 0; l < PINT_MAX_LEVELS; l++)
            sum->unstable.count[l] += worker->unstable.count[l];
        for (int f = 0; f < figures; f++)
            raise_peak(&sum->peaks[f], worker->peaks[f].value, worker->peaks[f].mode);
    }
    if (shared)
        cancelled = merge_ranks(crew, pass, sum, cancelled);
    if (cancelled)
        return pint_fail(error, PINT_CANCELLED, "cancelled");
    if (sum->fault != NO_FAULT)
        return report_fault(crew->sweep, sum->fault, error);
    memcpy(crew->peaks, sum->peaks, (size_t)figures * sizeof *crew->peaks);
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        crew->unstable.count[l] += sum->unstable.count[l];
    crew->done += pass->count;
    return PINT_OK;
}
