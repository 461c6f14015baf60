/* What the kernels on small blocks share. */
#include "methods/mgrit/propagator/build.h"
#include "methods/mgrit/propagator/iterate.h"
