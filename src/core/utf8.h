#ifndef PINT_CORE_UTF8_H
#define PINT_CORE_UTF8_H

#include "core/arena.h"

/* The bytes in the character at `text`, or 0 if it is not valid UTF-8. */
int pint_utf8_length(const char *text);

/* A copy with '?' for each invalid byte and, unless `keep_controls`, each control character.
 * Empty if there is no memory. */
const char *pint_printable(pint_arena *arena, const char *text, bool keep_controls);

#endif
