/* The real programs that the methods describe. */
#ifndef PINT_ADVISE_PROGRAMS_H
#define PINT_ADVISE_PROGRAMS_H

#include "command/program.h"

/* Of --solver. */
pint_status pint_choose_program(const char *name, const pint_program **program, pint_error *error);
/* Refuses any of the command's `options` that is set and is not between spaces in `allowed`. */
pint_status pint_refuse_foreign(pint_prediction *p, const char *who, const void *options,
                                const char *allowed);

#endif
