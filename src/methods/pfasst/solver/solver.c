/* `validate pfasst`: a fine sweep on all steps at once, then a coarse collocation solve in turn. */
#include "core/names.h"
#include "validate/quadrature.h"
#include "validate/trial.h"
#include <pintbound/pfasst.h>

typedef double node_matrix[PINT_MAX_STAGES][PINT_MAX_STAGES];

typedef struct collocation {
    int fine, coarse;
    node_matrix q_fine, q_coarse, q_euler, restriction, prolongation;
} collocation;

typedef struct pfasst_run {
    collocation nodes;
    pint_factor *fine, *euler, *coarse;
    pint_timeline u, solution; /* a point holds all the nodes of its step */
    double complex *residual, *restricted;
} pfasst_run;

static pint_status build_collocation(pint_trial *t, collocation *c) {
    const pint_strings counts =
        pint_split(&t->arena, pint_report_text(t->report, PINT_INPUT, "nodes"), ',');
    const bool lobatto =
        pint_same_name(pint_report_text(t->report, PINT_INPUT, "quadrature"), "lobatto");
    double nodes[2][PINT_MAX_STAGES];
    int64_t count[2] = {0};
    if (counts.count != 2)
        return pint_no_memory(t->error);
    for (int l = 0; l < 2; l++) {
        PINT_TRY(pint_parse_count("--nodes", pint_skip_blanks(counts.items[l]), 1, PINT_MAX_STAGES,
                                  &count[l], t->error));
        PINT_TRY(pint_solver_nodes(lobatto, (int)count[l], nodes[l], t->error));
    }
    *c = (collocation){.fine = (int)count[0], .coarse = (int)count[1]};
    for (int i = 0; i < c->fine; i++)
        for (int j = 0; j < c->fine; j++) {
            c->q_fine[i][j] = pint_cardinal_integral(nodes[0], c->fine, j, 0, nodes[0][i]);
            if (j <= i)
                c->q_euler[i][j] = nodes[0][j] - (j ? nodes[0][j - 1] : 0);
            if (i < c->coarse)
                c->restriction[i][j] = pint_cardinal(nodes[0], c->fine, j, nodes[1][i]);
            if (j < c->coarse)
                c->prolongation[i][j] = pint_cardinal(nodes[1], c->coarse, j, nodes[0][i]);
            if (i < c->coarse && j < c->coarse)
                c->q_coarse[i][j] = pint_cardinal_integral(nodes[1], c->coarse, j, 0, nodes[1][i]);
        }
    return PINT_OK;
}

static pint_status factorise(pint_trial *t, int count, node_matrix matrix, pint_factor **factor) {
    double complex p[PINT_MAX_STAGES * PINT_MAX_STAGES];
    double complex q[PINT_MAX_STAGES * PINT_MAX_STAGES];
    for (int k = 0; k < count * count; k++) {
        p[k] = k / count == k % count;
        q[k] = t->timing.dt * matrix[k / count][k % count];
    }
    return pint_factorise(&t->system, count, p, q, factor, t->error);
}

/* M(start − u) + dt·Q·Lu at every node, where `before` holds the step before. */
static void find_residual(pint_trial *t, const pfasst_run *run, const double complex *before,
                          const double complex *u) {
    const int n = t->system.n;
    const int m = run->nodes.fine;
    for (int i = 0; i < m; i++) {
        pint_copy(n, before + (m - 1) * n, t->spare);
        pint_add(n, -1, u + i * n, t->spare);
        pint_multiply(&t->system.mass, t->spare, run->residual + i * n);
    }
    for (int j = 0; j < m; j++) {
        pint_multiply(&t->system.l, u + j * n, t->spare);
        for (int i = 0; i < m; i++)
            pint_add(n, t->timing.dt * run->nodes.q_fine[i][j], t->spare, run->residual + i * n);
    }
}

static void sweep(pint_trial *t, const pfasst_run *run, const pint_factor *factor,
                  const double complex *before, double complex *u) {
    find_residual(t, run, before, u);
    pint_solve(factor, run->residual);
    pint_add(run->u.n, 1, run->residual, u);
}

static void iterate(pint_trial *t, pfasst_run *run) {
    const int n = t->system.n;
    const collocation *c = &run->nodes;
    pint_timeline *u = &run->u;
    pint_exchange(u, NULL);
    for (int64_t i = u->end - 1; i >= pint_max(u->first, 1); i--)
        sweep(t, run, run->euler, pint_at(u, i - 1), pint_at(u, i));
    pint_receive_before(u, NULL);
    for (int64_t i = pint_max(u->first, 1); i < u->end; i++) {
        find_residual(t, run, pint_at(u, i - 1), pint_at(u, i));
        for (int k = 0; k < c->coarse * n; k++)
            run->restricted[k] = 0;
        for (int k = 0; k < c->coarse * c->fine; k++)
            pint_add(n, c->restriction[k / c->fine][k % c->fine], run->residual + k % c->fine * n,
                     run->restricted + k / c->fine * n);
        pint_solve(run->coarse, run->restricted);
        for (int k = 0; k < c->coarse * c->fine; k++)
            pint_add(n, c->prolongation[k % c->fine][k / c->fine],
                     run->restricted + k / c->fine * n, pint_at(u, i) + k % c->fine * n);
    }
    pint_send_last(u, NULL);
    pint_timeline_settle(u);
}

static pint_status set_up(pint_trial *t, const pint_pfasst_options *options, pfasst_run *run) {
    PINT_TRY(
        pint_trial_begin(t, t->request->spectrum, PINT_STEPS_OF(*options), PINT_NO_METHOD, false));
    PINT_TRY(build_collocation(t, &run->nodes));
    const int width = run->nodes.fine * t->system.n;
    PINT_TRY(factorise(t, run->nodes.fine, run->nodes.q_fine, &run->fine));
    PINT_TRY(factorise(t, run->nodes.fine, run->nodes.q_euler, &run->euler));
    PINT_TRY(factorise(t, run->nodes.coarse, run->nodes.q_coarse, &run->coarse));
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->u, t->error));
    PINT_TRY(pint_timeline_make(&t->arena, width, t->timing.steps, 1, &run->solution, t->error));
    run->residual = PINT_NEW(&t->arena, double complex, 2 * (size_t)width);
    if (!run->residual)
        return pint_no_memory(t->error);
    run->restricted = run->residual + width;
    pint_fill_randomly(t, &run->u);
    double complex *current = run->solution.values;
    pint_random_vector(width, (int64_t)t->options->seed, 0, current);
    for (int64_t i = 0; i < run->solution.end; i++) {
        if (i > 0)
            sweep(t, run, run->fine, current, current);
        if (i >= run->solution.first)
            pint_copy(width, current, pint_at(&run->solution, i));
    }
    return PINT_OK;
}

static pint_status solve(pint_trial *t) {
    pfasst_run run;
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
    pint_picture_rows(t->report, "iteration", "observed", PINT_JOINED_DOTS);
    return PINT_OK;
}

PINT_DEFINE_SOLVER_CALL(solve)

static const pint_option options[] = {PINT_SEED_OPTION, PINT_LIMIT_OPTION, {0}};

static const pint_key keys[] = {PINT_TRIAL_KEYS, {0}};

const pint_command pint_pfasst_solver = {.name = "pfasst",
                                         .summary = "Run two-level PFASST beside its bounds.",
                                         .example = "--model heat:n=31 --t-end 1 --steps 32",
                                         .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
                                         .options = options,
                                         .options_size = sizeof(pint_solver_options),
                                         .solve = call,
                                         .keys = keys};
