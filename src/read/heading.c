#include "read/heading.h"

#include "core/names.h"
#include "core/scalar.h"
#include "read/value.h"

#include <stdio.h>
#include <string.h>

static bool is_missing_value(const char *word) {
    static const char *const spellings[] = {"na",   "n/a",      "none", "null", "missing",
                                            "inf",  "infinity", "nan",  "nanq", "nani",
                                            "nanj", "infi",     "infj", "err",  "error"};
    for (size_t i = 0; i < PINT_COUNT(spellings); i++)
        if (pint_same_name(word, spellings[i]))
            return true;
    return (pint_starts_with(word, "nan") || pint_starts_with(word, "inf")) &&
           !pint_is_letter(word[3]);
}

/* As East Asian keyboards type them: U+FF10 to U+FF19. */
static bool is_wide_digit(const char *c) {
    return pint_starts_with(c, "\xEF\xBC") && (unsigned char)c[2] - 0x90U < 10;
}

/* Mostly digits, no letters at all, or a spelling of "not a number". */
static bool resembles_number(const char *cell) {
    const char *start = cell + strspn(cell, "+-(.");
    size_t digits = 0;
    size_t letters = 0;
    for (const char *c = start; *c; c++) {
        if (is_wide_digit(c))
            return c == start || digits > letters;
        digits += pint_is_digit(*c);
        letters += pint_is_letter(*c) || (*c & 0x80);
    }
    return is_missing_value(start) || *start == '#' || digits > letters ||
           (letters == 0 && strcmp(cell, "=") != 0) || (pint_is_digit(*start) && letters < 3);
}

static size_t count_words(const char *line) {
    size_t words = 0;
    for (size_t run = 0; *line; line++) {
        if (pint_starts_with(line, "nan") || pint_starts_with(line, "inf") || is_wide_digit(line))
            run = 3; /* neither these nor the rest of their word count */
        run = pint_is_letter(*line) || (*line & 0x80) ? run + 1 : 0;
        words += run == 3;
    }
    return words;
}

const char *pint_cell_separator(const char *line) {
    static const char *const separators[] = {";", ",", "\t"};
    for (size_t i = 0; i < PINT_COUNT(separators); i++)
        if (strstr(line, separators[i]))
            return separators[i];
    return " ";
}

static pint_strings split_cells(pint_arena *arena, const char *line) {
    const char *separators = pint_cell_separator(line);
    pint_strings cells = {0};
    for (const char *c = line; *c && cells.count < 1000;) {
        c += strspn(c, *separators == '\t' ? " \"" : " \t\"");
        size_t length = strcspn(c, separators);
        const char *next = c + length + (c[length] != '\0');
        while (length > 0 && strchr(" \t\"", c[length - 1]))
            length--;
        const char **items = pint_grow(arena, (void *)cells.items, cells.count, sizeof *items);
        const char *cell = pint_printf(arena, "%.*s", (int)(length < 200 ? length : 200), c);
        if (!items || !cell)
            break;
        items[cells.count++] = cell;
        cells.items = items;
        c = next;
    }
    while (cells.count > 0 && !*cells.items[cells.count - 1])
        cells.count--;
    return cells;
}

/* pandas names unnamed columns 0, 1, … after the empty name of its index. */
static bool is_pandas_heading(const pint_strings *cells) {
    for (size_t i = 1; i < cells->count; i++)
        if (strcmp(cells->items[i], pint_rounded((double)i - 1, 9).text) != 0)
            return false;
    return cells->count > 1 && !*cells->items[0];
}

bool pint_read_heading(pint_arena *arena, const char *line, pint_heading *heading) {
    *heading = (pint_heading){.cells = split_cells(arena, line)};
    if (is_pandas_heading(&heading->cells))
        return true;
    bool starts_with_number = false;
    for (size_t i = 0; i < heading->cells.count; i++) {
        const bool number = *heading->cells.items[i] && resembles_number(heading->cells.items[i]);
        heading->numbers += number;
        starts_with_number |= number && i == 0;
    }
    pint_value value;
    if (pint_scan_value(pint_skip_blanks(line), '.', &value))
        return false;
    return !starts_with_number || count_words(line) >= 2;
}

static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }

/* Words end at anything but a letter, and in camel case. */
static bool is_boundary(const char *c) {
    return !pint_is_letter(c[-1]) || !pint_is_letter(*c) || (!is_capital(c[-1]) && is_capital(*c));
}

static bool has_word(const char *name, const char *word) {
    for (const char *c = name; *c; c++)
        if ((c == name || is_boundary(c)) && pint_starts_with(c, word) &&
            is_boundary(c + strlen(word)))
            return true;
    return false;
}

/* As lambda_r and lambda_i do. */
static bool ends_in(const char *name, char letter) {
    const size_t length = strlen(name);
    return length > 2 && name[length - 2] == '_' && pint_lower(name[length - 1]) == letter;
}

pint_column_role pint_role_of(const char *name) {
    static const struct {
        const char *word;
        pint_column_role role;
    } words[] = {{"re", PINT_ROLE_REAL},
                 {"real", PINT_ROLE_REAL},
                 {"realteil", PINT_ROLE_REAL},
                 {"realpart", PINT_ROLE_REAL},
                 {"reals", PINT_ROLE_REAL},
                 {"wr", PINT_ROLE_REAL},
                 {"im", PINT_ROLE_IMAG},
                 {"imagpart", PINT_ROLE_IMAG},
                 {"imaginarypart", PINT_ROLE_IMAG},
                 {"imagin\u00E4rteil", PINT_ROLE_IMAG},
                 {"imaginaerteil", PINT_ROLE_IMAG},
                 {"imags", PINT_ROLE_IMAG},
                 {"img", PINT_ROLE_IMAG},
                 {"wi", PINT_ROLE_IMAG},
                 {"imag", PINT_ROLE_IMAG},
                 {"imaginary", PINT_ROLE_IMAG},
                 {"residual", PINT_ROLE_ERROR},
                 {"error", PINT_ROLE_ERROR},
                 {"multiplicity", PINT_ROLE_ERROR},
                 {"abs", PINT_ROLE_POLAR},
                 {"modulus", PINT_ROLE_POLAR},
                 {"magnitude", PINT_ROLE_POLAR},
                 {"phase", PINT_ROLE_POLAR},
                 {"angle", PINT_ROLE_POLAR},
                 {"arg", PINT_ROLE_POLAR},
                 {"index", PINT_ROLE_INDEX},
                 {"idx", PINT_ROLE_INDEX},
                 {"mode", PINT_ROLE_INDEX},
                 {"name", PINT_ROLE_INDEX},
                 {"label", PINT_ROLE_INDEX},
                 {"unnamed", PINT_ROLE_INDEX}};
    for (size_t i = 0; i < PINT_COUNT(words); i++)
        if (has_word(name, words[i].word))
            return words[i].role;
    if (!*name)
        return PINT_ROLE_INDEX;
    if (ends_in(name, 'r') || ends_in(name, 'i'))
        return ends_in(name, 'r') ? PINT_ROLE_REAL : PINT_ROLE_IMAG;
    return strstr(name, "||") ? PINT_ROLE_ERROR : PINT_ROLE_UNKNOWN;
}

uint64_t pint_remark_columns(const pint_strings *names) {
    int parts[PINT_ROLE_POLAR + 1] = {0};
    uint64_t others = 0;
    for (size_t c = 0; c < names->count && c < 64; c++) {
        const pint_column_role role = pint_role_of(names->items[c]);
        parts[role]++;
        others |= (uint64_t)(role != PINT_ROLE_REAL && role != PINT_ROLE_IMAG) << c;
    }
    if (parts[PINT_ROLE_REAL] == 1 && (parts[PINT_ROLE_IMAG] == 1 || !parts[PINT_ROLE_UNKNOWN]))
        return others;
    return names->count > 1 && pint_role_of(names->items[0]) == PINT_ROLE_INDEX;
}

bool pint_keep_named_parts(pint_strings *words, size_t columns) {
    const char *parts[2];
    size_t count = 0;
    for (size_t i = 0; i < words->count; i++) {
        const pint_column_role role = pint_role_of(words->items[i]);
        if ((role == PINT_ROLE_REAL || role == PINT_ROLE_IMAG) && count++ < 2)
            parts[count - 1] = words->items[i];
    }
    if (count != 2 || columns != 2 || pint_role_of(parts[0]) == pint_role_of(parts[1]))
        return false;
    memcpy((void *)words->items, (const void *)parts, sizeof parts);
    words->count = 2;
    return true;
}

bool pint_names_other_quantity(const char *name) {
    static const char *const words[] = {"frequency", "freq",   "omega",   "period",
                                        "hz",        "weight", "count",   "norm",
                                        "rate",      "time",   "damping", "amplitude"};
    for (size_t i = 0; i < PINT_COUNT(words); i++)
        if (has_word(name, words[i]))
            return true;
    return false;
}

pint_status pint_refuse_totals(const pint_file *file, pint_error *error) {
    static const char *const words[] = {"total",   "totals", "sum",    "subtotal", "mean",
                                        "average", "summe",  "gesamt", "ergebnis", "mittelwert",
                                        "somme",   "suma",   "totale", "totaal"};
    const char *last = file->data + file->size;
    while (last > file->data && strchr(" \t\n,;", last[-1]))
        last--;
    while (last > file->data && last[-1] != '\n')
        last--;
    char label[24] = "";
    const char *start = last + strspn(last, " \t,;\"");
    snprintf(label, sizeof label, "%.*s",
             (int)pint_min(sizeof label, (int64_t)strcspn(start, ",;\t\n#%!")), start);
    for (size_t i = 0; last > file->data && pint_is_letter(*label) && i < PINT_COUNT(words); i++)
        if (has_word(label, words[i])) {
            size_t line = 1;
            for (const char *c = file->data; c < last; c++)
                line += *c == '\n';
            return pint_bad_data(error,
                                 "%s, line %zu: this looks like a row of totals; remove it, or "
                                 "give it another label",
                                 file->name, line);
        }
    return PINT_OK;
}

void pint_drop_labels(pint_grid *g) {
    const bool indexed =
        g->headings.count > 1 && !g->title && pint_role_of(g->headings.items[0]) == PINT_ROLE_INDEX;
    if (indexed && !g->ragged_line &&
        (!*g->headings.items[0] || g->text_line || pint_grid_starts_with_index(g))) {
        g->text_line = pint_remark_columns(&g->headings) == 1 || g->columns == 2 ? 0 : g->text_line;
        pint_grid_trim(g, 0, 1);
    }
}
