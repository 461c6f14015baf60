#include "report/view.h"

#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"
#include "core/utf8.h"

#include <string.h>

enum { TELLING = -1, UNRANKED = 1000, NEAR_ROWS = 16 };

pint_strings pint_row_keys(const pint_report *report, pint_arena *scratch) {
    pint_strings keys = {0};
    for (size_t r = 0; r < report->row_count; r++)
        for (size_t i = 0; i < report->rows[r]->count; i++)
            pint_strings_add(scratch, &keys, report->rows[r]->cells[i].key);
    return keys;
}

pint_status pint_check_shown(const pint_legend *legend, const char *key, pint_error *error) {
    const char *names[256] = {"all"};
    size_t count = 1;
    if (pint_legend_find(legend, key))
        return PINT_OK;
    for (size_t i = 0; i < PINT_COUNT(legend->keys); i++)
        for (const pint_key *k = legend->keys[i]; k && k->name && count < PINT_COUNT(names); k++)
            names[count++] = k->name;
    return pint_bad_usage(error,
                          "--show: there is no key '%.80s'; did you mean '%s'? Give keys apart by "
                          "commas, or all alone",
                          key, pint_nearest_name(key, names, count));
}

static bool is_filled(const pint_cell *cell) { return cell && cell->kind != PINT_NULL; }

static bool are_equal(const pint_cell *a, const pint_cell *b) {
    if (!is_filled(a) || !is_filled(b))
        return is_filled(a) == is_filled(b);
    return a->kind == b->kind &&
           (a->kind == PINT_TEXT ? strcmp(a->text, b->text) == 0 : a->number == b->number);
}

static bool has(const pint_strings *list, const char *text) {
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

/* A numbered family is named once. */
static void leave_out(pint_view *v, const char *key) {
    const pint_key *described = pint_legend_find(&v->report->legend, key);
    pint_strings_add(v->scratch, &v->others,
                     described && *described->name != '#' ? described->name : key);
}

static void add_column(pint_view *v, const char *key, bool even_if_empty) {
    const pint_report *report = v->report;
    const int place = pint_place_in(report->legend.emphasis.shown, key);
    pint_column column = {key, place < 0 ? UNRANKED : place, .kept = true};
    bool filled = even_if_empty;
    bool constant = report->row_count > 1 && !v->chosen && place != 0;
    for (size_t r = 0; r < report->row_count; r++) {
        const pint_cell *cell = pint_find_cell(report->rows[r], key);
        filled |= is_filled(cell);
        constant &= are_equal(cell, pint_find_cell(report->rows[0], key));
        column.is_text |= cell && (cell->kind == PINT_TEXT || cell->kind == PINT_BOOLEAN);
    }
    if (!filled || (!v->chosen && pint_place_in(report->legend.emphasis.footnote, key) >= 0))
        return;
    if (constant)
        pint_strings_add(v->scratch, place < 0 ? &v->others : &v->constants, key);
    else
        v->columns[v->count++] = column;
}

static pint_status take_chosen(pint_view *v, const pint_strings *keys, const pint_strings *wanted,
                               pint_error *error) {
    for (size_t i = 0; i < wanted->count; i++) {
        const char *key = wanted->items[i] + strspn(wanted->items[i], " ");
        const bool summarised = pint_find_cell(&v->report->summary, key);
        if (!has(keys, key) && !summarised)
            PINT_TRY(pint_check_shown(&v->report->legend, key, error));
        if (has(keys, key) || (!summarised && keys->count))
            add_column(v, key, true);
        else
            pint_strings_add(v->scratch, &v->figures, key);
    }
    return PINT_OK;
}

pint_status pint_view_open(const pint_report *report, const pint_layout *layout, bool all,
                           pint_view *v, pint_arena *scratch, pint_error *error) {
    const pint_strings keys = pint_row_keys(report, scratch);
    const bool listed = layout->show && strcmp(layout->show, "all") != 0;
    const pint_strings wanted = listed ? pint_split(scratch, layout->show, ',') : keys;
    *v = (pint_view){report,
                     scratch,
                     layout->digits,
                     layout->width,
                     all || layout->show,
                     .columns = PINT_NEW(scratch, pint_column, wanted.count + 1)};
    if (scratch->failed)
        return pint_no_memory(error);
    if (listed)
        return take_chosen(v, &keys, &wanted, error);
    for (size_t i = 0; i < keys.count; i++)
        add_column(v, keys.items[i], false);
    for (const pint_cell *cell = report->summary.cells;
         cell < report->summary.cells + report->summary.count; cell++) {
        const bool matters = pint_place_in(report->legend.emphasis.shown, cell->key) >= 0;
        const bool repeated =
            has(&keys, cell->key) &&
            (are_equal(cell, pint_find_cell(report->rows[0], cell->key)) ||
             are_equal(cell, pint_find_cell(report->rows[report->row_count - 1], cell->key)));
        if (is_filled(cell) && (v->chosen || !repeated)) {
            if (v->chosen || matters)
                pint_strings_add(scratch, &v->figures, cell->key);
            else
                leave_out(v, cell->key);
        }
    }
    return PINT_OK;
}

/* A hidden column that tells two rows apart which look alike: in all that is shown, or for a column
 * of text, in the shown text and the first column. */
static pint_column *telling_column(const pint_view *v, const pint_record *a, const pint_record *b) {
    bool same_figures = true;
    bool first = true;
    pint_column *best = NULL;
    for (const pint_column *c = v->columns; c < v->columns + v->count; c++) {
        const bool same = are_equal(pint_find_cell(a, c->key), pint_find_cell(b, c->key));
        if (c->kept && !same && (c->is_text || first))
            return NULL;
        same_figures &= same || !c->kept;
        first &= !c->kept;
    }
    for (pint_column *c = v->columns; c < v->columns + v->count; c++)
        if (!c->kept && (c->is_text || same_figures) && (!best || c->rank < best->rank) &&
            !are_equal(pint_find_cell(a, c->key), pint_find_cell(b, c->key)))
            best = c;
    return best;
}

static void keep_by_rank(pint_view *v, int room, int gap, size_t most) {
    size_t kept = 0;
    for (size_t c = 0; c < v->count; c++)
        v->columns[c].kept = false;
    for (int rank = TELLING; rank < UNRANKED; rank++)
        for (pint_column *column = v->columns; column < v->columns + v->count; column++)
            if (column->rank == rank &&
                (rank <= 0 || kept == 0 || (kept < most && column->least + gap <= room))) {
                column->kept = true;
                room -= column->least + gap;
                kept++;
            }
}

void pint_view_fit(pint_view *v, int room, int gap, size_t most) {
    if (v->chosen)
        return;
    pint_record *const *rows = v->report->rows;
    keep_by_rank(v, room, gap, most);
    for (size_t r = 1; r < v->report->row_count; r++)
        for (size_t other = r > NEAR_ROWS ? r - NEAR_ROWS : 0; other < r; other++) {
            pint_column *column = telling_column(v, rows[r], rows[other]);
            if (column) {
                column->rank = TELLING;
                keep_by_rank(v, room, gap, most);
            }
        }
    size_t kept = 0;
    for (size_t c = 0; c < v->count; c++)
        if (v->columns[c].kept)
            v->columns[kept++] = v->columns[c];
        else
            leave_out(v, v->columns[c].key);
    v->count = kept;
}

size_t pint_view_panel(const pint_view *v, size_t first, int room, int gap, pint_column *panel) {
    size_t count = 0;
    for (size_t c = 0; c < v->count; c = c ? c + 1 : first) {
        if (count > 1 && v->columns[c].least + gap > room)
            break;
        room -= v->columns[c].least + gap;
        panel[count++] = v->columns[c];
    }
    for (bool grown = true; grown && room > 0;) {
        grown = false;
        for (size_t c = 0; c < count && room > 0; c++)
            if (panel[c].least < panel[c].width) {
                panel[c].least++;
                room--;
                grown = true;
            }
    }
    return count;
}

double pint_view_number(const pint_view *v, const pint_cell *cell) {
    return cell->kind == PINT_INTEGER
               ? cell->number
               : pint_round_toward(cell->number, v->digits,
                                   pint_rounding_for(&v->report->legend, cell->key));
}

const char *pint_view_text(const pint_view *v, const pint_cell *cell) {
    if (!is_filled(cell))
        return "-";
    if (cell->kind == PINT_BOOLEAN)
        return cell->number != 0 ? "yes" : "no";
    if (cell->kind == PINT_TEXT)
        return pint_printable(v->scratch, cell->text, false);
    return pint_text(v->scratch, "%s",
                     pint_rounded(pint_view_number(v, cell),
                                  cell->kind == PINT_INTEGER ? 17 : (int)pint_max(v->digits, 6))
                         .text);
}

const char *pint_view_setting(const pint_view *v, const pint_cell *cell) {
    return cell->kind == PINT_NUMBER
               ? pint_text(v->scratch, "%s", pint_rounded(cell->number, 6).text)
               : pint_view_text(v, cell);
}

const char *pint_view_command(const pint_view *v) {
    const pint_record *input = &v->report->input;
    const char *text = pint_text(v->scratch, "pintbound %s:", v->report->command);
    for (size_t i = 0; i < input->count; i++)
        if (input->cells[i].kind != PINT_NULL)
            text = pint_text(v->scratch, "%s %s=%s", text, input->cells[i].key,
                             pint_view_setting(v, &input->cells[i]));
    return text;
}

bool pint_is_lead(const pint_report *report, const char *note) {
    return strcmp(note, pint_or_empty(report->headline)) == 0 ||
           strcmp(note, pint_or_empty(report->answer)) == 0 || has(&report->superseded, note);
}
