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

/* What may replace a space here, or NULL. */
static const char *line_break(const scanner *s, const char *next) {
    if (s->comment)
        return s->language == PINT_C ? "\n * " : "\n# ";
    if (s->quote)
        return NULL;
    if (s->language == PINT_SHELL)
        return *next == '-' ? " \\\n    " : NULL;
    return s->language == PINT_C || s->depth > 0 ? "\n    " : NULL;
}

void pint_add_snippet(pint_report *report, pint_language language, const char *code) {
    pint_arena *arena = &report->arena;
    const char *rest = pint_text(arena, "\n%s", pint_or_empty(code));
    if (!code || !*rest || !strchr(code, '\n')) {
        pint_strings_add(arena, &report->notes, code);
        return;
    }
    scanner s = {.language = language};
    const char *folded = "";
    const char *space = NULL;
    const char *replacement = NULL;
    ptrdiff_t column = 0;
    for (const char *c = ++rest; *c; c++, column++) {
        if (*c == ' ' && column > 8 && line_break(&s, c + 1)) {
            space = c;
            replacement = line_break(&s, c + 1);
        }
        scan(&s, c);
        if (*c == '\n') {
            column = -1;
            space = NULL;
        } else if (column >= WIDTH && space) {
            folded = pint_text(arena, "%s%.*s%s", folded, (int)(space - rest), rest, replacement);
            rest = space + 1;
            column = c - rest + 4;
            space = NULL;
        }
    }
    pint_strings_add(arena, &report->notes, pint_printf(arena, "%s%s", folded, rest));
}
