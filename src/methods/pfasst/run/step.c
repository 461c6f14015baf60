#include "methods/pfasst/run/step.h"

#include <string.h>

/* One level of one step. */
typedef struct place {
    const pint_sdc_sweeper *s;
    const pint_sdc_step *step;
    int level;
    const pint_node_set *set;
    const pint_level_values *v;
    size_t n;
} place;

static place place_of(const pint_sdc_sweeper *s, const pint_sdc_step *step, int level) {
    return (place){
        s, step, level, &s->nodes[level], &step->level[level], s->problem->length[level]};
}

static double *node_of(const place *p, double *vectors, int node) {
    return vectors + (size_t)node * p->n;
}

static double *rates_of(const place *p, int node, int part) {
    return node_of(p, p->v->rates, (node << p->s->setting->imex) + part);
}

static void add(size_t n, double weight, const double *x, double *y) {
    if (weight == 0)
        return;
#pragma omp simd
    for (size_t i = 0; i < n; i++)
        y[i] += weight * x[i];
}

static void copy(size_t n, const double *x, double *y) { memcpy(y, x, n * sizeof *y); }

/* y += dt·weight·f at a node, with a weight for each part. */
static void add_rates(const place *p, int node, double implicit, double explicit_part, double *y) {
    add(p->n, p->s->dt * implicit, rates_of(p, node, 0), y);
    if (p->s->setting->imex)
        add(p->n, p->s->dt * explicit_part, rates_of(p, node, 1), y);
}

/* y += weight·(the integral to a node, with its FAS correction) */
static void add_integral(const place *p, int node, double weight, double *y) {
    for (int j = 0; j < p->set->count; j++)
        add_rates(p, j, weight * p->set->q[node][j], weight * p->set->q[node][j], y);
    if (p->level)
        add(p->n, weight, node_of(p, p->v->tau, node), y);
}

/* Node −1 is the start of the step. */
static double time_of(const place *p, int node) {
    return p->s->dt * ((double)p->step->number + (node < 0 ? 0 : p->set->at[node]));
}

/* On coarser levels it cancels. Where no row is at the start of a step, its nodes' polynomial
 * gives that. */
static void add_forcing(const place *p, int node, double weight, double *y) {
    const pint_sdc_problem *problem = p->s->problem;
    const int count = p->set->count;
    if (p->level || !problem->forcing_count)
        return;
    int64_t row = p->step->number * count + node;
    if (!p->s->forced_by_node)
        row = pint_min(p->step->number + (node >= 0), problem->forcing_count - 1);
    if (!p->s->forced_by_node || node >= 0 || (row >= 0 && p->set->at[count - 1] == 1)) {
        add(p->n, weight, problem->forcing + (size_t)row * p->n, y);
        return;
    }
    for (int i = 0; i < count; i++) {
        double share = weight;
        for (int j = 0; j < count; j++)
            share *= j == i ? 1 : p->set->at[j] / (p->set->at[j] - p->set->at[i]);
        add(p->n, share, problem->forcing + (size_t)(row + 1 + i) * p->n, y);
    }
}

/* Of the value at a node, with the time of node `when`. */
static pint_status evaluate(const place *p, int node, int when) {
    const pint_sdc_problem *problem = p->s->problem;
    PINT_TRY(problem->evaluate(problem->context, p->level, time_of(p, when),
                               node_of(p, p->v->u, node), rates_of(p, node, 0)));
    add_forcing(p, when, 1, rates_of(p, node, p->s->setting->imex));
    return PINT_OK;
}

static size_t vectors_on(const pint_sdc_sweeper *s, int level) {
    return 2 + (size_t)s->nodes[level].count * (2U + s->setting->imex + (level ? 2 : 0));
}

size_t pint_sdc_step_length(const pint_sdc_sweeper *s) {
    size_t length = 0;
    for (int l = 0; l < s->setting->levels; l++)
        length += vectors_on(s, l) * s->problem->length[l];
    return length;
}

pint_sdc_step pint_sdc_step_in(const pint_sdc_sweeper *s, double *room) {
    pint_sdc_step step = {.sweep = 1};
    for (int l = 0; l < s->setting->levels; room += vectors_on(s, l) * s->problem->length[l], l++) {
        const size_t n = s->problem->length[l];
        const size_t all = n * (size_t)s->nodes[l].count;
        pint_level_values *v = &step.level[l];
        *v = (pint_level_values){room, room + n, .u = room + 2 * n, .rates = room + 2 * n + all};
        v->tau = l ? v->rates + (all << s->setting->imex) : NULL;
        v->arrived = l ? v->tau + all : NULL;
    }
    return step;
}

pint_status pint_sdc_guess_nodes(const pint_sdc_sweeper *s, pint_sdc_step *step,
                                 pint_sdc_guess guess) {
    const place p = place_of(s, step, 0);
    const size_t all = p.n * (size_t)p.set->count * sizeof(double);
    if (guess == PINT_ZERO) {
        memset(p.v->u, 0, all);
        memset(p.v->rates, 0, all << s->setting->imex);
        return PINT_OK;
    }
    for (int m = 0; m < p.set->count; m++) {
        copy(p.n, p.v->left, node_of(&p, p.v->u, m));
        PINT_TRY(evaluate(&p, m, guess == PINT_COPY ? -1 : m));
    }
    return PINT_OK;
}

pint_status pint_sdc_sweep(const pint_sdc_sweeper *s, pint_sdc_step *step, int level) {
    const place p = place_of(s, step, level);
    const pint_node_set *set = p.set;
    const int k = level ? 1 : step->sweep;
    for (int m = 0; m < set->count; m++) {
        double *right = node_of(&p, s->work, m);
        copy(p.n, p.v->left, right);
        if (level)
            add(p.n, 1, node_of(&p, p.v->tau, m), right);
        for (int j = 0; j < set->count; j++)
            add_rates(&p, j, set->q[m][j] - pint_sweeper_entry(set, k, m, j),
                      set->q[m][j] - set->explicit_sweeper[m][j], right);
    }
    for (int m = 0; m < set->count; m++) {
        double *right = node_of(&p, s->work, m);
        const double weight = s->dt * pint_sweeper_entry(set, k, m, m);
        for (int j = 0; j < m; j++)
            add_rates(&p, j, pint_sweeper_entry(set, k, m, j), set->explicit_sweeper[m][j], right);
        if (!s->setting->imex)
            add_forcing(&p, m, weight, right);
        if (weight == 0 && !s->setting->imex)
            copy(p.n, right, node_of(&p, p.v->u, m));
        else
            PINT_TRY(s->problem->solve(s->problem->context, level, time_of(&p, m), weight, right,
                                       node_of(&p, p.v->u, m)));
        PINT_TRY(evaluate(&p, m, m));
    }
    return PINT_OK;
}

void pint_sdc_find_end(const pint_sdc_sweeper *s, pint_sdc_step *step, int level) {
    const place p = place_of(s, step, level);
    const bool updates = s->setting->quadrature == PINT_GAUSS_NODES;
    copy(p.n, updates ? p.v->left : node_of(&p, p.v->u, p.set->count - 1), p.v->end);
    for (int j = 0; updates && j < p.set->count; j++)
        add_rates(&p, j, p.set->weights[j], p.set->weights[j], p.v->end);
}

/* coarse[i] += to_coarser[i][node]·R·vector */
static pint_status hand_down(const place *fine, int node, const double *vector, double *coarse) {
    const pint_sdc_problem *problem = fine->s->problem;
    const size_t n = problem->length[fine->level + 1];
    double *restricted = fine->s->work + problem->length[0];
    PINT_TRY(problem->transfer(problem->context, fine->level, false, vector, restricted));
    for (int i = 0; i < fine->set[1].count; i++)
        add(n, fine->set->to_coarser[i][node], restricted, coarse + (size_t)i * n);
    return PINT_OK;
}

pint_status pint_sdc_restrict(const pint_sdc_sweeper *s, pint_sdc_step *step, int level) {
    const place fine = place_of(s, step, level);
    const place coarse = place_of(s, step, level + 1);
    const size_t all = coarse.n * (size_t)coarse.set->count;
    PINT_TRY(s->problem->transfer(s->problem->context, level, false, fine.v->left, coarse.v->left));
    memset(coarse.v->u, 0, all * sizeof(double));
    memset(coarse.v->tau, 0, all * sizeof(double));
    for (int m = 0; m < fine.set->count; m++) {
        PINT_TRY(hand_down(&fine, m, node_of(&fine, fine.v->u, m), coarse.v->u));
        memset(s->work, 0, fine.n * sizeof(double));
        add_integral(&fine, m, 1, s->work);
        PINT_TRY(hand_down(&fine, m, s->work, coarse.v->tau));
    }
    copy(all, coarse.v->u, coarse.v->arrived);
    for (int j = 0; j < coarse.set->count; j++) {
        PINT_TRY(evaluate(&coarse, j, j));
        for (int m = 0; m < coarse.set->count; m++)
            add_rates(&coarse, j, -coarse.set->q[m][j], -coarse.set->q[m][j],
                      node_of(&coarse, coarse.v->tau, m));
    }
    return PINT_OK;
}

pint_status pint_sdc_correct(const pint_sdc_sweeper *s, pint_sdc_step *step, int level) {
    const place fine = place_of(s, step, level);
    const place coarse = place_of(s, step, level + 1);
    double *prolonged = s->work + s->problem->length[0];
    for (int j = 0; j < coarse.set->count; j++) {
        copy(coarse.n, node_of(&coarse, coarse.v->u, j), s->work);
        add(coarse.n, -1, node_of(&coarse, coarse.v->arrived, j), s->work);
        PINT_TRY(s->problem->transfer(s->problem->context, level, true, s->work, prolonged));
        for (int m = 0; m < fine.set->count; m++)
            add(fine.n, fine.set->from_coarser[m][j], prolonged, node_of(&fine, fine.v->u, m));
    }
    for (int m = 0; m < fine.set->count; m++)
        PINT_TRY(evaluate(&fine, m, m));
    return PINT_OK;
}

pint_status pint_sdc_residual(const pint_sdc_sweeper *s, const pint_sdc_step *step, int first,
                              double *largest) {
    const place p = place_of(s, step, 0);
    *largest = 0;
    for (int m = first; m < p.set->count; m++) {
        double own = 0;
        copy(p.n, p.v->left, s->work);
        add(p.n, -1, node_of(&p, p.v->u, m), s->work);
        add_integral(&p, m, 1, s->work);
        PINT_TRY(s->problem->measure(s->problem->context, s->work, &own));
        *largest = fmax(*largest, own);
    }
    return PINT_OK;
}
