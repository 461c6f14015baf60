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

/* The operations of a doubling and of a join with the tail, by powers of the number of states, the
 * cube first. A doubling needs factors and eight products, three of them with a symmetric result.
 * Two states have a closed form. The last join is not counted. */
static double operations_of(int states, bool doubling) {
    static const double small[2][3] = {{14 / 3.0, 1, 4}, {44 / 3.0, 0, 2}};
    static const double any[2][3] = {{5, 3, 0}, {16, 3, 0}};
    if (states == 2)
        return doubling ? 125 : 59;
    const double *c = (states <= PINT_MOST_SMALL_JOIN ? small : any)[doubling];
    return ((c[0] * states + c[1]) * states + c[2]) * states;
}

/* Half the bits of the count are set. */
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
        DOUBLINGS * operations_of(order, true) + TAILS * operations_of(order, false);
    const int repeats = (int)(8e6 / operations);
    const double start = omp_get_wtime();
    for (int i = 0; i < repeats; i++) {
        run_chain(&j, c, false);
        pint_stack_rewind(&stack, &mark);
    }
    return vany(j.passed) ? PINT_LANES * repeats * operations / (omp_get_wtime() - start) : NAN;
}
