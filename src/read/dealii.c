/* deal.II's print: "(0,1) -2.5" on each line, as SciPy and MATLAB show a sparse matrix too, or
 * "0,1:-2.5" across; and its print_formatted, with blanks for zeros. */
#include "core/names.h"
#include "read/entries.h"
#include "read/formats.h"

static const char *scan_place(const char *c, int64_t *row, int64_t *column) {
    const char *opened = pint_scan_mark(c, '(');
    c = pint_scan_mark(
        pint_scan_index(pint_scan_mark(pint_scan_index(opened ? opened : c, row), ','), column),
        opened ? ')' : ':');
    const char *arrow = pint_scan_mark(pint_scan_mark(c, '-'), '>'); /* Octave's */
    return arrow ? arrow : c;
}

/* Titles, such as SciPy's "<Compressed Sparse … and shape (2, 2)>" with its own second line. */
static const char *skip_preamble(const char *text) {
    const char *line = pint_first_content(text);
    for (int titles = 0; titles < 8 && (*line == '<' || pint_is_letter(*line)); titles++)
        line = pint_first_content(pint_line_after(line));
    return line;
}

static bool is_listed(const pint_file *file) {
    int64_t index = 0;
    pint_value value;
    const char *c = pint_scan_entry(scan_place(skip_preamble(file->data), &index, &index), &value);
    /* "(1,2) (3,4)" may be a row of complex numbers; then there are as many rows as columns. */
    const bool two_pairs = c && c[-1] == ')' && pint_count_marks(file->data, "(") == 5;
    return c && !two_pairs && !pint_scan_mark(c, '(');
}

static pint_status take_shape(pint_parse *p, const char *shape) {
    int64_t rows = 0;
    int64_t columns = 0;
    if (!shape || !scan_place(shape + strlen("shape "), &rows, &columns)) {
        pint_entries_rebase(p->grid);
        return PINT_OK;
    }
    if (p->grid->rows > (size_t)rows || p->grid->columns > (size_t)columns)
        return pint_bad_data(p->error, "%s has entries outside its shape; save it with save_npz",
                             p->file->name);
    p->grid->rows = (size_t)rows;
    p->grid->columns = (size_t)columns;
    p->grid->unsized = false;
    return PINT_OK;
}

static pint_status parse_listed(pint_parse *p) {
    const char *first = skip_preamble(p->file->data);
    const char *shape =
        memmem(p->file->data, (size_t)(first - p->file->data), "shape (", strlen("shape ("));
    pint_collector entries = {p->arena, p->grid, pint_count_marks(first, ",")};
    PINT_TRY(pint_collect_begin(&entries, p->error));
    for (char *line = pint_next_line(p->file); line; line = pint_next_line(p->file)) {
        pint_cut_comment(line);
        for (const char *c = line; p->file->next > first && *pint_skip_blanks(c);) {
            int64_t row = 0;
            int64_t column = 0;
            pint_value value;
            if (*pint_skip_blanks(c) == ':')
                return pint_bad_line(p->error, p->file,
                                     "the output was cut short here; save the matrix with %s",
                                     "scipy.sparse.save_npz");
            c = pint_scan_entry(scan_place(c, &row, &column), &value);
            if (!c || !pint_ends_value(*c))
                return pint_bad_line(p->error, p->file,
                                     "expected a finite entry such as '%s'; print it again",
                                     "(0,1) -2.5");
            PINT_TRY(pint_collect(&entries, row, column, &value, p->error));
        }
    }
    return take_shape(p, shape);
}

const pint_file_format pint_dealii_format = {is_listed, parse_listed, false};

/* The characters of a cell, if there are n lines of n cells that each end with a space. */
static size_t cell_width(const pint_file *file, size_t *order) {
    const size_t length = strcspn(file->data, "\n");
    *order = file->size / (length + 1);
    return *order > 1 && file->size % (length + 1) == 0 && length % *order == 0 ? length / *order
                                                                                : 0;
}

static const char *cell_at(const pint_file *file, size_t order, size_t width, size_t k) {
    return file->data + k * width + k / order;
}

static bool is_formatted(const pint_file *file) {
    size_t order = 0;
    const size_t width = cell_width(file, &order);
    bool any_blank = false;
    for (size_t k = 0; width > 2 && order > 1 && k < order * order; k++) {
        const char *cell = cell_at(file, order, width, k);
        const size_t blanks = strspn(cell, " ");
        pint_value value;
        any_blank |= blanks >= width;
        if (cell[width - 1] != ' ' ||
            (blanks < width && pint_scan_entry(cell, &value) != cell + width - 1))
            return false;
    }
    return any_blank;
}

static pint_status parse_formatted(pint_parse *p) {
    size_t order = 0;
    const size_t width = cell_width(p->file, &order);
    pint_collector entries = {p->arena, p->grid, order * order};
    PINT_TRY(pint_collect_begin(&entries, p->error));
    for (size_t k = 0; order > 1 && k < order * order; k++) {
        const char *cell = cell_at(p->file, order, width, k);
        pint_value value;
        if (cell[width - 2] != ' ' && pint_scan_entry(cell, &value))
            PINT_TRY(pint_collect(&entries, (int64_t)(k / order), (int64_t)(k % order), &value,
                                  p->error));
    }
    p->grid->rows = p->grid->columns = order;
    return PINT_OK;
}

const pint_file_format pint_dealii_formatted_format = {is_formatted, parse_formatted, false};
