/* Small blocks, one to a vector lane. */
#include "methods/mgrit/varying/kernel.h"
#include "methods/mgrit/varying/run.h"
