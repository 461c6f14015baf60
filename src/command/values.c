#include "command/values.h"

#include "core/limits.h"
#include "core/names.h"

#include <math.h>
#include <string.h>

pint_status pint_parse_list(pint_arena *arena, const char *option, const char *text,
                            const char *fallback, pint_strings *list, pint_error *error) {
    *list = pint_split(arena, text ? text : fallback, ',');
    if (arena->failed || !list->items)
        return pint_no_memory(error);
    if (list->count > PINT_MAX_LIST)
        return pint_bad_usage(error,
                              "%s lists more than %d values; the last serves all further levels",
                              option, PINT_MAX_LIST);
    for (size_t i = 0; i < list->count; i++) {
        list->items[i] += strspn(list->items[i], " ");
        if (!*list->items[i])
            return pint_bad_usage(error, "%s: '%.80s' has an empty entry; remove the spare comma",
                                  option, text);
    }
    return PINT_OK;
}

pint_status pint_positive(const char *option, double *value, double fallback, pint_error *error) {
    if (!isfinite(*value) || *value < 0)
        return pint_bad_usage(error, "%s must be a finite number above 0", option);
    if (*value == 0)
        *value = fallback;
    return PINT_OK;
}
