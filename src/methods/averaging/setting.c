#include "methods/averaging/setting.h"

#include "command/hierarchy.h"
#include "core/number_text.h"
#include "methods/averaging/problem.h"

#include <inttypes.h>

static pint_status parse_lists(const pint_averaging_options *options, pint_report *report,
                               pint_cascade *c, pint_error *error) {
    pint_strings windows;
    pint_strings iterations;
    PINT_TRY(pint_parse_list(&report->arena, "--window", options->window, "1", &windows, error));
    PINT_TRY(pint_parse_list(&report->arena, "--iterations", options->iterations, "1", &iterations,
                             error));
    if (windows.count >= (size_t)c->levels || iterations.count >= (size_t)c->levels)
        return pint_bad_usage(
            error,
            "--window and --iterations start at level 1, so %d levels take at most %d value(s)",
            c->levels, c->levels - 1);
    for (int l = 1; l < c->levels; l++) {
        PINT_TRY(pint_parse_count("--iterations", pint_list_at(&iterations, l - 1), 1,
                                  PINT_MAX_ITERATIONS, &c->iterations[l], error));
        if (!options->window)
            continue;
        PINT_TRY(pint_parse_real("--window", pint_list_at(&windows, l - 1), &c->window[l], error));
        if (c->window[l] <= 0)
            return pint_bad_usage(error,
                                  "--window must be above 0; leave it out to have it chosen");
    }
    return PINT_OK;
}

pint_status pint_cascade_timing(const pint_averaging_options *options, const pint_run *run,
                                pint_timing *timing, pint_report *report, pint_error *error) {
    *timing = PINT_TIMING_OF(*options);
    timing->run = run;
    if (!timing->method && !timing->handles)
        timing->method = "explicit-midpoint";
    PINT_TRY(pint_timing_open(timing, NULL, 0, report, error));
    for (size_t i = 0; pint_names_problem(options) && i < timing->method_count; i++) {
        const pint_tableau *method = &timing->methods[i]->tableau;
        if (method->stages == 0 || !pint_is_lower_triangular(method) ||
            pint_implicit_stages(method))
            return pint_bad_usage(error, "--method: the averaging solver takes explicit methods, "
                                         "such as explicit-midpoint or rk4");
    }
    return PINT_OK;
}

pint_status pint_cascade_parse(const pint_averaging_options *options, const pint_timing *timing,
                               pint_report *report, pint_cascade *c, pint_error *error) {
    pint_hierarchy h;
    int fewest = 0;
    PINT_TRY(pint_hierarchy_parse(
        &(pint_hierarchy_text){.coarsen = options->coarsen, .levels = options->levels},
        timing->steps, report, &h, &fewest, error));
    if (fewest != h.levels)
        return pint_bad_usage(error, "--levels takes one number here; --vary compares several");
    *c = (pint_cascade){.levels = h.levels};
    for (int l = 0; l < h.levels; l++) {
        const bool top = l + 1 == h.levels;
        if (!top && pint_leftover(&h, l))
            return pint_bad_usage(error,
                                  "the %" PRId64 " steps of level %d do not fill slices of %" PRId64
                                  "; change --steps or --coarsen",
                                  h.steps[l], l, h.factor[l]);
        c->run[l] = top ? h.steps[l] : h.factor[l];
        c->step[l] = l ? c->step[l - 1] * (double)h.factor[l - 1] : timing->dt;
        c->methods[l] = timing->methods[l];
    }
    pint_put_text(&report->input, "coarsen", options->coarsen ? options->coarsen : "2");
    return parse_lists(options, report, c, error);
}
