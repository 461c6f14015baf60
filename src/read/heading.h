/* What stands above the numbers of a text file, and what it tells about them. */
#ifndef PINT_READ_HEADING_H
#define PINT_READ_HEADING_H

#include "read/grid.h"

typedef struct pint_heading {
    pint_strings cells;
    size_t numbers; /* cells that are values */
    size_t line;
} pint_heading;

/* False if the line is, or may be, a row of values: a damaged one must be refused, not skipped. */
bool pint_read_heading(pint_arena *arena, const char *line, pint_heading *heading);

const char *pint_cell_separator(const char *line);

typedef enum pint_column_role {
    PINT_ROLE_UNKNOWN,
    PINT_ROLE_REAL,
    PINT_ROLE_IMAG,
    PINT_ROLE_INDEX,
    PINT_ROLE_ERROR,
    PINT_ROLE_POLAR
} pint_column_role;

pint_column_role pint_role_of(const char *name);

/* A bit for each column that may hold text: the labels, or all but the parts if those are named. */
uint64_t pint_remark_columns(const pint_strings *names);

/* Cuts words such as "Im lambda  Re lambda" down to the two that name the parts, if they do. */
bool pint_keep_named_parts(pint_strings *words, size_t columns);

bool pint_names_other_quantity(const char *name);

/* Refuses a table whose last row is labelled as a sum or a mean. */
pint_status pint_refuse_totals(const pint_file *file, pint_error *error);

/* Drops a first column that is headed as an index, or as labels. */
void pint_drop_labels(pint_grid *grid);

#endif
