#include "methods/idc/deferral.h"

#include "core/names.h"
#include "stepper/collocation.h"

#include <inttypes.h>

pint_status pint_deferral_parse(const pint_idc_options *options, const pint_timing *timing,
                                pint_report *report, pint_deferral *d, pint_error *error) {
    static const char *const variants[] = {"idc", "pidc", "ridc"};
    int variant = 0;
    PINT_TRY(pint_choose("--variant", options->variant ? options->variant : "ridc", variants,
                         PINT_COUNT(variants), &variant, error));
    const int64_t nodes = options->nodes ? options->nodes : 4;
    if (nodes < 2 || nodes > PINT_MAX_STAGES || options->corrections < 0 ||
        options->corrections > PINT_MOST_CORRECTIONS)
        return pint_bad_usage(error, "--nodes must be from 2 to %d, and --corrections at most %d",
                              PINT_MAX_STAGES, PINT_MOST_CORRECTIONS);
    *d = (pint_deferral){.pipeline = (pint_pipeline)variant,
                         .nodes = (int)nodes,
                         .window = (int)nodes - 1,
                         .theta = pint_theta_of(timing->methods[0])};
    if (isnan(d->theta) || timing->method_count > 1)
        return pint_bad_usage(
            error,
            "--method: the sweeps are forward-euler, backward-euler, trapezoidal or theta:X");
    if (timing->steps % d->window)
        return pint_bad_usage(
            error, "--steps must fill windows of %d steps, one fewer than --nodes; use %" PRId64,
            d->window, (timing->steps / d->window + 1) * d->window);
    const int orders_per_sweep = d->theta == 0.5 ? 2 : 1;
    d->corrections =
        (int)(options->corrections ? options->corrections
                                   : pint_max(1, pint_ceil_div(nodes, orders_per_sweep) - 1));
    long double points[PINT_MAX_STAGES];
    long double integrals[2][PINT_MAX_STAGES] = {{0}};
    for (int j = 0; j < d->nodes; j++)
        points[j] = (long double)j / d->window;
    for (int i = 1; i < d->nodes; i++) {
        pint_lagrange_integrals(points, d->nodes, points[i], integrals[i % 2]);
        for (int j = 0; j < d->nodes; j++)
            d->weights[i - 1][j] =
                (double)(d->window * (integrals[i % 2][j] - integrals[(i + 1) % 2][j]));
    }
    pint_put_text(&report->input, "variant", variants[variant]);
    pint_put_count(&report->input, "nodes", d->nodes);
    pint_put_count(&report->input, "corrections", d->corrections);
    return PINT_OK;
}
