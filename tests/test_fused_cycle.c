/* The fused cycle against the one that follows the definition. */
#include "core/as_blas.h"

#include "methods/mgrit/blocks/fused_cycle.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { LEVELS = 5, ROOM = 1 << 22 };

static mat random_matrix(pint_stack *s, int rows, int columns) {
    const mat m = unset(s, rows, columns);
    FOR_CELLS(m, i, j) CELL(m, i, j) = (2 * drand48() - 1) / rows;
    return m;
}

static void draw_levels(pint_stack *s, int order, pint_hierarchy *h, mat (*levels)[SLOTS]) {
    *h = (pint_hierarchy){.levels = 2 + (int)(lrand48() % (LEVELS - 1)), .f_cycle = lrand48() % 2};
    for (int l = 0; l < LEVELS; l++) {
        const int sweeps = (int)(lrand48() % 3);
        h->factor[l] = 1 + lrand48() % 4;
        h->relax[l] = (pint_relaxation){sweeps, l > 0 && sweeps > 0 && lrand48() % 2,
                                        lrand48() % 2 ? 1 : 0.5 + drand48()};
        levels[l][POWER] = levels[l][STEP] = random_matrix(s, order, order);
        for (int k = 1; k < h->factor[l]; k++)
            levels[l][POWER] = product(s, levels[l][POWER], levels[l][STEP], PLAIN);
    }
    for (int l = 0; l + 1 < LEVELS; l++) {
        levels[l][DEFECT] = copy(s, levels[l][POWER]);
        add(levels[l][DEFECT], -1, levels[l + 1][STEP]);
    }
}

Test(fused_cycle, is_the_cycle_and_its_transpose) {
    char *room = aligned_alloc(64, 2 * (size_t)ROOM);
    cr_assert(room);
    srand48(1);
    for (int trial = 0; trial < 400; trial++) {
        pint_stack kept = pint_stack_in(room, ROOM, NULL);
        pint_stack scratch = pint_stack_in(room + ROOM, ROOM, NULL);
        const int order = 1 + trial % 2;
        pint_hierarchy h;
        mat levels[LEVELS][SLOTS] = {0};
        draw_levels(&kept, order, &h, levels);
        const cycler c = {&scratch, &h, {levels}, trial & 2 ? FIRST_TRANSPOSED : PLAIN};
        const mat fused = random_matrix(&kept, order, 1 + (int)(lrand48() % 150));
        const mat defined = copy(&kept, fused);
        cr_assert(can_fuse(&c));
        iterate_finest(&c, fused);
        iterate(&c, 0, defined, h.relax[0].sweeps, h.f_cycle);
        add(fused, -1, defined);
        cr_expect_leq(squares(fused), 1e-26 * (1 + squares(defined)), "trial %d", trial);
    }
    free(room);
}
