/* What `plan` found, as the rows, the picture and the words of a proposal. */
#ifndef PINT_ADVISE_SHEET_H
#define PINT_ADVISE_SHEET_H

#include "command/prediction.h"

/* One way to use some processors. */
typedef struct pint_split_of_total {
    int64_t in_space, in_time;
    double seconds;
    pint_report *tuned; /* NULL for space alone */
} pint_split_of_total;

typedef struct pint_total {
    int64_t processors;
    pint_split_of_total best, alone;
} pint_total;

typedef struct pint_sheet {
    pint_total *totals; /* rising */
    size_t count;
    double state_bytes;       /* NaN if that is not known */
    double sequential_states; /* that a run in space alone holds */
    const char *solver;       /* its title; or NULL */
    const char *costs;        /* a clause on where they are from */
} pint_sheet;

void pint_write_sheet(pint_prediction *p, const pint_sheet *sheet);

#endif
