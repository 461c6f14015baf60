/* Rows of values in text, below any comments and headings. */
#ifndef PINT_READ_TEXT_H
#define PINT_READ_TEXT_H

#include "read/formats.h"

pint_status pint_parse_text(pint_parse *p);

#endif
