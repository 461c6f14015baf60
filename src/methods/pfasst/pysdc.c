/* pySDC's conventions. */
#include "methods/pfasst/predict.h"

#include "core/number_text.h"
#include <string.h>

/* The parameters of the controller, the step, the levels and their sweepers. */
static const pint_log_label labels[] = {{"all_to_done", NULL},
                                        {"mssdc_jac", NULL},
                                        {"predict_type", NULL},
                                        {"maxiter", NULL},
                                        {"num_nodes", NULL},
                                        {"nsweeps", NULL},
                                        {"restol", NULL},
                                        {"dt_initial", NULL},
                                        {"dump_setup", NULL},
                                        {"fname", NULL},
                                        {"hook_class", NULL},
                                        {"log_to_file", NULL},
                                        {"logger_level", NULL},
                                        {"comm", NULL},
                                        {"QI", ""},
                                        {"quad_type", ""},
                                        {"dt", ""},
                                        {"use_iteration_estimator", "False"},
                                        {"residual_type", "full_abs"},
                                        {"initial_guess", "spread"},
                                        {"do_coll_update", "False"},
                                        {"finter", "False"},
                                        {"node_type", "LEGENDRE"},
                                        {"skip_residual_computation", "()"},
                                        {0}};
static const pint_log_label transfer_labels[] = {
    {"periodic", NULL}, {"equidist_nested", NULL}, {"iorder", "2"}, {"rorder", "2"}, {0}};

/* A line such as "Sweeper: <class 'a.b.NAME'>". */
static void check_class(const pint_log_lines *run, const char *line, const char *role,
                        const char *modelled) {
    const char *name = pint_log_after(line, role) ? strrchr(line, '.') : NULL;
    if (name && !strstr(line, modelled))
        pint_log_name(run, pint_text(run->arena, "%s %.*s", role,
                                     (int)pint_min(40, (int64_t)strcspn(name + 1, "'")), name + 1));
}

/* A row of the table of convergence controllers. */
static void check_controller(const pint_log_lines *run, const char *line) {
    const char *name = pint_log_after(
        pint_log_scan_count(
            pint_log_after(pint_log_scan_count(pint_log_after(line, "|"), &(int64_t){0}), "|"),
            &(int64_t){0}),
        "|");
    if (name && !strstr(name, "BasicRestarting") && !strstr(name, "SpreadStepSizes") &&
        !strstr(name, "CheckConvergence"))
        pint_log_name(run, pint_text(run->arena, "the convergence controller %.40s", name));
}

/* The problem's own parameters are for the user's operator to reflect. */
static void account_for_setup(const pint_log_lines *run, size_t block) {
    const size_t end = pint_log_line_with(run, block, "dependency) -- END");
    const pint_log_label *table = labels;
    for (size_t at = block; at < end; at++) {
        const char *line = run->lines.items[at];
        if (strstr(line, " Problem: ") || strstr(line, "NoCoarse.") ||
            strstr(line, "Active convergence"))
            table = NULL;
        else if (strstr(line, " Data type "))
            table = labels;
        else if (strstr(line, " Space Transfer: "))
            table = transfer_labels;
        if (table) {
            pint_log_account(run, at, at + 1, " = ", table);
            check_class(run, line, "Sweeper:", ".generic_implicit");
            check_class(run, line, "Base Transfer:", ".BaseTransfer");
            check_class(run, line, "Space Transfer:", "TransferMesh.mesh_to_mesh");
        }
        check_controller(run, line);
    }
    if (pint_log_line_with(run, block, " Level  2") < end)
        pint_log_name(run, "more than two levels");
}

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
    if (steps && (log->complete || log->end > 2))
        pint_log_set(log, "steps", pint_text(run->arena, "%d", (int)steps));
    const size_t block = pint_log_line_with(run, 0, "Setup overview");
    const char *fine = pint_log_stated(run, block, " num_nodes");
    const char *coarse =
        pint_log_stated(run, pint_log_line_with(run, block, " Level  1"), " num_nodes");
    pint_log_set(log, "nodes", fine && coarse ? pint_log_appended(run, fine, coarse) : fine);
    if (fine && !coarse)
        PINT_LOG_TRANSLATE(run, "variant", pint_log_stated(run, block, " mssdc_jac"), "True",
                           "jacobi", "False", "gauss-seidel");
    pint_log_set(log, "dt", pint_log_stated(run, block, " dt"));
    pint_log_set(log, "sweeps", pint_log_stated(run, block, " nsweeps"));
    pint_log_set_tolerance(run, "abs-tol", pint_log_stated(run, block, " restol"));
    pint_log_set(log, "max-iterations", pint_log_stated(run, block, " maxiter"));
    PINT_LOG_TRANSLATE(run, "sweeper", pint_log_stated(run, block, " QI"), "IE", "ie", "BE", "ie",
                       "LU", "lu", "MIN-SR-S", "min-sr-s", "MIN-SR-NS", "min-sr-ns");
    PINT_LOG_TRANSLATE(run, "quadrature", pint_log_stated(run, block, " quad_type"), "RADAU-RIGHT",
                       "radau", "LOBATTO", "lobatto");
    PINT_LOG_TRANSLATE(run, "predict", pint_log_stated(run, block, " predict_type"), "None", "none",
                       "fine_only", "fine-only", "pfasst_burnin", "burnin");
    account_for_setup(run, block);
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

const pint_program pint_pysdc = {"pysdc",
                                 "pySDC",
                                 SDC_OPTIONS "coarse-solve ",
                                 1e-10,
                                 .stops_at_equal = true,
                                 .uncounted = 1,
                                 .causes = causes,
                                 .forecast = pint_forecast_pysdc,
                                 .tunes = SDC_OPTIONS "method ",
                                 .tune = pint_tune_pysdc,
                                 .log = {"pysdc", "dependency) -- BEGIN", pysdc_entry,
                                         pysdc_settings, .closing = "Finished run after"}};
