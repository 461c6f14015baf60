/* What stands above the numbers of a text file, and what it tells about them. */
#ifndef PINT_READ_HEADING_H
#define PINT_READ_HEADING_H

#include "read/file.h"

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

/* If the names single out a real and an imaginary part, a bit for each other column: those may
 * hold text. */
uint64_t pint_remark_columns(const pint_strings *names);

/* Cuts words such as "Im lambda  Re lambda" down to the two that name the parts, if they do. */
bool pint_keep_named_parts(pint_strings *words, size_t columns);

bool pint_names_other_quantity(const char *name);

/* Whether commas in the rest of the file, from `first` on, are decimal marks. `names` is the
 * heading just above, or NULL. */
pint_status pint_find_decimal_mark(const pint_file *file, const char *first, const char *names,
                                   char *mark, pint_error *error);

#endif
