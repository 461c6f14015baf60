/* Lists and numbers, as any option has them. */
#ifndef PINT_COMMAND_VALUES_H
#define PINT_COMMAND_VALUES_H

#include "core/arena.h"

/* A comma list of at most PINT_MAX_LIST pieces; `fallback` if `text` is NULL. */
pint_status pint_parse_list(pint_arena *arena, const char *option, const char *text,
                            const char *fallback, pint_strings *list, pint_error *error);

static inline const char *pint_list_at(const pint_strings *list, int index) {
    return list->items[(size_t)index < list->count ? (size_t)index : list->count - 1];
}

/* An error unless the value is finite and above zero. Zero stands for `fallback`. */
pint_status pint_positive(const char *option, double *value, double fallback, pint_error *error);

#endif
