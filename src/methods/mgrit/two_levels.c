#include "methods/mgrit/blocks/job.h"
#include "methods/mgrit/count.h"
#include "methods/mgrit/mgrit.h"
#include "methods/mgrit/setup.h"

static const double BUDGET = 3e9;

static pint_status find_norm(pint_prediction *p, pint_hierarchy h, int64_t slices, pint_sweep sweep,
                             pint_peak *peak, pint_unstable *unstable) {
    pint_block_job job;
    h.steps[1] = slices;
    h.steps[0] = slices == PINT_STEPS_INFINITE ? slices : slices * h.factor[0];
    pint_block_job_begin(&job, &h, p->spectrum->blocks, sweep.ladder->paired);
    PINT_TRY(
        pint_block_job_add(&p->arena, &job, (pint_task){PINT_RICCATI_TASK, .power = 1}, p->error));
    job.analysis.names = (const char *[]){"exact_1"};
    sweep.analysis = &job.analysis;
    return pint_sweep_maximum(&sweep, peak, unstable, p->error);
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
    const pint_sweep sweep = pint_quiet_sweep(p, &ladder, NULL);
    PINT_TRY(find_norm(p, h, 1, sweep, &out->difference, NULL));
    PINT_TRY(find_norm(p, h, PINT_STEPS_INFINITE, sweep, &out->limit, NULL));
    PINT_TRY(find_norm(p, h, slices, pint_sweep_of(p, &ladder, NULL), &out->first, &out->unstable));
    pint_powers powers;
    pint_powers_begin(&powers, &sweep, &h, out->first.value, BUDGET);
    PINT_TRY(pint_powers_count(&powers, pint_modal_tolerance(p), &out->iterations, p->error));
    out->count_is_estimate = powers.sources >> PINT_BY_LANCZOS & 1;
    out->count = shown > 0 ? shown : (int)fmax(1, fmin(out->iterations, -shown));
    out->powers = PINT_NEW(&p->arena, double, out->count);
    /* The rows are bounds, so only proven norms and their products go there. */
    pint_powers_begin(&powers, &sweep, &h, out->first.value, BUDGET / out->count);
    powers.proven_only = true;
    for (int k = 1; out->powers && k <= out->count; k++) {
        if (k <= PINT_MOST_POWERS)
            PINT_TRY(pint_powers_find(&powers, k, p->error));
        out->powers[k - 1] = k <= PINT_MOST_POWERS ? powers.norm[k]
                                                   : out->powers[k - 1 - PINT_MOST_POWERS] *
                                                         powers.norm[PINT_MOST_POWERS];
    }
    return out->powers ? PINT_OK : pint_no_memory(p->error);
}
