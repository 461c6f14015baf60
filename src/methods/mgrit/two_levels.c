#include "methods/mgrit/conclusion.h"
#include "methods/mgrit/limits.h"
#include "methods/mgrit/mgrit.h"
#include "methods/mgrit/norm/powers.h"
#include "methods/mgrit/propagator/blocks.h"
#include "methods/mgrit/setup.h"
#include "methods/mgrit/varying/trouble.h"

static pint_status find_norm(pint_prediction *p, pint_hierarchy h, int64_t slices, pint_scan scan,
                             pint_peak *peak, pint_unstable *unstable) {
    pint_block_job job;
    h.steps[1] = slices;
    h.steps[0] = slices == PINT_STEPS_INFINITE ? slices : slices * h.factor[0];
    pint_block_job_begin(&job, &h, p->spectrum->blocks, scan.ladder->paired);
    PINT_TRY(
        pint_block_job_add(&p->arena, &job, (pint_task){PINT_NORM_TASK, .power = 1}, p->error));
    job.analysis.names = (const char *[]){"exact_1"};
    scan.analysis = &job.analysis;
    return pint_scan_maximum(&scan, peak, unstable, p->error);
}

static pint_status find_constant_norms(pint_prediction *p, const pint_propagator *e,
                                       pint_two_levels *out) {
    const pint_hierarchy h = *e->hierarchy;
    PINT_TRY(find_norm(p, h, 1, e->scan, &out->difference, NULL));
    PINT_TRY(find_norm(p, h, PINT_STEPS_INFINITE, e->scan, &out->limit, NULL));
    return find_norm(p, h, h.steps[1], pint_scan_of(p, e->scan.ladder, NULL), &out->first,
                     &out->unstable);
}

/* The run has no endless form, so its own norm is the linear factor. */
static pint_status find_varying_norm(pint_prediction *p, const pint_propagator *e,
                                     pint_two_levels *out) {
    if (p->spectrum->blocks->transfers)
        return pint_bad_usage(p->error, "where the steps change, Parareal is modelled on one grid; "
                                        "`pintbound mgrit` takes coarser ones");
    pint_propagator each = *e;
    each.scan.run = &p->run;
    PINT_TRY(pint_largest_figure(&each, (pint_task){PINT_NORM_TASK, .power = 1}, pint_all_blocks(e),
                                 &out->first, p->error));
    out->limit = out->first;
    out->difference.value = PINT_NO_FIGURE;
    return pint_find_trouble(p, *e, &out->first, false);
}

pint_status pint_two_levels_on_blocks(pint_prediction *p, int64_t per_slice, int64_t slices,
                                      const char *coarsen_space, int shown, pint_two_levels *out) {
    pint_hierarchy h = {.levels = 2,
                        .steps = {pint_finest_steps(&p->timing), slices},
                        .factor = {per_slice},
                        .relax = {{.weight = 1}}};
    PINT_TRY(pint_split_for(p, &h, (pint_split_request){.coarsen_space = coarsen_space}));
    if (!p->spectrum->blocks)
        return PINT_OK;
    h.transfers = 0;
    pint_ladder ladder;
    PINT_TRY(pint_make_ladder(p, 2, h.factor, &ladder));
    const pint_scan scan = pint_quiet_scan(p, &ladder, NULL);
    const pint_propagator e = pint_propagator_of(&scan, &h);
    PINT_TRY((p->spectrum->schedule ? find_varying_norm : find_constant_norms)(p, &e, out));
    pint_count count;
    PINT_TRY(pint_count_iterations(e,
                                   (pint_count_request){pint_modal_tolerance(p), &out->first,
                                                        .limit = pint_count_limit(p->spectrum),
                                                        pint_count_limit(p->spectrum)},
                                   &count, p->error));
    pint_take_count(count, &out->counted);
    out->count = shown > 0 ? shown : (int)fmax(1, fmin(count.iterations, -shown));
    double *norms = PINT_NEW(&p->arena, double, out->count + 1);
    if (!norms)
        return pint_no_memory(p->error);
    out->powers = norms + 1;
    norms[1] = out->first.value;
    /* The rows are bounds, so only proven norms and their products go there. */
    const pint_norm_request rows = {out->count, .limit = PINT_COUNT_LIMIT / out->count,
                                    .proven_only = true};
    unsigned sources = 0;
    PINT_TRY(pint_find_powers(&e, rows, norms, &sources, p->error));
    out->loose = sources >> PINT_BY_BOUND & 1;
    return PINT_OK;
}
