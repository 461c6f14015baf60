/* The sweeps and messages of pySDC's controller_MPI, with a clock in place of work. */
#ifndef PINT_METHODS_PFASST_SCHEDULE_H
#define PINT_METHODS_PFASST_SCHEDULE_H

#include "methods/pfasst/cost.h"
#include "methods/pfasst/run/controller.h"

/* Of `steps` steps, which take these iterations. With `in_turn` one rank does all. NaN without
 * memory. */
double pint_replay_pysdc(const pint_sdc_setting *setting, pint_sdc_control control,
                         pint_block_cost cost, const int *iterations, int64_t steps, bool in_turn);

/* The vectors of level 0 that a rank holds, with the size of each level over that. */
double pint_pysdc_states(const pint_sdc_setting *setting, const double *sizes);

#endif
