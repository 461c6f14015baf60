/* The settings that `tune` chooses among, and the problem that it judges them on. */
#ifndef PINT_METHODS_MGRIT_TUNE_SPACE_H
#define PINT_METHODS_MGRIT_TUNE_SPACE_H

#include <pintbound/tune.h>

#include "command/machine.h"
#include "command/prediction.h"
#include "methods/mgrit/cost.h"
#include "methods/mgrit/count/count.h"
#include "methods/mgrit/forecast/solver.h"
#include "spectrum/blocks.h"
#include "stepper/sdirk.h"

/* A choice of named method for every level. */
typedef struct pint_steppers {
    const pint_method *methods[PINT_MAX_LEVELS];
    pint_machine machine;
    const char *text; /* as --method takes it; NULL if the steps are given */
} pint_steppers;

/* The modes or blocks on which a candidate is judged. */
typedef enum pint_sample_size { PINT_SMALL_SAMPLE, PINT_LARGE_SAMPLE, PINT_ALL } pint_sample_size;

typedef struct pint_space {
    pint_hierarchy fixed;            /* holds what the user fixed */
    const pint_mgrit_solver *solver; /* that counts the iterations; NULL for the worst case */
    int64_t longest_span;
    const pint_steppers *stepper_choices;
    double tol, dt;
    const pint_run *run;
    const pint_spectrum *problem;    /* before it was split */
    const pint_spectrum *analysed;   /* after that */
    pint_spectrum samples[PINT_ALL]; /* lists of its eigenvalues, which are empty if it has none */
    pint_timing coarse;              /* owns the coarse methods; the caller closes it */
    int fewest_levels, most_levels;
    uint32_t halvings; /* the levels below which the grid is halved */
    int stepper_choice_count;
    pint_backend backend;
    bool fixed_factors, fixed_relaxation, fixed_weights, fixed_cycle;
    bool doubling;      /* the user's stepper was sampled on steps of 1, 2, 4, …, longest_span */
    bool free_halvings; /* in place of `halvings`, any that the grid allows */
    bool equation;      /* the solver has braid_SetResidual, which makes another iteration */
    bool exhaustive, designs; /* the second of SDIRK steppers */
    bool stencils, polynomials, all_families;
    double level_cost[PINT_MAX_LEVELS];
    bool best_only; /* nobody reads the other rows, or the advice */
    bool are_complex[PINT_ALL];
} pint_space;

pint_status pint_read_space(pint_prediction *p, const pint_mgrit_solver *solver,
                            const pint_tune_options *options, pint_space *space);

typedef struct pint_candidate {
    pint_hierarchy hierarchy;
    const pint_steppers *steppers;
    uint32_t halvings;
    pint_sdirk
        designed[PINT_MAX_LEVELS]; /* with no stages where the choice of steppers's method serves */
    const char *fitted;            /* the steppers, if those are stencils or polynomials; or NULL */
    double fitted_costs[PINT_MAX_LEVELS]; /* in solves */
    double rate;                          /* a quick bound, which only guides the search */
    double estimate;                      /* of the iterations, between whole numbers */
    double iterations, time;
    /* Of a finalist. */
    pint_peak peak;
    double factor;
    pint_count count; /* on the whole problem; all zero before that */
    bool proof_tried, has_peak;
    bool raised;        /* `iterations` is a lower bound over all blocks */
    pint_ending ending; /* with a --solver */
} pint_candidate;

/* Applies what is fixed, and counts the steps. False if it is not in the space. */
bool pint_settle_candidate(const pint_space *space, pint_candidate *c);
pint_machine pint_machine_of(const pint_space *space, const pint_candidate *c);
/* Of the whole solve. */
double pint_time_of(const pint_space *space, const pint_candidate *c, double iterations);
/* The most with which it takes less than `limit`. */
int pint_most_iterations(const pint_space *space, const pint_candidate *c, double limit);
int pint_iterations_within(double limit, double start, double cycle);
/* By time, and then the simpler, and then the one with more to spare. */
bool pint_is_better(const pint_candidate *a, const pint_candidate *b);
bool pint_is_designed(const pint_candidate *c);
/* Equal for candidates that differ only in their designed coefficients. */
uint64_t pint_structure_of(const pint_space *space, const pint_candidate *c);

enum { PINT_FINALISTS = 8, PINT_SHORTLIST = 48 };

typedef struct pint_ranking {
    pint_candidate best[PINT_SHORTLIST];
    int count;
    int64_t tried;
    bool cut_short, rows_left_out; /* by limits on work */
} pint_ranking;

/* Keeps the `most` best, and of one structure only the better. */
void pint_enter_ranking(const pint_space *space, pint_ranking *ranking, int most,
                        const pint_candidate *c);

static inline bool pint_has_pairs(const pint_candidate *c) {
    return c->steppers->methods[0] && c->steppers->methods[0]->form == PINT_BDF2;
}

#endif
