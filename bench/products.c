/* Compiled for AVX2, as the kernels are. */
#include "products.h"

#include "methods/mgrit/blocks/stretch.h"

#include <omp.h>

/* The results go to several places in turn, so that no product waits for the one before. */
double product_rate(int order) {
    enum { RESULTS = 4 };
    static vreal room[2 + RESULTS][66];
    const mat a = {order, order, order, room[RESULTS]};
    const mat b = {order, order, order, room[RESULTS + 1]};
    const unsigned repeats = 3000000 / (order * order * order);
    const double start = omp_get_wtime();
    for (unsigned i = 0; i < repeats; i++) {
        multiply_add((mat){order, order, order, room[i % RESULTS]}, 1, a, b, PLAIN);
        __asm__ volatile("" : : "r"(room) : "memory");
    }
    return 2.0 * PINT_LANES * repeats * order * order * order / (omp_get_wtime() - start);
}

/* Each join waits for the one before, as in a test. It needs five products, three with a symmetric
 * result, and as much as one and a half for its factors. */
double join_rate(int order) {
    enum { CHAIN = 8 };
    static vreal room[1 << 16];
    pint_stack stack = pint_stack_in(room, sizeof room, NULL);
    joiner j = {&stack, NULL, vtrue()};
    const stretch unit = {identity(&stack, order), zeros(&stack, order, order),
                          zeros(&stack, order, order)};
    FOR_CELLS(unit.a, i, k) {
        CELL(unit.a, i, k) -= vsplat(0.01 / (1 + i + 2 * k));
        CELL(unit.g, i, k) = CELL(unit.h, i, k) = vsplat(1e-3 * (i == k) + 1e-3 / (1 + i + k));
    }
    const pint_stack mark = stack;
    const double operations = CHAIN * (16.0 * order + 3) * order * order;
    const int repeats = (int)(4e6 / operations);
    const double start = omp_get_wtime();
    for (int i = 0; i < repeats; i++) {
        stretch run = unit;
        for (int k = 0; k < CHAIN; k++)
            run = join(&j, run, run);
        __asm__ volatile("" : : "r"(run.a.at) : "memory");
        pint_stack_rewind(&stack, &mark);
    }
    return vany(j.passed) ? PINT_LANES * repeats * operations / (omp_get_wtime() - start) : NAN;
}
