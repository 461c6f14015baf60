#include "read/log_dialect.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char *pint_log_after(const char *text, const char *mark) {
    const char *found = text ? strstr(text, mark) : NULL;
    return found ? pint_skip_blanks(found + strlen(mark)) : NULL;
}

const char *pint_log_scan_real(const char *text, double *value) {
    pint_decimal number;
    const char *end = text ? pint_scan_decimal(text, '.', 0, &number) : NULL;
    if (end) {
        *value = number.value;
        return pint_skip_blanks(end);
    }
    text = text && *text == '-' ? text + 1 : text;
    *value = INFINITY;
    return text && (pint_starts_with(text, "nan") || pint_starts_with(text, "inf"))
               ? pint_skip_blanks(text + 3)
               : NULL;
}

const char *pint_log_scan_count(const char *text, int64_t *count) {
    if (!text || !pint_is_digit(*text))
        return NULL;
    for (*count = 0; pint_is_digit(*text); text++)
        *count = *count > INT32_MAX ? *count : 10 * *count + (*text - '0');
    return pint_skip_blanks(text);
}

size_t pint_log_line_with(const pint_log_lines *run, size_t from, const char *mark) {
    while (from < run->lines.count && !strstr(run->lines.items[from], mark))
        from++;
    return from;
}

const char *pint_log_stated(const pint_log_lines *run, size_t from, const char *label) {
    for (; from < run->lines.count; from++) {
        const char *rest = pint_log_after(run->lines.items[from], label);
        if (!rest || (*rest != '=' && *rest != ':'))
            continue;
        rest = pint_skip_blanks(rest + 1);
        size_t length = strlen(rest);
        while (length && pint_is_blank(rest[length - 1]))
            length--;
        return pint_text(run->arena, "%.*s", (int)length, rest);
    }
    return NULL;
}

bool pint_log_is(const char *value, const char *word) {
    return value && pint_same_name(value, word);
}

void pint_log_translate(const pint_log_lines *run, const char *option, const char *value,
                        const char *const *words) {
    for (; *words; words += 2)
        if (pint_log_is(value, words[0])) {
            pint_log_set(run->log, option, words[1]);
            return;
        }
    if (value)
        pint_strings_add(
            run->arena, &run->log->warnings,
            pint_printf(run->arena,
                        "the run had '%.40s' for --%s, which the forecast does not model", value,
                        option));
}

void pint_log_expect(const pint_log_lines *run, size_t from, const char *label, const char *usual) {
    const char *value = pint_log_stated(run, from, label);
    if (value && !pint_log_is(value, usual))
        pint_strings_add(run->arena, &run->log->warnings,
                         pint_printf(run->arena,
                                     "the run had %s = %.40s, which the forecast does not model",
                                     pint_skip_blanks(label), value));
}

const char *pint_log_appended(const pint_log_lines *run, const char *list, const char *item) {
    return pint_text(run->arena, "%s%s%s", list, *list ? "," : "", item);
}

const char *pint_log_relaxation(double sweeps) {
    static const char longest[] = "FCFCFCFCFCFCFCFCFCF";
    return longest + sizeof longest - 2 - 2 * (size_t)fmax(0, fmin(sweeps, PINT_MAX_SWEEPS + 1));
}

void pint_log_set_interval(const pint_log_lines *run, const char *start, const char *stop) {
    double ends[2];
    if (pint_log_scan_real(start, &ends[0]) && pint_log_scan_real(stop, &ends[1]) &&
        isfinite(ends[1] - ends[0]))
        pint_log_set(run->log, "t-end",
                     pint_text(run->arena, "%s", pint_exact_text(ends[1] - ends[0]).text));
}
