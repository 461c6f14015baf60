/* How a file is to be read. */
#ifndef PINT_READ_READING_H
#define PINT_READ_READING_H

#include "read/grid.h"

typedef enum pint_choice { PINT_OPEN, PINT_YES, PINT_NO } pint_choice;

/* What the user has settled. */
typedef struct pint_reading {
    const pint_run *run;  /* for progress and arrays; may be NULL */
    char mark;            /* the decimal mark, or 0 to find it out */
    bool matrix;          /* a matrix is wanted, and no list */
    size_t lumped;        /* or a vector of so many values, as its diagonal; 0 for none */
    bool oblong;          /* it need not be square */
    bool mirrored;        /* its one triangle stands for both */
    pint_choice header;   /* whether a first row of numbers is a heading or a count */
    pint_choice triplets; /* whether the rows of a matrix file are row, column and value */
} pint_reading;

#endif
