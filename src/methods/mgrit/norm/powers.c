#include "methods/mgrit/norm/powers.h"

#include "methods/mgrit/limits.h"

enum { SAMPLES_OF_A_REGION = 2000 };

typedef struct choice {
    pint_task task;
    double work;
} choice;

static choice choose(const pint_propagator *e, pint_norm_request request, int64_t blocks) {
    const pint_task test = {PINT_NORM_TASK, request.power, .gamma = request.guess};
    const pint_task lanczos = {PINT_LANCZOS_TASK, .power = request.power};
    const double proof = pint_work_of(e, test, blocks);
    const double estimate = request.proven_only ? INFINITY : pint_work_of(e, lanczos, blocks);
    return proof <= fmax(estimate, request.limit / 8) ? (choice){test, proof}
                                                      : (choice){lanczos, estimate};
}

static pint_status find_norm(pint_arena *arena, pint_propagator *e, pint_norm_request request,
                             pint_peak *norm, pint_norm_source *source, pint_error *error) {
    PINT_TRY(pint_prepare_work(arena, e, error));
    const bool listed = e->scan.spectrum->kind != PINT_REGION;
    const pint_task bound = {PINT_BOUND_TASK, .power = request.power};
    pint_subset open = pint_all_blocks(e);
    choice all = choose(e, request, listed ? open.count : SAMPLES_OF_A_REGION);
    pint_peak likeliest = {0};
    const bool prunes = listed && open.count > PINT_BATCH && all.work > PINT_NEGLIGIBLE_WORK;
    if (prunes || all.work > request.limit)
        PINT_TRY(pint_largest_figure(e, bound, open, norm, error));
    /* The norm of the block with the largest bound prunes the others. */
    const choice one = choose(e, request, 1);
    if (prunes && one.work <= request.limit / 2) {
        PINT_TRY(
            pint_largest_figure(e, one.task, (pint_subset){1, &norm->mode}, &likeliest, error));
        PINT_TRY(pint_prune(arena, e, request.power, likeliest.value * (1 - 1e-5), &open, error));
        all = choose(e, request, open.count);
        if (open.count == 1 && open.blocks[0] == likeliest.mode) /* its norm is known */
            open.count = 0;
    }
    *source = all.task.kind == PINT_NORM_TASK ? PINT_BY_TEST : PINT_BY_LANCZOS;
    if (all.work > request.limit) {
        *source = PINT_BY_BOUND;
        return PINT_OK;
    }
    *norm = likeliest;
    return open.count || !listed ? pint_largest_figure(e, all.task, open, norm, error) : PINT_OK;
}

pint_status pint_find_norm(pint_propagator e, pint_norm_request request, pint_peak *norm,
                           pint_norm_source *source, pint_error *error) {
    pint_arena scratch = {0};
    return pint_leave(&scratch, find_norm(&scratch, &e, request, norm, source, error));
}

/* With point 0, which a solver does not iterate on, E is nilpotent one step later. */
static double nilpotence(const pint_hierarchy *h) {
    pint_hierarchy longer = *h;
    longer.steps[1] += !pint_is_endless(h);
    return pint_finite_termination(&longer);
}

pint_status pint_find_powers(const pint_propagator *e, pint_norm_request request, double *norms,
                             unsigned *sources, pint_error *error) {
    const int last = request.power;
    norms[0] = 1;
    *sources = 0;
    for (int k = 2; k <= last; k++) {
        norms[k] = k >= nilpotence(e->hierarchy) ? 0 : INFINITY;
        for (int j = 1; j <= pint_min(k / 2, PINT_MOST_POWERS); j++)
            norms[k] = fmin(norms[k], norms[j] * norms[k - j]);
        /* A higher power takes no less work. */
        if (norms[k] == 0 || isinf(norms[1]) || *sources >> PINT_BY_BOUND & 1)
            continue;
        pint_peak norm = {.value = INFINITY};
        pint_norm_source source = PINT_BY_TEST;
        request.power = k;
        request.guess = norms[k];
        PINT_TRY(pint_find_norm(*e, request, &norm, &source, error));
        norms[k] = fmin(norms[k], norm.value);
        *sources |= 1U << source;
    }
    return PINT_OK;
}
