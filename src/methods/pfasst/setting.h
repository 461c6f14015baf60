/* The options of SDC and PFASST that prediction and solver both read. */
#ifndef PINT_METHODS_PFASST_SETTING_H
#define PINT_METHODS_PFASST_SETTING_H

#include <pintbound/pfasst.h>

#include "core/limits.h"
#include "report/report.h"
#include "spectrum/spectrum.h"

enum { PINT_SDC_LEVELS = 8 };

typedef enum pint_sdc_variant { PINT_PFASST, PINT_JACOBI, PINT_GAUSS_SEIDEL } pint_sdc_variant;
typedef enum pint_quadrature { PINT_RADAU, PINT_LOBATTO, PINT_GAUSS_NODES } pint_quadrature;
typedef enum pint_sweeper {
    PINT_IE,
    PINT_LU,
    PINT_MIN_SR_S,
    PINT_MIN_SR_NS,
    PINT_MIN_SR_FLEX,
    PINT_PICARD,
    PINT_TRAP,
    PINT_EE,
    PINT_SWEEPERS /* also: the user's own matrix */
} pint_sweeper;

extern const char *const pint_sdc_variant_names[3];
extern const char *const pint_quadrature_names[3];
extern const char *const pint_sweeper_names[PINT_SWEEPERS];

typedef struct pint_sdc_level {
    int nodes, sweeps;
    pint_sweeper sweeper, explicit_sweeper;
    const double *matrix; /* the user's Q_Δ, by rows; or NULL */
} pint_sdc_level;

typedef struct pint_sdc_setting {
    pint_sdc_variant variant;
    int levels;
    pint_sdc_level level[PINT_SDC_LEVELS];
    pint_quadrature quadrature;
    bool imex;
    bool exact; /* the coarse level is solved, after the fine sweeps; else swept, before them */
    int64_t block_steps;
    pint_transfer_orders orders;
} pint_sdc_setting;

/* What the options of `forecast` or `tune` have of these. */
#define PINT_SDC_PART_OF(o)                                                                        \
    ((pint_pfasst_options){.size = sizeof(pint_pfasst_options),                                    \
                           .steps = (o).steps,                                                     \
                           .nodes = (o).nodes,                                                     \
                           .quadrature = (o).quadrature,                                           \
                           .variant = (o).variant,                                                 \
                           .sweeper = (o).sweeper,                                                 \
                           .coarsen_space = (o).coarsen_space,                                     \
                           .sweeps = (o).sweeps,                                                   \
                           .sweeps_by_level = (o).sweeps_by_level,                                 \
                           .explicit_sweeper = (o).explicit_sweeper,                               \
                           .interpolation_order = (o).interpolation_order,                         \
                           .restriction_order = (o).restriction_order,                             \
                           .block_steps = (o).block_steps})

/* As pint_choose, but it takes pySDC's spellings too. Without a word it gives the first name. */
pint_status pint_sdc_choose(const char *option, const char *word, const char *const *names,
                            size_t count, int *index, pint_error *error);

/* Records the input in `report`. One step alone is swept as Jacobi's variant does. `problem` and
 * `run` may be NULL. */
pint_status pint_sdc_parse(const pint_pfasst_options *options, const pint_spectrum *problem,
                           const pint_run *run, pint_report *report, pint_sdc_setting *setting,
                           pint_error *error);

/* The same problem with the setting's transfers. A model between walls then has no modes. */
pint_status pint_sdc_problem_of(pint_arena *arena, const pint_sdc_setting *setting,
                                const pint_spectrum **problem, pint_error *error);

#endif
