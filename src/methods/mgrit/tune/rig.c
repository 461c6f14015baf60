#include "methods/mgrit/tune/rig.h"

#include "sweep/representatives.h"

pint_status pint_close_rig(pint_rig *s, pint_candidate *c, pint_status status) {
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        pint_method_free(s->opened[l]);
    if (status == PINT_BAD_DATA || status == PINT_BAD_USAGE || status == PINT_FAILED) {
        c->estimate = c->iterations = c->time = INFINITY;
        status = PINT_OK;
    }
    return pint_leave(&s->arena, status);
}

/* A kernel on blocks needs only the tableaux, which spares the series of the stability functions.
 */
static pint_status open_ladder(pint_rig *s, const pint_candidate *c, bool tableaux_only,
                               pint_error *error) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_method *methods[PINT_MAX_LEVELS] = {c->lineup->methods[0]};
    for (int l = 1; l < h->levels; l++) {
        methods[l] = c->lineup->methods[l];
        if (!c->designed[l].stages)
            continue;
        pint_method *light = tableaux_only ? PINT_NEW(&s->arena, pint_method, 1) : NULL;
        if (light) {
            light->name = "the designed stepper";
            pint_sdirk_tableau(&c->designed[l], &light->tableau);
        } else {
            PINT_TRY(pint_method_open(pint_sdirk_name(&s->arena, &c->designed[l]), &s->opened[l],
                                      error));
        }
        methods[l] = light ? light : s->opened[l];
    }
    if (s->arena.failed)
        return pint_no_memory(error);
    PINT_TRY(pint_ladder_build(&s->arena, h->levels, methods[0] && !tableaux_only ? methods : NULL,
                               h->factor, &s->ladder, error));
    for (int l = 0; tableaux_only && methods[0] && l < h->levels; l++) {
        s->ladder.rungs[l].method = methods[l];
        s->ladder.split |= methods[l]->form == PINT_IMEX;
        s->ladder.paired = methods[0]->form == PINT_BDF2;
        s->ladder.given = false;
    }
    return PINT_OK;
}

/* Whether some of these blocks stand for all, and not samples of the modes. For a model with
 * advection they lead the search to faster settings. */
static bool is_thinned(const pint_blocks *blocks) {
    return !blocks->by_mode || (blocks->source->kind == PINT_MODEL && blocks->is_complex);
}

static pint_status open_blocks(pint_rig *s, const pint_space *space, const pint_candidate *c,
                               pint_sample_size size, pint_error *error) {
    const pint_spectrum *problem = space->problem;
    const pint_blocks *base = space->analysed->blocks;
    if (c->halvings && problem->kind == PINT_MODEL) {
        PINT_TRY(pint_blocks_of_aliases(&s->arena, problem, c->halvings, &s->whole, error));
    } else if (c->halvings) {
        PINT_TRY(pint_blocks_of_matrices(&s->arena, problem,
                                         (pint_splitting){c->hierarchy.levels, c->halvings,
                                                          PINT_MAX_BLOCK_ORDER, false, space->dt,
                                                          (double)c->hierarchy.steps[0]},
                                         &s->whole, error));
        s->range_factor = 1;
    } else {
        const pint_sample_size sample = size == PINT_ACTIVE ? PINT_ACTIVE : PINT_FEW;
        s->whole = base && (size == PINT_ALL || is_thinned(base))
                       ? *base
                       : pint_blocks_of_modes(&space->samples[sample]);
    }
    if (s->whole.count == 0)
        return PINT_BAD_DATA;
    for (int l = 1; space->doubling && l < c->hierarchy.levels; l++)
        s->whole.skipped[l] =
            (uint8_t)(s->whole.skipped[l - 1] + ilogb((double)c->hierarchy.factor[l - 1]) - 1);
    s->blocks = s->whole;
    if (size != PINT_ALL && (c->halvings || (base && is_thinned(base)))) {
        PINT_TRY(pint_thin_blocks(&s->arena, &s->whole,
                                  size == PINT_ACTIVE ? PINT_ACTIVE_BLOCKS : PINT_FEW_BLOCKS,
                                  &s->blocks, error));
        s->is_whole = s->blocks.count == s->whole.count;
    }
    s->view = pint_spectrum_of_blocks(&s->blocks);
    return PINT_OK;
}

pint_status pint_open_rig(pint_rig *s, const pint_space *space, const pint_candidate *c,
                          pint_sample_size size, bool as_blocks, pint_error *error) {
    as_blocks |= pint_has_blocks(space, c);
    s->range_factor = space->analysed->range_factor;
    s->sweep.spectrum = &s->view;
    s->sweep.ladder = &s->ladder;
    s->hasty = !as_blocks && size != PINT_ALL;
    s->is_whole =
        size == PINT_ALL || (size == PINT_FEW && !space->analysed->blocks && space->few_are_all);
    if (as_blocks)
        PINT_TRY(open_blocks(s, space, c, size, error));
    else
        s->view = size == PINT_ALL ? *space->analysed : space->samples[size];
    return open_ladder(s, c, as_blocks, error);
}

pint_status pint_follow_on_blocks(pint_rig *s, const pint_hierarchy *h, pint_task task,
                                  int64_t points, double *iterations, pint_error *error) {
    pint_block_job job;
    pint_peak peak;
    pint_block_job_begin(&job, h, &s->blocks, s->ladder.paired);
    PINT_TRY(pint_block_job_add(&s->arena, &job, task, error));
    job.analysis.enough = task.power + 1;
    job.analysis.workspace = pint_frame_workspace(600.0 * (double)points * s->blocks.order[0]);
    pint_sweep sweep = s->sweep;
    sweep.analysis = &job.analysis;
    PINT_TRY(pint_sweep_maximum(&sweep, &peak, NULL, error));
    *iterations = peak.value;
    return PINT_OK;
}
