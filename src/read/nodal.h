/* Abaqus's matrices: an entry is a node and a direction, another such pair, and a value. */
#ifndef PINT_READ_NODAL_H
#define PINT_READ_NODAL_H

#include "read/formats.h"

/* Of the table that was parsed. */
bool pint_is_nodal(const pint_parse *p);

/* Numbers the unknowns by node and then by direction. If no entry has its mirror image, they are
 * half of a symmetric matrix. */
pint_status pint_take_nodal(pint_parse *p);

#endif
