/* A first row of numbers that is no data: a count, the sizes, or the names that pandas gives. */
#ifndef PINT_READ_FIRST_ROW_H
#define PINT_READ_FIRST_ROW_H

#include "read/formats.h"

typedef struct pint_first_row {
    size_t line, length;
    bool whole;          /* it has only digits and separators */
    bool others_whole;   /* and so have all the rows below */
    size_t other_length; /* of the second row */
    size_t ragged_line;  /* the first whose length is not that, or 0 */
} pint_first_row;

/* Drops the row, keeps it, or asks for --header. */
pint_status pint_judge_first_row(pint_parse *p, const pint_first_row *first);

#endif
