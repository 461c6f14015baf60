#include "methods/mgrit/tune/context.h"

#include "scan/representatives.h"

pint_status pint_close_context(pint_context *s, pint_candidate *c, pint_status status) {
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
static pint_status open_ladder(pint_context *s, const pint_candidate *c, bool tableaux_only,
                               pint_error *error) {
    const pint_hierarchy *h = &c->hierarchy;
    const pint_method *methods[PINT_MAX_LEVELS] = {c->steppers->methods[0]};
    for (int l = 1; l < h->levels; l++) {
        methods[l] = c->steppers->methods[l];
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

static pint_status open_blocks(pint_context *s, const pint_space *space, const pint_candidate *c,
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
        const pint_sample_size sample =
            size == PINT_SMALL_SAMPLE ? PINT_SMALL_SAMPLE : PINT_LARGE_SAMPLE;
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
                                  size == PINT_SMALL_SAMPLE ? PINT_SMALL_SAMPLE_BLOCKS
                                                            : PINT_LARGE_SAMPLE_BLOCKS,
                                  &s->blocks, error));
    }
    s->view = pint_spectrum_of_blocks(&s->blocks);
    return PINT_OK;
}

pint_status pint_open_context(pint_context *s, const pint_space *space, const pint_candidate *c,
                              pint_sample_size size, bool as_blocks, pint_error *error) {
    as_blocks |= pint_has_blocks(space, c);
    s->range_factor = space->analysed->range_factor;
    s->scan.spectrum = &s->view;
    s->scan.ladder = &s->ladder;
    if (as_blocks)
        PINT_TRY(open_blocks(s, space, c, size, error));
    else
        s->view = size == PINT_ALL ? *space->analysed : space->samples[size];
    return open_ladder(s, c, as_blocks, error);
}
