/* Compiled for AVX2, as the kernels are. */
#include "products.h"

#include "core/matrices.h"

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
