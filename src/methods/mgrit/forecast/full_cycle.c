#include "methods/mgrit/forecast/full_cycle.h"

#include "core/host.h"
#include "core/lapack.h"

#include <string.h>

static const pint_hierarchy *hierarchy_of(const pint_full_cycle *c) {
    return &c->settings->hierarchy;
}

static double *state(const pint_full_cycle *c, int l, double *all, int64_t i) {
    return all + (size_t)i * c->flow->length[l];
}

static double *point(const pint_full_cycle *c, int l, int64_t i) {
    return state(c, l, c->level[l].u, i / c->level[l].spacing);
}

static void add(const pint_full_cycle *c, int l, double weight, const double *x, double *y) {
    cblas_daxpy((int)c->flow->length[l], weight, x, 1, y, 1);
}

static double *copy(const pint_full_cycle *c, int l, const double *from, double *to) {
    return memcpy(to, from, c->flow->length[l] * sizeof *to);
}

/* Takes u so many steps to point i of the level, without the forcing that the level above sets. */
static pint_status step_to(pint_full_cycle *c, int l, int64_t i, int64_t stride, double *u) {
    const int64_t span = c->level[l].span;
    if (c->run)
        PINT_TRY(pint_report_progress(
            c->run, fmin(1, (double)(c->steps - c->pass_began) / (double)c->expected), c->error));
    c->steps++;
    return c->flow->step(c->flow->context, l, (i - stride) * span, i * span, u, c->error);
}

/* An F-sweep, which goes on into each C-point. The coarsest level is stepped through. */
static pint_status sweep(pint_full_cycle *c, int l) {
    const pint_hierarchy *h = hierarchy_of(c);
    pint_cycle_level *own = &c->level[l];
    const int64_t m = l + 1 < h->levels ? h->factor[l] : INT64_MAX;
    const int64_t last = l ? h->steps[l] : h->steps[1] * m;
    double *u = c->spare[0];
    const int64_t stride = l == 0 && c->flow->composes ? m : 1;
    for (int64_t i = stride; !own->fresh && i <= last; i += stride) {
        if ((i - stride) % m == 0)
            copy(c, l, point(c, l, i - stride), u);
        PINT_TRY(step_to(c, l, i, stride, u));
        if (l)
            add(c, l, 1, state(c, l, own->forcing, i), u);
        if (i % m == 0)
            copy(c, l, u, state(c, l, own->reached, i / m));
        else if (l)
            copy(c, l, u, point(c, l, i));
    }
    own->fresh = true;
    return PINT_OK;
}

static pint_status relax(pint_full_cycle *c, int l) {
    const pint_hierarchy *h = hierarchy_of(c);
    pint_cycle_level *own = &c->level[l];
    const double weight = h->relax[l].weight;
    for (int k = 0; k < h->relax[l].sweeps; k++) {
        PINT_TRY(sweep(c, l));
        for (int64_t j = 1; j <= h->steps[l + 1]; j++) {
            double *u = point(c, l, j * h->factor[l]);
            const double *reached = state(c, l, own->reached, j);
            for (size_t i = 0; i < c->flow->length[l]; i++)
                u[i] = weight == 1 ? reached[i] : u[i] + weight * (reached[i] - u[i]);
        }
        own->fresh = false;
    }
    return sweep(c, l);
}

static void inject(pint_full_cycle *c, int l) {
    const pint_hierarchy *h = hierarchy_of(c);
    for (int64_t j = 0; j <= h->steps[l + 1]; j++)
        pint_flow_restrict(c->flow, l, point(c, l, j * h->factor[l]), point(c, l + 1, j));
    c->level[l + 1].fresh = false;
}

/* The coarse forcing is what the fine level reaches, less what the coarse step reaches. */
static pint_status restrict_from(pint_full_cycle *c, int l) {
    inject(c, l);
    for (int64_t j = 1; j <= hierarchy_of(c)->steps[l + 1]; j++) {
        double *forcing = state(c, l + 1, c->level[l + 1].forcing, j);
        pint_flow_restrict(c->flow, l, state(c, l, c->level[l].reached, j), forcing);
        PINT_TRY(step_to(c, l + 1, j, 1, copy(c, l + 1, point(c, l + 1, j - 1), c->spare[0])));
        add(c, l + 1, -1, c->spare[0], forcing);
    }
    return PINT_OK;
}

/* By what the coarse level added to the restricted value. */
static void correct(pint_full_cycle *c, int l) {
    const pint_hierarchy *h = hierarchy_of(c);
    for (int64_t j = 1; j <= h->steps[l + 1]; j++) {
        double *fine = point(c, l, j * h->factor[l]);
        if (!(c->flow->transfers >> l & 1)) {
            copy(c, l, point(c, l + 1, j), fine);
            continue;
        }
        pint_flow_restrict(c->flow, l, fine, c->spare[0]);
        add(c, l + 1, -1, point(c, l + 1, j), c->spare[0]);
        pint_flow_prolong(c->flow, l, c->spare[0], c->spare[1]);
        add(c, l, -1, c->spare[1], fine);
    }
    c->level[l].fresh = false;
}

static pint_status visit(pint_full_cycle *c, int l, bool f_cycle);

static pint_status correct_from_below(pint_full_cycle *c, int l, bool f_cycle) {
    PINT_TRY(restrict_from(c, l));
    PINT_TRY(visit(c, l + 1, f_cycle));
    correct(c, l);
    return PINT_OK;
}

static pint_status visit(pint_full_cycle *c, int l, bool f_cycle) {
    if (l + 1 == hierarchy_of(c)->levels)
        return sweep(c, l);
    PINT_TRY(relax(c, l));
    PINT_TRY(correct_from_below(c, l, f_cycle));
    return f_cycle ? visit(c, l, false) : sweep(c, l);
}

pint_status pint_full_cycle_start(pint_full_cycle *c) {
    const pint_hierarchy *h = hierarchy_of(c);
    if (!c->settings->skip)
        return PINT_OK;
    for (int l = 0; l + 1 < h->levels; l++) {
        inject(c, l);
        if (c->flow->initial[l + 1] && c->settings->solver->start_drops_guess)
            copy(c, l + 1, c->flow->initial[l + 1], point(c, l + 1, 0));
    }
    PINT_TRY(sweep(c, h->levels - 1));
    for (int l = h->levels - 2; l >= 0; l--) {
        correct(c, l);
        if (l > 0)
            PINT_TRY(h->f_cycle || c->settings->solver->start_cycles ? visit(c, l, false)
                                                                     : sweep(c, l));
    }
    return PINT_OK;
}

const double *pint_residual_at(const pint_full_cycle *c, int64_t j) {
    add(c, 0, -1, pint_c_point(c, j), copy(c, 0, state(c, 0, c->level->reached, j), c->spare[0]));
    return c->spare[0];
}

double pint_full_cycle_norm(const pint_full_cycle *c, bool residual) {
    const pint_temporal_norm kind = c->settings->temporal_norm;
    double total = 0;
    for (int64_t j = 1; j <= hierarchy_of(c)->steps[1]; j++) {
        const double norm = pint_flow_norm(
            c->flow, residual ? pint_residual_at(c, j) : pint_c_point(c, j), c->spare[1]);
        if (kind == PINT_LARGEST_NORM)
            total = fmax(total, norm);
        else
            total = kind == PINT_SUM_NORM ? total + norm : hypot(total, norm);
    }
    return c->settings->scale * total;
}

pint_status pint_full_cycle_next(pint_full_cycle *c, bool first) {
    const bool f_cycle = hierarchy_of(c)->f_cycle;
    const bool after_cycle = c->settings->solver->after_cycle;
    c->pass_began = c->steps;
    if (after_cycle)
        PINT_TRY(relax(c, 0));
    if (after_cycle || !first)
        PINT_TRY(correct_from_below(c, 0, f_cycle));
    return after_cycle ? sweep(c, 0) : relax(c, 0);
}

double pint_full_cycle_bytes(const pint_flow *flow, const pint_hierarchy *h) {
    double numbers = 0;
    for (int l = 0; l < h->levels; l++) {
        const double reached = l + 1 < h->levels ? (double)h->steps[l + 1] + 1 : 0;
        numbers +=
            (double)flow->length[l] * (reached + (l ? 2 * ((double)h->steps[l] + 1) : reached));
    }
    return numbers * sizeof(double);
}

static double steps_of_visit(const pint_hierarchy *h, int l, bool f_cycle) {
    const double own = (double)h->steps[l];
    if (l + 1 == h->levels)
        return own;
    const double cycle = (h->relax[l].sweeps + 1) * own + (double)h->steps[l + 1] +
                         steps_of_visit(h, l + 1, f_cycle);
    if (l == 0)
        return cycle;
    return cycle + (f_cycle ? steps_of_visit(h, l, false) : own);
}

double pint_full_cycle_steps(const pint_hierarchy *h) { return steps_of_visit(h, 0, h->f_cycle); }

pint_status pint_full_cycle_open(pint_arena *arena, pint_full_cycle *c) {
    const pint_hierarchy *h = hierarchy_of(c);
    PINT_TRY(
        pint_require_memory(pint_full_cycle_bytes(c->flow, h), "the cycle at full size", c->error));
    size_t longest = 0;
    for (int64_t l = 0, span = 1; l < h->levels; span *= h->factor[l++]) {
        const size_t bytes = c->flow->length[l] * sizeof(double);
        const size_t points = (size_t)h->steps[l ? l : 1] + 1;
        c->level[l] = (pint_cycle_level){
            span,
            l ? 1 : h->factor[0],
            pint_alloc(arena, points, bytes),
            l ? pint_alloc(arena, points, bytes) : NULL,
            l + 1 < h->levels ? pint_alloc(arena, (size_t)h->steps[l + 1] + 1, bytes) : NULL,
            false};
        longest = c->flow->length[l] > longest ? c->flow->length[l] : longest;
    }
    c->spare[0] = PINT_NEW(arena, double, longest);
    c->spare[1] = PINT_NEW(arena, double, longest);
    if (arena->failed)
        return pint_no_memory(c->error);
    c->expected = (int64_t)pint_full_cycle_steps(h);
    copy(c, 0, c->flow->initial[0], pint_c_point(c, 0));
    return PINT_OK;
}
