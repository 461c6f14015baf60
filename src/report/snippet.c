#include "report/snippet.h"

#include <string.h>

enum { WIDTH = 78 };

typedef struct scanner {
    pint_language language;
    char quote;
    int depth;
    bool comment;
} scanner;

static void scan(scanner *s, const char *c) {
    if (s->comment)
        s->comment = s->language == PINT_C ? strncmp(c, "*/", 2) != 0 : *c != '\n';
    else if (s->quote)
        s->quote = *c == s->quote ? '\0' : s->quote;
    else if ((*c == '"' || *c == '\'') && c[-1] != '\\')
        s->quote = *c;
    else if (s->language == PINT_C ? strncmp(c, "/*", 2) == 0 : *c == '#')
        s->comment = true;
    else
        s->depth += !!strchr("([{", *c) - !!strchr(")]}", *c);
}

/* What may take the place of *c to end the line; or NULL. */
static const char *line_break(const scanner *s, const char *c) {
    if (s->quote && !s->comment)
        return NULL;
    if (*c != ' ')
        return *c == ',' && s->language == PINT_SHELL && !s->comment ? ",\\\n" : NULL;
    if (s->comment)
        return s->language == PINT_C ? "\n * " : "\n# ";
    if (s->language == PINT_SHELL)
        return c[1] == '-' ? " \\\n    " : NULL;
    if (s->language == PINT_PYTHON && s->depth == 0)
        return strncmp(c, " import ", 8) == 0 ? " \\\n    " : NULL;
    return c[-1] == ':' ? NULL : "\n    ";
}

void pint_add_snippet(pint_report *report, pint_language language, const char *code) {
    pint_arena *arena = &report->arena;
    const char *rest = pint_text(arena, "\n%s", pint_or_empty(code));
    if (!code || !*rest || !strchr(code, '\n')) {
        pint_strings_add(arena, &report->notes, code);
        return;
    }
    scanner s = {.language = language};
    scanner at_space = s;
    const char *folded = "";
    const char *space = NULL;
    const char *replacement = NULL;
    ptrdiff_t column = 0;
    for (const char *c = ++rest; *c; c++, column++) {
        /* A list is broken only if it does not fit a line of its own. */
        const bool last_resort = *c == ',' && space && *space == ' ';
        if (column > 8 && column < WIDTH && !last_resort && line_break(&s, c)) {
            at_space = s;
            space = c;
            replacement = line_break(&s, c);
        }
        scan(&s, c);
        if (*c == '\n') {
            column = -1;
            space = NULL;
        } else if (column >= WIDTH && space) {
            folded = pint_text(arena, "%s%.*s%s", folded, (int)(space - rest), rest, replacement);
            rest = space + 1;
            column = (ptrdiff_t)strlen(strchr(replacement, '\n')) - 2;
            c = space;
            s = at_space;
            space = NULL;
        }
    }
    pint_strings_add(arena, &report->notes, pint_printf(arena, "%s%s", folded, rest));
}
