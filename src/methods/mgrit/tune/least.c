#include "methods/mgrit/tune/least.h"

#include "methods/mgrit/tune/context.h"

pint_status pint_open_prober(pint_arena *arena, const pint_space *space, pint_prober *prober,
                             pint_error *error) {
    *prober = (pint_prober){space, .room = pint_alloc_unset(arena, pint_frame_workspace(1))};
    return prober->room ? PINT_OK : pint_no_memory(error);
}

static bool is_rational(const pint_space *space, const pint_candidate *c) {
    for (int l = 0; l < c->hierarchy.levels; l++) {
        const pint_method *method = c->steppers->methods[l];
        if (!method || method->form != PINT_RUNGE_KUTTA || method->stability.exponential)
            return false;
    }
    return !pint_has_blocks(space, c) && !pint_is_designed(c);
}

/* The cycles for one vector of blocks of this order. */
static double work_in(const pint_windows *w, const pint_hierarchy *h, double order) {
    const double visits = h->f_cycle ? h->levels * (h->levels - 1) / 2.0 : h->levels - 1;
    const double per_point =
        (h->f_cycle ? 1.7 : 1) * (h->levels > 2 ? 1.5 : 1) * order * (12 + 3 * order);
    const int points = w->end[(w->most + 1) / 2];
    return (w->most + 4) * (60 * visits + per_point * points);
}

static void follow_modes(pint_prober *p, pint_mode_sample *sample, const pint_hierarchy *h,
                         pint_windows *w) {
    static PINT_WINDOW_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_window_kernel);
    const int groups = (int)pint_ceil_div(sample->modes->count, PINT_MAX_LANES);
    /* The slowest modes are mostly among those of middling size. */
    for (int k = 0; k < groups && w->least <= w->most; k++) {
        const int group = groups / 2 + (k % 2 ? -(k + 1) / 2 : k / 2);
        w->least = kernels[p->space->backend](sample, group * PINT_MAX_LANES, h, w);
        p->work += work_in(w, h, 1 + sample->are_complex);
    }
}

static pint_status try_modes(pint_prober *p, pint_mode_sample *sample, const pint_hierarchy *h,
                             pint_windows *w, jmp_buf *escape) {
    if (setjmp(*escape))
        return PINT_NO_MEMORY;
    follow_modes(p, sample, h, w);
    return PINT_OK;
}

static pint_status on_modes(pint_prober *p, const pint_candidate *c, pint_sample_size size,
                            pint_windows *w) {
    const pint_space *space = p->space;
    jmp_buf escape;
    pint_stack stacks[PINT_BLOCK_STACKS];
    for (int i = 0; i < PINT_BLOCK_STACKS; i++)
        stacks[i] = pint_stack_in((char *)p->room + (size_t)i * PINT_STACK_BYTES, PINT_STACK_BYTES,
                                  &escape);
    pint_mode_sample sample = {&space->samples[size],
                               space->dt,
                               space->tol / space->analysed->range_factor,
                               .are_complex = space->are_complex[size],
                               .methods = c->steppers->methods,
                               .stacks = stacks};
    pint_flush_tiny();
    const pint_status status = try_modes(p, &sample, &c->hierarchy, w, &escape);
    for (int i = 0; i < PINT_BLOCK_STACKS; i++)
        pint_stack_clear(&stacks[i]);
    return status;
}

/* A candidate that cannot be judged shows nothing. */
static pint_status on_blocks(pint_prober *p, pint_candidate c, pint_sample_size size,
                             pint_windows *w) {
    const pint_space *space = p->space;
    pint_context context = {
        .scan = {.dt = space->dt,
                 .run = &(pint_run){.threads = 1, .vectors = space->run->vectors}}};
    double least = w->least;
    pint_status status = pint_open_context(&context, space, &c, size, true, NULL);
    if (status == PINT_OK) {
        const pint_propagator e = pint_propagator_of(&context.scan, &c.hierarchy);
        const pint_task task = {PINT_WINDOW_TASK, w->most, space->tol / context.range_factor,
                                .points = w->end[w->most], .windows = w};
        pint_peak longest;
        status = pint_largest_figure(&e, task, pint_all_blocks(&e), &longest, NULL);
        least = status == PINT_OK ? longest.value : least;
        const double order = context.blocks.order[0] << context.ladder.paired;
        const double vectors = (double)context.blocks.count / PINT_MAX_LANES;
        p->work += (order <= 16 ? ceil(vectors) : vectors) *
                   (work_in(w, &c.hierarchy, order) + 30 * c.hierarchy.levels * pow(order, 3));
    }
    p->work += 5e4;
    w->least = (int)least;
    return pint_close_context(&context, &c, status);
}

pint_status pint_raise_least(pint_prober *p, const pint_candidate *c, pint_extension below,
                             pint_sample_size size, int width, int most, int *least) {
    if (*least > most)
        return PINT_OK;
    /* An enclosure stands in for the matrix only while the grid is not halved. */
    if (below.transfers && !c->halvings && p->space->analysed->range_factor > 1)
        return PINT_OK;
    pint_windows w;
    pint_plan_windows(&c->hierarchy, below, width, *least, most, &w);
    p->work += 60.0 * w.most * c->hierarchy.levels;
    if (w.most < w.least)
        return PINT_OK;
    PINT_TRY(is_rational(p->space, c) ? on_modes(p, c, size, &w) : on_blocks(p, *c, size, &w));
    *least = w.least;
    return PINT_OK;
}
