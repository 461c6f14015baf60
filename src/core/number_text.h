/* Decimal numbers to and from text, the same under every locale. */
#ifndef PINT_CORE_NUMBER_TEXT_H
#define PINT_CORE_NUMBER_TEXT_H

#include "core/status.h"

typedef struct pint_decimal {
    double value;
    int digits;     /* significant digits as written */
    int last_place; /* the power of ten of the last one */
} pint_decimal;

enum { PINT_FORTRAN_EXPONENT = 1 /* 1.0-120 means 1.0e-120 */ };

/* Reads a signed number at `text`, with `mark` as its decimal mark and an E, D or f exponent.
 * Returns its end, or NULL if there is none. The value is infinite when out of range. */
const char *pint_scan_decimal(const char *text, char mark, int flags, pint_decimal *number);

/* The whole of `text` as a finite number, or an error that starts with `option`. */
pint_status pint_parse_real(const char *option, const char *text, double *value, pint_error *error);

/* The same for a whole number in a range; 1e6 and 2^20 are whole numbers. */
pint_status pint_parse_count(const char *option, const char *text, int64_t least, int64_t most,
                             int64_t *value, pint_error *error);

typedef struct pint_digits {
    char text[72];
} pint_digits;

pint_digits pint_rounded(double value, int digits);
/* The nearest number of so many digits that is not below `value`; with a direction of −1 not above,
 * and with 0 on either side. */
double pint_round_toward(double value, int digits, int direction);
/* Short, and reads back to the same double. */
pint_digits pint_exact_text(double value);
pint_digits pint_complex_text(double real, double imag);

#endif
