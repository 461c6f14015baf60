/* From a name to numbers. The format is told by the content. */
#ifndef PINT_READ_READER_H
#define PINT_READ_READER_H

#include "read/reading.h"

/* `path` may be FILE:NAME, or the name of an array. */
pint_status pint_read_grid(pint_arena *arena, const char *path, pint_reading how, pint_grid *grid,
                           pint_error *error);

pint_status pint_parse_grid(pint_arena *arena, pint_file *file, pint_reading how, pint_grid *grid,
                            pint_error *error);

#endif
