/* The kernels on one core, beside a loop of nothing but AVX2 multiply-adds. */
#include "methods/mgrit/bounds.h"
#include "products.h"

#include <omp.h>
#include <stdio.h>

/* Per mode, for factors 4,4,4 and 1024 steps: 52 in the forcings, 31 in the geometric sums, 32 in
 * the columns, 20 in the rows and 2 in their mean. Four are square roots; comparisons are free. */
enum { OPERATIONS = 137, REPEATS = 100000, CHAINS = 10, TRIALS = 5 };

#include <immintrin.h>

__attribute__((target("avx2,fma"))) static double peak_rate(void) {
    __m256d sums[CHAINS];
    for (int c = 0; c < CHAINS; c++)
        sums[c] = _mm256_set1_pd(c);
    const __m256d ratio = _mm256_set1_pd(0.5);
    const double start = omp_get_wtime();
    for (long i = 0; i < 300L * REPEATS; i++) {
#pragma GCC unroll 10
        for (int c = 0; c < CHAINS; c++) {
            sums[c] = _mm256_fmadd_pd(sums[c], ratio, ratio);
            __asm__ volatile("" : "+x"(sums[c]));
        }
    }
    return 300.0 * REPEATS * CHAINS * 8 / (omp_get_wtime() - start);
}

int main(void) {
    static pint_modes modes = {.count = PINT_BATCH};
    const pint_hierarchy h = {.levels = 4, .steps = {1024, 256, 64, 16}, .factor = {4, 4, 4}};
    pint_arena arena = {0};
    pint_method *m = NULL;
    static pint_ladder ladder;
    if (pint_backend_choose(PINT_VECTORS_AVX2, &modes.backend, NULL) ||
        pint_method_open("sdirk3-l", &m, NULL) ||
        pint_ladder_build(&arena, 4, (const pint_method *[]){m, m, m, m}, h.factor, &ladder,
                          NULL)) {
        puts("The peak is measured with AVX2, which this processor lacks.");
        return 0;
    }
    modes.ladder = &ladder;
    for (int i = 0; i < PINT_BATCH; i++)
        modes.z_re[i] = modes.z_im[i] = -0.1 * (i + 1);
    pint_ladder_evaluate(&modes, &(int){0});
    double least = INFINITY;
    double most = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double values[PINT_BATCH];
        const double start = omp_get_wtime();
        for (int i = 0; i < REPEATS; i++)
            pint_evaluate_formula(&h, PINT_F_INEQUALITY, &modes, values);
        const double rate = (double)REPEATS * PINT_BATCH * OPERATIONS / (omp_get_wtime() - start);
        const double share = rate / peak_rate();
        least = fmin(least, share);
        most = fmax(most, share);
    }
    printf("closed-form kernel: %.0f%% to %.0f%% of a peak of %.0f Gflop/s\n", 100 * least,
           100 * most, peak_rate() / 1e9);
    printf("its square roots alone would allow %.0f%%\n",
           100 * root_rate() / 4 * OPERATIONS / peak_rate());
    for (int order = 2; order <= 8; order *= 2)
        printf("products of %dx%d blocks: %.0f%%\n", order, order,
               100 * product_rate(order) / peak_rate());
    pint_method_free(m);
    return (int)pint_leave(&arena, PINT_OK);
}
