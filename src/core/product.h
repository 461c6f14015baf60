/* Products of small matrices, one to a lane. */
#ifndef PINT_CORE_PRODUCT_H
#define PINT_CORE_PRODUCT_H

#include "core/lanes.h"

/* c += weight·a·b, or c = a·b with a weight of 1. A factor is known by its distances to the next
 * row or column, and to the next term. */
typedef struct pint_product {
    vreal *c;
    const vreal *a, *b;
    ptrdiff_t c_column, a_row, a_step, b_column, b_step;
    int rows, columns, inner;
    bool overwrites;
    lane weight;
} pint_product;

/* There is at least one term. */
void LANES_NAME(pint_multiply)(const pint_product *p);

/* Unweighted, for three matrices of one order without gaps: [order − 3][overwrites]. */
enum { PINT_LEAST_SQUARE = 3, PINT_MOST_SQUARE = 7 };
typedef void pint_square_product(vreal *c, const vreal *a, const vreal *b);
extern pint_square_product *const LANES_NAME(pint_square_products)[][2];

#endif
