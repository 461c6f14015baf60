#include "read/panels.h"

#include "core/names.h"
#include "read/entries.h"

bool pint_take_panel_line(pint_arena *arena, const char *line, const pint_grid *grid,
                          pint_panels *panels) {
    static const char octave_scale[] = "Common scale factor is ";
    line = pint_skip_blanks(line);
    pint_decimal scale = {0};
    const bool spelt = pint_starts_with(line, octave_scale);
    const char *number = line + (spelt ? strlen(octave_scale) : 0);
    const char *end =
        grid->count || panels->scale > 0 ? NULL : pint_scan_decimal(number, '.', 0, &scale);
    end = spelt ? end : pint_scan_mark(end, '*');
    if (end && !*pint_skip_blanks(end) && scale.value > 0 && isfinite(scale.value)) {
        panels->scale = scale.value;
        return true;
    }
    struct pint_panel panel = {grid->count, grid->rows, 0, 0};
    const char *c = pint_starts_with(line, "Column") ? line + strlen("Column") : NULL;
    c = c && pint_is_blank(c[*c == 's']) ? pint_scan_index(c + (*c == 's'), &panel.first) : NULL;
    if (!c)
        return false;
    panel.last = panel.first;
    c = pint_skip_blanks(c);
    if (pint_starts_with(c, "through ") || pint_starts_with(c, "and "))
        c = pint_scan_index(c + strcspn(c, " "), &panel.last);
    if (!c || c[strspn(c, ": \t")])
        return false;
    struct pint_panel *items = pint_grow(arena, panels->items, panels->count, sizeof *items);
    if (items) {
        items[panels->count++] = panel;
        panels->items = items;
    }
    return true;
}

static bool fit_together(const pint_panels *panels, const pint_grid *grid, size_t rows) {
    int64_t columns = 0;
    for (size_t k = 0; k < panels->count; k++) {
        const struct pint_panel *panel = &panels->items[k];
        if (panel->first != columns + 1 || panel->last < panel->first || panel->row != k * rows ||
            panel->value != (size_t)columns * rows)
            return false;
        columns = panel->last;
    }
    return grid->count == (size_t)columns * rows && grid->rows == panels->count * rows;
}

static double *side_by_side(pint_arena *arena, const pint_panels *panels, const double *from,
                            size_t rows, size_t columns) {
    double *to = from ? PINT_NEW(arena, double, rows *columns) : NULL;
    for (const struct pint_panel *panel = panels->items;
         to && panel < panels->items + panels->count; panel++) {
        const size_t width = (size_t)(panel->last - panel->first + 1);
        for (size_t row = 0; row < rows; row++)
            memcpy(to + row * columns + panel->first - 1, from + panel->value + row * width,
                   width * sizeof *to);
    }
    return to;
}

pint_status pint_join_panels(pint_arena *arena, const pint_panels *panels, pint_grid *grid,
                             pint_error *error) {
    for (size_t i = 0; panels->scale > 0 && i < grid->count; i++) {
        grid->re[i] *= panels->scale;
        if (grid->im)
            grid->im[i] *= panels->scale;
    }
    if (panels->scale > 0) {
        grid->precision.last_place += (int)lround(log10(panels->scale));
        PINT_TRY(pint_grid_require_finite(grid, error));
    }
    if (panels->count == 0)
        return PINT_OK;
    const size_t rows = grid->rows / panels->count;
    if (!fit_together(panels, grid, rows))
        return pint_bad_data(error,
                             "%s: its blocks under 'Columns' do not fit together; paste them all, "
                             "or save the values with writematrix",
                             grid->name);
    grid->rows = rows;
    grid->columns = (size_t)panels->items[panels->count - 1].last;
    grid->ragged_line = 0;
    grid->complex_columns = grid->im ? UINT64_MAX : 0;
    grid->re = side_by_side(arena, panels, grid->re, rows, grid->columns);
    grid->im = side_by_side(arena, panels, grid->im, rows, grid->columns);
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}
