#include "methods/mgrit/forecast/settings.h"

#include "command/values.h"
#include "core/names.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <string.h>

static pint_status count_levels(pint_prediction *p, const char *title,
                                const pint_forecast_options *o, const char **text) {
    int64_t most = 30;
    pint_strings factors;
    if (o->levels)
        PINT_TRY(pint_parse_count("--levels", o->levels, 2, INT32_MAX, &most, p->error));
    PINT_TRY(pint_parse_list(&p->arena, "--coarsen", o->coarsen, "2", &factors, p->error));
    const int64_t least = o->min_coarse ? o->min_coarse : 2;
    int levels = 1;
    for (int64_t steps = pint_finest_steps(&p->timing); levels < pint_min(most, PINT_MAX_LEVELS);
         levels++) {
        int64_t factor = 0;
        PINT_TRY(pint_parse_count("--coarsen", pint_list_at(&factors, levels - 1), 1,
                                  PINT_MAX_COARSENING, &factor, p->error));
        steps /= factor;
        if (steps < least)
            break;
    }
    if (levels == 1)
        return pint_bad_usage(p->error,
                              "level 1 would have fewer than %" PRId64
                              " steps, so %s would only step through time; give more --steps, "
                              "or lower --min-coarse or --coarsen",
                              least, title);
    pint_put_count(&p->report->input, "min_coarse", (double)least);
    *text = pint_text(&p->arena, "%d", levels);
    return PINT_OK;
}

static pint_status check_hierarchy(const pint_prediction *p, const pint_run_settings *settings) {
    const pint_hierarchy *h = &settings->hierarchy;
    const char *title = settings->solver->program.title;
    if (pint_has_cf_relaxation(h))
        return pint_bad_usage(p->error, "--relax: %s has no CF; write FCF", title);
    if (settings->solver->one_weight && isnan(pint_common_weight(h)))
        return pint_bad_usage(p->error, "--weight: %s has one for all levels; give one", title);
    for (int l = 0; settings->solver->needs_f_points && l + 1 < h->levels; l++)
        if (h->factor[l] == 1 && h->relax[l].sweeps)
            return pint_bad_usage(p->error,
                                  "--coarsen: with a factor of 1 %s's C-sweep depends on the "
                                  "ranks; use --relax F on that level",
                                  title);
    return PINT_OK;
}

/* Records the choice; the first name is the default. */
static pint_status choose(pint_prediction *p, const char *key, const char *text, const char *names,
                          int *index) {
    const pint_strings list = pint_split(&p->arena, names, ' ');
    char *option = pint_printf(&p->arena, "--%s", key);
    if (!option || !list.count)
        return pint_no_memory(p->error);
    for (char *c = strchr(option, '_'); c; c = strchr(c, '_'))
        *c = '-';
    PINT_TRY(
        pint_choose(option, text ? text : list.items[0], list.items, list.count, index, p->error));
    pint_put_text(&p->report->input, key, list.items[*index]);
    return PINT_OK;
}

static pint_status read_choices(pint_prediction *p, const pint_forecast_options *o,
                                pint_run_settings *settings) {
    static const pint_temporal_norm norms[] = {PINT_ROOT_NORM, PINT_SUM_NORM, PINT_LARGEST_NORM};
    int index = 0;
    PINT_TRY(choose(p, "skip", o->skip, "on off", &index));
    settings->skip = index == 0;
    PINT_TRY(choose(p, "residual_form", o->residual_form, "step equation", &index));
    settings->equation = index == 1;
    PINT_TRY(choose(p, "temporal_norm", o->temporal_norm, "2 1 inf", &index));
    settings->temporal_norm = norms[index];
    PINT_TRY(choose(p, "spatial_norm", o->spatial_norm, "problem euclidean", &index));
    if (index == 1 && pint_is_second_order(p->spectrum))
        return pint_bad_usage(p->error, "--spatial-norm: a second-order problem is measured by its "
                                        "energy; give the first-order system to --matrix");
    settings->euclidean = index == 1 && p->spectrum->mass.order;
    if (settings->equation && !settings->solver->has_equation_form)
        return pint_bad_usage(
            p->error, "--residual-form equation is braid_SetResidual, which %s lacks; leave it out",
            settings->solver->program.title);
    if (p->spectrum->mass.order && !o->spatial_norm)
        pint_note(p->report, "Residuals are in the norm of the mass. If your solver takes the "
                             "plain norm of a vector, add --spatial-norm euclidean.");
    return pint_positive("--norm-scale", &settings->scale, 1, p->error);
}

pint_status pint_read_run_settings(pint_prediction *p, const pint_forecast_options *o,
                                   const pint_mgrit_solver *solver, pint_run_settings *settings) {
    *settings = (pint_run_settings){.solver = solver, .scale = o->norm_scale, .guess = o->guess};
    pint_hierarchy_text text = *PINT_HIERARCHY_OF(*o);
    int fewest = 0;
    if (solver->coarsens_itself)
        PINT_TRY(count_levels(p, solver->program.title, o, &text.levels));
    PINT_TRY(pint_hierarchy_parse(&text, pint_finest_steps(&p->timing), p->report,
                                  &settings->hierarchy, &fewest, p->error));
    if (fewest != settings->hierarchy.levels)
        return pint_bad_usage(
            p->error, "--levels: a forecast is of one run; for several use --vary 'levels=2 3 4'");
    PINT_TRY(read_choices(p, o, settings));
    pint_put_text(&p->report->input, "guess", o->guess ? o->guess : "zero");
    if (solver->start_drops_guess && settings->skip && o->guess &&
        !pint_same_name(o->guess, "zero")) {
        pint_warn(p->report,
                  "%s's nested iteration overwrites the guess, so --guess has no "
                  "effect; add --skip off",
                  solver->program.title);
        settings->guess = NULL;
    }
    pint_hierarchy_record(&settings->hierarchy, &p->report->summary);
    return check_hierarchy(p, settings);
}
