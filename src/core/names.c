#include "core/names.h"

#include <stdio.h>
#include <string.h>

bool pint_starts_with(const char *text, const char *prefix) {
    for (; *prefix; text++, prefix++)
        if (pint_lower(*text) != pint_lower(*prefix))
            return false;
    return true;
}

bool pint_same_name(const char *a, const char *b) {
    return strlen(a) == strlen(b) && pint_starts_with(a, b);
}

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Levenshtein distance in which a substitution costs 3 and an insertion or deletion 2, so that
 * a forgotten hyphen or two swapped letters come out near. */
size_t pint_edit_distance(const char *a, const char *b) {
    enum { LONGEST = 64 };
    const size_t width = least(strlen(b), LONGEST);
    size_t row[LONGEST + 1];
    for (size_t j = 0; j <= width; j++)
        row[j] = 2 * j;
    for (size_t i = 0; a[i] && i < LONGEST; i++) {
        size_t diagonal = row[0];
        row[0] += 2;
        for (size_t j = 1; j <= width; j++) {
            const size_t swap = diagonal + (pint_lower(a[i]) == pint_lower(b[j - 1]) ? 0 : 3);
            diagonal = row[j];
            row[j] = least(swap, least(row[j], row[j - 1]) + 2);
        }
    }
    return row[width];
}

const char *pint_nearest_name(const char *word, const char *const *names, size_t count) {
    const char *nearest = "";
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < count; i++) {
        size_t distance = pint_edit_distance(word, names[i]);
        if (strlen(word) >= 3 && pint_starts_with(names[i], word))
            distance = least(distance, 3);
        if (distance < best || (distance == best && strlen(names[i]) < strlen(nearest))) {
            best = distance;
            nearest = names[i];
        }
    }
    return nearest;
}

pint_status pint_choose(const char *option, const char *word, const char *const *names,
                        size_t count, int *index, pint_error *error) {
    char choices[400] = "";
    for (size_t i = 0; i < count; i++) {
        if (pint_same_name(word, names[i])) {
            *index = (int)i;
            return PINT_OK;
        }
        const size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i ? ", " : "", names[i]);
    }
    return pint_bad_usage(error, "%s: unknown name '%.80s'; did you mean '%s'? (choices: %s)",
                          option, word, pint_nearest_name(word, names, count), choices);
}

pint_strings pint_split(pint_arena *arena, const char *text, char separator) {
    size_t count = 1;
    for (const char *c = text; *c; c++)
        count += *c == separator;
    char *copy = pint_printf(arena, "%s", text);
    const char **items = PINT_NEW(arena, const char *, count);
    if (!copy || !items)
        return (pint_strings){0};
    for (size_t i = 0; i < count; i++) {
        items[i] = copy;
        copy = strchr(copy, separator);
        if (!copy)
            break;
        *copy++ = '\0';
    }
    return (pint_strings){items, .count = count};
}
