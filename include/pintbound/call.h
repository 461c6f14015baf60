/* Any command, from the names and values of its options, as the command line takes them. */
#ifndef PINTBOUND_CALL_H
#define PINTBOUND_CALL_H

#include "report.h"
#include "run.h"

typedef struct pint_argument {
    const char *name;      /* such as "t-end" or "t_end" */
    const char *text;      /* the value; NULL for a flag, or with `data` */
    const pint_data *data; /* in place of a file; or NULL */
} pint_argument;

/* Runs `command` with arguments[count]. An option that takes files may come several times in a row,
 * for a list. The command "commands" reports every command, option and key. `run` may be NULL; the
 * caller frees the report. */
PINT_API pint_status pint_call(const char *command, const pint_argument *arguments, size_t count,
                               const pint_run *run, pint_report **report, pint_error *error);

#endif
