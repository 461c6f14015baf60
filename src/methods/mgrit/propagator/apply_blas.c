/* What the kernels on large blocks share. */
#include "core/as_blas.h"

#include "methods/mgrit/propagator/build.h"
#include "methods/mgrit/propagator/iterate.h"
