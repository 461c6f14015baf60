#include "read/value.h"

#include "core/names.h"

static const char *skip_spaces(const char *c) {
    while (*c == ' ')
        c++;
    return c;
}

/* The end of an imaginary unit at `c`, or NULL. */
static const char *skip_unit(const char *c) {
    c += *c == '*' || (c[0] == ' ' && c[1] == 'i' && c[2] == ')'); /* the second is PETSc's */
    if (pint_lower(*c) != 'i' && pint_lower(*c) != 'j')
        return NULL;
    return c + 1 + (c[0] == 'i' && c[1] == 'm');
}

/* The end of "+ 2i" at `c`, or NULL. */
static const char *scan_imaginary(const char *c, char mark, pint_decimal *im) {
    c = skip_spaces(c);
    if (*c != '+' && *c != '-')
        return NULL;
    const char *digits = skip_spaces(c + 1);
    if (*digits == '+' || (*c == '-' && *digits == '-'))
        return NULL;
    const char *end = pint_scan_decimal(digits, mark, 0, im);
    if (end && *c == '-')
        im->value = -im->value;
    return end ? skip_unit(end) : NULL;
}

static const char *scan_sum(const char *c, char mark, pint_value *value) {
    c = pint_scan_decimal(c, mark, PINT_FORTRAN_EXPONENT, &value->re);
    if (!c)
        return NULL;
    const char *end = skip_unit(c);
    if (end) {
        *value = (pint_value){.im = value->re, .is_complex = true};
        return end;
    }
    /* The next number of a row is not converted twice. */
    const char *sign = skip_spaces(c);
    const char *after = *sign == '+' || *sign == '-' ? skip_spaces(sign + 1) : sign;
    while (after != sign && *after > ' ' && !skip_unit(after))
        after++;
    end = skip_unit(after) ? scan_imaginary(c, mark, &value->im) : NULL;
    value->is_complex = end;
    if (!end)
        value->im = (pint_decimal){0};
    return end ? end : c;
}

static const char *scan_bracketed(const char *c, char mark, pint_value *value) {
    const bool has_sign = c[1] == '-' || c[1] == '+';
    c = scan_sum(pint_skip_blanks(c + 1), mark, value);
    if (c && !value->is_complex && *pint_skip_blanks(c) == ',') {
        c = pint_scan_decimal(pint_skip_blanks(pint_skip_blanks(c) + 1), mark,
                              PINT_FORTRAN_EXPONENT, &value->im);
        value->is_complex = true;
    }
    /* To a spreadsheet, (1.5) is negative. */
    if (!has_sign && !value->is_complex)
        return NULL;
    return c && *pint_skip_blanks(c) == ')' ? pint_skip_blanks(c) + 1 : NULL;
}

const char *pint_scan_open_value(const char *text, char mark, pint_value *value) {
    *value = (pint_value){0};
    return *text == '(' ? scan_bracketed(text, mark, value) : scan_sum(text, mark, value);
}

const char *pint_scan_value(const char *text, char mark, pint_value *value) {
    const bool quoted = *text == '"';
    const char *c = quoted ? pint_skip_blanks(text + 1) : text;
    c = pint_scan_open_value(c, mark, value);
    if (c && quoted)
        c = *pint_skip_blanks(c) == '"' ? pint_skip_blanks(c) + 1 : NULL;
    return c && pint_ends_value(*c) ? c : NULL;
}

void pint_note_precision(pint_precision *precision, const pint_decimal *number) {
    if (number->digits == 0)
        return;
    if (precision->digits == 0 || number->last_place < precision->last_place)
        precision->last_place = number->last_place;
    if (number->digits > precision->digits)
        precision->digits = number->digits;
}
