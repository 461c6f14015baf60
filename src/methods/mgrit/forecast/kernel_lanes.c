/* Small blocks, one to a vector lane. */
#include "methods/mgrit/forecast/kernel.h"
