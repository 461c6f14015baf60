/* Large blocks, one at a time. */
#include "core/as_blas.h"

#include "methods/mgrit/forecast/kernel.h"
