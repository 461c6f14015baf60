#include "methods/mgrit/request.h"

#include "core/names.h"
#include "methods/mgrit/norm/powers.h"

pint_status pint_parse_request(pint_prediction *p, const pint_mgrit_options *options,
                               pint_bounds_request *request) {
    static const char *const names[] = {"exact",      "inequality", "approximation", "residual",
                                        "all-points", "tight",      "all",           "all_points",
                                        "powers",     "typical"};
    static const char *const engines[] = {"fast", "dense"};
    const unsigned bits[] = {PINT_BOUND_BIT(PINT_EXACT),
                             PINT_BOUND_BIT(PINT_INEQUALITY),
                             PINT_BOUND_BIT(PINT_APPROXIMATION),
                             PINT_BOUND_BIT(PINT_RESIDUAL),
                             PINT_BOUND_BIT(PINT_ALL_POINTS),
                             PINT_BOUND_BIT(PINT_LOWER) | PINT_BOUND_BIT(PINT_UPPER),
                             PINT_BOUND_BIT(PINT_RECURSION) - 1,
                             PINT_BOUND_BIT(PINT_ALL_POINTS),
                             PINT_BOUND_BIT(PINT_EXACT) | PINT_SHARP_COUNT,
                             PINT_BOUND_BIT(PINT_EXACT) | PINT_SHARP_COUNT | PINT_TYPICAL_COUNT};
    pint_strings list;
    PINT_TRY(pint_parse_list(&p->arena, "--bound", options->bound,
                             "inequality,approximation,powers", &list, p->error));
    int index = 0;
    if (options->engine)
        PINT_TRY(pint_choose("--engine", options->engine, engines, PINT_COUNT(engines), &index,
                             p->error));
    const double modes = p->spectrum->kind == PINT_REGION ? 2000 : (double)p->spectrum->count;
    *request = (pint_bounds_request){.dense = index,
                                     .modes_to_afford = options->bound ? 0 : modes,
                                     .blocks = p->spectrum->blocks,
                                     .paired = pint_is_paired(&p->timing)};
    for (size_t i = 0; i < list.count; i++) {
        PINT_TRY(pint_choose("--bound", list.items[i], names, PINT_COUNT(names), &index, p->error));
        request->wanted |= bits[index];
    }
    if (options->iterations < 0 || options->iterations > PINT_MOST_POWERS)
        return pint_bad_usage(p->error, "--iterations must be from 1 to %d", PINT_MOST_POWERS);
    if (options->iterations)
        request->wanted |= PINT_BOUND_BIT(PINT_EXACT) | PINT_SHARP_COUNT;
    pint_put_text(&p->report->input, "engine", engines[request->dense]);
    return PINT_OK;
}
