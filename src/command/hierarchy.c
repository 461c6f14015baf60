#include "command/hierarchy.h"

#include "core/names.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <string.h>

static const char LONGEST_RELAXATION[] = "FCFCFCFCFCFCFCFCF";

pint_status pint_relaxation_parse(const char *text, int level, pint_relaxation *relax,
                                  pint_error *error) {
    const size_t length = strlen(text);
    if (length < 1 || length >= sizeof LONGEST_RELAXATION ||
        !pint_same_name(text, LONGEST_RELAXATION + sizeof LONGEST_RELAXATION - 1 - length))
        return pint_bad_usage(
            error,
            "--relax: '%.80s' is not one of F, FCF, FCFCF, ... with up to %d C-sweeps, or CF; did "
            "you mean '%s'?",
            text, PINT_MAX_SWEEPS,
            pint_nearest_name(text, (const char *[]){"FCF", "F", "FCFCF", "CF"}, 4));
    relax->sweeps = (int)length / 2;
    relax->starts_with_c = length % 2 == 0;
    if (relax->starts_with_c && level == 0)
        return pint_bad_usage(error, "--relax: %s is for levels from 1 on; write FCF,CF", text);
    return PINT_OK;
}

static pint_status parse_levels(pint_arena *arena, const char *text, int64_t *fewest, int64_t *most,
                                pint_error *error) {
    const char *dots = strstr(text, "..");
    const char *first = dots ? pint_printf(arena, "%.*s", (int)(dots - text), text) : text;
    if (!first)
        return pint_no_memory(error);
    PINT_TRY(pint_parse_count("--levels", first, 2, PINT_MAX_LEVELS, fewest, error));
    return pint_parse_count("--levels", dots ? dots + 2 : text, *fewest, PINT_MAX_LEVELS, most,
                            error);
}

pint_status pint_hierarchy_count_steps(pint_hierarchy *h, pint_error *error) {
    double product = 1;
    for (int l = 0; l + 1 < h->levels; l++) {
        h->steps[l + 1] = pint_is_endless(h) ? PINT_STEPS_INFINITE : h->steps[l] / h->factor[l];
        if (h->steps[l + 1] == 0)
            return pint_bad_usage(error,
                                  "level %d would have no step: level %d has %" PRId64
                                  " and is coarsened by %" PRId64
                                  "; use fewer --levels, smaller --coarsen or more --steps",
                                  l + 1, l, h->steps[l], h->factor[l]);
        product *= (double)h->factor[l];
        if (product > (double)PINT_MAX_COARSENING)
            return pint_bad_usage(error,
                                  "--coarsen: the factors down to level %d multiply to more than "
                                  "2^32; use fewer levels",
                                  l + 1);
    }
    return PINT_OK;
}

static void warn_of_unused(const pint_hierarchy_text *options, const pint_hierarchy *h,
                           const pint_strings lists[3], pint_report *report) {
    static const char *const names[] = {"--coarsen", "--relax", "--weight"};
    for (int i = 0; i < 3; i++)
        if (lists[i].count >= (size_t)h->levels)
            pint_warn(report, "%s lists %zu values, but %d levels use only the first %d", names[i],
                      lists[i].count, h->levels, h->levels - 1);
    int sweeps = 0;
    bool weighted = false;
    for (int l = 0; l + 1 < h->levels; l++) {
        sweeps += h->relax[l].sweeps;
        weighted |= h->relax[l].weight != 1;
    }
    if (options->weight && weighted && sweeps == 0)
        pint_warn(report, "--weight has no effect, as F-relaxation has no C-sweep");
}

pint_status pint_hierarchy_parse(const pint_hierarchy_text *options, int64_t steps,
                                 pint_report *report, pint_hierarchy *h, int *fewest,
                                 pint_error *error) {
    static const char *const cycles[] = {"V", "F"};
    pint_strings lists[3];
    PINT_TRY(pint_parse_list(&report->arena, "--coarsen", options->coarsen, "2", &lists[0], error));
    PINT_TRY(pint_parse_list(&report->arena, "--relax", options->relax, "FCF", &lists[1], error));
    PINT_TRY(pint_parse_list(&report->arena, "--weight", options->weight, "1", &lists[2], error));
    int64_t least = (int64_t)lists[0].count + 1;
    int64_t most = least;
    if (options->levels)
        PINT_TRY(parse_levels(&report->arena, options->levels, &least, &most, error));
    if (most > PINT_MAX_LEVELS)
        return pint_bad_usage(error, "--coarsen: there can be at most %d levels", PINT_MAX_LEVELS);
    int cycle = 0;
    if (options->cycle)
        PINT_TRY(pint_choose("--cycle", options->cycle, cycles, PINT_COUNT(cycles), &cycle, error));
    *h = (pint_hierarchy){.levels = (int)most, .f_cycle = cycle, .steps = {steps}};
    *fewest = (int)least;
    for (int l = 0; l + 1 < PINT_MAX_LEVELS; l++) {
        PINT_TRY(pint_parse_count("--coarsen", pint_list_at(&lists[0], l), 1, PINT_MAX_COARSENING,
                                  &h->factor[l], error));
        PINT_TRY(pint_relaxation_parse(pint_list_at(&lists[1], l), l, &h->relax[l], error));
        PINT_TRY(
            pint_parse_real("--weight", pint_list_at(&lists[2], l), &h->relax[l].weight, error));
        if (h->relax[l].weight <= 0 || h->relax[l].weight > 100)
            return pint_bad_usage(
                error,
                "--weight must be above 0 and at most 100; useful ones lie between 0.5 and 2");
    }
    warn_of_unused(options, h, lists, report);
    return pint_hierarchy_count_steps(h, error);
}

/* A list without the repeats at its end, unless they tell the number of levels. */
static const char *joined(pint_arena *arena, pint_digits *items, int count, bool whole) {
    while (!whole && count > 1 && strcmp(items[count - 1].text, items[count - 2].text) == 0)
        count--;
    const char *text = "";
    for (int l = 0; text && l < count; l++)
        text = pint_printf(arena, "%s%s%s", text, l ? "," : "", items[l].text);
    return text;
}

void pint_hierarchy_record(const pint_hierarchy *h, pint_record *record) {
    pint_digits factors[PINT_MAX_LEVELS];
    pint_digits relaxations[PINT_MAX_LEVELS] = {{""}};
    pint_digits weights[PINT_MAX_LEVELS];
    for (int l = 0; l + 1 < h->levels; l++) {
        factors[l] = pint_exact_text((double)h->factor[l]);
        weights[l] = pint_exact_text(h->relax[l].weight);
        memcpy(relaxations[l].text, LONGEST_RELAXATION + h->relax[l].starts_with_c,
               2 * (size_t)h->relax[l].sweeps + !h->relax[l].starts_with_c);
    }
    pint_put_count(record, "levels", h->levels);
    pint_put_text(record, "coarsen", joined(record->arena, factors, h->levels - 1, true));
    pint_put_text(record, "relax", joined(record->arena, relaxations, h->levels - 1, false));
    pint_put_text(record, "cycle", h->f_cycle ? "F" : "V");
    pint_put_text(record, "weight", joined(record->arena, weights, h->levels - 1, false));
}

double pint_finite_termination(const pint_hierarchy *h) {
    const int exact_sweeps = pint_is_weighted(&h->relax[0]) ? 0 : h->relax[0].sweeps;
    /* A correction makes one more point exact, unless it comes from a coarser grid. */
    const int gained = exact_sweeps + !pint_has_transfers(h);
    return pint_is_endless(h) || gained == 0 ? INFINITY
                                             : (double)pint_ceil_div(h->steps[1], gained);
}

double pint_common_weight(const pint_hierarchy *h) {
    double weight = 0;
    for (int l = 0; l + 1 < h->levels; l++)
        if (h->relax[l].sweeps)
            weight = weight == 0 || weight == h->relax[l].weight ? h->relax[l].weight : NAN;
    return weight == 0 ? 1 : weight;
}
