#ifndef PINT_STEPPER_CATALOGUE_H
#define PINT_STEPPER_CATALOGUE_H

#include "stepper/tableau.h"

size_t pint_catalogue_size(void);
const char *pint_catalogue_name(size_t index);
/* The same, and then the methods of other forms; NULL past the last. */
const char *pint_listed_method(size_t index);
/* XBraid-convergence-est's spelling, or NULL. */
const char *pint_catalogue_alias(size_t index);

/* The index of a name or alias, or −1. The family theta:θ is not an entry. */
int pint_catalogue_find(const char *name);

/* gaussP, radau-iiaP and lobatto-…P, of any order. */
pint_status pint_family_by_name(const char *name, pint_tableau *tableau, bool *found,
                                pint_error *error);

/* The one method of which `word` is a misspelling, or NULL. */
const char *pint_catalogue_nearest(const char *word);

/* `exact` has no stages. */
void pint_catalogue_tableau(size_t index, pint_tableau *tableau);
void pint_theta_tableau(double theta, pint_tableau *tableau);

#endif
