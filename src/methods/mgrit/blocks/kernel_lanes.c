/* Small blocks, one to a vector lane. */
#include "methods/mgrit/blocks/few_modes.h"
#include "methods/mgrit/blocks/kernel.h"
