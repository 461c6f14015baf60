#include "read/log_dialect.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"
#include "core/scalar.h"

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
        pint_log_name(run, pint_text(run->arena, "%.40s for --%s", value, option));
}

void pint_log_name(const pint_log_lines *run, const char *unmodelled) {
    pint_strings *named = &run->log->unmodelled;
    for (size_t i = 0; i < named->count; i++)
        if (strcmp(named->items[i], unmodelled) == 0)
            return;
    if (named->count < PINT_MOST_LOG_SETTINGS)
        pint_strings_add(run->arena, named, unmodelled);
}

/* What stands before `mark`, without a rank's tag or pySDC's arrow. */
static const char *label_of(pint_arena *arena, const char *line, const char *mark) {
    const char *start = mark;
    while (start > line && !strchr(":]>", start[-1]))
        start--;
    while (mark > start && pint_is_blank(mark[-1]))
        mark--;
    return pint_skip_blanks(pint_text(arena, "%.*s", (int)pint_min(mark - start, 200), start));
}

void pint_log_account(const pint_log_lines *run, size_t from, size_t to, const char *mark,
                      const pint_log_label *table) {
    for (size_t at = from; at < to && at < run->lines.count; at++) {
        const char *line = run->lines.items[at];
        if (!strstr(line, mark))
            continue;
        const char *label = label_of(run->arena, line, strstr(line, mark));
        const char *value = *label ? pint_log_stated(run, at, label) : NULL;
        const pint_log_label *known = table;
        while (known->label && strcmp(known->label, label) != 0)
            known++;
        if (!value || (known->label && !known->modelled))
            continue;
        const bool repeated = known->label && !*known->modelled;
        if (!known->label ||
            !pint_log_is(value, repeated ? pint_or_empty(pint_log_stated(
                                               run, 0, pint_text(run->arena, " %s", label)))
                                         : known->modelled))
            pint_log_name(run, pint_text(run->arena, "%.40s = %.40s%s", label, value,
                                         repeated ? " on a coarse level" : ""));
    }
}

void pint_log_set_tolerance(const pint_log_lines *run, const char *option, const char *value) {
    double tolerance = 0;
    run->log->fixed = pint_log_scan_real(value, &tolerance) && tolerance <= 0;
    if (!run->log->fixed)
        pint_log_set(run->log, option, value);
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
