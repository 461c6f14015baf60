/* The real programs that the methods describe. */
#ifndef PINT_ADVISE_PROGRAMS_H
#define PINT_ADVISE_PROGRAMS_H

#include "command/program.h"

enum { PINT_MOST_PROGRAMS = 16 };

typedef struct pint_dialects {
    const pint_log_dialect *of[PINT_MOST_PROGRAMS + 1]; /* NULL ends them */
} pint_dialects;

pint_dialects pint_all_dialects(void);

/* Of --solver. */
pint_status pint_choose_program(const char *name, const pint_program **program, pint_error *error);
/* Refuses any of the command's `options` that is set and is not between spaces in `allowed`. */
pint_status pint_refuse_foreign(pint_prediction *p, const char *who, const void *options,
                                const char *allowed);

/* Whether the program of that name has this option of `forecast`. */
bool pint_option_is_taken(const char *solver, const char *option);

#endif
