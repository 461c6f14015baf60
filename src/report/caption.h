#ifndef PINT_REPORT_CAPTION_H
#define PINT_REPORT_CAPTION_H

#include "report/view.h"

/* In LaTeX. */
void pint_write_caption(const pint_view *view, bool continued, FILE *stream);

/* Escaped for LaTeX. With `breaks`, a long name may be broken. */
void pint_latex_text(FILE *stream, const char *text, bool breaks);

#endif
