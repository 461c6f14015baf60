/* `validate pfasst`: sweeps on all steps at once, and a sweep through them in turn. */
#include "core/names.h"
#include "methods/pfasst/solver/rule.h"
#include "validate/quadrature.h"
#include "validate/trial.h"
#include <pintbound/pfasst.h>

typedef struct sdc_level {
    pint_rule rule;
    pint_system *system;
    pint_factor *sweeper, *mass;
} sdc_level;

typedef struct pfasst_run {
    pint_sdc_setting setting;
    sdc_level level[2];
    pint_timeline u, solution; /* a point holds all the nodes of its step */
    pint_timeline coarse;      /* the corrections on that level */
    double complex *residual, *restricted;
} pfasst_run;

static pint_status factorise(const pint_trial *t, const sdc_level *level, pint_rule_matrix matrix,
                             pint_factor **factor) {
    const int count = level->rule.count;
    double complex p[PINT_MAX_STAGES * PINT_MAX_STAGES];
    double complex q[PINT_MAX_STAGES * PINT_MAX_STAGES];
    for (int k = 0; k < count * count; k++) {
        p[k] = k / count == k % count;
        q[k] = t->timing.dt * matrix[k / count][k % count];
    }
    return pint_factorise(level->system, count, p, q, factor, t->error);
}

/* M(start − u) + dt·Q·Lu at every node, where `before` holds the step before. */
static void find_residual(pint_trial *t, const pfasst_run *run, const double complex *before,
                          const double complex *u) {
    const ptrdiff_t n = t->system.n;
    const pint_rule *rule = &run->level[0].rule;
    for (int i = 0; i < rule->count; i++) {
        pint_copy(t->n, before + (rule->count - 1) * n, t->spare);
        pint_add(t->n, -1, u + i * n, t->spare);
        pint_multiply(&t->system.mass, t->spare, run->residual + i * n);
    }
    for (int j = 0; j < rule->count; j++) {
        pint_multiply(&t->system.l, u + j * n, t->spare);
        for (int i = 0; i < rule->count; i++)
            pint_add(t->n, t->timing.dt * rule->q[i][j], t->spare, run->residual + i * n);
    }
}

static void sweep(pint_trial *t, const pfasst_run *run, const pint_factor *factor,
                  const double complex *before, double complex *u) {
    find_residual(t, run, before, u);
    pint_solve(factor, run->residual);
    pint_add(run->u.n, 1, run->residual, u);
}

static void sweep_all_at_once(pint_trial *t, pfasst_run *run) {
    pint_timeline *u = &run->u;
    pint_exchange(u, NULL);
    for (int64_t i = u->end - 1; i >= pint_max(u->first, 1); i--)
        sweep(t, run, run->level[0].sweeper, pint_at(u, i - 1), pint_at(u, i));
}

static void sweep_in_turn(pint_trial *t, pfasst_run *run) {
    pint_timeline *u = &run->u;
    pint_receive_before(u, NULL);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        sweep(t, run, run->level[0].sweeper, pint_at(u, i - 1), pint_at(u, i));
    pint_send_last(u, NULL);
    pint_timeline_settle(u);
}

/* The coarse sweep starts from the end of the correction before, and is driven by the restricted
 * residual. */
static void find_correction(pint_trial *t, const pfasst_run *run, const double complex *before,
                            double complex *correction) {
    const pint_rule *fine = &run->level[0].rule;
    const sdc_level *coarse = &run->level[1];
    const ptrdiff_t n = coarse->system->n;
    for (int i = 0; i < coarse->rule.count; i++)
        pint_copy((int)n, before + (coarse->rule.count - 1) * n, run->restricted + i * n);
    for (int j = 0; j < fine->count; j++) {
        pint_solve(run->level[0].mass, run->residual + (ptrdiff_t)j * t->n);
        pint_restrict(t->grids, t->n, run->residual + (ptrdiff_t)j * t->n, t->spare);
        for (int i = 0; i < coarse->rule.count; i++)
            pint_add((int)n, pint_cardinal(fine->nodes, fine->count, j, coarse->rule.nodes[i]),
                     t->spare, run->restricted + i * n);
    }
    for (int i = 0; i < coarse->rule.count; i++)
        pint_multiply(&coarse->system->mass, run->restricted + i * n, correction + i * n);
    pint_solve(coarse->sweeper, correction);
}

static void correct_from_coarse(pint_trial *t, pfasst_run *run) {
    const pint_rule *fine = &run->level[0].rule;
    const pint_rule *coarse = &run->level[1].rule;
    pint_timeline *u = &run->u;
    pint_exchange(u, NULL);
    pint_receive_before(&run->coarse, NULL);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++) {
        find_residual(t, run, pint_at(u, i - 1), pint_at(u, i));
        find_correction(t, run, pint_at(&run->coarse, i - 1), pint_at(&run->coarse, i));
    }
    pint_send_last(&run->coarse, NULL);
    pint_timeline_settle(&run->coarse);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++)
        for (ptrdiff_t j = 0; j < coarse->count; j++) {
            pint_prolong(t->grids, t->n, pint_at(&run->coarse, i) + j * run->level[1].system->n,
                         t->spare);
            for (ptrdiff_t k = 0; k < fine->count; k++)
                pint_add(t->n, pint_cardinal(coarse->nodes, coarse->count, (int)j, fine->nodes[k]),
                         t->spare, pint_at(u, i) + k * t->n);
        }
}

static void iterate(pint_trial *t, pfasst_run *run) {
    const pint_sdc_setting *s = &run->setting;
    if (s->levels == 2 && !s->exact)
        correct_from_coarse(t, run);
    for (int k = 0; k < s->sweeps; k++)
        (s->variant == PINT_GAUSS_SEIDEL ? sweep_in_turn : sweep_all_at_once)(t, run);
    if (s->exact)
        correct_from_coarse(t, run);
}

static pint_status open_levels(pint_trial *t, const pint_pfasst_options *options, pfasst_run *run) {
    const pint_sdc_setting *s = &run->setting;
    PINT_TRY(pint_sdc_parse(options, t->report, &run->setting, t->error));
    PINT_TRY(pint_trial_open_grids(t, s->levels, options->coarsen_space));
    for (int l = 0; l < s->levels; l++) {
        sdc_level *level = &run->level[l];
        level->system = t->grids[l].system;
        PINT_TRY(pint_make_rule(s, s->nodes[l], &level->rule, t->error));
        PINT_TRY(factorise(t, level, l == 1 && s->exact ? level->rule.q : level->rule.sweeper,
                           &level->sweeper));
    }
    const int width = s->levels == 2 ? s->nodes[1] * t->grids[1].system->n : 1;
    run->restricted = PINT_NEW(&t->arena, double complex, width);
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->coarse, t->error));
    return pint_factorise_pencil(&t->system, 1, 0, &run->level[0].mass, t->error);
}

static pint_status set_up(pint_trial *t, const pint_pfasst_options *options, pfasst_run *run) {
    pint_factor *collocation = NULL;
    PINT_TRY(
        pint_trial_begin(t, t->request->spectrum, PINT_STEPS_OF(*options), PINT_NO_METHOD, false));
    PINT_TRY(open_levels(t, options, run));
    PINT_TRY(factorise(t, run->level, run->level[0].rule.q, &collocation));
    const int width = run->level[0].rule.count * t->system.n;
    run->residual = PINT_NEW(&t->arena, double complex, width);
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->u, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->solution, t->error));
    pint_fill_randomly(t, &run->u);
    double complex *current = run->solution.values;
    pint_random_vector(width, (int64_t)t->options->seed, 0, current);
    for (int64_t i = 0; i < run->solution.end; i++) {
        if (i > 0)
            sweep(t, run, collocation, current, current);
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
        pint_history_add(&errors, pint_distance(&t->system, &run.u, &run.solution, 1, 1, false),
                         size, (double)t->timing.steps);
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
    .summary = "Run SDC or two-level PFASST beside its bounds.",
    .example = "--model heat:n=31 --t-end 1 --steps 32",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = options,
    .options_size = sizeof(pint_solver_options),
    .solve = call,
    .keys = keys,
    .emphasis = {
        .shown = "iteration norm observed factor iterations observed_iterations holds standing"}};
