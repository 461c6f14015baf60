/* All in which one real MGRIT solver differs from another. Each has a file with its record, and
 * nothing else asks which it is. */
#ifndef PINT_METHODS_MGRIT_FORECAST_SOLVER_H
#define PINT_METHODS_MGRIT_FORECAST_SOLVER_H

#include "command/program.h"
#include "methods/mgrit/forecast/schedule.h"
#include "report/snippet.h"

struct pint_setting;

typedef struct pint_mgrit_solver {
    pint_program program; /* first, so that a pointer to it is one to this */
    /* The hierarchy. */
    bool coarsens_itself; /* while the next level has --min-coarse steps; --levels is a maximum */
    bool one_weight;      /* for all levels */
    bool needs_f_points;  /* without them its C-sweep depends on the ranks */
    /* The start from the coarsest level. */
    bool start_cycles; /* with a V-cycle on each level, and not only in an F-cycle */
    bool start_drops_guess;
    /* The residual. */
    bool after_cycle; /* else it is taken after the relaxation of the next */
    bool has_equation_form;
    /* On its ranks. */
    pint_schedule_of *schedule;
    bool keeps_f_points; /* on the finest level */
    bool times_start;    /* the time in its log includes that of the start */
    /* The lines that set it up; or a sentence, if it cannot run the setting. NULL without memory.
     */
    pint_language language;
    const char *(*snippet)(pint_arena *arena, const struct pint_setting *setting);
} pint_mgrit_solver;

static inline const pint_mgrit_solver *pint_solver_of(const pint_program *program) {
    return (const pint_mgrit_solver *)program;
}

/* NULL ends them. */
extern const pint_program *const pint_mgrit_programs[];
extern const pint_mgrit_solver pint_xbraid, pint_pymgrit;

/* What the records share. */
#define PINT_RUN_OPTIONS                                                                           \
    " method coarsen levels relax weight cycle guess skip temporal-norm spatial-norm "             \
    "residual-form norm-scale "
extern const pint_cause pint_mgrit_causes[];
pint_status pint_forecast_mgrit(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *options, pint_log_forecast *expected);
pint_status pint_count_mgrit_steps(pint_prediction *p, const pint_program *self,
                                   const pint_forecast_options *run, const pint_log *log,
                                   const pint_machine *machine, double *time);
pint_status pint_tune_for_solver(pint_prediction *p, const pint_program *self,
                                 const pint_tune_options *options,
                                 const pint_forecast_options *shared);

#endif
