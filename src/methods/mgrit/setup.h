/* From the options to a hierarchy, and to the modes or blocks that it is analysed on. */
#ifndef PINT_METHODS_MGRIT_SETUP_H
#define PINT_METHODS_MGRIT_SETUP_H

#include "command/hierarchy.h"
#include "command/split.h"

/* For `how`, sets the levels and what is affordable. Then sets the hierarchy's transfers. */
pint_status pint_split_for(pint_prediction *p, pint_hierarchy *h, pint_split_request how);

/* Beside an enclosure's bound, `projected`: the norm for a small projection of the matrix. */
pint_status pint_add_projection(pint_prediction *p, const pint_hierarchy *h,
                                const pint_ladder *ladder, pint_record *row);

#endif
