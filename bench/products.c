/* Compiled for AVX2, as the kernels are. */
#include "products.h"

#include "core/matrices.h"

#include <omp.h>

double product_rate(int order) {
    static vreal room[3][64];
    const mat a = {order, order, order, room[0]};
    const mat b = {order, order, order, room[1]};
    const mat c = {order, order, order, room[2]};
    const int repeats = 3000000 / (order * order * order);
    const double start = omp_get_wtime();
    for (int i = 0; i < repeats; i++) {
        multiply_add(c, 1, a, b, PLAIN);
        __asm__ volatile("" : : "r"(room) : "memory");
    }
    return 2.0 * PINT_LANES * repeats * order * order * order / (omp_get_wtime() - start);
}
