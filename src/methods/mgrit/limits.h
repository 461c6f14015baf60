/* Every limit on work in MGRIT. The unit is a multiplication of vectors, which is about a cycle of
 * a core, so 3e9 is about a second. Work is modelled and never timed, so that runs repeat. Whatever
 * a limit stops, the report says so. */
#ifndef PINT_METHODS_MGRIT_LIMITS_H
#define PINT_METHODS_MGRIT_LIMITS_H

/* One count, with its proof. It keeps a default `mgrit` within seconds. */
#define PINT_COUNT_LIMIT 3e9
/* The same where the steps change, so that each pass takes every step. */
#define PINT_VARYING_COUNT_LIMIT 6e10
/* What takes less is done without a search for a cheaper way. */
#define PINT_NEGLIGIBLE_WORK 1e7
/* One norm that the user asked for by --iterations, or that decides between two analyses. */
#define PINT_NORM_LIMIT 1e10
/* The norm of one block, unless --whole asks for it however long it takes: some ten minutes. */
#define PINT_BLOCK_NORM_LIMIT 2e12
/* An `inequality` that nobody asked for. */
#define PINT_INEQUALITY_LIMIT 4e9
/* The sharp factor beside a forecast, whose log should not wait for it. */
#define PINT_FORECAST_FACTOR_LIMIT 1e8
/* The search for an error that survives, which only turns `unknown` into `fails`. */
#define PINT_WITNESS_LIMIT 6e7

/* `tune`: one estimate by power iteration; beyond this two norms are cheaper. */
#define PINT_ESTIMATE_LIMIT 3e6
/* A count on a sample, of which a search makes dozens. */
#define PINT_SAMPLE_COUNT_LIMIT 4e8
/* The proof of the best row's count; that of another row must be negligible. */
#define PINT_BEST_PROOF_LIMIT 3e8
/* The best-first search, which mostly stops far sooner for lack of gains. */
#define PINT_SEARCH_LIMIT 3e9
/* The same where the steps change. */
#define PINT_VARYING_SEARCH_LIMIT 2e10
/* Branch and bound: by default, and with --search exhaustive. */
#define PINT_BRANCH_LIMIT 8e9
#define PINT_EXHAUSTIVE_LIMIT 3e11
/* The forecasts that rank hierarchies for a --solver. */
#define PINT_FORECASTS_LIMIT 1e11
/* The norms of all rows but the best. */
#define PINT_RUNNERS_UP_LIMIT 1e11

#include "spectrum/spectrum.h"

static inline double pint_count_limit(const pint_spectrum *s) {
    return s->schedule ? PINT_VARYING_COUNT_LIMIT : PINT_COUNT_LIMIT;
}

#endif
