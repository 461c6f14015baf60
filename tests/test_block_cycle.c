/* The cycle on blocks and its cheap bound, against whole matrices from the definition. */
#include "core/as_blas.h"

/* A copy of its own, which fuses four unknowns too. */
#undef PINT_BACKEND
#define PINT_BACKEND tested

#include "methods/mgrit/norm/recursion_blocks.h"
#include "methods/mgrit/propagator/iterate.h"

#include "core/lapack.h"

#include <criterion/criterion.h>
#include <omp.h>
#include <stdlib.h>

enum { LEVELS = 4, ROOM = 1 << 25 };

typedef struct example {
    pint_stack kept, scratch;
    pint_hierarchy h;
    mat levels[LEVELS][SLOTS];
} example;

static mat random_matrix(pint_stack *s, int rows, int columns, double size) {
    const mat m = unset(s, rows, columns);
    FOR_CELLS(m, i, j) CELL(m, i, j) = size * (2 * drand48() - 1) / sqrt(rows * columns);
    return m;
}

static void draw_transfers(pint_stack *s, mat *own, mat next) {
    const mat p = own[PROLONG] = random_matrix(s, own[STEP].rows, next.rows, 2);
    const mat r = own[RESTRICT] = random_matrix(s, next.rows, own[STEP].rows, 2);
    own[DEFECT] = product(s, r, own[POWER], PLAIN);
    multiply_add(own[DEFECT], -1, next, r, PLAIN);
    own[RISE] = product(s, own[POWER], p, PLAIN);
    multiply_add(own[RISE], -1, p, next, PLAIN);
    own[COMPLEMENT] = shifted(s, -1, product(s, p, r, PLAIN));
}

static void draw(example *e, char *room, int trial) {
    *e = (example){pint_stack_in(room, ROOM, NULL), pint_stack_in(room + ROOM, ROOM, NULL),
                   .h = {2 + (int)(lrand48() % (LEVELS - 1)), lrand48() % 2}};
    pint_stack *s = &e->kept;
    pint_hierarchy *h = &e->h;
    h->transfers = trial % 2 ? (uint32_t)lrand48() % 8 : 0;
    h->steps[1] = lrand48() % 11;
    for (int l = 0, order = 1 + trial / 2 % 5; l < h->levels; l++) {
        const int sweeps = (int)(lrand48() % 3);
        mat *own = e->levels[l];
        h->factor[l] = 1 + lrand48() % 3;
        h->steps[l + 1] = l ? h->steps[l] / h->factor[l] : h->steps[1];
        h->relax[l] = (pint_relaxation){sweeps, l > 0 && sweeps > 0 && lrand48() % 3 == 0,
                                        lrand48() % 2 ? 1 : 0.5 + drand48()};
        own[POWER] = own[STEP] = random_matrix(s, order, order, 1.3);
        for (int k = 1; k < h->factor[l]; k++)
            own[POWER] = product(s, own[POWER], own[STEP], PLAIN);
        order = pint_has_transfer(h, l) ? 1 + (int)(lrand48() % order) : order;
    }
    for (int l = 0; l + 1 < h->levels; l++) {
        e->levels[l][DEFECT] = copy(s, e->levels[l][POWER]);
        if (pint_has_transfer(h, l))
            draw_transfers(s, e->levels[l], e->levels[l + 1][STEP]);
        else
            add(e->levels[l][DEFECT], -1, e->levels[l + 1][STEP]);
    }
}

/* `block` from each point j < columns to the point j·spacing + shift. */
static mat repeated(pint_stack *s, mat block, int rows, int columns, int64_t spacing, int shift) {
    const mat m = zeros(s, rows * block.rows, columns * block.columns);
    for (int j = 0; j < columns; j++) {
        const int i = j * (int)spacing + shift;
        if (i >= 0 && i < rows)
            set(part(m, i * block.rows, j * block.columns, block.rows, block.columns), 1, block);
    }
    return m;
}

static mat times(pint_stack *s, mat a, mat b) { return product(s, a, b, PLAIN); }

/* I − Z·step */
static mat system_of(pint_stack *s, mat step, int points) {
    return shifted(s, -1, repeated(s, step, points, points, 1, 1));
}

static mat over(pint_stack *s, mat a, mat b) {
    const mat x = copy(s, b);
    cr_assert(solve(s, copy(s, a), x));
    return x;
}

static mat sweeps_of(example *e, int l, int sweeps) {
    pint_stack *s = &e->kept;
    const mat schur = system_of(s, e->levels[l][POWER], (int)e->h.steps[l + 1] + 1);
    mat all = identity(s, schur.rows);
    for (int k = 0; k < sweeps; k++)
        all = times(s, shifted(s, -e->h.relax[l].weight, schur), all);
    return all;
}

static mat visit_of(example *e, int l, bool f_cycle);

static mat correction_of(example *e, int l, bool f_cycle) {
    pint_stack *s = &e->kept;
    const mat *own = e->levels[l];
    const int points = (int)e->h.steps[l + 1] + 1;
    mat x = system_of(s, own[POWER], points);
    if (own[RESTRICT].at)
        x = times(s, repeated(s, own[RESTRICT], points, points, 1, 0), x);
    x = over(s, system_of(s, e->levels[l + 1][STEP], points), x);
    if (l + 2 < e->h.levels) {
        const mat first = visit_of(e, l + 1, f_cycle);
        x = times(s, shifted(s, -1, f_cycle ? times(s, visit_of(e, l + 1, false), first) : first),
                  x);
    }
    if (own[PROLONG].at)
        x = times(s, repeated(s, own[PROLONG], points, points, 1, 0), x);
    return shifted(s, -1, x);
}

/* On all the points of a level below the finest. */
static mat visit_of(example *e, int l, bool f_cycle) {
    pint_stack *s = &e->kept;
    const pint_relaxation *relax = &e->h.relax[l];
    const mat step = e->levels[l][STEP];
    const int points = (int)e->h.steps[l] + 1;
    const int c_points = (int)e->h.steps[l + 1] + 1;
    mat power = identity(s, step.rows);
    const mat interpolation = repeated(s, power, points, c_points, e->h.factor[l], 0);
    mat x = transposed(s, interpolation);
    for (int k = 1; k < e->h.factor[l]; k++) {
        power = times(s, step, power);
        add(interpolation, 1, repeated(s, power, points, c_points, e->h.factor[l], k));
    }
    if (relax->starts_with_c)
        x = times(s, x, shifted(s, -relax->weight, system_of(s, step, points)));
    x = times(s, sweeps_of(e, l, relax->sweeps - relax->starts_with_c), x);
    return times(s, interpolation, times(s, correction_of(e, l, f_cycle), x));
}

static mat propagator_of(example *e, pint_error_measure propagator) {
    pint_stack *s = &e->kept;
    const mat sweeps = sweeps_of(e, 0, e->h.relax[0].sweeps);
    const mat correction = correction_of(e, 0, e->h.f_cycle);
    const mat m = propagator == PINT_RELAXED_PROPAGATOR ? times(s, sweeps, correction)
                                                        : times(s, correction, sweeps);
    const mat schur = system_of(s, e->levels[0][POWER], (int)e->h.steps[1] + 1);
    return propagator == PINT_ERROR_PROPAGATOR
               ? m
               : times(s, schur, times(s, m, over(s, schur, identity(s, m.rows))));
}

Test(block_cycle, is_the_definition_and_its_transpose) {
    char *room = aligned_alloc(64, 2 * (size_t)ROOM);
    cr_assert(room);
    srand48(1);
    omp_set_num_threads(1);
    for (int trial = 0; trial < 400; trial++) {
        example e;
        draw(&e, room, trial);
        const cycler c = {&e.scratch, &e.h, {e.levels}, lrand48() % 2 ? FIRST_TRANSPOSED : PLAIN};
        const mat x = random_matrix(&e.kept, e.levels[0][STEP].rows, (int)e.h.steps[1] + 1, 1);
        const mat defined =
            product(&e.kept, propagator_of(&e, PINT_ERROR_PROPAGATOR), flat(x), c.how);
        iterate_finest(&c, x);
        add(flat(x), -1, defined);
        cr_expect_leq(squares(x), 1e-26 * (1 + squares(defined)), "trial %d", trial);
    }
    free(room);
}

static double norm_of(pint_stack *s, mat m) {
    double *values = PINT_PUSH(s, double, 11 * m.rows);
    cr_assert_eq(LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', m.rows, m.rows, m.at, m.rows,
                                     values, NULL, 1, NULL, 1, values + m.rows, 10 * m.rows),
                 0);
    return values[0];
}

Test(block_cycle, is_below_the_recursion_which_can_be_sharp) {
    char *room = aligned_alloc(64, 2 * (size_t)ROOM);
    cr_assert(room);
    srand48(2);
    omp_set_num_threads(1);
    double closest[2][3] = {0};
    for (int trial = 0; trial < 900; trial++) {
        example e;
        draw(&e, room, trial);
        const pint_error_measure propagator = (pint_error_measure)(trial % 3);
        const int power = 1 + (int)(lrand48() % 2);
        const mat m = propagator_of(&e, propagator);
        const double norm = norm_of(&e.kept, power == 1 ? m : times(&e.kept, m, m));
        const double bound =
            bound_on(&(cycler){&e.scratch, &e.h, .g = {e.levels}}, propagator, false, power);
        cr_expect_leq(norm, bound + 1e-14, "trial %d", trial);
        double *own = &closest[pint_has_transfers(&e.h)][propagator];
        *own = fmax(*own, norm / (bound + 1e-3));
    }
    for (int k = 0; k < 6; k++)
        cr_expect_gt(closest[k / 3][k % 3], 0.9);
    free(room);
}
