/* A tableau as rows of entries, before its shape is known. */
#ifndef PINT_READ_TABLEAU_PAGE_H
#define PINT_READ_TABLEAU_PAGE_H

#include "core/limits.h"
#include "read/expression.h"
#include "read/file.h"

enum { PINT_PAGE_ROWS = PINT_MAX_STAGES + 2, PINT_ROW_ENTRIES = PINT_MAX_STAGES + 1 };

typedef struct pint_page_row {
    pint_coefficient entries[PINT_ROW_ENTRIES];
    int from[PINT_ROW_ENTRIES], to[PINT_ROW_ENTRIES]; /* where each stands in the line */
    int count;
    int before_bar; /* −1 without a bar */
    int bar_at;     /* −1 where places in the line mean nothing */
    size_t line;
} pint_page_row;

typedef struct pint_page {
    const char *name;
    pint_page_row rows[PINT_PAGE_ROWS];
    int count;
    int above_rule; /* rows above the first rule that follows one; 0 without */
    bool barred;
} pint_page;

/* Adds the entries of `text`, if it has any, as a row from the file's present line. */
pint_status pint_page_add(pint_page *page, const pint_file *file, const char *text,
                          pint_error *error);

/* As books print it, under any title. */
pint_status pint_read_printed_page(pint_file *file, pint_page *page, pint_error *error);

/* A LaTeX array. */
bool pint_is_latex(const pint_file *file);
pint_status pint_read_latex_page(pint_file *file, pint_page *page, pint_error *error);

/* "A = …", "b = …" and perhaps "c = …". */
bool pint_has_assignments(const pint_file *file);
pint_status pint_read_assigned_page(pint_file *file, pint_page *page, pint_error *error);

#endif
