/* Small blocks, one to a vector lane. */
#include "methods/mgrit/blocks/kernel.h"
