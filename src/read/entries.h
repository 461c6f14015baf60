/* A sparse matrix as a list of entries, and how text spells one. */
#ifndef PINT_READ_ENTRIES_H
#define PINT_READ_ENTRIES_H

#include "core/scalar.h"
#include "read/grid.h"
#include "read/value.h"

/* Room for `room` entries, to be added one by one; equal positions are summed. */
pint_status pint_entries_begin(pint_arena *arena, const char *name, size_t order, size_t room,
                               bool is_complex, pint_grid *entries, pint_error *error);
void pint_entries_add(pint_grid *entries, int64_t row, int64_t column, double complex value);

/* Entries as they are read. */
typedef struct pint_collector {
    pint_arena *arena;
    pint_grid *grid;
    size_t room;
} pint_collector;

/* How often the characters of `marks` occur in `text`, and one more. */
size_t pint_count_marks(const char *text, const char *marks);

pint_status pint_collect_begin(pint_collector *c, pint_error *error);

/* Makes the grid's size cover the entry. */
pint_status pint_collect(pint_collector *c, int64_t row, int64_t column, const pint_value *value,
                         pint_error *error);

/* These take and give NULL for a failure, so that they can be chained. Blanks before are skipped.
 * An index is at most the largest order of a matrix. */
const char *pint_scan_index(const char *c, int64_t *index);
const char *pint_scan_mark(const char *c, char mark);

/* A finite value, also as "1 + 2 i" or "(1,2)", whatever follows it. */
const char *pint_scan_entry(const char *c, pint_value *value);

/* For indices that may count from 0 or 1: takes them from 1 unless one is 0. */
void pint_entries_rebase(pint_grid *grid);

#endif
