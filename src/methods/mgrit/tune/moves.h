/* Where a search starts, and the small changes by which it goes on. */
#ifndef PINT_METHODS_MGRIT_TUNE_MOVES_H
#define PINT_METHODS_MGRIT_TUNE_MOVES_H

#include "methods/mgrit/tune/space.h"

/* The weights that are searched. */
extern const double pint_searched_weights[3];

/* Each returns false if that number gives no candidate of the space. With `stages` above 0 the
 * coarse levels are designed. */
int pint_seed_count(const pint_space *space);
bool pint_seed(const pint_space *space, int number, int stages, pint_candidate *c);

int pint_move_count(const pint_candidate *c);
/* With `most_stages` above 0 a level may become designed. *first is the first level whose stepper
 * no longer fits. */
bool pint_move(const pint_space *space, int number, int most_stages, pint_candidate *c, int *first);

#endif
