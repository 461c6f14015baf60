#include "spectrum/open_changes.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/random.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"
#include "spectrum/symmetry.h"

#include <string.h>

static void keep_warnings(pint_spectrum *s, const pint_strings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        pint_strings_add(&s->arena, &s->warnings, warnings->items[i]);
}

static pint_status require_rising(const char *option, const char *name, const double *times,
                                  size_t count, pint_error *error) {
    for (size_t i = 1; i < count; i++)
        if (!(times[i] > times[i - 1]))
            return pint_bad_data(error,
                                 "%s: %s must rise, but value %zu is %s, after %s; sort the times, "
                                 "and save each once with all its digits",
                                 option, name, i + 1, pint_exact_text(times[i]).text,
                                 pint_exact_text(times[i - 1]).text);
    return PINT_OK;
}

pint_status pint_open_times(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_grid grid;
    PINT_TRY(pint_read_values(&s->arena, s->source.times, &s->source, run, PINT_NO, &grid, error));
    if (!pint_grid_is_wrapped(&grid))
        PINT_TRY(pint_grid_require_even_rows(&grid, error));
    PINT_TRY(pint_grid_require_numbers(&grid, error));
    if (grid.im || grid.count < 2 ||
        !(grid.rows == 1 || grid.columns == 1 || pint_grid_is_wrapped(&grid)))
        return pint_bad_data(error,
                             "--times: %s is %zu by %zu; give two or more real times, in one row "
                             "or column",
                             grid.name, grid.rows, grid.columns);
    keep_warnings(s, &grid.warnings);
    s->changes.times = grid.re;
    s->changes.steps = (int64_t)grid.count - 1;
    s->changes.along_trajectory = s->source.step;
    return require_rising("--times", grid.name, grid.re, grid.count, error);
}

static pint_status read_snapshot_times(pint_spectrum *s, pint_error *error) {
    const pint_strings list = pint_split(&s->arena, s->source.snapshot_times, ',');
    double *times = PINT_NEW(&s->arena, double, list.count);
    if (s->arena.failed)
        return pint_no_memory(error);
    if (list.count != (size_t)s->changes.snapshots)
        return pint_bad_usage(
            error,
            "--snapshot-times lists %zu times, and --snapshots %d files; give one "
            "for each",
            list.count, s->changes.snapshots);
    for (size_t i = 0; i < list.count; i++)
        PINT_TRY(pint_parse_real("--snapshot-times", list.items[i], &times[i], error));
    s->changes.snapshot_times = times;
    return require_rising("--snapshot-times", "the list", times, list.count, error);
}

static pint_status other_size(const pint_spectrum *s, int k, size_t size, size_t first,
                              const char *what, pint_error *error) {
    return pint_bad_data(
        error,
        "--snapshots: %s, number %d, has %zu %s, and %s has %zu; give snapshots of "
        "one size",
        s->changes.names[k], k + 1, size, what, s->changes.names[0], first);
}

static pint_status read_lists(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const int count = s->changes.snapshots;
    double complex *modes = NULL;
    for (int k = 0; k < count; k++) {
        pint_spectrum_source source = s->source;
        source.eigenvalues = s->changes.names[k];
        pint_grid grid;
        PINT_TRY(pint_read_modes(&s->arena, &source, run, &grid, error));
        keep_warnings(s, &grid.warnings);
        if (k == 0) {
            s->count = (int64_t)grid.rows;
            s->re = PINT_NEW(&s->arena, double, s->count);
            s->im = PINT_NEW(&s->arena, double, s->count);
            s->changes.modes = modes = PINT_NEW(&s->arena, double complex, s->count *count);
        }
        if (!modes || !s->re || !s->im)
            return pint_no_memory(error);
        if (grid.rows != (size_t)s->count)
            return other_size(s, k, grid.rows, (size_t)s->count, "eigenvalues", error);
        for (int64_t i = 0; i < s->count; i++, modes++) {
            *modes = (source.negate ? -1 : 1) * pint_complex(grid.re[i], grid.im ? grid.im[i] : 0);
            s->re[i] += creal(*modes) / count;
            s->im[i] += cimag(*modes) / count;
        }
    }
    s->kind = PINT_LIST;
    return s->source.mass ? pint_bad_usage(error, "--mass goes only with snapshots that are "
                                                  "matrices; leave it out")
                          : PINT_OK;
}

pint_status pint_mix_snapshots(pint_arena *arena, const pint_matrix *snapshots, int count,
                               uint64_t seed, pint_matrix *mean, pint_error *error) {
    pint_arena scratch = {0};
    pint_matrix sum = snapshots[0];
    pint_status status = PINT_OK;
    double total = 1;
    /* As a correction, so that an entry that all share stays exactly as it is. */
    for (int k = 1; k < count && status == PINT_OK; k++) {
        const double weight = 1 + pint_random(seed, k) / 2;
        pint_matrix change;
        total += weight;
        status = pint_matrix_sum(&scratch, 1, &snapshots[k], -1, &sum, &change, error);
        if (status == PINT_OK)
            status = pint_matrix_sum(k + 1 < count ? &scratch : arena, 1, &sum, weight / total,
                                     &change, &sum, error);
    }
    *mean = sum;
    mean->precision = (pint_precision){0};
    return pint_leave(&scratch, status);
}

static pint_status read_matrices(pint_spectrum *s, pint_reading how, pint_error *error) {
    const int count = s->changes.snapshots;
    pint_matrix *all = s->given.snapshots = PINT_NEW(&s->arena, pint_matrix, count);
    for (int k = 0; all && k < count; k++) {
        PINT_TRY(
            pint_matrix_read(&s->arena, s->changes.names[k], how, &all[k], &s->warnings, error));
        if (all[k].order != all->order)
            return other_size(s, k, (size_t)all[k].order, (size_t)all->order, "rows", error);
        if (!s->source.layout)
            PINT_TRY(pint_refuse_triangle(&all[k], false, error));
        if (s->source.negate)
            PINT_TRY(pint_matrix_sum(&s->arena, -1, &all[k], 0, &(pint_matrix){0}, &all[k], error));
    }
    return all ? pint_mix_snapshots(&s->arena, all, count, 0, &s->as_read.matrix, error)
               : pint_no_memory(error);
}

/* By the shape of the first. */
static pint_status are_matrices(const pint_spectrum *s, pint_reading how, bool *matrices,
                                pint_error *error) {
    const pint_spectrum_source *from = &s->source;
    pint_arena scratch = {0};
    pint_grid grid;
    how.matrix = true;
    *matrices = !from->columns && !(from->layout && pint_same_name(from->layout, "values")) &&
                pint_read_grid(&scratch, s->changes.names[0], how, &grid, NULL) == PINT_OK &&
                grid.rows > 1 && grid.columns > 1 &&
                (grid.row_of || (grid.rows == grid.columns && grid.headings.count != 2));
    const bool doubtful =
        *matrices && grid.count == 4 && !grid.row_of && grid.precision.digits && !from->layout;
    return pint_leave(&scratch,
                      doubtful ? pint_bad_data(error,
                                               "--snapshots: %s may be a matrix, or two complex "
                                               "eigenvalues; give --layout dense, or --columns 1,2",
                                               s->changes.names[0])
                               : PINT_OK);
}

pint_status pint_open_snapshots(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const pint_strings names = pint_split(&s->arena, s->source.snapshots, ',');
    if (s->arena.failed)
        return pint_no_memory(error);
    if (names.count < 2)
        return pint_bad_usage(error, "--snapshots takes two or more files, apart by commas; give a "
                                     "constant L as --matrix or --eigenvalues");
    for (size_t k = 0; k < names.count; k++)
        names.items[k] = pint_skip_blanks(names.items[k]);
    s->changes.snapshots = (int)names.count;
    s->changes.names = names.items;
    if (s->source.snapshot_times)
        PINT_TRY(read_snapshot_times(s, error));
    pint_spectrum_source plain = s->source;
    if (plain.layout && pint_same_name(plain.layout, "values"))
        plain.layout = NULL;
    plain.matrix = names.items[0];
    pint_reading how;
    bool matrices = false;
    PINT_TRY(pint_reading_of(&plain, run, &how, error));
    PINT_TRY(are_matrices(s, how, &matrices, error));
    return matrices ? read_matrices(s, how, error) : read_lists(s, run, error);
}

pint_status pint_snapshot(pint_arena *arena, const pint_spectrum *s, int k, pint_matrix *snapshot,
                          pint_error *error) {
    *snapshot = s->given.snapshots[k];
    return s->dropped ? pint_matrix_drop(arena, snapshot, s->dropped, error) : PINT_OK;
}

pint_status pint_snapshot_times(pint_arena *arena, const pint_spectrum *s, double start, double end,
                                const double **times, pint_error *error) {
    const int last = s->changes.snapshots - 1;
    const double *given = *times = s->changes.snapshot_times;
    const double rounding = 1e-9 * (end - start);
    const bool early = given && start < given[0] - rounding;
    if (early || (given && end > given[last] + rounding))
        return pint_bad_data(
            error,
            "--snapshots: the run %s at t = %s, but its %s snapshot, %s, is at %s; "
            "add one, or shorten the run",
            early ? "starts" : "ends", pint_rounded(early ? start : end, 9).text,
            early ? "first" : "last", s->changes.names[early ? 0 : last],
            pint_rounded(given[early ? 0 : last], 9).text);
    double *own = given ? NULL : PINT_NEW(arena, double, last + 1);
    for (int k = 0; own && k <= last; k++)
        own[k] = start + (end - start) * k / last;
    *times = given ? given : own;
    return *times ? PINT_OK : pint_no_memory(error);
}

/* A relative name starts from the folder of the system's file. */
pint_status pint_linear_part(pint_arena *arena, const char *name, const pint_written_system *system,
                             pint_reading how, pint_matrix *linear, const char **path,
                             pint_error *error) {
    const char *file = system->linear_file;
    const pint_array given = {system->order, system->order, system->linear};
    *linear = (pint_matrix){.name = name};
    *path = NULL;
    if (!file && (how.mark || how.header != PINT_OPEN))
        return pint_bad_usage(error,
                              "--decimal and --header go only with a file of numbers, and %.80s "
                              "names none; leave them out",
                              name);
    if (!file)
        return pint_matrix_replace(arena, linear, given.rows, given.at, pint_array_is_real(given),
                                   error);
    const char *slash = *file == '/' || pint_find_data(how.run, file) ? NULL : strrchr(name, '/');
    pint_strings warnings = {0};
    pint_error complaint;
    *path = pint_text(arena, "%.*s%s", slash ? (int)(slash - name + 1) : 0, name, file);
    const pint_status status = pint_matrix_read(arena, *path, how, linear, &warnings, &complaint);
    if (status != PINT_OK || warnings.count)
        return pint_fail(error, status == PINT_OK ? PINT_BAD_DATA : status, "%s: \"linear\": %s",
                         name, status == PINT_OK ? warnings.items[0] : complaint.message);
    if (linear->order != system->order)
        return pint_bad_data(
            error, "%s: \"linear\": %s has %d rows, but \"initial\" has %d values; make them equal",
            name, *path, linear->order, system->order);
    return PINT_OK;
}

pint_status pint_open_system(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_written_system *written = PINT_NEW(&s->arena, pint_written_system, 1);
    pint_file file;
    pint_status status = pint_fetch_text(run, s->source.system, &file, error);
    if (status == PINT_OK)
        status =
            written ? pint_parse_system(&s->arena, &file, written, error) : pint_no_memory(error);
    pint_file_free(&file);
    PINT_TRY(status);
    if (!written->has_terms)
        return pint_bad_data(error, "%s: the system has no \"terms\"; add them", s->source.system);
    pint_reading how;
    PINT_TRY(pint_reading_of(&s->source, run, &how, error));
    if (s->source.times && !written->linear_file)
        how = (pint_reading){.run = run};
    s->changes.system = written;
    s->changes.along_trajectory = s->estimate = true;
    s->kind = PINT_MATRICES;
    s->count = written->order;
    s->norm = "euclidean";
    return pint_linear_part(&s->arena, s->source.system, written, how, &s->matrix,
                            &(const char *){0}, error);
}
