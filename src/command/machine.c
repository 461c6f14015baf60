#include "command/machine.h"

#include "core/number_text.h"

double pint_method_cost(const pint_method *method) {
    const pint_tableau *t = method ? &method->tableau : NULL;
    if (!t || t->stages == 0 || method->form == PINT_BDF2 || method->form == PINT_NEWMARK)
        return 1;
    if (!pint_is_lower_triangular(t))
        return 2 * t->stages;
    return pint_implicit_stages(t) + 0.25 * (t->stages - pint_implicit_stages(t));
}

pint_status pint_parse_costs(const pint_timing *timing, const char *text, pint_arena *arena,
                             int count, double *costs, pint_error *error) {
    pint_strings list;
    PINT_TRY(pint_parse_list(arena, "--cost", text, "1", &list, error));
    if (list.count > (size_t)count)
        return pint_bad_usage(error, "--cost lists %zu times for %d method(s); give one for each",
                              list.count, count);
    for (int l = 0; l < count; l++) {
        costs[l] = pint_method_cost(timing->methods[l]);
        if (text)
            PINT_TRY(pint_parse_real("--cost", pint_list_at(&list, l), &costs[l], error));
        if (costs[l] <= 0)
            return pint_bad_usage(error, "--cost is the time of one step, so it must be above 0");
    }
    return PINT_OK;
}

pint_status pint_parse_level_costs(const char *text, pint_report *report, double *factors,
                                   pint_error *error) {
    pint_strings list;
    PINT_TRY(pint_parse_list(&report->arena, "--level-cost", text, "1", &list, error));
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        PINT_TRY(pint_parse_real("--level-cost", pint_list_at(&list, l), &factors[l], error));
        if (!(factors[l] >= 1e-6 && factors[l] <= 1e6))
            return pint_bad_usage(error,
                                  "--level-cost multiplies a time, so it must be from 1e-6 to 1e6");
    }
    if (text)
        pint_put_text(&report->input, "level_cost", text);
    return PINT_OK;
}
