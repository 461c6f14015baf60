/* Large blocks, one at a time. */
#include "core/as_blas.h"

#include "methods/pfasst/kernel.h"
