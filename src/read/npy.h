/* An array in the bytes of a .npy file. */
#ifndef PINT_READ_NPY_H
#define PINT_READ_NPY_H

#include "read/binary.h"
#include "read/grid.h"

enum { PINT_NPY_AXES = 3 };

typedef struct pint_npy {
    pint_number_type type;
    size_t shape[PINT_NPY_AXES], count; /* missing axes have length 1 */
    bool by_columns;
    const char *data;
    pint_strings fields; /* of records, which are the second axis */
} pint_npy;

/* Checks the header against the file's size. */
pint_status pint_npy_open(pint_arena *arena, const pint_file *file, pint_npy *array,
                          pint_error *error);

/* The real (0) or imaginary (1) part of value `index`, counted with the last axis fastest. */
double pint_npy_value(const pint_npy *array, size_t index, int part);

pint_status pint_npy_to_grid(pint_arena *arena, const pint_file *file, pint_grid *grid,
                             pint_error *error);

#endif
