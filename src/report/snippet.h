/* Code for the user to paste, folded so that it fits a terminal and still runs. */
#ifndef PINT_REPORT_SNIPPET_H
#define PINT_REPORT_SNIPPET_H

#include "report/report.h"

typedef enum pint_language { PINT_C, PINT_PYTHON, PINT_SHELL } pint_language;

/* Adds it to the notes. Text without a line break is a sentence, and stays as it is. */
void pint_add_snippet(pint_report *report, pint_language language, const char *code);

#endif
