/* What the readers of each solver's log share. */
#ifndef PINT_READ_LOG_DIALECT_H
#define PINT_READ_LOG_DIALECT_H

#include "read/log.h"

/* One line that gives a residual. */
typedef struct pint_log_entry {
    int64_t number;
    double value;
    int64_t process, sweep; /* pySDC has a line for each */
    double time;
} pint_log_entry;

/* The lines of one run. */
typedef struct pint_log_lines {
    pint_arena *arena;
    pint_strings lines;
    pint_log *log;
    const struct pint_log_dialect *dialect;
} pint_log_lines;

typedef struct pint_log_dialect {
    const char *solver;
    const char *opening; /* in the first line of a run */
    /* False for any other line, and for one that is cut short. */
    bool (*entry)(const char *line, pint_log_entry *entry);
    void (*settings)(const pint_log_lines *run);
} pint_log_dialect;

/* Ends with a NULL solver. */
extern const pint_log_dialect pint_log_dialects[];

/* The first value of an option stays; NULL is none. */
void pint_log_set(pint_log *log, const char *option, const char *value);

#endif
