/* Harwell-Boeing and Rutherford-Boeing files, through SuiteSparse's RBio. */
#include "core/limits.h"
#include "core/names.h"
#include "core/system.h"
#include "read/entries.h"
#include "read/formats.h"

#include <RBio.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *third_line(const pint_file *file) {
    return pint_line_after(pint_line_after(file->data));
}

/* The third line starts with the type, such as RSA, and the fourth with a Fortran format. */
static bool is_boeing(const pint_file *file) {
    const char *type = third_line(file);
    return strnlen(type, 4) == 4 && strchr("rcpi", pint_lower(type[0])) &&
           strchr("suhzr", pint_lower(type[1])) && strchr("ae", pint_lower(type[2])) &&
           type[3] == ' ' && *pint_skip_blanks(pint_line_after(type)) == '(';
}

static pint_status damaged(const pint_parse *p) {
    return pint_bad_data(p->error,
                         "%s is cut off or damaged, or is not an assembled Harwell-Boeing matrix; "
                         "save it again, or as Matrix Market",
                         p->file->name);
}

static pint_status read_path(pint_parse *p, const char *path) {
    static const char *const files[] = {"librbio.so.2", "librbio.so.4", "librbio.so.3",
                                        "librbio.so", NULL};
    __typeof__(RBread) *read = NULL;
    if (!pint_load_library(files, (pint_symbol[]){{"RBread", (void *)&read}, {0}}))
        return pint_fail(
            p->error, PINT_UNAVAILABLE,
            "%s is a Harwell-Boeing file; install SuiteSparse's RBio, or save it as Matrix Market",
            p->file->name);
    struct {
        char path[64], title[73], key[9], type[4];
        int64_t rows, columns, kind, symmetry, room, zeros, *start, *row;
        double *re, *im;
    } a = {0};
    snprintf(a.path, sizeof a.path, "%s", path);
    if (read(a.path, 1, 0, a.title, a.key, a.type, &a.rows, &a.columns, &a.kind, &a.symmetry,
             &a.room, &a.zeros, &a.start, &a.row, &a.re, &a.im, NULL, NULL) != 0)
        return damaged(p);
    const pint_status status =
        pint_entries_begin(p->arena, p->file->name, (size_t)a.rows, (size_t)a.start[a.columns],
                           pint_lower(*a.type) == 'c', p->grid, p->error);
    p->grid->columns = (size_t)a.columns;
    for (int64_t j = 0; status == PINT_OK && j < a.columns; j++)
        for (int64_t k = a.start[j]; k < a.start[j + 1]; k++)
            pint_entries_add(p->grid, a.row[k], j,
                             pint_complex(a.re[k], p->grid->im ? a.im[k] : 0));
    free(a.start);
    free(a.row);
    free(a.re);
    free(a.im);
    return status == PINT_OK ? pint_grid_require_finite(p->grid, p->error) : status;
}

/* The width of a field in the next Fortran format, such as (1P,5E15.8); or 0. */
static size_t next_width(const char **at) {
    const char *open = *at + strcspn(*at, "(\n");
    const char *letter = open + strcspn(open, "IEDFGiedfg)\n");
    *at = letter + strcspn(letter, ")\n");
    return pint_is_letter(*letter) ? strtoul(letter + 1, NULL, 10) : 0;
}

/* Whether a line is whole fields that each end in a digit, and hold no blank after their start. */
static bool is_in_fields(const char *line, size_t length, size_t width) {
    for (size_t i = 0; width && i < length; i++)
        if ((i + 1) % width ? line[i] != ' ' && line[i + 1] == ' ' : !pint_is_digit(line[i]))
            return false;
    return width && length % width == 0;
}

/* Fortran's fields may touch, and RBio needs blanks between them. */
static pint_status part_fields(const pint_parse *p, pint_file *parted) {
    const char *counts = pint_scan_index(pint_line_after(p->file->data), &(int64_t){0});
    const char *formats = pint_line_after(third_line(p->file));
    const char *line = pint_line_after(formats);
    line = pint_is_letter(*pint_skip_blanks(line)) ? pint_line_after(line) : line;
    *parted = *p->file;
    parted->data = PINT_NEW(p->arena, char, 2 * p->file->size + 1);
    if (!parted->data)
        return pint_no_memory(p->error);
    char *to = mempcpy(parted->data, p->file->data, (size_t)(line - p->file->data));
    for (int section = 0; section < 3; section++) { /* pointers, rows and values */
        int64_t lines = 0;
        counts = pint_scan_index(counts, &lines);
        for (const size_t width = next_width(&formats); lines-- > 0 && *line;) {
            size_t length = strcspn(line, "\r\n");
            while (length && line[length - 1] == ' ')
                length--;
            const char *next = pint_line_after(line);
            for (const char *end = is_in_fields(line, length, width) ? line + length : line;
                 line < end; line += width) {
                to = mempcpy(to, line, width);
                *to++ = ' ';
            }
            to = mempcpy(to, line, (size_t)(next - line));
            line = next;
        }
    }
    parted->size = (size_t)(stpcpy(to, line) - parted->data);
    return PINT_OK;
}

/* The values have one format, so a last one without its line's end is as long as the one before. */
static bool ends_whole(const pint_file *file) {
    const char *c = file->data + file->size;
    if (strchr(" \n", c[-1]))
        return true;
    size_t digits[2] = {0};
    for (int k = 0; k < 2; k++) {
        for (; c > file->data && !strchr(" \n", c[-1]); c--)
            digits[k] += pint_is_digit(c[-1]);
        while (c > file->data && strchr(" \n", c[-1]))
            c--;
    }
    return digits[0] == digits[1];
}

/* RBio takes the memory that the sizes ask for, and the digits of a last value that is cut. */
static pint_status parse(pint_parse *p) {
    int64_t sizes[3] = {0};
    const char *c = third_line(p->file) + 3;
    for (size_t i = 0; i < PINT_COUNT(sizes); i++)
        c = pint_scan_index(c, &sizes[i]);
    if (!c || (size_t)pint_max(sizes[1], sizes[2]) > p->file->size)
        return damaged(p);
    pint_file parted;
    pint_parse own = *p;
    own.file = &parted;
    PINT_TRY(part_fields(p, &parted));
    return ends_whole(&parted) ? pint_parse_copy(&own, read_path) : damaged(p);
}

const pint_file_format pint_boeing_format = {is_boeing, parse, false};
