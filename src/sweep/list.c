/* The order in which the blocks of a list are visited. */
#include "sweep/list.h"

#include "sweep/crew.h"

enum { CELLS_PER_ROUND = 1 << 17 };

/* Ever finer samples. The floors stay fixed within a pass, so no thread's luck affects another. */
static pint_status sweep_coarse_to_fine(pint_crew *crew, pint_error *error) {
    const pint_sweep *sweep = crew->sweep;
    const pint_analysis *analysis = sweep->analysis;
    const pint_block_kind *kind = pint_kind_of(sweep);
    if (kind->merge && analysis->costly && (analysis->prunes || analysis->in_vectors) &&
        sweep->spectrum->count <= PINT_MOST_DEDUPLICATED)
        PINT_TRY(kind->merge(&crew->arena, sweep->spectrum, crew->threads, &crew->distinct, error));
    double *floors = analysis->prunes ? PINT_NEW(&crew->arena, double, analysis->figures) : NULL;
    if (crew->arena.failed)
        return pint_no_memory(error);
    const int64_t count = crew->distinct.count;
    int64_t stride = 1;
    while (floors && pint_ceil_div(count, stride) > (stride == 1 ? PINT_BATCH : PINT_THINNING + 3))
        stride *= PINT_THINNING;
    for (bool first = true; stride > 0; stride /= PINT_THINNING, first = false) {
        for (int f = 0; floors && f < analysis->figures; f++)
            floors[f] = crew->peaks[f].value;
        const pint_pass pass = {.stride = stride,
                                .count = pint_ceil_div(count, stride) - crew->done,
                                .thinned = !first,
                                .floors = floors};
        PINT_TRY(pint_crew_work(crew, &pass, error));
        if ((analysis->enough > 0 && crew->peaks->value >= analysis->enough) ||
            (analysis->sampled && stride == PINT_THINNING))
            break;
    }
    return PINT_OK;
}

static pint_status sweep_in_order(pint_crew *crew, pint_error *error) {
    const int64_t count = crew->sweep->spectrum->count;
    const int columns = 3 + crew->sweep->analysis->figures;
    const int64_t round =
        pint_min(count, pint_max(1, CELLS_PER_ROUND / columns / PINT_BATCH) * PINT_BATCH);
    double *tables = PINT_NEW(&crew->arena, double, 2 * round * columns);
    if (!tables)
        return pint_no_memory(error);
    pint_pass pass = {.stride = 1, .lead = 3};
    for (; pass.first < count; pass.first += round) {
        pass.count = pint_min(round, count - pass.first);
        pass.table = tables + pass.first / round % 2 * round * columns;
        PINT_TRY(pint_crew_work(crew, &pass, error));
        for (int f = 3; f < columns; f++)
            for (double *cell = pass.table + f; cell < pass.table + pass.count * columns;
                 cell += columns)
                if (*cell < 0)
                    *cell = NAN;
        pass.pending = pass.table;
        pass.pending_rows = (size_t)pass.count;
    }
    return pint_crew_deliver(crew, pass.pending, pass.pending_rows, error);
}

pint_status pint_list_maximum(const pint_sweep *sweep, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error) {

    pint_crew crew;
    pint_status status = pint_crew_hire(&crew, sweep, error);
    if (status == PINT_OK)
        status = sweep->run->per_mode ? sweep_in_order(&crew, error)
                                      : sweep_coarse_to_fine(&crew, error);
    for (int f = 0; status == PINT_OK && f < sweep->analysis->figures; f++) {
        peaks[f] = crew.peaks[f];
        peaks[f].at = peaks[f].mode >= 0 ? pint_spectrum_mode(sweep->spectrum, peaks[f].mode) : NAN;
    }
    if (unstable)
        *unstable = crew.unstable;
    return pint_leave(&crew.arena, status);
}

pint_status pint_sweep_values(const pint_sweep *sweep, double *values, pint_unstable *unstable,
                              pint_error *error) {
    pint_crew crew;
    pint_status status = pint_crew_hire(&crew, sweep, error);
    crew.poles_are_infinite = true;
    if (status == PINT_OK)
        status = pint_crew_work(
            &crew, &(pint_pass){.stride = 1, .count = sweep->spectrum->count, .table = values},
            error);
    for (int l = 0; unstable && l < PINT_MAX_LEVELS; l++)
        unstable->count[l] += crew.unstable.count[l];
    return pint_leave(&crew.arena, status);
}

pint_status pint_sweep_points(const pint_sweep *sweep, int64_t count, double *re, double *im,
                              double *values, pint_unstable *unstable, pint_error *error) {
    const pint_spectrum points = pint_spectrum_view(count, re, im);
    return pint_sweep_values(&(pint_sweep){&points, 1, sweep->ladder, sweep->analysis, sweep->run},
                             values, unstable, error);
}
