/* What the kernels on large blocks share. */
#include "core/as_blas.h"

#include "methods/mgrit/blocks/build.h"
#include "methods/mgrit/blocks/iterate.h"
