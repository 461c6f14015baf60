/* The levels of a multilevel method, finest first, and what is done on each. */
#ifndef PINT_COMMAND_HIERARCHY_H
#define PINT_COMMAND_HIERARCHY_H

#include "command/timing.h"

typedef struct pint_relaxation {
    int sweeps;         /* of C-relaxation: 0 for F, 1 for FCF */
    bool starts_with_c; /* CF: the first F-sweep is left out */
    double weight;
} pint_relaxation;

typedef struct pint_hierarchy {
    int levels;
    bool f_cycle;
    uint32_t transfers; /* a bit for each level that has a transfer in space to the next */
    int64_t steps[PINT_MAX_LEVELS]; /* all PINT_STEPS_INFINITE in the long-time limit */
    int64_t factor[PINT_MAX_LEVELS];
    pint_relaxation relax[PINT_MAX_LEVELS];
} pint_hierarchy;

static inline bool pint_is_endless(const pint_hierarchy *h) {
    return h->steps[0] == PINT_STEPS_INFINITE;
}

/* Steps of a level after its last C-point. */
static inline int64_t pint_leftover(const pint_hierarchy *h, int level) {
    return pint_is_endless(h) ? 0 : h->steps[level] % h->factor[level];
}

static inline bool pint_has_transfer(const pint_hierarchy *h, int level) {
    return h->transfers >> level & 1;
}
static inline bool pint_has_transfers(const pint_hierarchy *h) {
    return h->transfers & ((1U << (h->levels - 1)) - 1);
}

static inline bool pint_is_weighted(const pint_relaxation *relax) {
    return relax->sweeps > 0 && relax->weight != 1;
}

static inline bool pint_has_cf_relaxation(const pint_hierarchy *h) {
    bool found = false;
    for (int l = 1; l + 1 < h->levels; l++)
        found |= h->relax[l].starts_with_c;
    return found;
}

typedef struct pint_hierarchy_text {
    const char *coarsen, *levels, *relax, *weight, *cycle;
} pint_hierarchy_text;

#define PINT_HIERARCHY_OF(o)                                                                       \
    (&(pint_hierarchy_text){(o).coarsen, (o).levels, (o).relax, (o).weight, (o).cycle})

/* Reads --coarsen, --levels, --relax, --weight and --cycle into the deepest hierarchy that they
 * ask for. Those from *fewest levels up are its beginnings. */
pint_status pint_hierarchy_parse(const pint_hierarchy_text *options, int64_t steps,
                                 pint_report *report, pint_hierarchy *hierarchy, int *fewest,
                                 pint_error *error);

pint_status pint_relaxation_parse(const char *text, int level, pint_relaxation *relax,
                                  pint_error *error);

/* Fills in the steps of all levels from the finest's and the factors. */
pint_status pint_hierarchy_count_steps(pint_hierarchy *hierarchy, pint_error *error);

/* The keys levels, coarsen, relax, cycle and weight, as the options take them. */
void pint_hierarchy_record(const pint_hierarchy *hierarchy, pint_record *record);

/* In exact arithmetic the error is zero after this many iterations. */
double pint_finite_termination(const pint_hierarchy *hierarchy);

/* The weight of all C-sweeps, or NaN if they differ. */
double pint_common_weight(const pint_hierarchy *h);

#endif
