/* pySDC's conventions. */
#include "methods/pfasst/predict.h"

#include "methods/pfasst/log.h"

#define SDC_OPTIONS                                                                                \
    " nodes variant quadrature sweeper sweeps predict explicit-sweeper interpolation-order "       \
    "restriction-order block-steps stop sweeper-guess residual-type problem "

static const pint_cause causes[] = {{"sweeper", "ie lu min-sr-s min-sr-ns min-sr-flex trap pic"},
                                    {"interpolation-order", "2 4 6 8"},
                                    {"sweeper-guess", "spread copy zero"},
                                    {"stop", "each all"},
                                    {"sweeps", "1 2 3 4"},
                                    {"predict", "none fine-only burnin"},
                                    {"variant", "jacobi gauss-seidel"},
                                    {"quadrature", "radau lobatto gauss"},
                                    {"coarsen-space", "1 2"},
                                    {"nodes", "2 3 4 5 2,1 3,1 3,2 3,3 4,2 5,3"},
                                    {0}};

const pint_program pint_pysdc = {"pysdc",
                                 "pySDC",
                                 SDC_OPTIONS "coarse-solve ",
                                 1e-10,
                                 .stops_at_equal = true,
                                 .uncounted = 1,
                                 .causes = causes,
                                 .forecast = pint_forecast_pysdc,
                                 .tunes = SDC_OPTIONS "method max-iterations ",
                                 .tune = pint_tune_pysdc,
                                 .log = {"pysdc", "dependency) -- BEGIN", pint_pysdc_entry,
                                         pint_pysdc_settings, .closing = "Finished run after"}};
