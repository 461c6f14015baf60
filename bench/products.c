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

/* Half the bits of the count are set. A doubling needs five products, three with a symmetric
 * result, and factors; a join with the tail a third of that. The last join is not counted.
 * Two states have a closed form, with fewer operations. */
double chain_rate(int order) {
    enum { COUNT = 0xA95, DOUBLINGS = 11, TAILS = 6 };
    static vreal room[1 << 19];
    pint_stack stack = pint_stack_in(room, sizeof room / 2, NULL);
    pint_stack spare = pint_stack_in(room + PINT_COUNT(room) / 2, sizeof room / 2, NULL);
    joiner j = {&stack, &spare, vtrue()};
    const mat gram = unset(&stack, order, order);
    const stretch unit = {identity(&stack, order), gram, gram};
    FOR_CELLS(gram, i, k) {
        CELL(unit.a, i, k) -= vsplat(1e-4 / (1 + i + 2 * k));
        CELL(gram, i, k) = vsplat(1e-5 * (i == k) + 1e-5 / (1 + i + k));
    }
    const chain c = {head_of(&stack, gram), unit, tail_of(&stack, gram), COUNT};
    const pint_stack mark = stack;
    const double operations =
        order == 2 ? DOUBLINGS * 111 + TAILS * 56
                   : (DOUBLINGS * (16.0 * order + 3) + TAILS * (5.0 * order + 3)) * order * order;
    const int repeats = (int)(8e6 / operations);
    const double start = omp_get_wtime();
    for (int i = 0; i < repeats; i++) {
        run_chain(&j, c, false);
        pint_stack_rewind(&stack, &mark);
    }
    return vany(j.passed) ? PINT_LANES * repeats * operations / (omp_get_wtime() - start) : NAN;
}
