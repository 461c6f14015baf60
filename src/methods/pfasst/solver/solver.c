/* `validate pfasst`: sweeps on all steps at once, and a sweep through them in turn. */
#include "core/names.h"
#include "methods/pfasst/solver/rule.h"
#include "validate/quadrature.h"
#include "validate/trial.h"
#include <pintbound/pfasst.h>

#include <string.h>

/* One way to sweep: node by node, or all at once where `whole` is set. */
typedef struct sweeper {
    pint_rule rule;
    pint_factor *at_node[PINT_MAX_STAGES], *whole;
} sweeper;

/* On level 0 the unknowns are u; below, corrections, driven by the restricted residual. */
typedef struct sdc_level {
    const pint_solver_grid *grid;
    pint_matrix parts[2]; /* of L: implicit, and explicit */
    sweeper *sweepers;    /* by sweep */
    pint_factor *mass;
    pint_timeline u, right; /* a point holds all the nodes of its step */
} sdc_level;

typedef struct pfasst_run {
    pint_sdc_setting setting;
    sdc_level level[PINT_SDC_LEVELS];
    pint_timeline solution;
    double complex *residual;
} pfasst_run;

static pint_status factorise_collocation(pint_trial *t, const sdc_level *level, sweeper *s) {
    const int count = s->rule.count;
    double complex p[PINT_MAX_STAGES * PINT_MAX_STAGES];
    double complex q[PINT_MAX_STAGES * PINT_MAX_STAGES];
    for (int k = 0; k < count * count; k++) {
        p[k] = k / count == k % count;
        q[k] = t->timing.dt * s->rule.q[k / count][k % count];
    }
    return pint_factorise(level->grid->system, count, p, q, &s->whole, t->error);
}

/* M(start − u + right) + dt·Q·Lu at every node of step i, where `before` holds the step before. */
static void find_residual(pint_trial *t, const pfasst_run *run, int l, int64_t i,
                          const double complex *before, const double complex *u) {
    const sdc_level *level = &run->level[l];
    const pint_system *system = level->grid->system;
    const pint_rule *rule = &level->sweepers->rule;
    const ptrdiff_t n = system->n;
    for (int m = 0; m < rule->count; m++) {
        pint_copy(system->n, before + (rule->count - 1) * n, t->spare);
        pint_add(system->n, -1, u + m * n, t->spare);
        if (l)
            pint_add(system->n, 1, pint_at(&level->right, i) + m * n, t->spare);
        pint_multiply(&system->mass, t->spare, run->residual + m * n);
    }
    for (int j = 0; j < rule->count; j++) {
        pint_multiply(&system->l, u + j * n, t->spare);
        for (int m = 0; m < rule->count; m++)
            pint_add(system->n, t->timing.dt * rule->q[m][j], t->spare, run->residual + m * n);
    }
}

/* Turns the residual into a correction. */
static void substitute(pint_trial *t, const sdc_level *level, const sweeper *s, double complex *x) {
    const int n = level->grid->system->n;
    if (s->whole)
        pint_solve(s->whole, x);
    for (ptrdiff_t j = 0; !s->whole && j < s->rule.count; j++) {
        pint_solve(s->at_node[j], x + j * n);
        for (int part = 0; part < 2 && level->parts[part].order; part++) {
            pint_multiply(&level->parts[part], x + j * n, t->spare);
            for (ptrdiff_t m = j + 1; m < s->rule.count; m++)
                pint_add(n,
                         t->timing.dt * (part ? s->rule.explicit_sweeper : s->rule.sweeper)[m][j],
                         t->spare, x + m * n);
        }
    }
}

/* Without a sweeper, only the last node is brought up to date. */
static void sweep(pint_trial *t, pfasst_run *run, int l, const sweeper *s, int64_t i) {
    const sdc_level *level = &run->level[l];
    const int end = s ? 0 : level->u.n - level->grid->system->n;
    find_residual(t, run, l, i, pint_at(&level->u, i - 1), pint_at(&level->u, i));
    if (s)
        substitute(t, level, s, run->residual);
    else
        pint_solve(level->mass, run->residual + end);
    pint_add(level->u.n - end, 1, run->residual + end, pint_at(&level->u, i) + end);
}

static void sweep_all_at_once(pint_trial *t, pfasst_run *run, int l, const sweeper *s) {
    pint_timeline *u = &run->level[l].u;
    pint_exchange(u, NULL);
    for (int64_t i = u->end - 1; i >= pint_max(u->first, 1); i--)
        sweep(t, run, l, s, i);
}

static void smooth(pint_trial *t, pfasst_run *run, int l) {
    for (int k = 0; k < run->setting.level[l].sweeps; k++)
        sweep_all_at_once(t, run, l, &run->level[l].sweepers[k]);
}

static void sweep_in_turn(pint_trial *t, pfasst_run *run, int l) {
    pint_timeline *u = &run->level[l].u;
    pint_receive_before(u, NULL);
    assert(run->level[l].sweepers);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        sweep(t, run, l, run->level[l].sweepers, i);
    pint_send_last(u, NULL);
    pint_timeline_settle(u);
}

static void go_down(pint_trial *t, pfasst_run *run, int l) {
    sdc_level *fine = &run->level[l];
    const sdc_level *coarse = fine + 1;
    const pint_rule *from = &fine->sweepers->rule;
    const pint_rule *to = &coarse->sweepers->rule;
    const int n[] = {fine->grid->system->n, coarse->grid->system->n};
    pint_exchange(&fine->u, NULL);
    for (int64_t i = pint_max(fine->u.first, 1); i < fine->u.end; i++) {
        find_residual(t, run, l, i, pint_at(&fine->u, i - 1), pint_at(&fine->u, i));
        memset(pint_at(&coarse->u, i), 0, (size_t)coarse->u.n * sizeof(double complex));
        memset(pint_at(&coarse->right, i), 0, (size_t)coarse->u.n * sizeof(double complex));
        for (ptrdiff_t j = 0; j < from->count; j++) {
            pint_solve(fine->mass, run->residual + j * n[0]);
            pint_restrict(fine->grid, n[0], run->residual + j * n[0], t->spare);
            for (ptrdiff_t m = 0; m < to->count; m++)
                pint_add(n[1], pint_cardinal(from->nodes, from->count, (int)j, to->nodes[m]),
                         t->spare, pint_at(&coarse->right, i) + m * n[1]);
        }
    }
}

static void go_up(pint_trial *t, const pfasst_run *run, int l) {
    const sdc_level *fine = &run->level[l];
    const sdc_level *coarse = fine + 1;
    const pint_rule *to = &fine->sweepers->rule;
    const pint_rule *from = &coarse->sweepers->rule;
    const int n[] = {fine->grid->system->n, coarse->grid->system->n};
    for (int64_t i = pint_max(fine->u.first, 1); i < fine->u.end; i++)
        for (ptrdiff_t j = 0; j < from->count; j++) {
            pint_prolong(fine->grid, n[0], pint_at(&coarse->u, i) + j * n[1], t->spare);
            for (ptrdiff_t m = 0; m < to->count; m++)
                pint_add(n[0], pint_cardinal(from->nodes, from->count, (int)j, to->nodes[m]),
                         t->spare, pint_at(&fine->u, i) + m * n[0]);
        }
}

static void correct_from_coarse(pint_trial *t, pfasst_run *run) {
    const int coarsest = run->setting.levels - 1;
    for (int l = 0; l < coarsest; l++) {
        if (l)
            smooth(t, run, l);
        go_down(t, run, l);
    }
    sweep_in_turn(t, run, coarsest);
    for (int l = coarsest - 1; l >= 0; l--) {
        go_up(t, run, l);
        if (l)
            smooth(t, run, l);
    }
}

static void iterate(pint_trial *t, pfasst_run *run) {
    const pint_sdc_setting *s = &run->setting;
    if (s->variant == PINT_GAUSS_SEIDEL) {
        sweep_in_turn(t, run, 0);
        return;
    }
    if (run->level->sweepers->rule.count > s->level->nodes)
        sweep_all_at_once(t, run, 0, NULL);
    if (s->levels > 1 && !s->exact)
        correct_from_coarse(t, run);
    smooth(t, run, 0);
    if (s->exact)
        correct_from_coarse(t, run);
}

static pint_status open_sweeper(pint_trial *t, const sdc_level *level, sweeper *s) {
    pint_system *system = level->grid->system;
    for (int m = 0; m < s->rule.count; m++) {
        pint_matrix shifted;
        PINT_TRY(pint_matrix_sum(&t->arena, 1, &system->mass, -t->timing.dt * s->rule.sweeper[m][m],
                                 level->parts, &shifted, t->error));
        PINT_TRY(pint_factorise_matrix(system, &shifted, &s->at_node[m], t->error));
    }
    return PINT_OK;
}

static pint_status open_level(pint_trial *t, pfasst_run *run, int l) {
    const pint_sdc_setting *s = &run->setting;
    sdc_level *level = &run->level[l];
    pint_system *system = t->grids[l].system;
    *level =
        (sdc_level){&t->grids[l], .sweepers = PINT_NEW(&t->arena, sweeper, s->level[l].sweeps)};
    if (!level->sweepers)
        return pint_no_memory(t->error);
    if (s->imex)
        level->parts[1] = system->explicit_part;
    PINT_TRY(
        pint_matrix_sum(&t->arena, 1, &system->l, -1, &level->parts[1], level->parts, t->error));
    for (int k = 0; k < s->level[l].sweeps; k++) {
        sweeper *own = &level->sweepers[k];
        if (k && (l || s->level->sweeper != PINT_MIN_SR_FLEX)) {
            *own = own[-1];
            continue;
        }
        PINT_TRY(pint_make_rule(s, l, k + 1, &own->rule, t->error));
        PINT_TRY(
            (s->exact && l + 1 == s->levels ? factorise_collocation : open_sweeper)(t, level, own));
    }
    const int width = level->sweepers->rule.count * system->n;
    PINT_TRY(pint_timeline_make(&t->arena, width, s->block_steps, 1, &level->u, t->error));
    PINT_TRY(
        pint_timeline_make(&t->arena, l ? width : 1, s->block_steps, 1, &level->right, t->error));
    return pint_factorise_pencil(system, 1, 0, &level->mass, t->error);
}

static pint_status set_up(pint_trial *t, const pint_pfasst_options *options, pfasst_run *run) {
    const pint_spectrum *problem = t->request->spectrum;
    int width = 0;
    PINT_TRY(pint_trial_begin(t, problem, PINT_STEPS_OF(*options), PINT_NO_METHOD, false));
    PINT_TRY(pint_sdc_parse(options, problem, t->request->run, t->report, &run->setting, t->error));
    PINT_TRY(pint_sdc_problem_of(&t->arena, &run->setting, &problem, t->error));
    PINT_TRY(pint_trial_open_grids(t, problem, run->setting.levels, options->coarsen_space));
    t->timing.steps = run->setting.block_steps;
    for (int l = 0; l < run->setting.levels; l++) {
        PINT_TRY(open_level(t, run, l));
        width = (int)pint_max(width, run->level[l].u.n);
    }
    run->residual = PINT_NEW(&t->arena, double complex, width);
    width = run->level->u.n;
    sweeper collocation = {.rule = run->level->sweepers->rule};
    PINT_TRY(factorise_collocation(t, run->level, &collocation));
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->solution, t->error));
    pint_fill_randomly(t, &run->level->u);
    double complex *current = run->solution.values;
    pint_random_vector(width, (int64_t)t->options->seed, 0, current);
    for (int64_t i = 0; i < run->solution.end; i++) {
        if (i > 0) {
            find_residual(t, run, 0, i, current, current);
            substitute(t, run->level, &collocation, run->residual);
            pint_add(width, 1, run->residual, current);
        }
        if (i >= run->solution.first)
            pint_copy(width, current, pint_at(&run->solution, i));
    }
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    pfasst_run run = {0};
    pint_history errors;
    PINT_TRY(pint_trial_predict(t, t->request->options));
    PINT_TRY(pint_history_make(t, &errors));
    PINT_TRY(pint_agree(set_up(t, t->request->options, &run), t->error));
    const double size = pint_distance(&t->system, &run.solution, NULL, 0, 1, false);
    for (;; iterate(t, &run)) {
        pint_history_add(&errors,
                         pint_distance(&t->system, &run.level->u, &run.solution, 1, 1, false), size,
                         (double)t->timing.steps);
        if (pint_is_finished(t, &errors))
            break;
    }
    pint_judge_rows(t, &errors, "norm");
    pint_put_number(&t->report->summary, "observed", pint_late_ratio(&errors));
    pint_put_outcome(t, &errors, size, &t->report->summary);
    pint_picture_rows(t->report, "iteration", "observed", PINT_OBSERVED);
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SEED_OPTION, PINT_LIMIT_OPTION, {0}};

static const pint_key keys[] = {PINT_TRIAL_KEYS, {0}};

const pint_command pint_pfasst_solver = {
    .name = "pfasst",
    .summary = "Run SDC or PFASST beside its bounds.",
    .example = "--model heat:n=31 --t-end 1 --steps 32",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {
        .shown = "iteration norm observed factor iterations observed_iterations holds standing"}};
