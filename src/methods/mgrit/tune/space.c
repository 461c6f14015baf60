#include "methods/mgrit/tune/space.h"

#include "command/split.h"
#include "command/values.h"
#include "core/names.h"
#include "scan/representatives.h"
#include "spectrum/tiers.h"

#include <string.h>

enum {
    SMALL_SAMPLE_MODES = 24,
    LARGE_SAMPLE_MODES = 128,
    WHOLE_ORDER = 64,
    DEEPEST_SEARCHED = 20,
    MOST_DOUBLINGS = 14
};

/* The name of a family stands for backward Euler too. */
static pint_status open_coarse_methods(pint_prediction *p, const pint_tune_options *o,
                                       pint_space *space) {
    if (!p->timing.methods[0])
        return pint_bad_usage(p->error,
                              "the steps of every level are given; leave out --coarse-methods");
    PINT_TRY(pint_limit_methods(&p->timing, 1, "only the fine method beside --coarse-methods",
                                p->error));
    const pint_strings names = pint_split(&p->arena, o->coarse_methods, ',');
    const char *named = "";
    for (size_t i = 0; i < names.count; i++) {
        const char *name = pint_skip_blanks(names.items[i]);
        const bool all = pint_same_name(name, "design");
        const bool family[] = {all || pint_same_name(name, "sdirk"),
                               all || pint_same_name(name, "stencil"),
                               all || pint_same_name(name, "polynomial")};
        space->all_families |= all;
        space->designs |= family[0];
        space->stencils |= family[1];
        space->polynomials |= family[2];
        named = pint_text(&p->arena, "%s%s%s", named, i ? "," : "",
                          family[0] || family[1] || family[2] ? "backward-euler" : name);
    }
    space->coarse =
        (pint_timing){.steps = 2, .dt = 1, .tol = p->timing.tol, .method = named, .run = &p->run};
    pint_report *discarded = pint_report_new("");
    const pint_status status =
        discarded ? pint_timing_open(&space->coarse, NULL, PINT_ALLOW_FORMS, discarded, p->error)
                  : pint_no_memory(p->error);
    pint_add_remarks(p->report, discarded ? &discarded->warnings : NULL, NULL);
    pint_report_free(discarded);
    PINT_TRY(status);
    for (size_t i = 0; i < space->coarse.method_count; i++)
        PINT_TRY(pint_check_form(&p->timing, space->coarse.methods[i], p->spectrum, p->error));
    return PINT_OK;
}

static pint_status read_stepper_choices(pint_prediction *p, const pint_tune_options *o,
                                        pint_space *space) {
    const int own = p->timing.methods[0] ? (int)p->timing.method_count : space->most_levels;
    if (o->coarse_methods)
        PINT_TRY(open_coarse_methods(p, o, space));
    pint_timing all = p->timing; /* in the order of --cost */
    const int count = 1 + (int)pint_min((int64_t)space->coarse.method_count, PINT_MAX_LIST - own);
    for (int i = 1; i < count; i++)
        all.methods[own + i - 1] = space->coarse.methods[i - 1];
    double costs[PINT_MAX_LIST];
    double message = o->message_cost;
    PINT_TRY(pint_parse_costs(&all, o->cost, &p->arena, own + count - 1, costs, p->error));
    PINT_TRY(pint_parse_level_costs(o->level_cost, p->report, space->level_cost, p->error));
    PINT_TRY(pint_positive("--message-cost", &message, 0.1 * costs[0], p->error));
    pint_steppers *stepper_choices = PINT_NEW(&p->arena, pint_steppers, count);
    const char *given = pint_report_text(p->report, PINT_INPUT, "method");
    if (!stepper_choices || p->report->arena.failed)
        return pint_no_memory(p->error);
    space->stepper_choices = stepper_choices;
    for (int i = 0; i < count; i++) {
        if (i && strcmp(all.methods[own + i - 1]->name, given) == 0 &&
            costs[own + i - 1] == costs[0])
            continue;
        pint_steppers *steppers = &stepper_choices[space->stepper_choice_count++];
        *steppers = (pint_steppers){
            .machine = {.processors = o->processors, .message = message},
            .text =
                i ? pint_printf(&p->arena, "%s,%s", given, all.methods[own + i - 1]->name) : given};
        for (int l = 0; l < PINT_MAX_LEVELS; l++) {
            const int index = i && l ? own + i - 1 : (int)pint_min(l, own - 1);
            steppers->methods[l] = all.methods[index];
            steppers->machine.step[l] = costs[index] * space->level_cost[l];
        }
    }
    pint_put_count(&p->report->input, "processors", (double)o->processors);
    pint_put_number(&p->report->input, "message_cost", message);
    return PINT_OK;
}

static int entries_in(const char *list) {
    int count = list != NULL;
    for (; list && *list; list++)
        count += *list == ',';
    return count;
}

static pint_status read_hierarchy(pint_prediction *p, const pint_tune_options *o,
                                  pint_space *space) {
    const pint_spectrum *s = p->spectrum;
    const int listed = 1 + (int)pint_max(pint_max(1, entries_in(o->coarsen)),
                                         pint_max(entries_in(o->relax), entries_in(o->weight)));
    const pint_hierarchy_text fixed = {o->coarsen,
                                       o->levels ? o->levels : pint_text(&p->arena, "%d", listed),
                                       o->relax, o->weight, o->cycle};
    PINT_TRY(pint_hierarchy_parse(&fixed, pint_finest_steps(&p->timing), p->report, &space->fixed,
                                  &space->fewest_levels, p->error));
    const int deepest = o->coarsen ? PINT_MAX_LEVELS : DEEPEST_SEARCHED;
    space->most_levels = o->levels ? space->fixed.levels : (int)pint_max(listed, deepest);
    if (!pint_holds_steps(s))
        return PINT_OK;
    space->doubling =
        s->source.step && !o->coarsen && s->given.function_count <= 2 && !s->given.transfer_count;
    if (space->doubling) {
        space->most_levels = (int)pint_min(space->most_levels, MOST_DOUBLINGS + 1);
        return PINT_OK;
    }
    if (!o->coarsen)
        return pint_bad_usage(
            p->error,
            "the given steps are for certain coarsening factors; name them with --coarsen");
    int given = s->given.step_count ? s->given.step_count : s->levels;
    if (s->source.step)
        given = (int)pint_max(s->given.function_count, o->levels ? space->most_levels : listed);
    space->most_levels = (int)pint_max(space->fewest_levels, pint_min(space->most_levels, given));
    space->fewest_levels = o->levels ? space->fewest_levels : 2;
    pint_ladder ladder;
    return pint_make_ladder(p, space->most_levels, space->fixed.factor, &ladder);
}

/* The grid is halved for each candidate apart, so here only the methods and the matrices ask for
 * blocks. */
static pint_status split(pint_prediction *p, const pint_tune_options *o, pint_space *space) {
    space->free_halvings = o->coarsen_space && pint_same_name(o->coarsen_space, "auto");
    PINT_TRY(pint_parse_halvings(&p->arena, p->spectrum,
                                 space->free_halvings ? "2" : o->coarsen_space, PINT_MAX_LEVELS,
                                 &space->halvings, p->error));
    if (o->coarsen_space)
        pint_put_text(&p->report->input, "coarsen_space", o->coarsen_space);
    const pint_run_request run = {o->initial, o->forcing, o->guess, .steps = p->timing.steps};
    pint_split_request how = {space->most_levels, .affordable = WHOLE_ORDER,
                              .always = pint_holds_steps(p->spectrum),
                              .factors = space->fixed.factor, .run = o->solver ? &run : NULL};
    int64_t twos[MOST_DOUBLINGS];
    how.searches = true;
    /* Only blocks have the equation form. An enclosure has it on its samples. */
    how.always |=
        space->equation && p->spectrum->range_factor <= 1 && p->spectrum->kind != PINT_REGION;
    if (pint_changes(p->spectrum)) {
        if (space->designs || space->stencils || space->polynomials || space->exhaustive ||
            space->free_halvings)
            return pint_bad_usage(p->error, "--coarse-methods design, --search exhaustive and "
                                            "--coarsen-space auto are for a linear problem with "
                                            "equal steps and a constant L");
        how.coarsen_space = o->coarsen_space;
    }
    if (space->doubling) {
        how.factors = twos;
        for (how.levels = 1; how.levels <= MOST_DOUBLINGS && p->timing.steps >> how.levels;
             how.levels++)
            twos[how.levels - 1] = 2;
        space->longest_span = INT64_C(1) << (how.levels - 1);
        pint_note(
            p->report,
            "With --step the coarsening factors tried are powers of two; --coarsen tries others.");
    }
    for (size_t i = 0; i < space->coarse.method_count; i++)
        how.more_forms |= 1U << space->coarse.methods[i]->form;
    PINT_TRY(pint_split_problem(p, how));
    space->analysed = p->spectrum;
    const pint_scan scan = {space->problem, p->timing.dt, NULL, NULL, .run = &p->quiet};
    if (pint_holds_steps(space->problem) || pint_changes(space->problem))
        return PINT_OK;
    for (int size = PINT_SMALL_SAMPLE; size < PINT_ALL; size++) {
        pint_spectrum *sample = &space->samples[size];
        PINT_TRY(pint_pick_representatives(
            &p->arena, &scan, size == PINT_SMALL_SAMPLE ? SMALL_SAMPLE_MODES : LARGE_SAMPLE_MODES,
            sample, p->error));
        for (int64_t i = 0; i < sample->count; i++)
            space->are_complex[size] |= sample->im[i] != 0;
    }
    return PINT_OK;
}

/* The correction then has a kernel, on which the propagator is the identity. */
static bool leaves_an_error(const pint_space *space) {
    const pint_blocks *blocks = space->analysed->blocks;
    const bool shrinks = (space->halvings & 1 && !space->free_halvings) ||
                         (blocks && blocks->transfers & 1 && blocks->order[1] < blocks->order[0]);
    return shrinks && space->fixed_relaxation && space->fixed.relax[0].sweeps == 0;
}

pint_status pint_read_space(pint_prediction *p, const pint_mgrit_solver *solver,
                            const pint_tune_options *o, pint_space *space) {
    static const char *const searches[] = {"pruned", "exhaustive"};
    int search = 0;
    if (o->search)
        PINT_TRY(
            pint_choose("--search", o->search, searches, PINT_COUNT(searches), &search, p->error));
    *space =
        (pint_space){.fixed_factors = o->coarsen,
                     .fixed_relaxation = o->relax,
                     .fixed_weights = o->weight,
                     .fixed_cycle = o->cycle,
                     .solver = solver,
                     .equation = o->residual_form && pint_same_name(o->residual_form, "equation"),
                     .exhaustive = search,
                     .tol = p->timing.tol,
                     .dt = p->timing.dt,
                     .run = &p->quiet,
                     .problem = p->spectrum};
    if (space->equation && space->exhaustive)
        return pint_bad_usage(p->error, "the bounds of --search exhaustive do not hold with "
                                        "--residual-form equation; leave one out");
    PINT_TRY(pint_backend_choose(p->run.vectors, &space->backend, p->error));
    PINT_TRY(read_hierarchy(p, o, space));
    if (o->processors < 1 || o->processors > INT32_MAX)
        return pint_bad_usage(p->error,
                              "give --processors, the number in the time direction, from 1 to %d",
                              INT32_MAX);
    PINT_TRY(read_stepper_choices(p, o, space));
    if (o->steppers && !space->stencils && !space->polynomials)
        return pint_bad_usage(p->error, "--steppers goes with --coarse-methods stencil, polynomial "
                                        "or design");
    if (o->steppers && strchr(o->steppers, ','))
        return pint_bad_usage(p->error, "--steppers: a comma would part the names in --method; "
                                        "leave it out");
    PINT_TRY(split(p, o, space));
    if (leaves_an_error(space))
        return pint_bad_usage(p->error,
                              "with --relax F on the finest level, MGRIT never removes the error "
                              "that a coarser grid cannot hold; give --relax FCF, or see the "
                              "parareal command, whose correction keeps the fine step");
    return PINT_OK;
}
