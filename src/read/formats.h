/* The parsers behind pint_parse_grid. Each `is` looks only at the file's content. */
#ifndef PINT_READ_FORMATS_H
#define PINT_READ_FORMATS_H

#include "read/reading.h"

typedef struct pint_parse {
    pint_arena *arena; /* for the grid */
    pint_file *file;
    pint_reading how;
    pint_grid *grid;
    pint_error *error;
} pint_parse;

typedef struct pint_file_format {
    bool (*is)(const pint_file *file);
    pint_status (*parse)(pint_parse *p);
    bool has_members; /* it takes FILE:NAME */
} pint_file_format;

extern const pint_file_format pint_npy_format, pint_npz_format, pint_matlab_format,
    pint_petsc_binary_format;
extern const pint_file_format pint_matrix_market_format, pint_octave_format, pint_petsc_text_format,
    pint_mfem_format, pint_boeing_format, pint_hypre_format, pint_dealii_format,
    pint_dealii_formatted_format;

/* For a library that wants a path: the data gets one, in memory. */
pint_status pint_parse_copy(pint_parse *p, pint_status (*read)(pint_parse *p, const char *path));

/* PETSc saves the upper blocks of a symmetric SBAIJ matrix with no sign of that. So these are in
 * doubt, whatever their values are. */
pint_status pint_refuse_upper_half(const pint_parse *p);

/* Rows of values, as typed, saved or pasted; for a matrix also a frame, or triplets. */
pint_status pint_parse_table(pint_parse *p);

#endif
