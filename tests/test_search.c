/* The bounds by which `tune` leaves hierarchies out, against dense matrices and plain enumeration.
 */
#include "methods/mgrit/tune/branch.h"
#include "methods/mgrit/tune/exhaust.h"
#include "methods/mgrit/tune/moves.h"
#include "mgrit_reference.h"

static setting setting_of(const pint_hierarchy *h, double complex z) {
    static const char *const names[] = {"F", "FCF", "FCFCF"};
    setting s = {h->levels, (int)h->steps[0], .f_cycle = h->f_cycle};
    for (int l = 0; l < h->levels; l++) {
        s.factor[l] = (int)h->factor[l];
        s.relax[l] = h->relax[l].starts_with_c ? "CF" : names[h->relax[l].sweeps];
        s.weight[l] = h->relax[l].weight;
        s.lambda[l] = 1 / (1 - z);
        z *= (double)h->factor[l];
    }
    return s;
}

static pint_hierarchy random_hierarchy(int levels, int64_t steps) {
    pint_hierarchy h = {levels, pick(0, 1), .steps = {steps}};
    for (int l = 0; l + 1 < levels; l++) {
        const int sweeps = pick(0, 2);
        h.factor[l] = pick(2, 3);
        h.relax[l] = (pint_relaxation){sweeps, l && sweeps == 1 && pick(0, 2) == 0,
                                       sweeps ? pint_searched_weights[pick(0, 2)] : 1};
        h.steps[l + 1] = h.steps[l] / h.factor[l];
    }
    return h;
}

static matrix propagator_of(const pint_hierarchy *h, double complex z) {
    const setting s = setting_of(h, z);
    return error_propagator(&s);
}

/* The first power whose norm meets the tolerance on each mode, or most + 1. */
static int dense_count(const pint_space *space, const pint_hierarchy *h, int most) {
    const pint_spectrum *modes = space->problem;
    matrix e[2];
    matrix power[2];
    for (int k = 1; k <= most; k++) {
        bool meets = true;
        for (int i = 0; i < modes->count; i++) {
            if (k == 1)
                e[i] = propagator_of(h, pint_spectrum_mode(modes, i));
            power[i] = k == 1 ? e[i] : product(e[i], power[i]);
            meets = meets && norm_of(power[i], '1') <= power[i].n * space->tol &&
                    norm_of(power[i], '2') <= space->tol;
        }
        if (meets || k >= pint_finite_termination(h))
            return k;
    }
    return most + 1;
}

/* Backward Euler on two modes. */
static pint_space random_space(int64_t steps, int most_levels) {
    static pint_method *euler;
    static double re[2];
    static double im[2];
    static pint_spectrum modes;
    static pint_steppers steppers;
    static const pint_run run = {.threads = 2};
    if (!euler)
        assert_ok(pint_method_open("backward-euler", &euler, &test_error));
    for (int i = 0; i < 2; i++) {
        re[i] = -pow(10, uniform(-3, 0));
        im[i] = i && pick(0, 1) ? uniform(0, 0.1) : 0;
    }
    modes = pint_spectrum_view(2, re, im);
    steppers.machine = (pint_machine){steps / pick(1, 3), .message = uniform(0.01, 0.3)};
    for (int l = 0; l < PINT_MAX_LEVELS; l++) {
        steppers.methods[l] = euler;
        steppers.machine.step[l] = l ? 0.25 : 1;
    }
    pint_space space = {{.steps = {steps}},
                        .fewest_levels = 2,
                        most_levels,
                        .stepper_choices = &steppers,
                        .stepper_choice_count = 1,
                        .exhaustive = true,
                        .tol = pow(10, uniform(-5, -2)),
                        .dt = 1,
                        .run = &run,
                        .backend = PINT_BASELINE,
                        .problem = &modes,
                        .analysed = &modes,
                        .samples = {modes, modes}};
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        space.fixed.relax[l].weight = 1;
    return space;
}

Test(search, further_levels_change_nothing_inside_a_window) {
    int sharp = 0;
    for (int trial = 0; trial < 60; trial++) {
        const pint_hierarchy deep = random_hierarchy(pick(3, 4), pick(36, 60));
        pint_hierarchy shallow = deep;
        shallow.levels = pick(2, deep.levels - 1);
        pint_windows w;
        pint_plan_windows(&shallow, (pint_extension){deep.factor[shallow.levels - 1], false},
                          pick(3, 40), 1, 4, &w);
        const double complex z = in_disc(0.2) - 0.3;
        const matrix e[] = {propagator_of(&deep, z), propagator_of(&shallow, z)};
        matrix power[] = {e[0], e[1]};
        for (int k = 1; k <= w.most; k++) {
            const double rounding = 1e-14 * pow(fmax(norm_of(e[0], '1'), 1), k);
            double apart = 0;
            for (int i = 0; i < w.end[k]; i++)
                for (int j = 1; j <= i; j++)
                    apart +=
                        cabs(ENTRY(power[0], i, j) - (i < w.first[k] ? 0 : ENTRY(power[1], i, j)));
            cr_expect_leq(apart, 100 * rounding, "trial %d, power %d", trial, k);
            for (int j = 1; k == 1 && w.end[k] < e[0].n && j < w.end[k]; j++)
                sharp += cabs(ENTRY(power[0], w.end[k], j) - ENTRY(power[1], w.end[k], j)) > 1e-12;
            for (int i = 0; i < 2; i++)
                power[i] = product(e[i], power[i]);
        }
    }
    cr_expect_gt(sharp, 12, "%d", sharp);
}

Test(search, the_least_iterations_hold_for_every_extension) {
    int equal[2] = {0};
    for (int trial = 0; trial < 40; trial++) {
        const pint_space space = random_space(pick(30, 50), 4);
        pint_prober prober;
        assert_ok(pint_open_prober(&test_arena, &space, &prober, &test_error));
        pint_candidate c = {random_hierarchy(pick(3, 4), space.fixed.steps[0]),
                            .steppers = space.stepper_choices};
        const int count = dense_count(&space, &c.hierarchy, 30);
        for (int cut = 0; c.hierarchy.levels > 1; cut++, c.hierarchy.levels--) {
            const pint_extension below = {cut ? c.hierarchy.factor[c.hierarchy.levels - 1] : 0,
                                          false};
            int least = 1;
            assert_ok(pint_raise_least(&prober, &c, below, PINT_SMALL_SAMPLE, 64, 30, &least));
            cr_expect_leq(least, count, "trial %d, %d levels", trial, c.hierarchy.levels);
            equal[cut > 0] += least == count;
        }
    }
    cr_expect(equal[0] > 24 && equal[1] > 8, "%d, %d", equal[0], equal[1]);
}

Test(search, no_extension_has_a_cheaper_cycle_than_the_bound) {
    double largest = 0;
    double nearest = 0;
    for (int trial = 0; trial < 40; trial++) {
        pint_space space = random_space((int64_t)pow(2, uniform(5, 17)), 12);
        pint_steppers steppers = *space.stepper_choices;
        steppers.machine.processors = (int64_t)pow(2, pick(0, 1) ? pick(0, 12) : uniform(0, 12));
        pint_cheapest table;
        assert_ok(
            pint_find_cheapest(&test_arena, &space, &steppers, trial % 2, &table, &test_error));
        for (int draw = 0; draw < 500; draw++) {
            pint_hierarchy h = {1, trial % 2, .steps = {space.fixed.steps[0]}};
            for (int l = 0; h.levels < 12 && h.steps[l] > 1 && (!l || pick(0, 7));
                 l++, h.levels++) {
                h.factor[l] = pint_min(h.steps[l], (int64_t)pow(2, uniform(1, pick(2, 7))));
                h.relax[l] = (pint_relaxation){pick(0, 5) == 0, false, 1};
                h.steps[l + 1] = h.steps[l] / h.factor[l];
            }
            const double time = pint_cycle_time(&h, &steppers.machine);
            for (; h.levels > 1; h.levels--) {
                const double bound = pint_least_cycle_time(&table, &h, &steppers.machine);
                largest = fmax(largest, bound / time);
                nearest = h.levels == 2 ? fmax(nearest, bound / time) : nearest;
            }
        }
    }
    cr_expect_leq(largest, 1 + 1e-12);
    cr_expect_gt(nearest, 0.99);
}

/* The least time of all that extend c, or `best`, with nothing left out but by its own cost. */
static double enumerate(const pint_space *space, pint_candidate c, double best) {
    pint_hierarchy *h = &c.hierarchy;
    const int l = h->levels++ - 1;
    for (h->factor[l] = 2; h->levels <= space->most_levels && h->factor[l] <= h->steps[l];
         h->factor[l]++)
        for (int choice = 2; choice < (l ? 6 : 9); choice++) {
            h->steps[l + 1] = h->steps[l] / h->factor[l];
            h->relax[l] = (pint_relaxation){choice / 3, false,
                                            choice > 2 ? pint_searched_weights[choice % 3] : 1};
            int most = 0;
            while (pint_time_of(space, &c, most + 1) < best)
                most++;
            const pint_arena kept = test_arena;
            test_arena = (pint_arena){0};
            best = fmin(best, pint_time_of(space, &c, dense_count(space, h, most)));
            pint_arena_free(&test_arena);
            test_arena = kept;
            best = enumerate(space, c, best);
        }
    return best;
}

Test(search, branch_and_bound_alone_finds_the_best_of_all) {
    int deep = 0;
    for (int trial = 0; trial < 4; trial++) {
        const pint_space space = random_space(pick(24, 40), 3 + (trial == 3));
        pint_ranking *ranking = PINT_NEW(&test_arena, pint_ranking, 1);
        double least = 0;
        assert_ok(pint_exhaust(&space, ranking, &least, &test_error));
        double best = 1.01 * ranking->best->time;
        for (int f_cycle = 0; f_cycle < 2; f_cycle++)
            best = enumerate(&space,
                             (pint_candidate){{1, f_cycle, .steps = {space.fixed.steps[0]}},
                                              .steppers = space.stepper_choices},
                             best);
        expect_close(ranking->best->time, best, 1e-12);
        expect_close(least, best, 1e-12);
        deep += ranking->best->hierarchy.levels > 2;
    }
    cr_expect_geq(deep, 1, "%d", deep);
}
