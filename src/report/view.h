/* A report as people see it: which keys, in what order, and to how many digits. */
#ifndef PINT_REPORT_VIEW_H
#define PINT_REPORT_VIEW_H

#include "report/report.h"

enum { PINT_MOST_DIGITS = 17 };

typedef struct pint_column {
    const char *key;
    int rank; /* the first to be kept has the lowest */
    bool is_text;
    int width, least; /* in the units of the format: as it is, and if its text is folded */
    bool kept;
} pint_column;

typedef struct pint_view {
    const pint_report *report;
    pint_arena *scratch;
    int digits, width;
    bool chosen; /* by the user, so no column is left out or taken above */
    pint_column *columns;
    size_t count;
    pint_strings constants; /* keys that have one value in all rows */
    pint_strings figures;   /* keys of the summary */
    pint_strings others;    /* keys that are not shown */
} pint_view;

/* With `all`, no `show` means every key. */
pint_status pint_view_open(const pint_report *report, const pint_layout *layout, bool all,
                           pint_view *view, pint_arena *scratch, pint_error *error);

/* Once the widths are set: keeps at most `most` columns that matter, within `room` and with `gap`
 * for each. The others go to view->others. */
void pint_view_fit(pint_view *view, int room, int gap, size_t most);

/* The columns from `first` that fit in one table, beside column 0; their widths are set to fit. */
size_t pint_view_panel(const pint_view *view, size_t first, int room, int gap, pint_column *panel);

/* Rounded as it is shown. */
double pint_view_number(const pint_view *view, const pint_cell *cell);

/* "yes" or "no" for a flag, and "-" for none. `cell` may be NULL. */
const char *pint_view_text(const pint_view *view, const pint_cell *cell);

/* A cell of the input, which is not rounded to the view's digits. */
const char *pint_view_setting(const pint_view *view, const pint_cell *cell);

/* The command and its input, as in "pintbound mgrit: steps=64 dt=0.1". */
const char *pint_view_command(const pint_view *view);

/* Whether a note is said first, or not at all. */
bool pint_is_lead(const pint_report *report, const char *note);

/* The keys of all rows, in the order in which they first appear. */
pint_strings pint_row_keys(const pint_report *report, pint_arena *scratch);

/* An error unless the legend describes the key. */
pint_status pint_check_shown(const pint_legend *legend, const char *key, pint_error *error);

#endif
