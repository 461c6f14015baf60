#include "spectrum/stencil.h"

#include "core/names.h"
#include "core/number_text.h"
#include "read/expression.h"

#include <stdlib.h>
#include <string.h>

static long double weighted_sum(const long double *weights, int first, int count, int power,
                                bool absolute) {
    long double sum = 0;
    for (int k = 0; k < count; k++) {
        long double term = weights[k];
        for (int j = 1; j <= power; j++)
            term *= (long double)(first + k) / j;
        sum += absolute ? fabsl(term) : term;
    }
    return sum;
}

long double pint_stencil_moment(const pint_stencil *s, int power) {
    return weighted_sum(s->coefficients, s->first, s->count, power, false);
}

static bool moment_holds(const pint_stencil *s, const long double *slack, int power) {
    return fabsl(pint_stencil_moment(s, power) - (power == 1)) <=
           weighted_sum(slack, s->first, s->count, power, true);
}

/* cos dθ and sin dθ/sin θ both obey p(d + 1) = (2 − 4s)·p(d) − p(d − 1). */
static void expand(const pint_stencil *s, bool odd, double *out) {
    long double p[PINT_STENCIL_REACH + 2][PINT_STENCIL_REACH + 2] = {{!odd}, {1, odd ? 0 : -2}};
    for (int d = 2; d <= s->reach; d++)
        for (int j = 0; j <= d; j++)
            p[d][j] = 2 * p[d - 1][j] - p[d - 2][j] - (j ? 4 * p[d - 1][j - 1] : 0);
    for (int j = 0; j <= s->reach; j++) {
        long double sum = 0;
        long double size = 0;
        for (int d = s->first; d < s->first + s->count; d++) {
            const int sign = d < 0 && odd ? -1 : 1;
            const long double term = s->coefficients[d - s->first] * sign * p[abs(d)][j];
            sum += term;
            size += fabsl(term);
        }
        out[j] =
            (!odd && 2 * j <= s->order) || fabsl(sum) < 4 * DBL_EPSILON * size ? 0 : (double)sum;
    }
}

static pint_status read_coefficients(const char *option, const char *text, pint_stencil *s,
                                     long double *slack, pint_error *error) {
    pint_decimal first = {0};
    const char *c = pint_scan_decimal(text, '.', 0, &first);
    bool good = c && *c == ':' && fabs(first.value) <= PINT_STENCIL_REACH &&
                first.value == floor(first.value);
    *s = (pint_stencil){.first = good ? (int)first.value : 0};
    while (good && *c) {
        pint_coefficient coefficient;
        c = pint_scan_expression(c + 1 + strspn(c + 1, " "), &coefficient);
        good = c && strchr(",; ", *c) && s->first + s->count <= PINT_STENCIL_REACH;
        if (good) {
            slack[s->count] = coefficient.slack + 4 * DBL_EPSILON * fabsl(coefficient.value);
            s->coefficients[s->count++] = coefficient.value;
        }
    }
    if (!good)
        return pint_bad_usage(
            error,
            "%s: write '%.80s' as FIRST:C,C,... with offsets from -%d to %d, such as -1:-1/2,0,1/2",
            option, text, PINT_STENCIL_REACH, PINT_STENCIL_REACH);
    s->reach = (int)pint_max(-s->first, s->first + s->count - 1);
    return PINT_OK;
}

pint_status pint_stencil_parse(const char *option, const char *text, pint_stencil *stencil,
                               pint_error *error) {
    static const char *const names[] = {"u1", "u2", "u3", "u4", "u5", "c2", "c4", "c6", "c8"};
    static const char *const named[] = {"-1:-1,1",
                                        "-2:1/2,-2,3/2",
                                        "-2:1/6,-1,1/2,1/3",
                                        "-3:-1/12,1/2,-3/2,5/6,1/4",
                                        "-3:-1/30,1/4,-1,1/3,1/2,-1/20",
                                        "-1:-1/2,0,1/2",
                                        "-2:1/12,-2/3,0,2/3,-1/12",
                                        "-3:-1/60,3/20,-3/4,0,3/4,-3/20,1/60",
                                        "-4:1/280,-4/105,1/5,-4/5,0,4/5,-1/5,4/105,-1/280"};
    int index = -1;
    if (!strchr(text, ':'))
        PINT_TRY(pint_choose(option, text, names, PINT_COUNT(names), &index, error));
    long double slack[PINT_STENCIL_POINTS] = {0};
    PINT_TRY(read_coefficients(option, index < 0 ? text : named[index], stencil, slack, error));
    if (!moment_holds(stencil, slack, 0) || !moment_holds(stencil, slack, 1))
        return pint_bad_usage(error,
                              "%s: the stencil is inconsistent: its coefficients must sum to 0 "
                              "(they give %s), and times their offsets to 1 (they give %s)",
                              option, pint_rounded((double)pint_stencil_moment(stencil, 0), 6).text,
                              pint_rounded((double)pint_stencil_moment(stencil, 1), 6).text);
    stencil->order = 1;
    while (stencil->order < stencil->count && moment_holds(stencil, slack, stencil->order + 1))
        stencil->order++;
    expand(stencil, false, stencil->even);
    expand(stencil, true, stencil->odd);
    return PINT_OK;
}

double complex pint_stencil_symbol(const pint_stencil *stencil, double theta) {
    const double half = sin(theta / 2);
    double even = 0;
    double odd = 0;
    for (int j = stencil->reach; j >= 0; j--) {
        even = even * half * half + stencil->even[j];
        odd = odd * half * half + stencil->odd[j];
    }
    return pint_complex(even, fabs(theta) == PINT_PI ? 0 : sin(theta) * odd);
}
