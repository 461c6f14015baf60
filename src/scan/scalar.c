/* Blocks that are one complex number: a mode, stepped on vector lanes and judged by |λ|. */
#include "core/number_text.h"
#include "scan/conjugates.h"

#include <inttypes.h>

static void load_steppers(const pint_spectrum *s, const pint_batch *batch, pint_modes *modes,
                          int padded) {
    for (int l = 0; l < modes->ladder->levels; l++)
        for (int i = 0; i < padded; i++) {
            const double complex lambda =
                pint_spectrum_level(s, batch->block[pint_min(i, batch->count - 1)], l);
            modes->level[l].lambda_re[i] = creal(lambda);
            modes->level[l].lambda_im[i] = cimag(lambda);
        }
}

static void load(const pint_scan *scan, const pint_batch *batch, pint_modes *modes) {
    modes->ladder = scan->ladder;
    modes->backend = batch->backend;
    modes->count = batch->count;
    for (int i = 0, run = 1; i < modes->count; i += run) {
        for (run = batch->consecutive ? modes->count : 1;
             i + run < modes->count && batch->block[i + run] == batch->block[i] + run;)
            run++;
        pint_spectrum_modes(scan->spectrum, batch->block[i], run, scan->dt, modes->z_re + i,
                            modes->z_im + i);
    }
    const int padded = (int)pint_ceil_div(modes->count, PINT_MAX_LANES) * PINT_MAX_LANES;
    for (int i = modes->count; i < padded; i++) {
        modes->z_re[i] = modes->z_re[i - 1];
        modes->z_im[i] = modes->z_im[i - 1];
    }
    for (int i = 0; modes->ladder->split && i < modes->count; i++)
        modes->explicit_z[i] = scan->dt * pint_spectrum_explicit(scan->spectrum, batch->block[i]);
    if (modes->ladder->given)
        load_steppers(scan->spectrum, batch, modes, padded);
}

/* False if a mode is a pole and that is a fault; otherwise z = 0 stands in for it, and *poles gets
 * its bit. */
static bool step(const pint_scan *scan, pint_batch *batch, pint_modes *modes, uint64_t *poles) {
    for (int i = 0; scan->dt > 1 && i < modes->count; i++)
        if (!isfinite(modes->z_re[i]) || !isfinite(modes->z_im[i])) {
            pint_note_fault(batch, i, PINT_TOO_LARGE);
            return false;
        }
    int level = 0;
    for (int pole = pint_ladder_evaluate(modes, &level); pole >= 0;
         pole = pint_ladder_evaluate(modes, &level)) {
        if (!batch->poles_are_infinite) {
            pint_note_fault(batch, pole, level);
            return false;
        }
        *poles |= UINT64_C(1) << pole;
        modes->z_re[pole] = modes->z_im[pole] = 0;
        modes->explicit_z[pole] = 0;
    }
    return true;
}

static void count_unstable(const pint_modes *modes, pint_batch *batch) {
    for (int l = 0; l < modes->ladder->levels; l++) {
        int64_t unstable = 0;
#pragma omp simd reduction(+ : unstable)
        for (int i = 0; i < modes->count; i++)
            unstable += modes->level[l].gap[i] < PINT_UNSTABLE_GAP ? batch->copies[i] : 0;
        batch->unstable.count[l] += unstable;
    }
}

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    const pint_analysis *analysis = scan->analysis;
    pint_modes *modes = batch->room;
    uint64_t poles = 0;
    load(scan, batch, modes);
    if (!step(scan, batch, modes, &poles))
        return false;
    if (analysis->evaluate)
        analysis->evaluate(analysis->context, modes, batch->incumbents, batch->workspace,
                           batch->values);
    count_unstable(modes, batch);
    for (; poles; poles &= poles - 1)
        for (int f = 0; f < analysis->figures; f++)
            batch->values[f][__builtin_ctzll(poles)] = INFINITY;
    return true;
}

static pint_status explain(const pint_scan *scan, int64_t mode, int fault, pint_error *error) {
    const double complex at = pint_spectrum_mode(scan->spectrum, mode);
    const pint_digits value = pint_complex_text(creal(at), cimag(at));
    if (fault == PINT_NOT_A_NUMBER)
        return pint_fail(error, PINT_FAILED,
                         "the computation for mode %" PRId64
                         " (%s) overflowed or failed; try fewer steps, or a stable method",
                         mode, value.text);
    if (fault == PINT_TOO_LARGE)
        return pint_bad_data(error, "mode %" PRId64 " (%s) times --dt overflows; check the units",
                             mode, value.text);
    return pint_bad_data(error,
                         "mode %" PRId64
                         " (%s) is a pole of %s on level %d, so that step cannot be solved; change "
                         "the step or the method, or check the sign (--negate)",
                         mode, value.text, scan->ladder->rungs[fault].method->name, fault);
}

const pint_block_kind pint_scalar_blocks = {sizeof(pint_modes), pint_find_distinct, evaluate,
                                            explain};
