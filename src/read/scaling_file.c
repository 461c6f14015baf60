#include "read/scaling_file.h"

#include "core/names.h"
#include "core/number_text.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The line of a row: they are the last that start with a number. 0 for an array. */
static size_t line_of(const char *path, const pint_run *run, size_t rows_after) {
    size_t wanted = SIZE_MAX;
    size_t found = 0;
    for (int pass = 0; pass < 2 && !pint_find_data(run, path); pass++) {
        pint_file file;
        size_t count = 0;
        const bool read = pint_fetch_text(run, path, &file, NULL) == PINT_OK &&
                          pint_file_decode(&file, NULL) == PINT_OK;
        for (const char *line = read ? pint_next_line(&file) : NULL; line;
             line = pint_next_line(&file))
            if (pint_is_digit(line[strspn(line, " \t\"'[|+-.")]) && count++ == wanted)
                found = file.line;
        wanted = count - 1 - rows_after;
        pint_file_free(&file);
    }
    return found;
}

static bool names_time(const char *heading) {
    return (strcasestr(heading, "sec") || strcasestr(heading, "time")) &&
           !strcasestr(heading, "proc") && !strcasestr(heading, "rank") &&
           !strcasestr(heading, "core");
}

static int by_processors(const void *a, const void *b) {
    const pint_measurement *one = a;
    const pint_measurement *other = b;
    const double difference = one->processors != other->processors
                                  ? one->processors - other->processors
                                  : one->seconds - other->seconds;
    return (difference > 0) - (difference < 0);
}

static void take_medians(pint_scaling *s) {
    size_t kept = 0;
    qsort(s->rows, s->count, sizeof *s->rows, by_processors);
    for (size_t first = 0, end = 0; first < s->count; first = end) {
        while (end < s->count && s->rows[end].processors == s->rows[first].processors)
            end++;
        s->rows[kept++] = (pint_measurement){
            s->rows[first].processors,
            (s->rows[(first + end - 1) / 2].seconds + s->rows[(first + end) / 2].seconds) / 2};
    }
    s->count = kept;
}

pint_status pint_read_scaling(pint_arena *arena, const char *path,
                              const pint_spectrum_source *source, const pint_run *run,
                              pint_scaling *s, pint_strings *warnings, pint_error *error) {
    pint_grid grid;
    PINT_TRY(pint_read_values(arena, path, source, run, PINT_NO, &grid, error));
    PINT_TRY(pint_grid_require_even_rows(&grid, error));
    if (grid.columns == 3 && grid.headings.count == 3 && !*grid.headings.items[0] &&
        pint_grid_starts_with_index(&grid))
        pint_grid_trim(&grid, 0, 1);
    if (grid.columns != 2 || grid.im || grid.row_of)
        return pint_bad_data(error,
                             "--space-scaling: %s has %zu column(s); give two, the processors "
                             "and the seconds of one step",
                             grid.name, grid.columns);
    const size_t swapped = grid.headings.count == 2 && names_time(grid.headings.items[0]) &&
                           !names_time(grid.headings.items[1]);
    *s = (pint_scaling){PINT_NEW(arena, pint_measurement, grid.rows), grid.rows};
    *warnings = grid.warnings;
    for (size_t i = 0; s->rows && i < grid.rows; i++) {
        const pint_measurement m = {grid.re[2 * i + swapped], grid.re[2 * i + 1 - swapped]};
        const bool whole =
            m.processors >= 1 && m.processors <= INT32_MAX && m.processors == floor(m.processors);
        s->rows[i] = m;
        if (whole && m.seconds > 0 && isfinite(m.seconds))
            continue;
        const size_t line = line_of(path, run, grid.rows - 1 - i);
        return pint_bad_data(error, "%s, %s %zu: %s is %s; mend it", grid.name,
                             line ? "line" : "row", line ? line : i + 1,
                             pint_rounded(whole ? m.seconds : m.processors, 9).text,
                             whole ? "not a positive time" : "no whole number of processors");
    }
    if (!s->rows)
        return pint_no_memory(error);
    take_medians(s);
    return PINT_OK;
}

double pint_seconds_on(const pint_scaling *s, double processors) {
    for (const pint_measurement *m = s->rows; m < s->rows + s->count; m++) {
        if (m->processors == processors)
            return m->seconds;
        if (m > s->rows && m[-1].processors < processors && processors < m->processors)
            return m[-1].seconds *
                   pow(m->seconds / m[-1].seconds,
                       log(processors / m[-1].processors) / log(m->processors / m[-1].processors));
    }
    return INFINITY;
}
