#include "core/number_text.h"

#include "core/host.h"
#include "core/names.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KEPT_DIGITS = 60, HUGE_EXPONENT = 100000 };

static bool is_sign(char c) { return c == '+' || c == '-'; }

static bool is_fortran_exponent(const char *c) {
    return is_sign(c[0]) && pint_is_digit(c[1]) && pint_is_digit(c[2]) && pint_is_digit(c[3]) &&
           !pint_is_digit(c[4]) && !pint_is_letter(c[4]) && c[4] != '.' && c[4] != '*';
}

static const char *scan_exponent(const char *c, bool bare_allowed, int64_t *exponent) {
    const char *digit = c;
    if (pint_lower(*c) == 'e' || pint_lower(*c) == 'd' || *c == 'f')
        digit++;
    else if (!bare_allowed || !is_fortran_exponent(c))
        return c;
    const bool negative = *digit == '-';
    digit += is_sign(*digit);
    if (!pint_is_digit(*digit))
        return c;
    int64_t size = 0;
    for (; pint_is_digit(*digit); digit++)
        if (size < INT64_MAX / 100)
            size = 10 * size + (*digit - '0');
    *exponent += negative ? -size : size;
    return digit;
}

const char *pint_scan_decimal(const char *text, char mark, int flags, pint_decimal *number) {
    char digits[KEPT_DIGITS + 16];
    int count = 0;
    int64_t exponent = 0;
    bool any = false;
    bool fraction = false;
    const char *c = text + is_sign(*text);
    for (;; c++) {
        if (*c == mark && !fraction && (mark == '.' || pint_is_digit(c[1]))) {
            fraction = true;
            continue;
        }
        if (!pint_is_digit(*c))
            break;
        any = true;
        exponent -= fraction;
        if (count == KEPT_DIGITS)
            exponent++;
        else if (count || *c != '0')
            digits[count++] = *c;
    }
    if (!any)
        return NULL;
    c = scan_exponent(c, fraction && (flags & PINT_FORTRAN_EXPONENT), &exponent);
    number->digits = count;
    number->last_place = (int)fmax(-HUGE_EXPONENT, fmin(HUGE_EXPONENT, (double)exponent));
    snprintf(digits + count, sizeof digits - (size_t)count, "e%d", number->last_place);
    const double size = strtod(digits, NULL);
    number->value = *text == '-' ? -size : size;
    return c;
}

pint_status pint_parse_real(const char *option, const char *text, double *value,
                            pint_error *error) {
    pint_decimal number;
    const char *end = pint_scan_decimal(text + strspn(text, " "), '.', 0, &number);
    if (!end || end[strspn(end, " ")] || !isfinite(number.value))
        return pint_bad_usage(
            error, "%s: '%.80s' is not a finite number; write it like 0.25 or 1e-3", option, text);
    *value = number.value;
    return PINT_OK;
}

pint_status pint_parse_count(const char *option, const char *text, int64_t least, int64_t most,
                             int64_t *value, pint_error *error) {
    pint_decimal number = {0};
    pint_decimal power = {.value = 1};
    const char *end = pint_scan_decimal(text + strspn(text, " "), '.', 0, &number);
    if (end && *end == '^')
        end = pint_scan_decimal(end + 1, '.', 0, &power);
    const double count = pow(number.value, power.value);
    if (!end || end[strspn(end, " ")] || count != floor(count) || count < (double)least ||
        count > (double)most)
        return pint_bad_usage(error,
                              "%s: '%.80s' is not a whole number from %" PRId64 " to %" PRId64,
                              option, text, least, most);
    *value = (int64_t)count;
    return PINT_OK;
}

pint_digits pint_rounded(double value, int digits) {
    pint_digits out;
    const locale_t former = pint_locale_plain();
    snprintf(out.text, sizeof out.text, "%.*g", digits, value);
    if (former)
        pint_locale_restore(former);
    return out;
}

pint_digits pint_exact_text(double value) {
    const pint_digits shorter = pint_rounded(value, 15);
    pint_decimal back;
    if (pint_scan_decimal(shorter.text, '.', 0, &back) && back.value == value)
        return shorter;
    return pint_rounded(value, 17);
}

pint_digits pint_complex_text(double real, double imag) {
    pint_digits out = pint_rounded(real, 6);
    const size_t used = strlen(out.text);
    if (imag != 0)
        snprintf(out.text + used, sizeof out.text - used, "%c%.30si", imag < 0 ? '-' : '+',
                 pint_rounded(fabs(imag), 6).text);
    return out;
}

double pint_round_toward(double value, int digits, int direction) {
    pint_decimal near;
    if (!isfinite(value) || value == 0 ||
        !pint_scan_decimal(pint_rounded(value, digits).text, '.', 0, &near))
        return value;
    /* The last bits of a computed 0.125 are no reason to show 0.126. */
    if (direction * (value - near.value) <= 4 * DBL_EPSILON * fabs(value))
        return near.value;
    const double unit = pow(10, floor(log10(fabs(value))) + 1 - digits);
    return pint_scan_decimal(pint_rounded(near.value + direction * unit, digits).text, '.', 0,
                             &near)
               ? near.value
               : value;
}
