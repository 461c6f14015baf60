/* What a console prints round its values. */
#ifndef PINT_READ_PASTE_H
#define PINT_READ_PASTE_H

#include "read/file.h"

/* Blanks labels, type names and the like, so that lines keep their numbers. Output that was cut
 * short is an error. */
pint_status pint_clean_paste(pint_file *file, pint_error *error);

#endif
