/* The process's signals and standard streams. */
#ifndef PINT_CLI_SIGNALS_H
#define PINT_CLI_SIGNALS_H

#include "core/files.h"

/* Makes an interrupt remove the unfinished outputs, and a closed pipe a failed write. NULL ends the
 * first. */
void cli_guard_outputs(const pint_files *files);

/* Keeps a file from taking the place of a closed standard stream, whose use still fails. */
void cli_fill_closed_streams(void);

#endif
