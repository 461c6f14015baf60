#include "read/decimal_mark.h"

#include "core/names.h"

#include <string.h>

typedef struct comma_evidence {
    bool between_digits;  /* 1,5 */
    bool separates;       /* a decimal point, or a comma that cannot be a decimal mark */
    bool other_separator; /* between two values, or quotes round one */
} comma_evidence;

static void weigh_line(const char *line, comma_evidence *seen) {
    bool may_take_mark = true;
    bool quoted = false;
    for (const char *c = pint_skip_blanks(line); *c && !strchr("\n#%!", *c) && !seen->separates;
         c++) {
        quoted ^= *c == '"';
        if (*c == ',' && !quoted && ((c > line && c[-1] == '"') || c[1] == '"')) {
            may_take_mark = true;
        } else if (*c == ',') {
            const bool between = c > line && pint_is_digit(c[-1]) && pint_is_digit(c[1]);
            seen->separates |= !between || !may_take_mark;
            seen->between_digits |= between;
            may_take_mark = false;
        } else if (pint_lower(*c) == 'e') {
            c += c[1] == '-' || c[1] == '+';
            may_take_mark = false;
        } else if (!pint_is_digit(*c)) {
            seen->separates |= strchr(".([", *c) != NULL;
            seen->other_separator |= strchr("; \t\"", *c) && c[1] && strchr("+-0123456789", c[1]);
            may_take_mark = true;
        }
    }
}

/* A way to write 1234.5, and what the file shows of it. */
typedef struct grouping {
    char group, mark;
    bool columns; /* commas outside quotes separate the cells */
    bool marked;
    size_t line; /* the first with a group, or 0 */
} grouping;

static size_t count_digits(const char *c) { return strspn(c, "0123456789"); }

/* The end of a number so written, or NULL. */
static const char *skip_grouped(const char *c, grouping *g, bool commas, size_t line) {
    c += *c == '-' || *c == '+';
    const bool may_group = *c != '0' && (commas || g->group != ',');
    if (count_digits(c) < 1 || count_digits(c) > 3)
        return NULL;
    for (c += count_digits(c); may_group && *c == g->group && count_digits(c + 1) == 3; c += 4)
        g->line = g->line ? g->line : line;
    if (*c == g->mark && (commas || g->mark != ',') && count_digits(c + 1)) {
        g->marked = true;
        c += 1 + count_digits(c + 1);
    }
    return c;
}

static bool fits_line(const char *c, grouping *g, size_t line) {
    bool quoted = false;
    for (bool apart = true; c && *c && !strchr("\n#%!", *c);) {
        if (strchr(";\t \"", *c) || (*c == ',' && !quoted && (g->columns || c[1] == '"'))) {
            quoted ^= *c == '"';
            apart |= *c++ != ' ' || g->group != ' ';
        } else {
            c = apart ? skip_grouped(c, g, quoted || !g->columns, line) : NULL;
            apart = false;
        }
    }
    return c;
}

/* The first line with a separator between thousands, if every number can be read so; else 0. */
static size_t find_grouping(const pint_file *file, const char *first, const char *names) {
    static const char *const ways[] = {",.", ".,", " ,", " ."};
    const bool semicolons = strchr(first, ';') || (names && strchr(names, ';'));
    for (size_t way = semicolons; way < PINT_COUNT(ways); way++) {
        grouping g = {ways[way][0], ways[way][1],
                      .columns = names && !semicolons && strchr(names, ',')};
        size_t number = file->line;
        bool fits = fits_line(first, &g, number);
        for (const char *line = file->next; fits && line < file->data + file->size;
             line += strcspn(line, "\n") + 1)
            fits = fits_line(line, &g, ++number);
        if (fits && g.line && (g.marked || g.group != '.'))
            return g.line;
    }
    return 0;
}

pint_status pint_find_decimal_mark(const pint_file *file, const char *first, const char *names,
                                   char *mark, pint_error *error) {
    const size_t grouped = find_grouping(file, first, names);
    if (grouped)
        return pint_bad_data(
            error,
            "%s, line %zu: this may be one number with a separator between thousands. If so, save "
            "the file without those; if not, give --decimal point or --decimal comma",
            file->name, grouped);
    comma_evidence seen = {0};
    weigh_line(first, &seen);
    for (const char *line = file->next; line < file->data + file->size && !seen.separates;
         line += strcspn(line, "\n") + 1)
        weigh_line(line, &seen);
    *mark = '.';
    if (seen.separates || !seen.between_digits)
        return PINT_OK;
    if (seen.other_separator || (names && strchr(names, ';')))
        *mark = ',';
    else if (!names || !strchr(names, ','))
        return pint_bad_data(error,
                             "%s: its commas may be decimal marks or may separate whole numbers; "
                             "give --decimal comma or --decimal point",
                             file->name);
    return PINT_OK;
}
