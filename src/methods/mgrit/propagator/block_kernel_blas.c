/* Large blocks, one at a time. */
#include "core/as_blas.h"

#include "methods/mgrit/propagator/block_kernel.h"
