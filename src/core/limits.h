/* The limits that docs/limits.md states. */
#ifndef PINT_CORE_LIMITS_H
#define PINT_CORE_LIMITS_H

#include <stdint.h>

enum {
    PINT_MAX_LEVELS = 32,
    PINT_MAX_STAGES = 16,
    PINT_MAX_SWEEPS = 8, /* C-sweeps in one relaxation */
    PINT_MAX_THREADS = 1024,
    PINT_MAX_ITERATIONS = 10000,
    PINT_MAX_NESTING = 64,
    PINT_MAX_DENSE_ORDER = 2000,
    PINT_MAX_BLOCK_ORDER = 2000, /* in real numbers */
    PINT_MAX_DENSE_POINTS = 4097,
    PINT_MAX_SPARSE_ORDER = 20000000,
    PINT_MAX_LIST = 64 /* values in a comma list */
};

#define PINT_MAX_STEPS (INT64_C(1) << 53)
#define PINT_MAX_MODES INT64_C(1000000000000)
#define PINT_MAX_FILE_BYTES (INT64_C(1) << 32)
#define PINT_MAX_UNPACKED_BYTES (INT64_C(1) << 30)
#define PINT_MAX_COARSENING (INT64_C(1) << 32) /* the product of all factors */

#endif
