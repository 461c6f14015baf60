/* deal.II's print: "(0,1) -2.5" on each line, as SciPy and MATLAB show a sparse matrix too, or
 * "0,1:-2.5" across; and its print_formatted, with blanks for zeros. */
#include "core/limits.h"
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

enum { MOST_BLOCKS = 16 };

/* deal.II prints a block matrix block by block, and counts from 0 in each. */
typedef struct listing {
    pint_collector entries;
    size_t first[MOST_BLOCKS * MOST_BLOCKS + 1]; /* each block's first entry */
    int64_t place[MOST_BLOCKS * MOST_BLOCKS][2];
    size_t blocks;
} listing;

static void join_blocks(listing *l) {
    pint_grid *g = l->entries.grid;
    int64_t start[MOST_BLOCKS + 1] = {0};
    l->first[l->blocks] = g->count;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t b = 0; b < l->blocks; b++)
            for (size_t k = 2 * l->first[b]; k < 2 * l->first[b + 1]; k++) {
                int32_t *index = k % 2 ? &g->column_of[k / 2] : &g->row_of[k / 2];
                int64_t *own = &start[l->place[b][k % 2]];
                if (pass)
                    *index += (int32_t)*own;
                else
                    own[1] = pint_max(own[1], *index + 1);
            }
        for (int b = 0; !pass && b < MOST_BLOCKS; b++)
            start[b + 1] += start[b];
    }
    g->rows = g->columns = (size_t)start[MOST_BLOCKS];
}

static pint_status read_entries(pint_parse *p, listing *l, const char *c, bool sums) {
    const pint_grid *g = p->grid;
    while (*pint_skip_blanks(c)) {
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
        if (!sums && !l->blocks && g->count && row == g->row_of[0] && column == g->column_of[0])
            return pint_bad_line(p->error, p->file,
                                 "the indices start again, as in a block matrix; print it with %s",
                                 "its 'Block (i, j)' lines");
        PINT_TRY(pint_collect(&l->entries, row, column, &value, p->error));
    }
    return PINT_OK;
}

static pint_status parse_listed(pint_parse *p) {
    const char *first = skip_preamble(p->file->data);
    const char *shape =
        memmem(p->file->data, (size_t)(first - p->file->data), "shape (", strlen("shape ("));
    listing l = {.entries = {p->arena, p->grid, pint_count_marks(first, ",")}};
    PINT_TRY(pint_collect_begin(&l.entries, p->error));
    for (char *line = pint_next_line(p->file); line; line = pint_next_line(p->file)) {
        pint_cut_comment(line);
        int64_t place[2] = {0};
        if (pint_starts_with(line, "Block") &&
            scan_place(line + strlen("Block"), place, place + 1)) {
            if (pint_max(place[0], place[1]) >= MOST_BLOCKS || l.blocks == PINT_COUNT(l.place) ||
                (!l.blocks && p->grid->count))
                return pint_bad_line(p->error, p->file,
                                     "print one matrix, of at most %d blocks a side", MOST_BLOCKS);
            memcpy(l.place[l.blocks], place, sizeof place);
            l.first[l.blocks++] = p->grid->count;
        } else if (p->file->next > first) {
            PINT_TRY(read_entries(p, &l, line, shape));
        }
    }
    if (!l.blocks)
        return take_shape(p, shape);
    join_blocks(&l);
    return p->grid->rows > PINT_MAX_SPARSE_ORDER
               ? pint_bad_data(p->error, "%s: a matrix may have at most %d rows", p->file->name,
                               PINT_MAX_SPARSE_ORDER)
               : PINT_OK;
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
