/* A solver's output, among the lines of other programs. */
#ifndef PINT_READ_LOG_H
#define PINT_READ_LOG_H

#include "read/log_dialect.h"

/* `path` may be FILE:N, for the Nth run of several. NULL ends `dialects`. */
pint_status pint_read_log(pint_arena *arena, const char *path, const pint_run *run,
                          const pint_log_dialect *const *dialects, pint_log *log,
                          pint_error *error);
pint_status pint_parse_log(pint_arena *arena, pint_file *file,
                           const pint_log_dialect *const *dialects, pint_log *log,
                           pint_error *error);

#endif
