/* A LaTeX array or tabular: the nodes are its first column, and an empty cell is a zero. */
#include "core/names.h"
#include "read/tableau_page.h"

enum { LONGEST_ROW = 4096 };

/* One row in plain spelling. */
typedef struct translation {
    const char *at;
    char text[LONGEST_ROW];
    size_t length;
    int depth;
} translation;

bool pint_is_latex(const pint_file *file) {
    if (strstr(file->data, "\\begin{array}") || strstr(file->data, "\\begin{tabular}"))
        return true;
    /* Of rows alone, the weights have an empty first cell. */
    for (const char *c = strstr(file->data, "\\\\"); c; c = strstr(c + 2, "\\\\")) {
        const char *next = c + 2 + strspn(c + 2, " \t\n");
        next += pint_starts_with(next, "\\hline") ? strlen("\\hline") : 0;
        if (next[strspn(next, " \t\n")] == '&')
            return true;
    }
    return false;
}

static void put(translation *t, const char *text) {
    for (; *text && t->length + 1 < LONGEST_ROW; text++)
        t->text[t->length++] = *text;
    t->text[t->length] = '\0';
}

static bool take(translation *t, const char *word) {
    const bool found = strncmp(t->at, word, strlen(word)) == 0;
    t->at += found ? strlen(word) : 0;
    return found;
}

static bool ends_cell(const char *c) {
    return !*c || *c == '&' || pint_starts_with(c, "\\\\") || strncmp(c, "\\end{", 5) == 0;
}

static void translate_token(translation *t);

/* A group in braces, or one token. */
static void translate_argument(translation *t) {
    t->at += strspn(t->at, " \t\n");
    put(t, "(");
    if (++t->depth < PINT_MAX_NESTING && take(t, "{"))
        while (!ends_cell(t->at) && !take(t, "}"))
            translate_token(t);
    else if (t->depth < PINT_MAX_NESTING && !ends_cell(t->at))
        translate_token(t);
    else
        t->at += !ends_cell(t->at);
    t->depth--;
    put(t, ")");
}

static void translate_token(translation *t) {
    static const char *const spellings[][2] = {{"\\left", ""},
                                               {"\\right", ""},
                                               {"\\displaystyle", ""},
                                               {"\\cdot", "*"},
                                               {"\\times", "*"},
                                               {"\\,", ""},
                                               {"\\;", ""},
                                               {"\\!", ""},
                                               {"\\ ", ""},
                                               {"\\phantom{-}", ""},
                                               {"\\hline", ""},
                                               {"\\midrule", ""},
                                               {"\\toprule", ""},
                                               {"\\bottomrule", ""},
                                               {"$", ""},
                                               {"~", ""},
                                               {" ", ""},
                                               {"\t", ""},
                                               {"\n", ""}};
    for (size_t i = 0; i < PINT_COUNT(spellings); i++)
        if (take(t, spellings[i][0])) {
            put(t, spellings[i][1]);
            return;
        }
    if (take(t, "\\frac") || take(t, "\\dfrac") || take(t, "\\tfrac") || take(t, "\\nicefrac")) {
        put(t, "(");
        translate_argument(t);
        put(t, "/");
        translate_argument(t);
        put(t, ")");
    } else if (take(t, "\\sqrt")) {
        put(t, "sqrt");
        translate_argument(t);
    } else if (*t->at == '{') {
        translate_argument(t);
    } else {
        /* A name such as \gamma must not be split at its backslash. */
        put(t, *t->at == '\\' ? "?" : (char[]){*t->at, '\0'});
        t->at++;
    }
}

static void translate_row(translation *t) {
    t->length = 0;
    put(t, "");
    for (int cell = 0; cell == 0 || take(t, "&"); cell++) {
        const size_t start = t->length;
        while (!ends_cell(t->at))
            translate_token(t);
        if (cell == 0 && *t->at != '&')
            return;
        if (cell == 0)
            put(t, " |");
        else if (t->length == start)
            put(t, "0");
        put(t, ", ");
    }
}

pint_status pint_read_latex_page(pint_file *file, pint_page *page, pint_error *error) {
    for (char *c = strchr(file->data, '%'); c; c = strchr(c, '%'))
        memset(c, ' ', strcspn(c, "\n"));
    const char *array = strstr(file->data, "\\begin{array}");
    const char *begin = array ? array : strstr(file->data, "\\begin{tabular}");
    translation t = {.at = begin ? strchrnul(strchrnul(begin, '}'), '{') : file->data};
    if (begin)
        translate_argument(&t); /* the columns */
    const char *counted = file->data;
    for (file->line = 1; *t.at && !take(&t, "\\end{");) {
        t.at += strspn(t.at, " \t\n");
        const bool ruled = pint_starts_with(t.at, "\\hline") || pint_starts_with(t.at, "\\midrule");
        page->above_rule = ruled && !page->above_rule ? page->count : page->above_rule;
        translate_row(&t);
        for (; counted < t.at; counted++)
            file->line += *counted == '\n';
        if (t.length + 1 == LONGEST_ROW)
            return pint_bad_line(error, file, "a row may have at most %d characters", LONGEST_ROW);
        PINT_TRY(pint_page_add(page, file, t.text, error));
        if (take(&t, "\\\\") && take(&t, "["))
            t.at += strcspn(t.at, "]") + (strchr(t.at, ']') != NULL);
    }
    for (int i = 0; i < page->count; i++)
        page->rows[i].bar_at = -1;
    return PINT_OK;
}
