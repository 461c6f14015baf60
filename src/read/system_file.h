/* A system u' = Lu + N(u) as JSON; docs/averaging.md has the format. */
#ifndef PINT_READ_SYSTEM_FILE_H
#define PINT_READ_SYSTEM_FILE_H

#include "read/file.h"

#include <complex.h>

enum { PINT_MAX_SYSTEM_ORDER = 256, PINT_MAX_DEGREE = 8, PINT_MAX_TERMS = 100000 };

/* Adds coefficient·u[from[0]]·…·u[from[degree − 1]] to u[to]'. */
typedef struct pint_term {
    int to, degree, from[PINT_MAX_DEGREE];
    double complex coefficient;
} pint_term;

typedef struct pint_written_system {
    int order;
    double complex *linear;  /* by columns; NULL if it is in a file */
    const char *linear_file; /* as it is written */
    double complex *initial;
    pint_term *terms;
    size_t term_count;
    bool has_terms;
} pint_written_system;

pint_status pint_parse_system(pint_arena *arena, pint_file *file, pint_written_system *system,
                              pint_error *error);

#endif
