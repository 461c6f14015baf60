/* What the rows of a table mean as a matrix. */
#ifndef PINT_READ_SHAPE_H
#define PINT_READ_SHAPE_H

#include "read/formats.h"

/* As a file states it; negative where it does not. */
typedef struct pint_stated_size {
    double rows, columns, entries;
} pint_stated_size;

/* Turns rows of (row, column, value) into a list of entries. */
pint_status pint_take_triplets(pint_parse *p, const pint_stated_size *size);

/* Turns a vector into the matrix with that diagonal. */
pint_status pint_make_diagonal(pint_arena *arena, pint_grid *grid, pint_error *error);

#endif
