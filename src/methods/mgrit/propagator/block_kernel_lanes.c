/* Small blocks, one to a vector lane. */
#include "methods/mgrit/count/window_lanes.h"
#include "methods/mgrit/propagator/block_kernel.h"
