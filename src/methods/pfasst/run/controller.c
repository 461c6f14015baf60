#include "methods/pfasst/run/controller.h"

#include "core/host.h"

#include <string.h>

static const double MOST_VALUES = 1 << 29;

typedef struct controller {
    pint_prediction *p;
    pint_sdc_sweeper s;
    pint_sdc_control how;
    pint_log_forecast *o;
    pint_sdc_step *steps;
    int64_t first, count; /* the steps of the block that still run, and all */
    double *logged;       /* where the fine sweeps leave their largest residual; or NULL */
    double target;
} controller;

static pint_status residual_of(const controller *c, int64_t i, double *residual) {
    const pint_sdc_problem *problem = c->s.problem;
    double size = 1;
    PINT_TRY(pint_sdc_residual(&c->s, &c->steps[i], c->how.last_node ? c->s.nodes->count - 1 : 0,
                               residual));
    if (c->how.relative)
        PINT_TRY(problem->measure(problem->context, c->steps[i].level->left, &size));
    *residual = *residual / size < INFINITY ? *residual / size : INFINITY;
    return PINT_OK;
}

static void receive(const controller *c, int64_t i, int level) {
    if (i > c->first)
        memcpy(c->steps[i].level[level].left, c->steps[i - 1].level[level].end,
               c->s.problem->length[level] * sizeof(double));
}

/* A step sends what follows from the left value that it has before it receives. */
static void exchange(const controller *c, int level) {
    for (int64_t i = c->first; i < c->count; i++) {
        pint_sdc_find_end(&c->s, &c->steps[i], level);
        receive(c, i, level);
    }
}

static pint_status sweep(const controller *c, int64_t i, int level) {
    double residual = 0;
    PINT_TRY(pint_sdc_sweep(&c->s, &c->steps[i], level));
    if (level == 0 && c->logged) {
        PINT_TRY(residual_of(c, i, &residual));
        *c->logged = i == c->first ? residual : fmax(*c->logged, residual);
    }
    return PINT_OK;
}

static pint_status sweep_all_at_once(const controller *c, int level) {
    for (int k = 1; k <= c->s.setting->level[level].sweeps; k++) {
        exchange(c, level);
        for (int64_t i = c->first; i < c->count; i++) {
            c->steps[i].sweep = level ? c->steps[i].sweep : k;
            PINT_TRY(sweep(c, i, level));
        }
    }
    return PINT_OK;
}

static pint_status sweep_in_turn(const controller *c, int level) {
    for (int64_t i = c->first; i < c->count; i++) {
        receive(c, i, level);
        PINT_TRY(sweep(c, i, level));
        pint_sdc_find_end(&c->s, &c->steps[i], level);
    }
    return PINT_OK;
}

static pint_status on_each(const controller *c, int level,
                           pint_status (*work)(const pint_sdc_sweeper *, pint_sdc_step *, int)) {
    for (int64_t i = c->first; i < c->count; i++)
        PINT_TRY(work(&c->s, &c->steps[i], level));
    return PINT_OK;
}

/* `running` counts the steps before the last check. */
static pint_status iterate(const controller *c, int64_t running) {
    const int coarsest = c->s.setting->levels - 1;
    if (c->s.setting->variant == PINT_GAUSS_SEIDEL && running > 1)
        return sweep_in_turn(c, 0);
    for (int l = 0; l < coarsest; l++) {
        if (l)
            PINT_TRY(sweep_all_at_once(c, l));
        PINT_TRY(on_each(c, l, pint_sdc_restrict));
    }
    if (coarsest)
        PINT_TRY(sweep_in_turn(c, coarsest));
    for (int l = coarsest - 1; l >= 0; l--) {
        PINT_TRY(on_each(c, l, pint_sdc_correct));
        if (l)
            PINT_TRY(sweep_all_at_once(c, l));
    }
    return sweep_all_at_once(c, 0);
}

/* In round q the steps from q on sweep on the coarsest level, from the ends of the round before. */
static pint_status burn_in(controller *c) {
    const int coarsest = c->s.setting->levels - 1;
    for (int l = 0; l < coarsest; l++)
        PINT_TRY(on_each(c, l, pint_sdc_restrict));
    for (; c->first < c->count; c->first++) {
        PINT_TRY(on_each(c, coarsest, pint_sdc_sweep));
        exchange(c, coarsest);
    }
    c->first = 0;
    for (int l = coarsest - 1; l >= 0; l--)
        PINT_TRY(on_each(c, l, pint_sdc_correct));
    exchange(c, 0);
    return PINT_OK;
}

static pint_status start_block(controller *c, int64_t number, const double *left) {
    c->first = 0;
    c->count = pint_min(c->s.setting->block_steps, c->p->timing.steps - number);
    for (int64_t i = 0; i < c->count; i++) {
        c->steps[i].number = number + i;
        memcpy(c->steps[i].level->left, left, c->s.problem->length[0] * sizeof *left);
        PINT_TRY(pint_sdc_guess_nodes(&c->s, &c->steps[i], c->how.guess));
    }
    if (c->how.predictor == PINT_BURN_IN)
        PINT_TRY(burn_in(c));
    return c->how.predictor ? on_each(c, 0, pint_sdc_sweep) : PINT_OK;
}

/* *met gets the first step that is above the target. Only a row of the log needs all residuals. */
static pint_status check(controller *c, int k, bool is_row, int64_t *met, double *largest) {
    *largest = 0;
    *met = c->count;
    exchange(c, 0);
    for (int pass = 0; pass < 1 + (is_row && k == 0); pass++) {
        *met = c->count;
        for (int64_t i = c->first; i < c->count && (is_row || *met == c->count); i++) {
            double residual = 0;
            PINT_TRY(residual_of(c, i, &residual));
            *largest = fmax(*largest, residual);
            *met = residual <= c->target ? *met : pint_min(*met, i);
        }
        if (!(is_row && k == 0 && c->o->relative))
            break;
        c->target = c->o->tol * *largest;
    }
    return PINT_OK;
}

/* The first block goes on for as long as a log that it is compared with. */
static pint_status run_block(controller *c, int64_t number) {
    pint_log_forecast *o = c->o;
    int64_t counted = 0;
    for (int k = 0;; k++) {
        const int64_t running = c->count - c->first;
        const bool last = k + 1 >= o->most_lines;
        int64_t met = 0;
        double largest = 0;
        o->computed += number == 0;
        PINT_TRY(check(c, k, number == 0, &met, &largest));
        if (number == 0)
            o->residual[k] = largest;
        const bool lost = isinf(largest);
        if ((last || lost) && met < c->count && counted < c->count)
            o->missed = fmax(o->missed, largest);
        int64_t done = c->how.all_to_done && met < c->count ? 0 : met;
        done = last || lost ? c->count : done;
        for (; counted < done; counted++)
            o->step_iterations[number + counted] = lost ? o->most_lines - 1 : k;
        if (number == 0 && k + 1 < o->least_lines && !lost)
            done = c->how.all_to_done || last ? c->first : pint_min(done, c->count - 1);
        else if (counted == c->count)
            return PINT_OK;
        c->first = done;
        c->logged = number == 0 && o->least_lines ? &o->logged[k + 1] : NULL;
        PINT_TRY(pint_report_progress(&c->p->quiet, (double)(number + done) / (double)o->steps,
                                      c->p->error));
        PINT_TRY(iterate(c, running));
    }
}

static pint_status run_blocks(controller *c) {
    pint_log_forecast *o = c->o;
    const double *left = c->s.problem->initial;
    for (int64_t number = 0; number < o->steps && !isinf(o->missed); number += c->count) {
        PINT_TRY(start_block(c, number, left));
        PINT_TRY(run_block(c, number));
        pint_sdc_find_end(&c->s, &c->steps[c->count - 1], 0);
        left = c->steps[c->count - 1].level->end;
    }
    return PINT_OK;
}

pint_status pint_sdc_follow(pint_prediction *p, pint_sdc_sweeper sweeper, pint_sdc_control control,
                            pint_log_forecast *o) {
    const size_t length = pint_sdc_step_length(&sweeper);
    const size_t steps = (size_t)sweeper.setting->block_steps;
    if ((double)length * (double)steps > MOST_VALUES)
        return pint_bad_usage(p->error,
                              "a block of %zu steps would take more than 4 GiB; give "
                              "--block-steps, or a coarser mesh",
                              steps);
    controller c = {p,
                    sweeper,
                    control,
                    o,
                    PINT_NEW(&p->arena, pint_sdc_step, steps),
                    .target = o->fixed ? -1 : o->tol};
    double *room = PINT_NEW(&p->arena, double, length *steps);
    c.s.work = PINT_NEW(&p->arena, double,
                        sweeper.problem->length[0] * (size_t)(sweeper.nodes->count + 2));
    if (!c.steps || !room || !c.s.work)
        return pint_no_memory(p->error);
    for (size_t i = 0; i < steps; i++)
        c.steps[i] = pint_sdc_step_in(&c.s, room + i * length);
    o->floor = control.relative ? 0 : sweeper.problem->roundoff;
    o->steady = sweeper.problem->steady;
    const pint_status status = run_blocks(&c);
    if (status != PINT_FAILED || !o->rehearsed)
        return status;
    o->failure = pint_text(&p->arena, "%s", p->error->message);
    o->missed = INFINITY;
    if (c.steps->number == 0)
        o->residual[o->computed++] = INFINITY;
    return PINT_OK;
}
