/* Output files appear whole or not at all: each is written under another name, then renamed. */
#ifndef PINT_CLI_OUTPUT_H
#define PINT_CLI_OUTPUT_H

#include "core/status.h"

#include <stdio.h>

typedef enum cli_slot {
    CLI_REPORT_FILE,
    CLI_MODES_FILE,
    CLI_PLOT_FILE,
    CLI_SOLUTION_FILE,
    CLI_SLOTS
} cli_slot;

/* Makes an interrupt remove unfinished files, and a closed pipe a failed write. */
void cli_guard_outputs(void);

pint_status cli_output_open(cli_slot slot, const char *path, FILE **stream, pint_error *error);

/* Keeps the file if `status` is PINT_OK, and removes it otherwise. A slot not open is left alone.
 */
pint_status cli_output_close(cli_slot slot, pint_status status, pint_error *error);

/* Keeps a file from taking the place of a closed standard stream, whose use still fails. */
void cli_fill_closed_streams(void);

#endif
