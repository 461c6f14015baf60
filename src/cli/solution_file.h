/* --solution: a plain array, which is complex only if the system is. */
#ifndef PINT_CLI_SOLUTION_FILE_H
#define PINT_CLI_SOLUTION_FILE_H

#include "report/report.h"

void cli_write_solution(const pint_solution *solution, bool as_npy, FILE *stream);

#endif
