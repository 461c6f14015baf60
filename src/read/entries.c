#include "read/entries.h"

#include "core/limits.h"
#include "core/names.h"

pint_status pint_entries_begin(pint_arena *arena, const char *name, size_t order, size_t room,
                               bool is_complex, pint_grid *entries, pint_error *error) {
    if (room > INT32_MAX)
        return pint_bad_data(error, "%s would have %zu entries; the limit is %d", name, room,
                             INT32_MAX);
    *entries = (pint_grid){.name = name,
                           .rows = order,
                           .columns = order,
                           .re = PINT_NEW(arena, double, room),
                           .im = is_complex ? PINT_NEW(arena, double, room) : NULL,
                           .row_of = PINT_NEW(arena, int32_t, room),
                           .column_of = PINT_NEW(arena, int32_t, room)};
    return arena->failed ? pint_no_memory(error) : PINT_OK;
}

void pint_entries_add(pint_grid *entries, int64_t row, int64_t column, double complex value) {
    entries->row_of[entries->count] = (int32_t)row;
    entries->column_of[entries->count] = (int32_t)column;
    if (entries->im)
        entries->im[entries->count] = cimag(value);
    entries->re[entries->count++] = creal(value);
}

size_t pint_count_marks(const char *text, const char *marks) {
    size_t count = 1;
    for (text = strpbrk(text, marks); text; text = strpbrk(text + 1, marks))
        count++;
    return count;
}

pint_status pint_collect_begin(pint_collector *c, pint_error *error) {
    PINT_TRY(pint_entries_begin(c->arena, c->grid->name, 0, c->room, false, c->grid, error));
    c->grid->unsized = true;
    return PINT_OK;
}

pint_status pint_collect(pint_collector *c, int64_t row, int64_t column, const pint_value *value,
                         pint_error *error) {
    pint_grid *grid = c->grid;
    if (value->im.value != 0 && !grid->im)
        grid->im = PINT_NEW(c->arena, double, c->room);
    if (c->arena->failed)
        return pint_no_memory(error);
    if (grid->count == c->room)
        return pint_bad_data(error, "%s has more entries than its layout allows; save it again",
                             grid->name);
    pint_entries_add(grid, row, column, pint_complex(value->re.value, value->im.value));
    pint_note_precision(&grid->precision, &value->re);
    pint_note_precision(&grid->precision, &value->im);
    grid->rows = (size_t)pint_max((int64_t)grid->rows, row + 1);
    grid->columns = (size_t)pint_max((int64_t)grid->columns, column + 1);
    return PINT_OK;
}

const char *pint_scan_index(const char *c, int64_t *index) {
    c = c ? pint_skip_blanks(c) : "";
    c += *c == '+';
    if (!pint_is_digit(*c))
        return NULL;
    for (*index = 0; pint_is_digit(*c) && *index <= PINT_MAX_SPARSE_ORDER; c++)
        *index = 10 * *index + (*c - '0');
    return *index <= PINT_MAX_SPARSE_ORDER && *c != '.' && *c != 'e' ? c : NULL;
}

const char *pint_scan_mark(const char *c, char mark) {
    return c && *pint_skip_blanks(c) == mark ? pint_skip_blanks(c) + 1 : NULL;
}

const char *pint_scan_entry(const char *c, pint_value *value) {
    c = c ? pint_scan_open_value(pint_skip_blanks(c), '.', value) : NULL;
    return c && isfinite(value->re.value) && isfinite(value->im.value) ? c : NULL;
}

void pint_entries_rebase(pint_grid *grid) {
    for (size_t i = 0; i < grid->count; i++)
        if (grid->row_of[i] == 0 || grid->column_of[i] == 0)
            return;
    for (size_t i = 0; i < grid->count; i++) {
        grid->row_of[i]--;
        grid->column_of[i]--;
    }
    grid->rows -= grid->count > 0;
    grid->columns -= grid->count > 0;
}
