/* What differs between `pintbound` and `pintbound-mpi`. */
#ifndef PINT_CLI_PROGRAM_H
#define PINT_CLI_PROGRAM_H

#include "command/command.h"

typedef struct cli_program {
    const char *name;
    const pint_command *const *solvers; /* of `validate`, ending with NULL; or NULL */
    pint_run run;                       /* rank 0 does all the printing */
    /* Makes the first failure of any rank the outcome on all of them; may be NULL. */
    pint_status (*agree)(pint_status status, pint_error *error);
} cli_program;

/* Returns the exit status. */
int cli_main(const cli_program *program, int argc, char **argv);

#endif
