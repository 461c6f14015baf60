#include "read/paste.h"

#include "core/names.h"
#include "read/value.h"

static bool is_name_character(char c) {
    return pint_is_letter(c) || pint_is_digit(c) || c == '_' || c == '.';
}

/* Up to its comment. */
static size_t content_length(const char *line) { return strcspn(line, "\n#%"); }

static bool starts_value(const char *c) {
    pint_value value;
    return pint_scan_value(pint_skip_blanks(c), '.', &value);
}

static pint_status refuse_ellipsis(const pint_file *file, pint_error *error) {
    static const char *const ellipses[] = {"...", "\u2026", "\u22EE", "\u22EF"};
    for (size_t i = 0; i < PINT_COUNT(ellipses); i++) {
        size_t number = 1;
        for (const char *line = strstr(file->data, ellipses[i]) ? file->data : ""; *line;
             line = pint_line_after(line), number++) {
            const char *found =
                memmem(line, content_length(line), ellipses[i], strlen(ellipses[i]));
            if (found && (found == line || !pint_is_letter(found[-1])))
                return pint_bad_data(error,
                                     "%s, line %zu: the output was cut short with '%s'; save the "
                                     "values to a file, or print them all",
                                     file->name, number, ellipses[i]);
        }
    }
    return PINT_OK;
}

/* array([…], dtype=…), np.float64(…) and Float32[…] lose all but their values and square brackets.
 */
static void blank_wrappers(char *text) {
    static const char *const names[] = {"array(",   "np.array(", "numpy.array(", "matrix(",
                                        "tensor(",  "np.float",  "np.complex",   "np.int",
                                        "Float32[", "Float64[",  "ComplexF32[",  "ComplexF64["};
    for (char *c = strpbrk(text, "anmtFC"); c; c = strpbrk(c + 1, "anmtFC")) {
        size_t i = c > text && is_name_character(c[-1]) ? PINT_COUNT(names) : 0;
        while (i < PINT_COUNT(names) && strncmp(c, names[i], strlen(names[i])) != 0)
            i++;
        char *open = i < PINT_COUNT(names) ? c + strcspn(c, "([\n") : NULL;
        if (!open || !*open || *open == '\n')
            continue;
        char *close = open;
        for (int depth = *open == '('; depth > 0 && *++close;)
            depth += (*close == '(') - (*close == ')');
        if (!*close)
            return;
        char *list_end = memrchr(open, ']', (size_t)(close - open));
        for (char *blank = list_end ? list_end + 1 : close; *open == '(' && blank <= close; blank++)
            *blank = *blank == '\n' ? '\n' : ' ';
        memset(c, ' ', (size_t)(open - c) + (*open == '('));
    }
}

/* The text after "NAME:" or "NAME =" if values follow it, or NULL. */
static char *after_label(char *line) {
    line += strspn(line, " \t");
    char *mark = line + strcspn(line, ":=\n#%");
    const bool named = pint_is_letter(*line) || (*line & 0x80);
    if (!named || (*mark != ':' && *mark != '='))
        return NULL;
    return *pint_skip_blanks(mark + 1) == '[' || starts_value(mark + 1) ? mark + 1 : NULL;
}

/* But for digits and blanks. */
static bool same_label(const char *a, const char *b) {
    for (;; a++, b++) {
        a += strspn(a, "0123456789 \t");
        b += strspn(b, "0123456789 \t");
        if (*a != *b || strchr(":=", *a))
            return *a == *b;
    }
}

/* The label of the last line, if the lines with values all have one, and two have this. A lone
 * "n = 100" over bare values is a title. */
static const char *find_repeated_label(char *text) {
    const char *last = NULL;
    size_t repeats = 0;
    size_t labelled = 0;
    for (char *line = text; *line; line = pint_line_after(line)) {
        if (starts_value(line))
            return NULL;
        if (!after_label(line))
            continue;
        repeats = last && same_label(last, line) ? repeats + 1 : 1;
        labelled++;
        last = line;
    }
    return repeats > 1 || labelled == 1 ? last : NULL;
}

static bool lists_eigenvalues(const char *line, const char *values) {
    pint_value value;
    const char *end = pint_scan_value(pint_skip_blanks(values), '.', &value);
    line = pint_skip_blanks(line);
    const bool several =
        end && (value.is_complex || value.re.value < 0 || starts_value(end + (*end == ',')));
    return several && (pint_starts_with(line, "eig") || pint_starts_with(line, "lambda") ||
                       pint_starts_with(line, "spectrum"));
}

static void blank_labels(char *text) {
    const char *repeated = find_repeated_label(text);
    bool below_values = false;
    for (char *line = text; *line && (repeated || !below_values); line = pint_line_after(line)) {
        char *values = after_label(line);
        const bool is_last = line == repeated;
        if (values && (*pint_skip_blanks(values) == '[' || lists_eigenvalues(line, values) ||
                       (repeated && same_label(repeated, line))))
            memset(line, ' ', (size_t)(values - line));
        if (is_last)
            return;
        below_values |= starts_value(line) || *pint_skip_blanks(line) == '[';
    }
}

/* Julia's "4-element Vector{Float64}:" or "4x4 Matrix{…}:". */
static void blank_julia_heading(char *text) {
    char *line = text + (pint_first_content(text) - text);
    const size_t length = strcspn(line, "\n");
    if (pint_is_digit(*line) && memchr(line, '{', length) && line[length - 1] == ':')
        memset(line, ' ', length);
}

/* R starts each line of a vector with the place of its first value; they become one line. */
static void blank_places(char *text) {
    char *first = text + (pint_first_content(text) - text);
    if (!pint_starts_with(first, "[1] ") || !starts_value(first + strlen("[1]")))
        return;
    char *closing = NULL;
    for (char *line = text; *line; line = pint_line_after(line)) {
        char *c = line + strspn(line, " ");
        const size_t digits = *c == '[' ? strspn(c + 1, "0123456789") : 0;
        if (!digits || c[1 + digits] != ']')
            continue;
        memset(c, ' ', digits + 2);
        closing = strchrnul(c, '\n');
    }
    for (char *c = first; c < closing; c++)
        *c = *c == '\n' ? ' ' : *c;
}

pint_status pint_clean_paste(pint_file *file, pint_error *error) {
    PINT_TRY(refuse_ellipsis(file, error));
    blank_wrappers(file->data);
    blank_julia_heading(file->data);
    blank_labels(file->data);
    blank_places(file->data);
    return PINT_OK;
}
