/* A vector holds each part of the inputs in turn, and a part each block. */
#include "core/lapack.h"
#include "methods/pfasst/run/equation.h"
#include "methods/pfasst/run/grid_values.h"

#include <setjmp.h>
#include <string.h>

/* A matrix for each block, by columns and padded with zeros. */
typedef struct block_diagonal {
    int rows, columns;
    double *at; /* NULL for none */
} block_diagonal;

typedef struct inverse {
    double weight;
    block_diagonal matrix;
    struct inverse *next;
} inverse;

enum { IMPLICIT, EXPLICIT, PROLONG, RESTRICT, KINDS };

typedef struct on_blocks {
    pint_prediction *p;
    const pint_sdc_setting *setting;
    int64_t count;
    int parts;
    block_diagonal of[PINT_SDC_LEVELS][KINDS];
    inverse *inverses[PINT_SDC_LEVELS];
    pint_grid_values grid;
    double size; /* of the largest block of L */
} on_blocks;

static size_t length_of(const on_blocks *b, int order) {
    return (size_t)b->count * (size_t)b->parts * (size_t)order;
}

static inline __attribute__((always_inline)) void
multiply_each(int64_t count, int rows, int columns, const double *a, const double *x, double *y) {
    for (int64_t k = 0; k < count; k++)
        for (int i = 0; i < rows; i++) {
            double sum = 0;
            for (int j = 0; j < columns; j++)
                sum += a[(k * columns + j) * rows + i] * x[k * columns + j];
            y[k * rows + i] = sum;
        }
}

static void multiply(const on_blocks *b, block_diagonal a, const double *x, double *y) {
    for (int part = 0; part < b->parts; part++, x += b->count * a.columns, y += b->count * a.rows)
        if (a.rows == 1 && a.columns == 1)
            multiply_each(b->count, 1, 1, a.at, x, y);
        else if (a.rows <= 16)
            multiply_each(b->count, a.rows, a.columns, a.at, x, y);
        else
            for (int64_t k = 0; k < b->count; k++)
                cblas_dgemv(CblasColMajor, CblasNoTrans, a.rows, a.columns, 1,
                            a.at + k * a.rows * a.columns, a.rows, x + k * a.columns, 1, 0,
                            y + k * a.rows, 1);
}

static pint_status evaluate(void *context, int level, double t, const double *u, double *rates) {
    (void)t;
    const on_blocks *b = context;
    for (int kind = IMPLICIT; kind <= b->setting->imex; kind++)
        multiply(b, b->of[level][kind], u, rates + (size_t)kind * length_of(b, b->of[level]->rows));
    return PINT_OK;
}

static pint_status invert(on_blocks *b, int level, double weight, inverse **made) {
    const block_diagonal l = b->of[level][IMPLICIT];
    const int n = l.rows;
    pint_arena *arena = &b->p->arena;
    inverse *own = *made = PINT_NEW(arena, inverse, 1);
    double *at = PINT_NEW(arena, double, b->count *n *n);
    double *system = PINT_NEW(arena, double, (size_t)n *(size_t)(n + 2));
    lapack_int *pivots = PINT_NEW(arena, lapack_int, n);
    if (!own || !at || !system || !pivots)
        return pint_no_memory(b->p->error);
    *own = (inverse){weight, {n, n, at}, b->inverses[level]};
    b->inverses[level] = own;
    for (int64_t k = 0; k < b->count; k++, at += (ptrdiff_t)n * n) {
        for (int i = 0; i < n * n; i++) {
            at[i] = i / n == i % n;
            system[i] = at[i] - weight * l.at[k * n * n + i];
        }
        if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, n, system, n, pivots, at, n) != 0)
            return pint_bad_data(b->p->error,
                                 "a sweep is singular on level %d; change the step or the sweeper, "
                                 "or check the sign (--negate)",
                                 level);
    }
    return PINT_OK;
}

static pint_status solve(void *context, int level, double t, double weight, const double *right,
                         double *u) {
    (void)t;
    on_blocks *b = context;
    inverse *own = b->inverses[level];
    while (own && own->weight != weight)
        own = own->next;
    if (!own)
        PINT_TRY(invert(b, level, weight, &own));
    multiply(b, own->matrix, right, u);
    return PINT_OK;
}

static pint_status transfer(void *context, int level, bool prolongs, const double *from,
                            double *to) {
    const on_blocks *b = context;
    const block_diagonal a = b->of[level][prolongs ? PROLONG : RESTRICT];
    if (a.at)
        multiply(b, a, from, to);
    else
        memcpy(to, from, length_of(b, b->of[level]->rows) * sizeof *to);
    return PINT_OK;
}

static pint_status measure(void *context, const double *vector, double *largest) {
    const on_blocks *b = context;
    *largest = pint_largest_modulus(length_of(b, b->of[0]->rows), 1, vector);
    return *largest > 1e290 ? PINT_OK : pint_largest_grid_value(&b->grid, vector, largest);
}

static void add_to_block(block_diagonal to, int64_t block, double weight, pint_real_matrix own) {
    for (int j = 0; to.at && own.at && j < own.columns; j++)
        for (int i = 0; i < own.rows; i++)
            to.at[(block * to.columns + j) * to.rows + i] += weight * own.at[j * own.rows + i];
}

static void load_all(on_blocks *b, pint_stack *stack) {
    const pint_blocks *blocks = b->p->spectrum->blocks;
    for (int64_t k = 0; k < b->count; k++) {
        pint_tier tiers[PINT_SDC_LEVELS];
        blocks->load(blocks, k, b->setting->levels, stack, tiers);
        const pint_real_matrix fine = tiers[0].matrix;
        b->size = fmax(b->size, cblas_dnrm2(fine.rows * fine.columns, fine.at, 1));
        for (int l = 0; l < b->setting->levels; l++) {
            add_to_block(b->of[l][IMPLICIT], k, 1, tiers[l].matrix);
            add_to_block(b->of[l][IMPLICIT], k, -b->setting->imex, tiers[l].explicit_part);
            add_to_block(b->of[l][EXPLICIT], k, 1, tiers[l].explicit_part);
            add_to_block(b->of[l][PROLONG], k, 1, tiers[l].prolong);
            add_to_block(b->of[l][RESTRICT], k, 1, tiers[l].restriction);
        }
        pint_stack_clear(stack);
    }
}

static pint_status load_matrices(on_blocks *b) {
    const pint_blocks *blocks = b->p->spectrum->blocks;
    for (int l = 0; l < b->setting->levels; l++)
        for (int kind = 0; kind < KINDS; kind++) {
            const bool transfers = l + 1 < b->setting->levels && blocks->transfers >> l & 1;
            if (kind == EXPLICIT ? !b->setting->imex : kind != IMPLICIT && !transfers)
                continue;
            const int rows = blocks->order[l + (kind == RESTRICT)];
            const int columns = blocks->order[l + (kind == PROLONG)];
            b->of[l][kind] = (block_diagonal){
                rows, columns, PINT_NEW(&b->p->arena, double, b->count *rows *columns)};
        }
    const size_t bytes = (size_t)b->setting->levels * KINDS *
                         ((size_t)blocks->order[0] * (size_t)blocks->order[0] + 32) *
                         sizeof(double);
    char *room = pint_alloc_unset(&b->p->arena, bytes);
    jmp_buf escape;
    if (b->p->arena.failed || setjmp(escape))
        return pint_no_memory(b->p->error);
    pint_stack stack = pint_stack_in(room, bytes, &escape);
    load_all(b, &stack);
    return PINT_OK;
}

static const double *joined(const on_blocks *b, const pint_vectors_of *vectors) {
    const size_t width = (size_t)b->grid.inputs->width;
    double *all = PINT_NEW(&b->p->arena, double, (size_t)vectors->count *(size_t)b->parts *width);
    for (size_t k = 0; all && k < (size_t)vectors->count; k++)
        for (size_t part = 0; part < (size_t)b->parts && vectors->part[part]; part++)
            memcpy(all + (k * (size_t)b->parts + part) * width, vectors->part[part] + k * width,
                   width * sizeof *all);
    return all;
}

pint_status pint_sdc_on_blocks(pint_prediction *p, const pint_sdc_setting *setting,
                               const pint_inputs *inputs, pint_sdc_problem *problem) {
    on_blocks *b = PINT_NEW(&p->arena, on_blocks, 1);
    if (!b)
        return pint_no_memory(p->error);
    *b = (on_blocks){p, setting, p->spectrum->blocks->count, inputs->parts,
                     .grid = pint_grid_values_for(p, inputs)};
    PINT_TRY(load_matrices(b));
    *problem = (pint_sdc_problem){
        .initial = joined(b, &inputs->initial),
        .forcing = joined(b, &inputs->forcing),
        .forcing_count = inputs->forcing.count,
        .roundoff = pint_sdc_roundoff(inputs->initial.largest, inputs->forcing.largest,
                                      p->timing.dt, p->timing.dt * b->size),
        .steady = inputs->steady,
        .evaluate = evaluate,
        .solve = solve,
        .transfer = transfer,
        .measure = measure,
        .context = b};
    for (int l = 0; l < setting->levels; l++)
        problem->length[l] = length_of(b, b->of[l][IMPLICIT].rows);
    return p->arena.failed ? pint_no_memory(p->error) : PINT_OK;
}
