/* Which mark the numbers of a text file have. */
#ifndef PINT_READ_DECIMAL_MARK_H
#define PINT_READ_DECIMAL_MARK_H

#include "read/file.h"

/* Whether commas in the rest of the file, from `first` on, are decimal marks. `names` is the
 * heading just above, or NULL. */
pint_status pint_find_decimal_mark(const pint_file *file, const char *first, const char *names,
                                   char *mark, pint_error *error);

#endif
