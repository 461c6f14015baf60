#include "report/legend.h"

#include "core/names.h"

#include <string.h>

static bool matches(const char *pattern, size_t length, const char *key) {
    const char *hole = memchr(pattern, '#', length);
    const size_t own = strlen(key);
    if (!hole)
        return own == length && strncmp(pattern, key, length) == 0;
    const size_t before = (size_t)(hole - pattern);
    const size_t after = length - before - 1;
    return own >= length && strncmp(pattern, key, before) == 0 &&
           strncmp(hole + 1, key + own - after, after) == 0 &&
           (before == 0 || pint_is_digit(key[before]));
}

int pint_place_in(const char *list, const char *key) {
    for (int place = 0; list && *list; place++) {
        const size_t length = strcspn(list, " ");
        if (matches(list, length, key))
            return place;
        list += length + (list[length] == ' ');
    }
    return -1;
}

const pint_key *pint_legend_find(const pint_legend *legend, const char *key) {
    const pint_key *found = NULL;
    for (size_t i = 0; i < PINT_COUNT(legend->keys); i++)
        for (const pint_key *k = legend->keys[i]; k && k->name; k++)
            if (matches(k->name, strlen(k->name), key) && (!found || strchr(found->name, '#')))
                found = k;
    return found;
}

const char *pint_heading(pint_arena *arena, const pint_legend *legend, const char *key) {
    const pint_key *found = pint_legend_find(legend, key);
    if (!found) {
        char *words = pint_printf(arena, "%s", key);
        for (char *c = words; c && (c = strpbrk(c, "_-"));)
            *c = ' ';
        if (words && *words >= 'a' && *words <= 'z')
            *words = (char)(*words - 'a' + 'A');
        return pint_or_empty(words);
    }
    const char *hole = strchr(found->heading, '#');
    if (!hole)
        return found->heading;
    return pint_text(arena, "%.*s%.*s%s", (int)(hole - found->heading), found->heading,
                     (int)(strlen(key) - strlen(found->name) + 1), key + strcspn(found->name, "#"),
                     hole + 1);
}

int pint_rounding_for(const pint_legend *legend, const char *key) {
    const pint_emphasis *e = &legend->emphasis;
    return (strcmp(key, "factor") == 0 || pint_place_in(e->upper, key) >= 0) -
           (pint_place_in(e->lower, key) >= 0);
}
