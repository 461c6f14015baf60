/* Parts of the kernels on their own, in operations a second. */
#ifndef PINT_BENCH_PRODUCTS_H
#define PINT_BENCH_PRODUCTS_H

/* Of small matrices, up to the order 8. */
double product_rate(int order);
/* All the joins of a Riccati test on blocks, with so many states, up to 24. */
double chain_rate(int order);

#endif
