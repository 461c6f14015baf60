#include "read/tableau_file.h"
#include "read/archive.h"
#include "read/memory.h"
#include "read/tableau_page.h"

#include <math.h>
#include <string.h>

/* Without bars or a rule, the shape must tell: [A; b], or [c A; b] with or without a corner. */
static pint_status find_bare_shape(const pint_page *p, pint_written_tableau *t, pint_error *error) {
    const pint_page_row *last = &p->rows[p->count - 1];
    t->stages = p->count - 1;
    t->has_nodes = p->count > 1 && last[-1].count == t->stages + 1;
    if (p->count > 2 && last->count == p->count - 2 && last[-1].count == last->count) {
        t->stages--; /* an embedded row */
        t->has_nodes = last[-2].count == t->stages + 1;
        return PINT_OK;
    }
    if (t->has_nodes && last->count == p->count) {
        /* A square may as well be A alone, unless its first column holds the row sums. */
        long double miss = last->entries[0].value == floorl(last->entries[0].value) ? 0 : 1;
        for (int i = 0; i < t->stages; i++) {
            long double sum = -p->rows[i].entries[0].value;
            for (int j = 1; j < p->rows[i].count; j++)
                sum += p->rows[i].entries[j].value;
            miss += fabsl(sum);
        }
        if (miss > 1e-2L)
            return pint_bad_data(error,
                                 "%s is square, but its first column is not the row sums c; put "
                                 "the weights b in a row below A, or a bar after each node",
                                 p->name);
    } else if (!t->has_nodes && p->count > 1 && last[-1].count == t->stages &&
               p->rows[0].count == 1 && t->stages > 1) {
        /* A triangle: rows of A with their diagonal, or nodes and the rows of an explicit method.
         */
        if (p->rows[0].entries[0].value == 0)
            return pint_bad_data(error,
                                 "%s: the first column may be the nodes c or a column of A; put a "
                                 "bar after each node, or write A with its zeros",
                                 p->name);
    }
    return PINT_OK;
}

static pint_status find_shape(const pint_page *p, pint_written_tableau *t, pint_error *error) {
    if (p->barred && p->rows[0].before_bar == 1) {
        t->has_nodes = true;
        while (t->stages < p->count && p->rows[t->stages].before_bar == 1 &&
               (!p->above_rule || t->stages < p->above_rule))
            t->stages++;
        return PINT_OK;
    }
    if (!p->above_rule || p->above_rule == p->count)
        return find_bare_shape(p, t, error);
    pint_page without_embedded = *p;
    without_embedded.count = p->above_rule + 1;
    return find_bare_shape(&without_embedded, t, error);
}

/* The column of the page that each character is in: runs of characters that some entry covers. */
static int find_columns(const pint_page *p, int *column_at, int width) {
    for (const pint_page_row *row = p->rows; row < p->rows + p->count; row++) {
        if (row->bar_at < 0 || row->bar_at != p->rows[0].bar_at || row->to[row->count - 1] > width)
            return 0;
        for (int k = row->before_bar; k < row->count; k++)
            for (int at = row->from[k]; at < row->to[k]; at++)
                column_at[at] = 1;
    }
    int columns = 0;
    for (int at = 0, covered = 0; at < width; at++) {
        columns += column_at[at] && !covered;
        covered = column_at[at];
        column_at[at] = columns - 1;
    }
    return columns;
}

/* Where the entries line up in as many columns as there are stages, a gap is a zero. */
static void restore_blank_zeros(pint_page *p, int stages) {
    enum { WIDEST = 1024 };
    int column_at[WIDEST] = {0};
    if (stages > PINT_MAX_STAGES || find_columns(p, column_at, WIDEST) != stages || stages == 0)
        return;
    for (const pint_page_row *row = p->rows; row < p->rows + p->count; row++)
        for (int k = row->before_bar + 1; k < row->count; k++)
            if (column_at[row->from[k]] == column_at[row->from[k - 1]])
                return;
    for (pint_page_row *row = p->rows; row < p->rows + p->count; row++) {
        const pint_page_row packed = *row;
        row->count = row->before_bar + stages;
        memset(row->entries + row->before_bar, 0, (size_t)stages * sizeof *row->entries);
        for (int k = row->before_bar; k < packed.count; k++)
            row->entries[row->before_bar + column_at[packed.from[k]]] = packed.entries[k];
    }
}

static pint_status fill(const pint_page *p, pint_written_tableau *t, pint_error *error) {
    if (t->stages < 1 || t->stages > PINT_MAX_STAGES || t->stages == p->count)
        return pint_bad_data(error,
                             "%s: a tableau has 1 to %d rows of A, and then a row of weights b",
                             p->name, PINT_MAX_STAGES);
    if (p->count > t->stages + 2)
        return pint_bad_data(
            error, "%s, line %zu: only b and one embedded row may follow A; put a bar in every row",
            p->name, p->rows[t->stages + 2].line);
    for (int i = 0; i < p->count; i++) {
        const pint_page_row *row = &p->rows[i];
        const bool weights = i >= t->stages;
        const bool has_node = t->has_nodes && (!weights || row->count == t->stages + 1);
        const int skipped = row->before_bar >= 0 ? row->before_bar : has_node;
        const int count = row->count - skipped;
        if (count > t->stages || count < (weights ? t->stages : i))
            return pint_bad_data(error,
                                 "%s, line %zu: %d coefficient(s) in a tableau of %d stage(s); "
                                 "only zeros on and above the diagonal may be left out",
                                 p->name, row->line, count, t->stages);
        if (!weights && t->has_nodes)
            t->nodes[i] = row->entries[0];
        if (i <= t->stages)
            memcpy(t->rows[i], row->entries + skipped, (size_t)count * sizeof *row->entries);
    }
    return PINT_OK;
}

pint_status pint_parse_tableau(pint_file *file, pint_written_tableau *tableau, pint_error *error) {
    memset(tableau, 0, sizeof *tableau);
    PINT_TRY(pint_unpack(file, error));
    if (file->member)
        return pint_bad_data(error, "%s: a tableau is a whole text file", file->name);
    PINT_TRY(pint_file_decode(file, error));
    if (file->data[strspn(file->data, " \t\n")] == '{')
        return pint_parse_json_tableau(file, tableau, error);
    pint_page p = {.name = file->name};
    if (pint_is_latex(file))
        PINT_TRY(pint_read_latex_page(file, &p, error));
    else if (pint_has_assignments(file))
        PINT_TRY(pint_read_assigned_page(file, &p, error));
    else
        PINT_TRY(pint_read_printed_page(file, &p, error));
    if (p.count == 0)
        return pint_bad_data(error, "%s holds no tableau", file->name);
    PINT_TRY(find_shape(&p, tableau, error));
    restore_blank_zeros(&p, tableau->stages);
    return fill(&p, tableau, error);
}

pint_status pint_read_tableau(const char *path, const pint_run *run, pint_written_tableau *tableau,
                              pint_error *error) {
    pint_file file;
    pint_status status = pint_fetch_text(run, path, &file, error);
    if (status == PINT_OK)
        status = pint_parse_tableau(&file, tableau, error);
    pint_file_free(&file);
    return status;
}
