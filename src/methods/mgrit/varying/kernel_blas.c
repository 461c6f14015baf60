/* Large blocks, one at a time. */
#include "core/as_blas.h"

#include "methods/mgrit/varying/kernel.h"
#include "methods/mgrit/varying/run.h"
