#include "core/sequence.h"

enum { AT_ONCE = 8 }; /* columns, whose sums do not wait for each other */

/* The entries of a matrix that are not zero in every lane, by rows. */
typedef struct entries {
    int *ends, *column;
    vreal *value;
} entries;

static entries entries_of(pint_stack *s, lane weight, mat a, int how) {
    const int rows = how == PLAIN ? a.rows : a.columns;
    const int columns = how == PLAIN ? a.columns : a.rows;
    const entries e = {PINT_PUSH(s, int, rows), PINT_PUSH(s, int, rows *columns),
                       PINT_PUSH(s, vreal, rows * columns)};
    for (int i = 0, count = 0; i < rows; e.ends[i++] = count)
        for (int j = 0; j < columns; j++) {
            const vreal value = how == PLAIN ? CELL(a, i, j) : CELL(a, j, i);
            e.column[count] = j;
            e.value[count] = weight * value;
            count += vany(value != 0);
        }
    return e;
}

/* With `at` on row i of each column of m in turn. */
// NOLINTBEGIN(bugprone-macro-parentheses): a declared name cannot stand in parentheses
#define ALONG_ROW(at, m, i, j, count)                                                              \
    at = &CELL(m, i, 0);                                                                           \
    _Pragma("GCC unroll 8") for (int j = 0; (j) < (count); (j)++, at = step_on(at, (m).stride))
// NOLINTEND(bugprone-macro-parentheses)

/* Or the compiler keeps the offset of every column, on the stack. */
LANES_INLINE vreal *step_on(vreal *at, ptrdiff_t stride) {
    at += stride;
    __asm__("" : "+r"(at));
    return at;
}

/* The processor does not foresee a walk along rows. */
LANES_INLINE void fetch_ahead(mat m, int i) {
    for (int k = 0; k < AT_ONCE; k += 2)
        __builtin_prefetch(&CELL(m, i * AT_ONCE + k, 2 * AT_ONCE));
}

LANES_INLINE void combine_columns(int count, mat to, lane kept, mat from, entries e, mat b) {
    vreal *at = NULL;
    for (int i = 0, k = 0; i < to.rows; i++) {
        vreal sums[AT_ONCE] = {0};
        fetch_ahead(to, i);
        if (kept != 0) {
            fetch_ahead(from, i);
            ALONG_ROW(at, from, i, j, count) sums[j] = kept * *at;
        }
        for (; k < e.ends[i]; k++) {
            ALONG_ROW(at, b, e.column[k], j, count) sums[j] = vfused(sums[j], e.value[k], *at);
        }
        ALONG_ROW(at, to, i, j, count) *at = sums[j];
    }
}

void combine(pint_stack *s, mat to, combination c) {
    const pint_stack mark = *s;
    const entries e = entries_of(s, c.weight, c.a, c.how);
    for (int left = to.columns, count = 0; left > 0; left -= count) {
        count = left < AT_ONCE ? 1 : AT_ONCE;
        for (int i = 0; (c.kept == 0 || c.b.rows != to.rows) && i < c.b.rows; i++)
            fetch_ahead(c.b, i);
        if (count == 1)
            combine_columns(1, to, c.kept, c.from, e, c.b);
        else
            combine_columns(AT_ONCE, to, c.kept, c.from, e, c.b);
        to.at += count * to.stride;
        c.from.at += count * c.from.stride;
        c.b.at += count * c.b.stride;
    }
    pint_stack_rewind(s, &mark);
}

void recur_sparse(pint_stack *s, mat step, mat x, int how) {
    if (x.rows == 1) {
        recur(step, x, how);
        return;
    }
    const pint_stack mark = *s;
    const entries e = entries_of(s, 1, step, how);
    const ptrdiff_t by = how == PLAIN ? x.stride : -x.stride;
    vreal *last = &CELL(x, 0, how == PLAIN ? 0 : x.columns - 1);
    for (int j = 1; j < x.columns; j++, last += by)
        for (int i = 0, k = 0; i < x.rows; i++) {
            vreal sum = last[by + i];
            for (; k < e.ends[i]; k++)
                sum = vfused(sum, e.value[k], last[e.column[k]]);
            last[by + i] = sum;
        }
    pint_stack_rewind(s, &mark);
}
