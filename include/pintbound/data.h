/* An array in memory that stands in for a file. It is only read, and only during the call. */
#ifndef PINTBOUND_DATA_H
#define PINTBOUND_DATA_H

#include "status.h"

typedef struct pint_data {
    size_t size;
    const char *name; /* an option with this text reads the array; messages use it too */
    size_t rows, columns;
    const double *real; /* [rows * columns], by rows; or [entries] */
    const double *imag; /* the same, or NULL */

    /* A sparse matrix lists its entries, counted from 0, in any order. Equal places are summed. */
    size_t entries;
    const int64_t *row_of, *column_of; /* [entries]; both NULL for a dense array */
} pint_data;

#endif
