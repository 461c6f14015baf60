/* The order in which the blocks of a list are visited. */
#include "scan/list.h"

#include "scan/team.h"

enum { CELLS_PER_ROUND = 1 << 17, MOST_SELECTED = 1 << 20 };

static pint_status merge_equal_blocks(pint_team *team, pint_error *error) {
    const pint_scan *scan = team->scan;
    const pint_block_kind *kind = pint_kind_of(scan);
    return kind->merge && !team->distinct.mode && scan->spectrum->count <= PINT_MOST_DEDUPLICATED
               ? kind->merge(&team->arena, scan->spectrum, team->threads, &team->distinct, error)
               : PINT_OK;
}

/* Ever finer samples. The incumbents stay fixed within a pass, so no thread's luck affects another.
 */
static pint_status scan_coarse_to_fine(pint_team *team, pint_error *error) {
    const pint_scan *scan = team->scan;
    const pint_analysis *analysis = scan->analysis;
    if (analysis->costly && (analysis->prunes || analysis->in_vectors))
        PINT_TRY(merge_equal_blocks(team, error));
    double *incumbents =
        analysis->prunes ? PINT_NEW(&team->arena, double, analysis->figures) : NULL;
    if (team->arena.failed)
        return pint_no_memory(error);
    const int64_t count = team->distinct.count;
    int64_t stride = 1;
    while (incumbents &&
           pint_ceil_div(count, stride) > (stride == 1 ? PINT_BATCH : PINT_THINNING + 3))
        stride *= PINT_THINNING;
    for (bool first = true; stride > 0; stride /= PINT_THINNING, first = false) {
        for (int f = 0; incumbents && f < analysis->figures; f++)
            incumbents[f] = team->peaks[f].value;
        const pint_pass pass = {.stride = stride,
                                .count = pint_ceil_div(count, stride) - team->done,
                                .thinned = !first,
                                .incumbents = incumbents};
        PINT_TRY(pint_team_work(team, &pass, error));
        if ((analysis->enough > 0 && team->peaks->value >= analysis->enough) ||
            (analysis->sampled && stride == PINT_THINNING))
            break;
    }
    return PINT_OK;
}

static pint_status scan_in_order(pint_team *team, pint_error *error) {
    const int64_t count = team->scan->spectrum->count;
    const int columns = 3 + team->scan->analysis->figures;
    const int64_t round =
        pint_min(count, pint_max(1, CELLS_PER_ROUND / columns / PINT_BATCH) * PINT_BATCH);
    double *tables = PINT_NEW(&team->arena, double, 2 * round * columns);
    if (!tables)
        return pint_no_memory(error);
    pint_pass pass = {.stride = 1, .lead = 3};
    for (; pass.first < count; pass.first += round) {
        pass.count = pint_min(round, count - pass.first);
        pass.table = tables + pass.first / round % 2 * round * columns;
        PINT_TRY(pint_team_work(team, &pass, error));
        for (int f = 3; f < columns; f++)
            for (double *cell = pass.table + f; cell < pass.table + pass.count * columns;
                 cell += columns)
                if (*cell < 0)
                    *cell = NAN;
        pass.pending = pass.table;
        pass.pending_rows = (size_t)pass.count;
    }
    return pint_team_deliver(team, pass.pending, pass.pending_rows, error);
}

pint_status pint_list_maximum(const pint_scan *scan, pint_peak *peaks, pint_unstable *unstable,
                              pint_error *error) {

    pint_team team;
    pint_status status = pint_team_start(&team, scan, error);
    if (status == PINT_OK)
        status =
            scan->run->per_mode ? scan_in_order(&team, error) : scan_coarse_to_fine(&team, error);
    for (int f = 0; status == PINT_OK && f < scan->analysis->figures; f++) {
        peaks[f] = team.peaks[f];
        peaks[f].at = peaks[f].mode >= 0 ? pint_spectrum_mode(scan->spectrum, peaks[f].mode) : NAN;
    }
    if (unstable)
        *unstable = team.unstable;
    return pint_leave(&team.arena, status);
}

pint_status pint_scan_values(const pint_scan *scan, double *values, pint_unstable *unstable,
                             pint_error *error) {
    pint_team team;
    pint_status status = pint_team_start(&team, scan, error);
    team.poles_are_infinite = true;
    if (status == PINT_OK)
        status = pint_team_work(
            &team, &(pint_pass){.stride = 1, .count = scan->spectrum->count, .table = values},
            error);
    for (int l = 0; unstable && l < PINT_MAX_LEVELS; l++)
        unstable->count[l] += team.unstable.count[l];
    return pint_leave(&team.arena, status);
}

static pint_status select_above(pint_team *team, pint_arena *arena, double threshold,
                                pint_subset *above, pint_error *error) {
    PINT_TRY(merge_equal_blocks(team, error));
    const int64_t count = team->distinct.count;
    pint_subset found = {
        0, pint_alloc_unset(arena, (size_t)(1 + pint_min(count, MOST_SELECTED)) * sizeof(int64_t))};
    pint_pass pass = {.stride = 1,
                      .table = PINT_NEW(&team->arena, double, pint_min(count, CELLS_PER_ROUND))};
    if (!found.blocks || !pass.table)
        return pint_no_memory(error);
    for (; pass.first < count; pass.first += pass.count) {
        pass.count = pint_min(CELLS_PER_ROUND, count - pass.first);
        PINT_TRY(pint_team_work(team, &pass, error));
        for (int64_t i = pass.first; i < pass.first + pass.count; i++) {
            if (!(pass.table[i - pass.first] > threshold))
                continue;
            if (found.count == MOST_SELECTED)
                return PINT_OK;
            found.blocks[found.count++] = team->distinct.mode ? team->distinct.mode[i] : i;
        }
    }
    *above = found;
    return PINT_OK;
}

pint_status pint_scan_select(pint_arena *arena, const pint_scan *scan, double threshold,
                             pint_subset *above, int64_t *largest, pint_error *error) {
    pint_team team;
    pint_status status = pint_team_start(&team, scan, error);
    *above = (pint_subset){team.distinct.count, team.distinct.mode};
    if (status == PINT_OK)
        status = select_above(&team, arena, threshold, above, error);
    *largest = status == PINT_OK ? team.peaks->mode : -1;
    return pint_leave(&team.arena, status);
}

pint_status pint_scan_points(const pint_scan *scan, int64_t count, double *re, double *im,
                             double *values, pint_unstable *unstable, pint_error *error) {
    const pint_spectrum points = pint_spectrum_view(count, re, im);
    return pint_scan_values(
        &(pint_scan){&points, 1, scan->ladder, scan->analysis, .run = scan->run}, values, unstable,
        error);
}
