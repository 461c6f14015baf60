/* "A = …", "b = …" and perhaps "c = …", as MATLAB, NumPy or Julia write or show them. ARKODE adds
 * its embedded row as "d = …". */
#include "core/names.h"
#include "read/tableau_page.h"

enum { MATRIX, WEIGHTS, NODES, EMBEDDED, PARTS };

/* Which part a label at `c` starts, or −1; *rest is what follows it. */
static int part_at(const char *c, const char **rest) {
    c = pint_skip_blanks(c);
    const int part = pint_lower(*c) - 'a';
    *rest = *c ? pint_skip_blanks(c + 1) : c;
    return part >= 0 && part < PARTS && *(*rest)++ == '=' ? part : -1;
}

bool pint_has_assignments(const pint_file *file) {
    const char *rest = NULL;
    for (const char *line = file->data; *line; line = pint_line_after(line))
        if (part_at(line, &rest) >= 0)
            return true;
    return false;
}

/* array( and its bracket go, as do the prefix of np.sqrt and a transposition. */
static void blank_syntax(char *line, int *arrays) {
    for (char *c = line; *c; c++) {
        if (pint_starts_with(c, "np.") || pint_starts_with(c, "numpy.") ||
            pint_starts_with(c, "math.")) {
            memmove(c, strchr(c, '.') + 1, strlen(strchr(c, '.')));
            c--;
        } else if (pint_starts_with(c, "array(")) {
            memset(c, ' ', strlen("array("));
            ++*arrays;
        } else if (*c == '\'' || (*c == ')' && c > line && c[-1] == ']' && (*arrays)-- > 0)) {
            *c = ' ';
        }
    }
}

static size_t gather(const pint_page *part, pint_coefficient *to) {
    size_t count = 0;
    for (const pint_page_row *row = part->rows; row < part->rows + part->count; row++)
        for (int k = 0; k < row->count; k++, count++)
            if (count < PINT_MAX_STAGES)
                to[count] = row->entries[k];
    return count;
}

/* Lays the parts out as a printed tableau. */
static pint_status assemble(const pint_page *parts, pint_page *page, pint_error *error) {
    const int stages = parts[MATRIX].count;
    pint_page_row weights = {
        .before_bar = 0, .bar_at = -1, .count = stages, .line = parts[WEIGHTS].rows[0].line};
    pint_coefficient nodes[PINT_MAX_STAGES];
    const size_t embedded = gather(&parts[EMBEDDED], nodes);
    const size_t node_count = gather(&parts[NODES], nodes);
    if (stages == 0 || stages > PINT_MAX_STAGES ||
        gather(&parts[WEIGHTS], weights.entries) != (size_t)stages ||
        (node_count && node_count != (size_t)stages) || (embedded && embedded != (size_t)stages))
        return pint_bad_data(
            error,
            "%s: give A with 1 to %d rows, and b (and c and d, if at all) with a value for each",
            page->name, PINT_MAX_STAGES);
    for (int i = 0; i < stages; i++) {
        const pint_page_row *from = &parts[MATRIX].rows[i];
        if (from->count > stages)
            return pint_bad_data(error,
                                 "%s, line %zu: A has %d rows, so a row has at most as many values",
                                 page->name, from->line, stages);
        pint_page_row *row = &page->rows[i];
        *row = (pint_page_row){
            .count = from->count + 1, .before_bar = 1, .bar_at = -1, .line = from->line};
        for (int k = 0; k < from->count; k++) {
            row->entries[k + 1] = from->entries[k];
            row->entries[0].value += from->entries[k].value;
        }
        if (node_count)
            row->entries[0] = nodes[i];
    }
    page->rows[stages] = weights;
    page->count = stages + 1;
    page->barred = true;
    return PINT_OK;
}

static pint_status read_parts(pint_file *file, pint_page *parts, pint_error *error) {
    int part = -1;
    int arrays = 0;
    for (char *line = pint_next_line(file); line; line = pint_next_line(file)) {
        pint_cut_comment(line);
        if (part < 0 && strstr(line, "):")) /* a title of ARKODE's, with "(stages = 2):" */
            continue;
        blank_syntax(line, &arrays);
        for (char *piece = line, *next = NULL; piece; piece = next) {
            next = strpbrk(piece, ";]");
            if (next)
                *next++ = '\0';
            const char *rest = NULL;
            const int starts = part_at(piece + strspn(piece, ", "), &rest);
            if (starts >= 0 && parts[starts].count)
                return pint_bad_line(error, file, "%c is given twice; keep one tableau in a file",
                                     "Abcd"[starts]);
            if (starts < 0 && strchr(piece, '='))
                return pint_bad_line(
                    error, file,
                    "only A, b, c and d may be assigned; write out the value of '%.40s'",
                    pint_skip_blanks(piece));
            part = starts >= 0 ? starts : part;
            if (part >= 0)
                PINT_TRY(pint_page_add(&parts[part], file, starts >= 0 ? rest : piece, error));
        }
    }
    return PINT_OK;
}

pint_status pint_read_assigned_page(pint_file *file, pint_page *page, pint_error *error) {
    pint_arena scratch = {0};
    pint_page *parts = PINT_NEW(&scratch, pint_page, PARTS);
    const pint_status status = parts ? read_parts(file, parts, error) : pint_no_memory(error);
    return pint_leave(&scratch, status == PINT_OK ? assemble(parts, page, error) : status);
}
