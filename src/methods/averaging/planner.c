#include "methods/averaging/planner.h"

#include "core/scalar.h"

#include <float.h>

/* The rehearsals may cost this share of a run of four iterations, or a few milliseconds. */
static const double SHARE_OF_RUN = 0.25;
static const double FREE_WORK = 1e7;
/* A rehearsal of the whole run may take some seconds. */
static const double MOST_WORK = 2e10;
static const double RADIANS_IN_SUBSTEP = 1.8;
enum { WINDOWS = 8, FINALISTS = 3, LEAST_REHEARSED = 12, MOST_POINTS = 100000 };

static pint_status list_frequencies(pint_planner *s, double *amplitudes) {
    pint_prediction *p = s->p;
    const pint_oscillator *o = &s->problem;
    if (!o->written)
        return pint_frequencies_from(&p->arena, o->frequency_count, o->frequencies, o->weights,
                                     &s->set, p->error);
    /* The errors of an iterate stir the modes that the solution leaves at rest. */
    double largest = 0;
    for (int i = 0; i < o->n; i++)
        largest = fmax(largest, amplitudes[i]);
    for (int i = 0; i < o->n; i++)
        amplitudes[i] = largest > 0 ? fmax(amplitudes[i], 1e-4 * largest) : 1;
    PINT_TRY(pint_find_combinations(&p->arena, o, amplitudes, &s->combinations, p->error));
    const size_t count = s->combinations.count;
    double *omega = PINT_NEW(&p->arena, double, 2 * count + 2);
    if (!omega)
        return pint_no_memory(p->error);
    double *weights = omega + count + 1;
    weights[0] = 1;
    for (size_t i = 0; i < count; i++) {
        omega[i] = s->combinations.items[i].frequency;
        weights[i] = s->combinations.items[i].strength / s->combinations.items->strength;
    }
    return pint_frequencies_from(&p->arena, count ? count : 1, omega, weights, &s->set, p->error);
}

/* It follows all but the frequencies that together carry a thousandth of the strength. */
static double substep_for(const pint_planner *s) {
    double total = 0;
    double rate = 0;
    for (size_t i = 0; i < s->set.count; i++)
        total += pow(s->set.weight[i], 2);
    for (size_t i = 0; i < s->combinations.count; i++)
        rate = hypot(rate, s->combinations.items[i].strength);
    double fastest = s->set.highest;
    for (int round = 0; round < 100; round++) {
        double above = 0;
        for (size_t i = 0; i < s->set.count; i++)
            above += s->set.omega[i] > 0.95 * fastest ? pow(s->set.weight[i], 2) : 0;
        if (above > 1e-6 * total)
            break;
        fastest *= 0.95;
    }
    const pint_timing *t = &s->p->timing;
    return fmax(t->dt, fmin(t->t_end / 64, RADIANS_IN_SUBSTEP / (fastest + 10 * rate)));
}

/* A blow-up may be the substep's own, until that is the fine step. */
static pint_status survey(pint_planner *s, double *amplitudes) {
    const pint_timing *t = &s->p->timing;
    for (s->stage.substep = substep_for(s);; s->stage.substep = fmax(t->dt, s->stage.substep / 4)) {
        const double time = fmin(t->t_end, fmax(16, s->budget / 16) * substep_for(s));
        double reached = 0;
        PINT_TRY(pint_survey(&s->stage, time, amplitudes, &reached));
        if (reached == time)
            return PINT_OK;
        if (s->stage.substep <= t->dt && reached == 0)
            return pint_bad_data(s->p->error,
                                 "the solution blows up at once, or N is not finite at the initial "
                                 "value; check the system, or take more --steps");
        if (s->stage.substep <= t->dt)
            return pint_bad_data(s->p->error,
                                 "the solution blows up near t = %s, even with sequential fine "
                                 "steps; check the signs of the terms, or end the run sooner",
                                 pint_rounded(reached, 3).text);
    }
}

pint_status pint_planner_open(pint_prediction *p, const pint_averaging_options *options,
                              pint_planner *s) {
    *s = (pint_planner){p, options, .stage = {&s->problem, &p->run, .error = p->error}};
    PINT_TRY(pint_problem_open(&p->arena, options, p->source, &p->run, &s->problem, p->error));
    double *amplitudes = PINT_NEW(&p->arena, double, s->problem.n);
    if (!amplitudes)
        return pint_no_memory(p->error);
    for (int i = 0; i < s->problem.n; i++)
        amplitudes[i] = cabs(s->problem.initial[i]);
    s->budget =
        fmax(FREE_WORK / s->problem.evaluation_work,
             SHARE_OF_RUN * 4 * (double)p->timing.steps * p->timing.methods[0]->tableau.stages);
    PINT_TRY(list_frequencies(s, amplitudes));
    if (!(s->set.highest * p->timing.t_end < 1e15))
        return pint_bad_data(
            p->error,
            "the highest frequency turns more than 1e15 times in the run; check the units");
    PINT_TRY(survey(s, amplitudes));
    PINT_TRY(list_frequencies(s, amplitudes));
    s->stage.substep = fmin(s->stage.substep, substep_for(s));
    return pint_averager_make(&p->arena, &s->set, &s->averager, p->error);
}

/* The errors of a shorter rehearsal go on growing as they did in its second half. */
static void extrapolate(pint_rehearsal *r, int64_t steps) {
    const double octaves = log2((double)steps / (double)r->steps);
    for (int k = 0; octaves > 0 && k <= r->followed; k++)
        r->errors[k] *= exp2(
            octaves * fmin(k + 1, r->halfway[k] > 0 ? log2(r->errors[k] / r->halfway[k]) : k + 1));
}

static pint_level_plan plan_from(const pint_rehearsal *r, double tol, int64_t steps) {
    pint_level_plan plan = {r->window, INFINITY, INFINITY, NAN, r->steps};
    if (r->failed)
        return plan;
    int k = 1;
    while (k < r->followed && r->errors[k] > tol)
        k++;
    /* An iterate that joined at the last step has no error yet. */
    k -= k > 1 && r->errors[k] == 0 && r->steps < steps;
    plan.rate = r->errors[0] > 0 ? pow(r->errors[k] / r->errors[0], 1.0 / k) : 0;
    const double last =
        r->errors[k] > 0 && r->errors[k] <= tol ? r->errors[k] / r->errors[k - 1] : plan.rate;
    plan.estimate = k;
    if (r->errors[k] > tol)
        plan.estimate = last < 1 ? k + log(tol / r->errors[k]) / log(last) : INFINITY;
    else if (r->errors[k] > 0 && last < 1)
        plan.estimate = fmax(k - 0.99, k + log(tol / r->errors[k]) / log(last));
    plan.iterations = fmin(ceil(plan.estimate), (double)steps);
    return plan;
}

typedef struct task {
    pint_planner *planner;
    pint_rehearsal rehearsal;
    int64_t steps;
    double tol;
} task;

static void aim_at(task *t, double window, double evaluations, double iterates, int64_t least) {
    pint_rehearsal *r = &t->rehearsal;
    r->window = window;
    r->points = (int)fmin(MOST_POINTS, pint_quadrature_points(&t->planner->averager, window));
    r->steps =
        pint_min(t->steps, pint_max(least, (int64_t)(evaluations / iterates /
                                                     pint_rehearsal_cost(&t->planner->stage, r))));
}

static pint_status try_window(task *t, double window, double evaluations, double most,
                              pint_level_plan *plan) {
    pint_rehearsal *r = &t->rehearsal;
    aim_at(t, window, evaluations, 4, LEAST_REHEARSED);
    if (4 * r->steps > 3 * t->steps)
        r->steps = t->steps;
    r->tol = fmax(1e-15, t->tol * pow((double)r->steps / (double)t->steps, 3));
    r->most = (int)fmin(PINT_MOST_REHEARSED, most);
    r->thorough = r->steps < t->steps;
    PINT_TRY(pint_rehearse(&t->planner->stage, r));
    extrapolate(r, t->steps);
    *plan = plan_from(r, t->tol, t->steps);
    return PINT_OK;
}

/* A rehearsal that stops early cannot see a blow-up or a drift that comes later. */
static pint_status reach_the_end(task *t, double most, pint_level_plan *plan) {
    const pint_planner *s = t->planner;
    if (plan->rehearsed == t->steps || isinf(plan->iterations))
        return PINT_OK;
    aim_at(t, plan->window, 0, 1, t->steps);
    const double evaluations = (double)t->steps * pint_rehearsal_cost(&s->stage, &t->rehearsal);
    if (evaluations * (plan->iterations + 2) >
        fmax(s->budget, MOST_WORK / s->problem.evaluation_work))
        return PINT_OK;
    return try_window(t, plan->window, 8 * evaluations, most, plan);
}

/* The model's best, and then the best of the others in each half octave from 1 to 11 steps. */
static void propose_windows(const pint_averager *a, double *windows) {
    windows[0] = pint_choose_window(a).best;
    for (int i = 1; i < WINDOWS; i++) {
        double least = INFINITY;
        windows[i] = windows[0];
        for (int k = 0; k < 12; k++) {
            const double window = fmin(a->longest, a->step * exp2((i - 1 + k / 12.0) / 2));
            const double defect = pint_accumulated_defect(a, window);
            windows[i] = defect < least ? window : windows[i];
            least = fmin(least, defect);
        }
    }
}

/* By the error after two iterations on a few steps. The model's own choice stays first. */
static pint_status sort_windows(task *t, double *windows) {
    double errors[WINDOWS] = {0};
    pint_rehearsal *r = &t->rehearsal;
    aim_at(t, windows[WINDOWS / 2], 0.2 * t->planner->budget / WINDOWS, 3, 4);
    const int64_t steps = pint_min(r->steps, pint_max(6, t->steps / 8));
    for (int i = 1; i < WINDOWS; i++) {
        aim_at(t, windows[i], 0, 1, steps);
        r->tol = 0;
        r->most = 2;
        r->thorough = true;
        const bool repeats =
            fabs(windows[i] / windows[0] - 1) < 0.04 || windows[i] == windows[i - 1];
        if (!repeats)
            PINT_TRY(pint_rehearse(&t->planner->stage, r));
        const double error = repeats || r->failed ? INFINITY : r->errors[2];
        int place = i;
        for (; place > 1 && errors[place - 1] > error; place--) {
            errors[place] = errors[place - 1];
            windows[place] = windows[place - 1];
        }
        errors[place] = error;
        windows[place] = r->window;
    }
    return PINT_OK;
}

pint_status pint_plan_level(pint_planner *s, const pint_cascade *c, int level, double most,
                            pint_effort effort, pint_level_plan *plan) {
    const bool quick = effort != PINT_BEST_WINDOW;
    const bool top = level + 1 == c->levels;
    const double slices = top ? 1 : s->p->timing.t_end / c->step[level + 1];
    task t = {s,
              {&c->methods[level]->tableau, .step = c->step[level]},
              c->run[level],
              fmax(1e-14, s->p->timing.tol / (top ? 1 : 2 * slices * (c->levels - 2)))};
    const double budget = s->budget * (top ? 1 : 0.3) / (quick ? 8 : 2);
    const bool given = c->window[level] > 0 || s->options->no_averaging;
    double windows[WINDOWS] = {c->window[level]};
    pint_averager_aim(&s->averager, t.rehearsal.method, c->step[level],
                      round(s->p->timing.t_end / c->step[level]));
    if (!given)
        propose_windows(&s->averager, windows);
    PINT_TRY(try_window(&t, windows[0], budget, most, plan));
    if (effort != PINT_FIRST_STEPS)
        PINT_TRY(reach_the_end(&t, most, plan));
    const double run =
        plan->iterations * (double)s->p->timing.steps * c->methods[0]->tableau.stages;
    const bool worth_more =
        plan->iterations > 3 || (plan->iterations == 3 && s->stage.evaluations < 0.05 * run);
    if (given || quick || !worth_more)
        return PINT_OK;
    PINT_TRY(sort_windows(&t, windows));
    for (int i = 1; i < FINALISTS + 2 * (plan->iterations > 6); i++) {
        pint_level_plan other;
        PINT_TRY(try_window(&t, windows[i], budget / 2, fmin(most, plan->iterations - 1), &other));
        if (other.iterations < plan->iterations)
            PINT_TRY(reach_the_end(&t, fmin(most, plan->iterations - 1), &other));
        if (other.iterations < plan->iterations)
            *plan = other;
    }
    return PINT_OK;
}
