/* Small blocks, one to a vector lane. */
#include "methods/pfasst/kernel.h"
