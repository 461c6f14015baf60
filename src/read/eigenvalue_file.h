/* Which numbers of a file are the modes. */
#ifndef PINT_READ_EIGENVALUE_FILE_H
#define PINT_READ_EIGENVALUE_FILE_H

#include "read/reader.h"

#include <pintbound/spectrum.h>

/* What --decimal, --header and --layout settle. */
pint_status pint_reading_of(const pint_spectrum_source *source, const pint_run *run,
                            pint_reading *how, pint_error *error);

/* Grid values, such as those of --initial. The rows need not be even. `header` stands in for
 * --header, and `source` may be NULL. */
pint_status pint_read_values(pint_arena *arena, const char *path,
                             const pint_spectrum_source *source, const pint_run *run,
                             pint_choice header, pint_grid *grid, pint_error *error);

/* Reads --eigenvalues or --stepper-eigenvalues, with --imag, into a grid with a row per mode and
 * one column, or a column per level. */
pint_status pint_read_modes(pint_arena *arena, const pint_spectrum_source *source,
                            const pint_run *run, pint_grid *modes, pint_error *error);

/* Turns the grid into one column of eigenvalues, where its shape and headings leave no doubt.
 * With `parts_apart` the imaginary parts are in another file. */
pint_status pint_choose_eigenvalues(pint_arena *arena, pint_grid *grid, bool parts_apart,
                                    pint_error *error);

#endif
