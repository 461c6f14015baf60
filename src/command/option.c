#include "command/option.h"

#include "core/limits.h"
#include "core/names.h"
#include "core/number_text.h"

#include <pintbound/run.h>
#include <stdio.h>
#include <string.h>

pint_status pint_option_store(const pint_option *option, const char *text, void *target,
                              pint_error *error) {
    void *field = (char *)target + option->offset;
    char name[40];
    snprintf(name, sizeof name, "--%s", option->name);
    if (option->kind == PINT_OPTION_FLAG) {
        *(int *)field = 1;
    } else if (!text) {
        return pint_bad_usage(error, "%s needs a value: %s %s", name, name, option->argument);
    } else if (option->kind == PINT_OPTION_TEXT || pint_option_reads(option)) {
        *(const char **)field = text;
        if (!*text)
            return pint_bad_usage(error, "%s is empty; give it a %s", name, option->argument);
    } else if (option->kind == PINT_OPTION_STEPS && pint_same_name(text, "inf")) {
        *(int64_t *)field = PINT_STEPS_INFINITE;
    } else if (option->kind == PINT_OPTION_STEPS || option->kind == PINT_OPTION_COUNT) {
        return pint_parse_count(name, text, 1, PINT_MAX_STEPS, field, error);
    } else {
        PINT_TRY(pint_parse_real(name, text, field, error));
        if (*(double *)field < 0 || (*(double *)field == 0 && option->kind == PINT_OPTION_POSITIVE))
            return pint_bad_usage(error, "%s must be %s 0, not %.80s", name,
                                  option->kind == PINT_OPTION_POSITIVE ? "above" : "at least",
                                  text);
    }
    return PINT_OK;
}

const char *pint_option_help(pint_arena *arena, const pint_option *option) {
    return option->fallback ? pint_text(arena, "%s (%s)", option->help, option->fallback)
                            : option->help;
}

void pint_option_copy(const pint_option *from, const void *source, const pint_option *to,
                      void *target) {
    assert(from->kind == to->kind);
    size_t size = from->kind == PINT_OPTION_FLAG ? sizeof(int) : sizeof(double);
    if (from->kind == PINT_OPTION_TEXT || pint_option_reads(from))
        size = sizeof(const char *);
    memcpy((char *)target + to->offset, (const char *)source + from->offset, size);
}

bool pint_option_is_set(const pint_option *option, const void *target) {
    const void *field = (const char *)target + option->offset;
    if (option->kind == PINT_OPTION_TEXT || pint_option_reads(option))
        return *(const char *const *)field;
    if (option->kind == PINT_OPTION_STEPS || option->kind == PINT_OPTION_COUNT)
        return *(const int64_t *)field;
    return option->kind == PINT_OPTION_FLAG ? *(const int *)field : *(const double *)field != 0;
}
