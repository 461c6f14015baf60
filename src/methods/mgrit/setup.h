/* From the options to a hierarchy, and to the modes or blocks that it is analysed on. */
#ifndef PINT_METHODS_MGRIT_SETUP_H
#define PINT_METHODS_MGRIT_SETUP_H

#include "command/hierarchy.h"
#include "command/split.h"

/* For `how`, sets the levels and what is affordable. Then sets the hierarchy's transfers. */
pint_status pint_split_for(pint_prediction *p, pint_hierarchy *h, pint_split_request how);

#endif
