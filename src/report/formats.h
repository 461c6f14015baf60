/* The writers behind pint_report_write. They allocate in view->scratch, which the caller checks. */
#ifndef PINT_REPORT_FORMATS_H
#define PINT_REPORT_FORMATS_H

#include "report/view.h"

void pint_write_table(pint_view *view, FILE *stream);
void pint_write_json(pint_view *view, FILE *stream);
void pint_write_csv(pint_view *view, FILE *stream);
void pint_write_markdown(pint_view *view, FILE *stream);
void pint_write_latex(pint_view *view, FILE *stream);

#endif
