#include "read/tableau_file.h"

#include <math.h>
#include <string.h>

enum { MOST_ROWS = PINT_MAX_STAGES + 2, MOST_ENTRIES = PINT_MAX_STAGES + 1 };

typedef struct written_row {
    pint_coefficient entries[MOST_ENTRIES];
    int count;
    int before_bar; /* −1 without a bar */
    size_t line;
} written_row;

typedef struct page {
    const char *name;
    written_row rows[MOST_ROWS];
    int count;
    int above_rule; /* rows above the first rule that follows one; 0 without */
    bool barred;
} page;

static pint_status read_row(const pint_file *file, const char *c, written_row *row,
                            pint_error *error) {
    static const char separators[] = " \t,;&\\[]";
    *row = (written_row){.before_bar = -1, .line = file->line};
    for (c += strspn(c, separators); *c; c += strspn(c, separators)) {
        if (*c == '|') {
            if (row->before_bar >= 0 || row->count > 1)
                return pint_bad_line(
                    error, file, "a row has one bar, with at most its node before it, as in '%s'",
                    "1/2 | 1/4 1/4");
            row->before_bar = row->count;
            c++;
            continue;
        }
        if (row->count == MOST_ENTRIES)
            return pint_bad_line(error, file, "a tableau has at most %d stages", PINT_MAX_STAGES);
        const char *end = pint_scan_expression(c, &row->entries[row->count++]);
        if (!end || (*end && *end != '|' && !strchr(separators, *end)))
            return pint_bad_line(error, file,
                                 "'%.*s' is not a finite coefficient; write it like 0.5, 1/3 or "
                                 "(3+sqrt(3))/6, nested at most %d deep",
                                 (int)fmin(60, (double)strcspn(c, " \t")), c, PINT_MAX_NESTING);
        c = end;
    }
    return PINT_OK;
}

static pint_status read_page(pint_file *file, page *p, pint_error *error) {
    for (char *line = pint_next_line(file); line; line = pint_next_line(file)) {
        pint_cut_comment(line);
        if (pint_is_rule(line) || strcmp(pint_skip_blanks(line), "\\hline") == 0) {
            p->above_rule = p->above_rule ? p->above_rule : p->count;
            continue;
        }
        written_row row;
        PINT_TRY(read_row(file, line, &row, error));
        if (row.count == 0)
            continue;
        if (p->count == MOST_ROWS)
            return pint_bad_line(error, file, "a tableau has at most %d stages", PINT_MAX_STAGES);
        p->barred |= row.before_bar >= 0;
        p->rows[p->count++] = row;
    }
    return p->count ? PINT_OK : pint_bad_data(error, "%s holds no tableau", file->name);
}

/* Without bars or a rule, the shape must tell: [A; b], or [c A; b] with or without a corner. */
static pint_status find_bare_shape(const page *p, pint_written_tableau *t, pint_error *error) {
    const written_row *last = &p->rows[p->count - 1];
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

static pint_status find_shape(const page *p, pint_written_tableau *t, pint_error *error) {
    if (p->barred && p->rows[0].before_bar == 1) {
        t->has_nodes = true;
        while (t->stages < p->count && p->rows[t->stages].before_bar == 1 &&
               (!p->above_rule || t->stages < p->above_rule))
            t->stages++;
        return PINT_OK;
    }
    if (!p->above_rule || p->above_rule == p->count)
        return find_bare_shape(p, t, error);
    page without_embedded = *p;
    without_embedded.count = p->above_rule + 1;
    return find_bare_shape(&without_embedded, t, error);
}

static pint_status fill(const page *p, pint_written_tableau *t, pint_error *error) {
    if (t->stages < 1 || t->stages > PINT_MAX_STAGES || t->stages == p->count)
        return pint_bad_data(error,
                             "%s: a tableau has 1 to %d rows of A, and then a row of weights b",
                             p->name, PINT_MAX_STAGES);
    if (p->count > t->stages + 2)
        return pint_bad_data(
            error, "%s, line %zu: only b and one embedded row may follow A; put a bar in every row",
            p->name, p->rows[t->stages + 2].line);
    for (int i = 0; i < p->count; i++) {
        const written_row *row = &p->rows[i];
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
    PINT_TRY(pint_file_decode(file, error));
    if (file->data[strspn(file->data, " \t\n")] == '{')
        return pint_parse_json_tableau(file, tableau, error);
    page p = {.name = file->name};
    PINT_TRY(read_page(file, &p, error));
    PINT_TRY(find_shape(&p, tableau, error));
    return fill(&p, tableau, error);
}

pint_status pint_read_tableau(const char *path, pint_written_tableau *tableau, pint_error *error) {
    pint_file file;
    pint_status status = pint_file_load(path, &file, error);
    if (status == PINT_OK)
        status = pint_parse_tableau(&file, tableau, error);
    pint_file_free(&file);
    return status;
}
