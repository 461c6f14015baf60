/* Some rows and columns of a matrix, to leave its zeros out of products. */
#ifndef PINT_CORE_SELECTION_H
#define PINT_CORE_SELECTION_H

#include "core/matrices.h"

typedef struct selection {
    int count;
    int *at; /* NULL for the first `count` */
} selection;

LANES_INLINE selection all_of(int count) { return (selection){count, NULL}; }
LANES_INLINE int selected(selection s, int i) { return s.at ? s.at[i] : i; }

/* The rows, or with FIRST_TRANSPOSED the columns, that are not zero in every lane. All of them, if
 * too few are zero to pay for a copy. */
static inline selection support_of(pint_stack *s, mat m, int how) {
    const int lines = how == PLAIN ? m.rows : m.columns;
    const int length = how == PLAIN ? m.columns : m.rows;
    const ptrdiff_t along = how == PLAIN ? m.stride : 1;
    selection used = {0, PINT_PUSH(s, int, lines)};
    for (int i = 0; length && i < lines; i++) {
        const vreal *line = how == PLAIN ? &CELL(m, i, 0) : &CELL(m, 0, i);
        int j = length - 1;
        while (j >= 0 && !vany(line[j * along] != 0))
            j--;
        used.at[used.count] = i;
        used.count += j >= 0;
    }
    return 8 * used.count >= 7 * lines ? all_of(lines) : used;
}

/* A view, if that will do. */
static inline mat picked(pint_stack *s, mat m, selection rows, selection columns) {
    if (!rows.at && !columns.at)
        return part(m, 0, 0, rows.count, columns.count);
    const mat to = unset(s, rows.count, columns.count);
    for (int j = 0; rows.count && j < columns.count; j++) {
        const vreal *column = &CELL(m, 0, selected(columns, j));
        for (int i = 0; i < rows.count; i++)
            CELL(to, i, j) = column[selected(rows, i)];
    }
    return to;
}

/* Places may repeat, and a negative one is left out. */
static inline void add_at(mat to, selection rows, selection columns, mat from) {
    for (int j = 0; rows.count && j < columns.count; j++) {
        if (selected(columns, j) < 0)
            continue;
        vreal *column = &CELL(to, 0, selected(columns, j));
        for (int i = 0; i < rows.count; i++)
            if (selected(rows, i) >= 0)
                column[selected(rows, i)] += CELL(from, i, j);
    }
}

#endif
