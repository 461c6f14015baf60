#include "read/expression.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "read/file.h"

#include <math.h>
#include <string.h>

typedef struct scanner {
    const char *at; /* NULL after a fault */
    int depth;
    int brackets;
} scanner;

static pint_coefficient scan_sum(scanner *s);
static pint_coefficient scan_signed(scanner *s);

/* A decimal of four digits or more is taken to be rounded or cut off, unless it is a short fraction
 * with a power of two below, as 0.09375 is. Just under a unit, so that it cannot pass for its
 * neighbour. */
static double slack_of(const pint_decimal *number) {
    const double scaled = number->value * 1024;
    if (number->digits < 4 || number->last_place >= 0 || scaled == floor(scaled))
        return 0;
    return 0.95 * pow(10, number->last_place);
}

static bool take(scanner *s, const char *word) {
    if (!s->at || !pint_starts_with(s->at, word))
        return false;
    s->at += strlen(word);
    return true;
}

/* Takes one of `operators` and the spaces round it, and returns it; or 0. */
static char take_operator(scanner *s, const char *operators) {
    if (!s->at)
        return 0;
    const char *c = pint_skip_blanks(s->at);
    const bool starts_next_entry =
        s->brackets == 0 && c != s->at && (*c == '+' || *c == '-') && !pint_is_blank(c[1]);
    if (!*c || !strchr(operators, *c) || starts_next_entry)
        return 0;
    s->at = pint_skip_blanks(c + 1);
    return *c;
}

static pint_coefficient raise_to(pint_coefficient base, long double exponent) {
    const long double value = exponent == 0.5L ? sqrtl(base.value) : powl(base.value, exponent);
    return (pint_coefficient){
        value, base.slack > 0 ? (double)fabsl(exponent * value / base.value) * base.slack : 0};
}

static pint_coefficient scan_atom(scanner *s) {
    pint_coefficient x = {0};
    if (!s->at || ++s->depth > PINT_MAX_NESTING) {
        s->at = NULL;
        return x;
    }
    if (take(s, "sqrt") || take(s, "\u221A")) {
        x = raise_to(scan_atom(s), 0.5L);
    } else if (take(s, "(")) {
        s->brackets++;
        s->at = pint_skip_blanks(s->at);
        x = scan_sum(s);
        s->brackets--;
        s->at = s->at && *pint_skip_blanks(s->at) == ')' ? pint_skip_blanks(s->at) + 1 : NULL;
    } else {
        pint_decimal number = {0};
        s->at = pint_is_digit(*s->at) || *s->at == '.' ? pint_scan_decimal(s->at, '.', 0, &number)
                                                       : NULL;
        x = (pint_coefficient){number.value, slack_of(&number)};
    }
    s->depth--;
    return x;
}

static pint_coefficient scan_signed(scanner *s) {
    const bool negative = take(s, "-");
    if (!negative)
        take(s, "+");
    pint_coefficient x = scan_atom(s);
    if (take_operator(s, "^")) {
        s->depth++;
        x = raise_to(x, scan_signed(s).value);
        s->depth--;
    }
    x.value = negative ? -x.value : x.value;
    return x;
}

static pint_coefficient scan_product(scanner *s) {
    pint_coefficient x = scan_signed(s);
    for (char last = '*'; s->at;) {
        /* 7sqrt(6) is a product; 1/2sqrt(3) has two readings, and is refused. */
        const bool adjoined =
            last == '*' && (pint_starts_with(s->at, "sqrt") || pint_starts_with(s->at, "\u221A"));
        if (!adjoined)
            last = take_operator(s, "*/");
        if (!last)
            break;
        pint_coefficient y = scan_signed(s);
        if (last == '/') {
            x.value /= y.value;
            x.slack = (x.slack + (double)fabsl(x.value) * y.slack) / (double)fabsl(y.value);
        } else {
            x = (pint_coefficient){x.value * y.value, (double)fabsl(x.value) * y.slack +
                                                          (double)fabsl(y.value) * x.slack};
        }
    }
    return x;
}

static pint_coefficient scan_sum(scanner *s) {
    pint_coefficient x = scan_product(s);
    for (char sign = take_operator(s, "+-"); sign; sign = take_operator(s, "+-")) {
        const pint_coefficient y = scan_product(s);
        x = (pint_coefficient){sign == '+' ? x.value + y.value : x.value - y.value,
                               x.slack + y.slack};
    }
    return x;
}

const char *pint_scan_expression(const char *text, pint_coefficient *coefficient) {
    scanner s = {.at = text};
    *coefficient = scan_sum(&s);
    return isfinite((double)coefficient->value) && isfinite(coefficient->slack) ? s.at : NULL;
}
