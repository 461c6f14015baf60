/* A tableau's coefficient, such as (3+sqrt(3))/6. */
#ifndef PINT_READ_EXPRESSION_H
#define PINT_READ_EXPRESSION_H

#include "core/status.h"

typedef struct pint_coefficient {
    long double value;
    double slack; /* how far off it may be, if it holds rounded decimals */
} pint_coefficient;

/* Reads numbers, + - * / ^, brackets and sqrt. Outside brackets a space ends the expression
 * unless it stands on both sides of an operator: "1 -2" is two and "1 - 2" one. Returns the end,
 * or NULL if it is malformed, nested too deeply or not finite. */
const char *pint_scan_expression(const char *text, pint_coefficient *coefficient);

#endif
