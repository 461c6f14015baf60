/* What the kernels on small blocks share. */
#include "methods/mgrit/blocks/build.h"
#include "methods/mgrit/blocks/iterate.h"
