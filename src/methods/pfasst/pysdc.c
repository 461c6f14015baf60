/* pySDC's conventions. */
#include "methods/pfasst/predict.h"

#include "methods/pfasst/log.h"
#include "methods/pfasst/schedule.h"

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

static pint_status count_solves(pint_prediction *p, const pint_program *self,
                                const pint_forecast_options *run, const pint_log *log,
                                const pint_machine *machine, double *time) {
    (void)self;
    const pint_pfasst_options options = PINT_SDC_PART_OF(*run);
    pint_sdc_setting setting;
    pint_sdc_control control;
    pint_block_cost cost = {0};
    pint_report *discarded = pint_report_new("");
    pint_status status = discarded
                             ? pint_sdc_parse(&options, NULL, NULL, discarded, &setting, p->error)
                             : pint_no_memory(p->error);
    if (status == PINT_OK)
        status = pint_parse_control(run, setting.levels, discarded, &control, p->error);
    pint_report_free(discarded);
    PINT_TRY(status);
    for (int l = 0; l < setting.levels; l++)
        cost.solve[l] = machine->step[l] * (log->sizes[l] > 0 ? log->sizes[l] / log->sizes[0] : 1);
    *time = pint_replay_pysdc(&setting, control, cost, log->step_iterations, log->steps,
                              machine->processors == 1);
    return isnan(*time) ? pint_no_memory(p->error) : PINT_OK;
}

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
                                 .count_steps = count_solves,
                                 .log = {"pysdc", "dependency) -- BEGIN", pint_pysdc_entry,
                                         pint_pysdc_settings, .closing = "Finished run after"}};
