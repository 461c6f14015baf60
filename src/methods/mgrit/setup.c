#include "methods/mgrit/setup.h"

#include "methods/mgrit/propagator/blocks.h"
#include "spectrum/projection.h"

enum { PROJECTED_ORDER = 40 };

pint_status pint_split_for(pint_prediction *p, pint_hierarchy *h, pint_split_request how) {
    how.levels = h->levels;
    how.factors = h->factor;
    if (p->spectrum->range_factor > 1 && !how.affordable)
        PINT_TRY(pint_affordable_order(h, &how.affordable, p->error));
    PINT_TRY(pint_split_problem(p, how));
    h->transfers = p->spectrum->blocks ? p->spectrum->blocks->transfers : 0;
    return PINT_OK;
}

pint_status pint_add_projection(pint_prediction *p, const pint_hierarchy *h,
                                const pint_ladder *ladder, pint_record *row) {
    if (!p->spectrum->matrix.order || p->spectrum->blocks || !(p->spectrum->range_factor > 1))
        return PINT_OK;
    int order = 0;
    pint_spectrum small;
    PINT_TRY(pint_affordable_order(h, &order, p->error));
    order = (int)pint_min(pint_min(order / 2, PROJECTED_ORDER), p->spectrum->matrix.order);
    pint_put_number(row, "projected", NAN);
    if (order < 1)
        return PINT_OK;
    PINT_TRY(pint_project(&p->arena, p->spectrum, p->timing.dt * ladder->rungs[h->levels - 1].scale,
                          order, &small, p->error));
    if (!small.matrix.order)
        return PINT_OK;
    pint_blocks blocks;
    pint_block_job job;
    pint_peak peak;
    PINT_TRY(pint_blocks_of_matrices(
        &p->arena, &small,
        (pint_splitting){h->levels, .most_order = PINT_MAX_BLOCK_ORDER, .dt = p->timing.dt,
                         .steps = pint_horizon(&p->timing) / p->timing.dt},
        &blocks, p->error));
    const pint_spectrum view = pint_spectrum_of_blocks(&blocks);
    pint_block_job_begin(&job, h, &blocks, false);
    job.per_octave = 0x1p12;
    PINT_TRY(
        pint_block_job_add(&p->arena, &job, (pint_task){PINT_NORM_TASK, .power = 1}, p->error));
    const pint_status status = pint_scan_maximum(
        &(pint_scan){&view, p->timing.dt, ladder, &job.analysis, .run = &p->quiet}, &peak, NULL,
        p->error);
    if (status != PINT_OK)
        return status == PINT_BAD_DATA ? PINT_OK : status;
    pint_put_number(row, "projected", peak.value);
    pint_note(p->report,
              "projected estimates exact from a projection on %d vectors, and shows how much the "
              "bound may give away. It is often too low; --whole gives the truth.",
              small.matrix.order);
    return PINT_OK;
}
