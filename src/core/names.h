/* Names as users type them: any letter case, with the nearest right one for a misspelling. */
#ifndef PINT_CORE_NAMES_H
#define PINT_CORE_NAMES_H

#include "core/arena.h"

/* ASCII only, so that no locale changes the answer. */
bool pint_same_name(const char *a, const char *b);
bool pint_starts_with(const char *text, const char *prefix);
static inline bool pint_is_digit(char c) { return c >= '0' && c <= '9'; }
static inline int pint_lower(char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; }
static inline bool pint_is_letter(char c) { return pint_lower(c) >= 'a' && pint_lower(c) <= 'z'; }

/* 2 for each letter added or lost, and 3 for each changed. */
size_t pint_edit_distance(const char *a, const char *b);
const char *pint_nearest_name(const char *word, const char *const *names, size_t count);

/* The index of `word` in names[count], or an error that starts with `option`. */
pint_status pint_choose(const char *option, const char *word, const char *const *names,
                        size_t count, int *index, pint_error *error);

/* The pieces of `text` between separators, empty ones too. Check arena->failed. */
pint_strings pint_split(pint_arena *arena, const char *text, char separator);

#endif
