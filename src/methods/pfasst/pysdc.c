/* pySDC's conventions. */
#include "methods/pfasst/predict.h"

#include "core/number_text.h"
#include <string.h>

static bool pysdc_entry(const char *line, pint_log_entry *entry) {
    int64_t level = 0;
    const char *rest = pint_log_scan_count(pint_log_after(line, "Process "), &entry->process);
    rest = pint_log_scan_real(pint_log_after(rest, "on time"), &entry->time);
    rest = pint_log_scan_count(pint_log_after(rest, "Level:"), &level);
    rest = pint_log_scan_count(pint_log_after(rest, "Iteration:"), &entry->number);
    rest = pint_log_after(pint_log_scan_count(pint_log_after(rest, "Sweep:"), &entry->sweep),
                          "esidual:");
    const char *exponent = pint_log_after(rest, "e");
    return level == 0 && pint_log_scan_real(rest, &entry->value) &&
           (isinf(entry->value) || (exponent && strlen(exponent) >= 3));
}

static void pysdc_settings(const pint_log_lines *run) {
    pint_log *log = run->log;
    int64_t steps = 0;
    for (size_t at = 0; at < run->lines.count; at++) {
        pint_log_entry entry = {0};
        if (pysdc_entry(run->lines.items[at], &entry) && entry.process >= steps)
            steps = entry.process + 1;
    }
    log->complete |= pint_log_line_with(run, 0, "Finished run after") < run->lines.count;
    if (steps && (log->complete || log->end > 2))
        pint_log_set(log, "steps", pint_text(run->arena, "%d", (int)steps));
    const size_t block = pint_log_line_with(run, 0, "Setup overview");
    const char *fine = pint_log_stated(run, block, " num_nodes");
    const char *coarse =
        pint_log_stated(run, pint_log_line_with(run, block, " Level  1"), " num_nodes");
    const char *tolerance = pint_log_stated(run, block, " restol");
    pint_log_set(log, "nodes", fine && coarse ? pint_log_appended(run, fine, coarse) : fine);
    if (fine && !coarse)
        PINT_LOG_TRANSLATE(run, "variant", pint_log_stated(run, block, " mssdc_jac"), "True",
                           "jacobi", "False", "gauss-seidel");
    pint_log_set(log, "dt", pint_log_stated(run, block, " dt"));
    pint_log_set(log, "sweeps", pint_log_stated(run, block, " nsweeps"));
    pint_log_set(log, "abs-tol", tolerance && *tolerance == '-' ? "1e-300" : tolerance);
    pint_log_set(log, "max-iterations", pint_log_stated(run, block, " maxiter"));
    PINT_LOG_TRANSLATE(run, "sweeper", pint_log_stated(run, block, " QI"), "IE", "ie", "BE", "ie",
                       "LU", "lu", "MIN-SR-S", "min-sr-s", "MIN-SR-NS", "min-sr-ns");
    PINT_LOG_TRANSLATE(run, "quadrature", pint_log_stated(run, block, " quad_type"), "RADAU-RIGHT",
                       "radau", "LOBATTO", "lobatto");
    PINT_LOG_TRANSLATE(run, "predict", pint_log_stated(run, block, " predict_type"), "None", "none",
                       "fine_only", "fine-only", "pfasst_burnin", "burnin");
    static const char *const usual[][2] = {{" residual_type", "full_abs"},
                                           {" initial_guess", "spread"},
                                           {" do_coll_update", "False"},
                                           {" finter", "False"},
                                           {" node_type", "LEGENDRE"}};
    for (size_t k = 0; k < PINT_COUNT(usual); k++)
        pint_log_expect(run, block, usual[k][0], usual[k][1]);
    if (pint_log_line_with(run, block, " Level  2") < run->lines.count)
        pint_strings_add(run->arena, &log->warnings,
                         "the run had more than two levels, which the forecast does not model");
    log->staggered = steps > 1 && !pint_log_is(pint_log_stated(run, block, " all_to_done"), "True");
}

#define SDC_OPTIONS " nodes variant quadrature sweeper sweeps predict "

static const pint_cause causes[] = {{"sweeper", "ie lu min-sr-s min-sr-ns"},
                                    {"sweeps", "1 2 3 4"},
                                    {"predict", "none fine-only burnin"},
                                    {"variant", "jacobi gauss-seidel"},
                                    {"quadrature", "radau lobatto"},
                                    {"coarsen-space", "1 2"},
                                    {"nodes", "2 3 4 5 2,1 3,1 3,2 3,3 4,2 5,3"},
                                    {0}};

const pint_program pint_pysdc = {
    "pysdc",
    "pySDC",
    SDC_OPTIONS "coarse-solve ",
    1e-10,
    .stops_at_equal = true,
    .uncounted = 1,
    .causes = causes,
    .forecast = pint_forecast_pysdc,
    .tunes = SDC_OPTIONS "method ",
    .tune = pint_tune_pysdc,
    .log = {"pysdc", "dependency) -- BEGIN", pysdc_entry, pysdc_settings}};
