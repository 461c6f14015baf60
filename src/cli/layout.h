/* --show, --digits and the width of the terminal. */
#ifndef PINT_CLI_LAYOUT_H
#define PINT_CLI_LAYOUT_H

#include "command/invocation.h"

/* Refuses a misspelt key before the work is done. */
pint_status cli_read_layout(pint_invocation *invocation, pint_layout *layout, pint_error *error);

#endif
