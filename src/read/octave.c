/* Octave's text: variables under comments that give the name, the type and the sizes. */
#include "core/limits.h"
#include "core/names.h"
#include "read/formats.h"
#include "read/shape.h"
#include "read/text.h"

#include <stdlib.h>

/* The text after "# KEY:" at the start of `line`, or NULL. */
static const char *after_key(const char *line, const char *key) {
    const char *word = *line == '#' || *line == '%' ? pint_skip_blanks(line + 1) : "";
    return pint_starts_with(word, key) && word[strlen(key)] == ':'
               ? pint_skip_blanks(word + strlen(key) + 1)
               : NULL;
}

/* In the comments from `line` on. */
static const char *find_key(const char *line, const char *key) {
    for (; *line && strchr("#%\n", *line); line = pint_line_after(line))
        if (after_key(line, key))
            return after_key(line, key);
    return NULL;
}

static bool is_octave(const pint_file *file) {
    return find_key(file->data, "name") && find_key(file->data, "type");
}

static size_t size_under(const char *start, const char *key, size_t fallback) {
    return find_key(start, key) ? strtoull(find_key(start, key), NULL, 10) : fallback;
}

/* Leaves only the chosen variable's lines to be read. */
static pint_status choose_variable(pint_parse *p) {
    pint_strings names = {0};
    for (const char *line = p->file->data; *line && names.count < 1000;
         line = pint_line_after(line)) {
        const char *name = after_key(line, "name");
        if (name)
            pint_strings_add(p->arena, &names,
                             pint_printf(p->arena, "%.*s", (int)strcspn(name, " \n"), name));
    }
    size_t index = 0;
    PINT_TRY(p->arena->failed ? pint_no_memory(p->error)
                              : pint_choose_member(p->file, &names, &index, p->error));
    const char *wanted = names.items ? names.items[index] : "";
    bool found = false;
    for (char *line = p->file->data; *line; line = pint_line_after(line)) {
        const char *name = after_key(line, "name");
        if (name && found) {
            p->file->size = (size_t)(line - p->file->data);
            *line = '\0';
            break;
        }
        found |= name && strcspn(name, " \n") == strlen(wanted) &&
                 strncmp(name, wanted, strlen(wanted)) == 0;
        if (!found) {
            p->file->next = pint_line_after(line);
            p->file->line++;
        }
    }
    return PINT_OK;
}

static pint_status parse(pint_parse *p) {
    PINT_TRY(choose_variable(p));
    const char *start = p->file->next;
    const char *found = pint_or_empty(find_key(start, "type"));
    const char *type = pint_text(p->arena, "%.*s", (int)strcspn(found, "\n"), found);
    const size_t rows = size_under(start, "rows", 1);
    const size_t columns = size_under(start, "columns", 1);
    const bool sparse = strstr(type, "sparse");
    const bool diagonal = strstr(type, "diagonal");
    const double count = diagonal ? (double)rows : (double)rows * (double)columns;
    const double promised = sparse ? 3 * (double)size_under(start, "nnz", 0) : count;
    if (find_key(start, "ndims") || strstr(type, "permutation") || strstr(type, "struct") ||
        !(strstr(type, "matrix") || strstr(type, "scalar")))
        return pint_bad_data(
            p->error, "%s, line %zu: '%.40s' is not a matrix of doubles; save double(x)(:,:)",
            p->file->name, p->file->line + 2, type);
    p->how.header = PINT_NO;
    PINT_TRY(pint_parse_text(p));
    p->grid->headings.count = 0;
    if (promised != (double)p->grid->count)
        return pint_bad_data(p->error, "%s promises %.0f values and holds %zu; save it again",
                             p->file->name, promised, p->grid->count);
    if (sparse)
        return pint_take_triplets(p, &(pint_stated_size){(double)rows, (double)columns, -1});
    return diagonal && p->how.matrix ? pint_make_diagonal(p->arena, p->grid, p->error) : PINT_OK;
}

const pint_file_format pint_octave_format = {is_octave, parse, true};
