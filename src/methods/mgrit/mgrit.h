/* What other methods take from this one. */
#ifndef PINT_METHODS_MGRIT_MGRIT_H
#define PINT_METHODS_MGRIT_MGRIT_H

#include "command/contest.h"

/* The fastest hierarchy, with these options fixed unless they are NULL. */
pint_status pint_contend_tuned(pint_contest *c, const char *levels, const char *relax);

#endif
