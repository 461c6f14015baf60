/* The numbers in a file of any format that we read, before they are given a meaning. */
#ifndef PINT_READ_GRID_H
#define PINT_READ_GRID_H

#include "read/file.h"

/* How finely the values were saved. No digits means exactly. */
typedef struct pint_precision {
    int digits;     /* the most significant digits of any value */
    int last_place; /* the lowest power of ten that any value shows */
} pint_precision;

/* Half a unit in the last place that `value` was saved to. */
double pint_rounding_of(pint_precision precision, double value);

typedef struct pint_grid {
    const char *name;
    size_t rows, columns, count;
    double *re, *im; /* [count], by rows; im is NULL if no value is written as complex */
    int32_t *row_of, *column_of; /* [count] for a list of entries, else NULL */
    size_t ragged_line; /* the first line with another number of values than the first, or 0 */
    size_t text_line;   /* the first line with text in a column of remarks, stored as zero; or 0 */
    uint64_t complex_columns; /* a bit for each of the first columns with a complex value */
    pint_strings headings;    /* one per column, or none */
    pint_precision precision;
    pint_strings warnings;
} pint_grid;

typedef struct pint_reading {
    char mark;           /* the decimal mark, or 0 to find it out */
    const pint_run *run; /* for progress; may be NULL */
} pint_reading;

/* Tells the format by the content. */
pint_status pint_read_grid(pint_arena *arena, const char *path, pint_reading how, pint_grid *grid,
                           pint_error *error);
pint_status pint_parse_grid(pint_arena *arena, pint_file *file, char mark, pint_grid *grid,
                            pint_error *error);

/* Turns a list of entries into full rows. */
pint_status pint_grid_fill(pint_arena *arena, pint_grid *grid, pint_error *error);

pint_status pint_grid_require_numbers(const pint_grid *grid, pint_error *error);
/* Of numbers alone. */
pint_status pint_grid_require_even_rows(const pint_grid *grid, pint_error *error);

/* The parsers behind pint_parse_grid. */
pint_status pint_parse_npy(pint_arena *arena, const pint_file *file, pint_grid *grid,
                           pint_error *error);
pint_status pint_parse_matrix_market(pint_arena *arena, pint_file *file, pint_grid *grid,
                                     pint_error *error);
pint_status pint_parse_text(pint_arena *arena, pint_file *file, char mark, pint_grid *grid,
                            pint_error *error);

#endif
