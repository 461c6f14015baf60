/* Iterative ParaExp on Burgers' equation (Gander, Wu and Zhou 2025, 3.18 and 3.19). */
#ifndef PINT_METHODS_PARAEXP_SOLVER_ITERATED_H
#define PINT_METHODS_PARAEXP_SOLVER_ITERATED_H

#include "validate/trial.h"

#include <pintbound/paraexp.h>

pint_status pint_iterate_paraexp(pint_trial *t, const pint_paraexp_options *options);

#endif
