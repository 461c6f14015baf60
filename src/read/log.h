/* A solver's output, among the lines of other programs. */
#ifndef PINT_READ_LOG_H
#define PINT_READ_LOG_H

#include "read/file.h"

enum { PINT_MOST_LOG_SETTINGS = 24 };

typedef struct pint_log_setting {
    const char *option, *value; /* as `forecast` takes them */
} pint_log_setting;

typedef struct pint_log {
    const char *name, *solver;
    double *residual; /* by the solver's own number of the line; NaN for none, infinite for an
                         overflow */
    int end;          /* one more than the last such number */
    bool complete;    /* the run is known to have ended */
    bool staggered;   /* steps that have converged drop out of it */
    pint_log_setting settings[PINT_MOST_LOG_SETTINGS];
    int setting_count;
    pint_strings warnings;
} pint_log;

/* `path` may be FILE:N, for the Nth run of several. */
pint_status pint_read_log(pint_arena *arena, const char *path, pint_log *log, pint_error *error);
pint_status pint_parse_log(pint_arena *arena, pint_file *file, pint_log *log, pint_error *error);

#endif
