/* One real or complex value, in any of the spellings that programs write. */
#ifndef PINT_READ_VALUE_H
#define PINT_READ_VALUE_H

#include "core/number_text.h"
#include "read/grid.h"

typedef struct pint_value {
    pint_decimal re, im;
    bool is_complex;
} pint_value;

static inline bool pint_ends_value(char c) {
    return !c || pint_is_blank(c) || c == ',' || c == ';' || c == ']' || c == '\n';
}

/* Reads 1.5, 1.5+2i, 1.5 + 2im, (1.5+-2j) or (1.5,2), also in quotes. Returns its end, or NULL
 * if the text is not a value up to the next separator. */
const char *pint_scan_value(const char *text, char mark, pint_value *value);

/* The same without quotes, whatever follows it. */
const char *pint_scan_open_value(const char *text, char mark, pint_value *value);

void pint_note_precision(pint_precision *precision, const pint_decimal *number);

#endif
