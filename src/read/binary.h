/* Numbers as bytes, in either order. */
#ifndef PINT_READ_BINARY_H
#define PINT_READ_BINARY_H

#include "read/grid.h"

typedef struct pint_number_type {
    char kind;    /* f, c, i or u */
    size_t bytes; /* of one real number */
    bool big_endian;
} pint_number_type;

uint64_t pint_unsigned_at(const char *data, size_t bytes, bool big_endian);

/* One real number, or the real part of a complex one. */
double pint_number_at(const char *data, const pint_number_type *type);

/* Single precision counts as seven digits. */
static inline void pint_note_type(pint_grid *grid, const pint_number_type *type) {
    if (type->bytes == sizeof(float) && (type->kind == 'f' || type->kind == 'c'))
        grid->precision = (pint_precision){7, -45};
}

#endif
