#include "core/sequence.h"

/* Short columns are walked along their rows, a piece at a time, with the entries in registers. Long
 * ones would then crowd into a few sets of the cache. */
enum { LONG_COLUMN = 16, MOST_HELD = 4 };

action action_of(pint_stack *s, lane weight, mat a, int how) {
    a = how == PLAIN ? a : transposed(s, a);
    int *used = PINT_PUSH(s, int, a.rows *a.columns);
    int *counts = PINT_PUSH(s, int, a.rows);
    action by = {.how = how};
    for (int i = 0; i < a.rows; i++) {
        counts[i] = 0;
        for (int j = 0; j < a.columns; j++) {
            used[i * a.columns + counts[i]] = j;
            counts[i] += vany(CELL(a, i, j) != 0);
        }
        by.width = (int)pint_max(by.width, counts[i]);
    }
    by.column = PINT_PUSH(s, int, a.rows *by.width);
    by.value = PINT_PUSH(s, vreal, a.rows * by.width);
    for (int i = 0, at = 0; i < a.rows; i++)
        for (int k = 0; k < by.width; k++, at++) {
            by.column[at] = k < counts[i] ? used[i * a.columns + k] : 0;
            by.value[at] = k < counts[i] ? weight * CELL(a, i, by.column[at]) : vsplat(0);
        }
    return by;
}

LANES_INLINE void act_on_column(int width, action by, int rows, vreal *to, lane kept,
                                const vreal *from, const vreal *b) {
    for (int i = 0; i < rows; i++, by.column += width, by.value += width) {
        vreal sum = kept != 0 ? kept * from[i] : vsplat(0);
        for (int k = 0; k < width; k++)
            sum = vfused(sum, by.value[k], b[by.column[k]]);
        to[i] = sum;
    }
}

LANES_INLINE void act_on_row(int width, action by, int i, mat to, lane kept, mat from, mat b) {
    vreal value[MOST_HELD];
    const vreal *terms[MOST_HELD];
    for (int k = 0; k < width; k++) {
        value[k] = by.value[i * width + k];
        terms[k] = &CELL(b, by.column[i * width + k], 0);
    }
    for (int j = 0; j < to.columns; j++) {
        vreal sum = kept != 0 ? kept * CELL(from, i, j) : vsplat(0);
        for (int k = 0; k < width; k++)
            sum = vfused(sum, value[k], terms[k][j * b.stride]);
        CELL(to, i, j) = sum;
    }
}

LANES_INLINE void act_by(int width, action by, mat to, lane kept, mat from, mat b) {
    const int longest = (int)pint_max(to.rows, b.rows);
    if (longest >= LONG_COLUMN || width > MOST_HELD) {
        for (int j = 0; j < to.columns; j++)
            act_on_column(width, by, to.rows, &CELL(to, 0, j), kept, &CELL(from, 0, j),
                          &CELL(b, 0, j));
        return;
    }
    for (int first = 0, piece = piece_for(longest); first < to.columns; first += piece) {
        const int count = (int)pint_min(piece, to.columns - first);
        for (int i = 0; i < to.rows; i++)
            act_on_row(width, by, i, every(to, first, 1, count), kept, every(from, first, 1, count),
                       every(b, first, 1, count));
    }
}

/* function(width, …), with the commonest widths as constants. */
#define BY_WIDTH(width, function, ...)                                                             \
    do {                                                                                           \
        if (MATRIX_SPECIALISES && (width) == 1)                                                    \
            function(1, __VA_ARGS__);                                                              \
        else if (MATRIX_SPECIALISES && (width) == 2)                                               \
            function(2, __VA_ARGS__);                                                              \
        else if (MATRIX_SPECIALISES && (width) == MOST_HELD)                                       \
            function(MOST_HELD, __VA_ARGS__);                                                      \
        else                                                                                       \
            function(width, __VA_ARGS__);                                                          \
    } while (0)

void act(const action *by, mat to, lane kept, mat from, mat b) {
    if (kept == 0)
        BY_WIDTH(by->width, act_by, *by, to, 0, to, b);
    else
        BY_WIDTH(by->width, act_by, *by, to, kept, from, b);
}

LANES_INLINE void act_in_turn_by(int width, action by, mat x) {
    const ptrdiff_t onward = by.how == PLAIN ? x.stride : -x.stride;
    vreal *last = &CELL(x, 0, by.how == PLAIN ? 0 : x.columns - 1);
    for (int j = 1; j < x.columns; j++, last += onward)
        act_on_column(width, by, x.rows, last + onward, 1, last + onward, last);
}

void act_in_turn(const action *by, mat x) {
    if (x.rows == 1 && by->width == 1)
        recur((mat){1, 1, 1, by->value}, x, by->how);
    else
        BY_WIDTH(by->width, act_in_turn_by, *by, x);
}
