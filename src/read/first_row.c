#include "read/first_row.h"

static void drop(pint_grid *g, const pint_first_row *first) {
    g->count -= first->length;
    g->re += first->length;
    g->im = g->im ? g->im + first->length : NULL;
    g->rows--;
    g->columns = first->other_length;
    g->ragged_line = first->ragged_line;
    g->headings.count = 0;
}

static bool counts_the_rest(const pint_grid *g, const pint_first_row *first) {
    const double rows = (double)g->rows - 1;
    if (first->length == 1)
        return g->re[0] == rows || g->re[0] == (double)g->count - 1;
    return first->length == 2 && g->re[0] == rows && g->re[1] == (double)first->other_length;
}

static bool numbers_the_columns(const pint_grid *g, const pint_first_row *first) {
    for (size_t c = 0; c < first->length; c++)
        if (g->re[c] != (double)c)
            return false;
    return !g->ragged_line;
}

/* The eigenvalue i comes with −i. */
static bool has_minus_i(const pint_grid *g) {
    for (size_t at = 0; g->columns == 2 && at < g->count; at += 2)
        if (g->re[at] == 0 && g->re[at + 1] == -1)
            return true;
    return false;
}

pint_status pint_judge_first_row(pint_parse *p, const pint_first_row *first) {
    pint_grid *g = p->grid;
    if (p->how.header == PINT_YES && g->rows && !(g->headings.count && !g->title))
        drop(g, first);
    if (p->how.header != PINT_OPEN || !first->whole || g->rows < 2 ||
        (g->headings.count && !g->title))
        return PINT_OK;
    const bool counts = counts_the_rest(g, first);
    const bool names = numbers_the_columns(g, first);
    const bool leaves_square =
        p->how.matrix && g->rows == g->columns + 1 && g->columns > 1 && !g->ragged_line;
    if ((counts && first->length != first->other_length) ||
        ((counts || names) && leaves_square && g->columns != 3)) {
        drop(g, first);
        return PINT_OK;
    }
    if (names && first->length == 1 && !first->others_whole)
        pint_grid_warn(p->arena, g,
                       "%s, line %zu: the 0 was read as a value; if it is pandas' name for the "
                       "column, give --header yes",
                       g->name, first->line);
    const bool is_square = p->how.matrix && g->rows == g->columns;
    if ((counts && !first->others_whole && !is_square) ||
        (names && first->length > 1 && !is_square && !has_minus_i(g)))
        return pint_bad_data(
            p->error,
            "%s, line %zu: this row may be values, or %s; give --header no or --header yes",
            g->name, first->line, counts ? "their count" : "pandas' names for the columns");
    return PINT_OK;
}
