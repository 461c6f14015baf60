/* The propagator's tasks and the count, on both implementations, against dense matrices. */
#include "methods/mgrit/count/count.h"
#include "mgrit_reference.h"
#include "spectrum/blocks.h"

enum { MODES = 12, POWERS = 40 };

/* One hierarchy on some modes, with the largest dense norm of each power. */
typedef struct problem {
    pint_hierarchy h;
    pint_ladder ladder;
    pint_spectrum *modes, as_blocks;
    pint_blocks blocks;
    pint_run run;
    double norms[POWERS + 1];
} problem;

static void make_problem(problem *p) {
    setting s = random_setting(2, 4);
    const pint_mgrit_options options = options_for(&s);
    pint_report *unused = pint_report_new("");
    *p = (problem){.run = {.size = sizeof(pint_run), .threads = 1}};
    assert_ok(pint_hierarchy_parse(PINT_HIERARCHY_OF(options), s.steps, unused, &p->h, &(int){0},
                                   &test_error));
    pint_report_free(unused);
    double re[MODES * MOST_LEVELS];
    double im[MODES * MOST_LEVELS];
    for (int mode = 0; mode < MODES; mode++) {
        double complex z = in_disc(0.1) - 0.1;
        for (int l = 0; l < s.levels; z *= s.factor[l++]) {
            s.lambda[l] = 1 / (1 - z);
            re[mode * s.levels + l] = creal(s.lambda[l]);
            im[mode * s.levels + l] = cimag(s.lambda[l]);
        }
        const matrix e = error_propagator(&s);
        matrix power = e;
        for (int k = 1; k <= POWERS; k++, power = product(e, power))
            p->norms[k] = fmax(p->norms[k], norm_of(power, '2'));
    }
    assert_ok(pint_spectrum_from_steppers(MODES, (size_t)s.levels, re, im, &p->modes, &test_error));
    assert_ok(pint_ladder_build(&test_arena, s.levels, NULL, p->h.factor, &p->ladder, &test_error));
    p->blocks = pint_blocks_of_modes(p->modes);
    p->as_blocks = pint_spectrum_of_blocks(&p->blocks);
}

static pint_propagator propagator_on(const problem *p, bool blocks) {
    const pint_scan scan = {blocks ? &p->as_blocks : p->modes, 1, &p->ladder, .run = &p->run};
    return pint_propagator_of(&scan, &p->h);
}

static double largest(const pint_propagator *e, pint_task task) {
    pint_peak peak;
    assert_ok(pint_largest_figure(e, task, pint_all_blocks(e), &peak, &test_error));
    return peak.value;
}

static int true_count(const problem *p, double tol) {
    int k = 1;
    while (k < POWERS && k < pint_finite_termination(&p->h) && p->norms[k] > tol)
        k++;
    return k;
}

Test(count, each_task_is_on_its_side_of_the_dense_norm) {
    for (int trial = 0; trial < 24; trial++) {
        problem p;
        make_problem(&p);
        const pint_propagator e = propagator_on(&p, trial % 2);
        const int k = pick(1, 3);
        const double norm = p.norms[k];
        if (norm > 1e-9) {
            cr_expect_geq(largest(&e, (pint_task){PINT_BOUND_TASK, .power = k}), norm * (1 - 1e-6));
            cr_expect_geq(largest(&e, (pint_task){PINT_SCREEN_TASK, .power = k}), norm);
            cr_expect_float_eq(largest(&e, (pint_task){PINT_NORM_TASK, k, .gamma = 0.1}) / norm, 1,
                               1e-5);
            const double from_below =
                largest(&e, (pint_task){PINT_LANCZOS_TASK, .power = k}) / norm;
            cr_expect(from_below > 0.99 && from_below < 1 + 1e-6, "trial %d: %g", trial,
                      from_below);
            cr_expect_eq(largest(&e, (pint_task){PINT_DECISION_TASK, k, .gamma = 1.001 * norm}), 0);
            cr_expect_eq(largest(&e, (pint_task){PINT_DECISION_TASK, k, .gamma = 0.999 * norm}), 1);
        }
        const pint_task iteration = {PINT_POWER_ITERATION_TASK, true_count(&p, 1e-7) - 1,
                                     .gamma = 1e-7};
        cr_expect_geq(largest(&e, iteration), iteration.power - 1, "trial %d", trial);
        pint_spectrum_free(p.modes);
    }
}

Test(count, any_limit_leaves_the_truth_between_the_bounds) {
    int ends[2] = {0};
    for (int trial = 0; trial < 30; trial++) {
        problem p;
        make_problem(&p);
        const double tol = pow(10, uniform(-9, -4));
        const int truth = true_count(&p, tol);
        for (int digits = 1; truth < POWERS && digits <= 11; digits++) {
            const pint_peak factor = {p.norms[1], .mode = pick(0, MODES - 1)};
            const double limit = pow(10, digits);
            pint_count n;
            assert_ok(pint_count_iterations(
                propagator_on(&p, trial % 2),
                (pint_count_request){tol, &factor, .limit = limit, limit}, &n, &test_error));
            cr_expect(n.least <= truth && truth <= n.iterations, "trial %d, 1e%d: %d in %g..%g",
                      trial, digits, truth, n.least, n.iterations);
            cr_expect_eq(n.end == PINT_COUNTED, n.proven && n.least == n.iterations);
            cr_expect(digits < 11 || n.least == n.iterations, "trial %d", trial);
            ends[n.least == n.iterations]++;
        }
        pint_spectrum_free(p.modes);
    }
    cr_expect(ends[0] > 20 && ends[1] > 20, "%d stopped, %d ended", ends[0], ends[1]);
}

/* On a long run lower powers prune most modes, but must leave one that only just misses. */
Test(count, one_mode_that_just_misses_raises_the_count) {
    enum { MANY = 40, POWER = 12 };
    problem p = {.run = {.size = sizeof(pint_run), .threads = 1}};
    pint_report *unused = pint_report_new("");
    assert_ok(pint_hierarchy_parse(&(pint_hierarchy_text){.coarsen = "4,2", .relax = "F"}, 1 << 16,
                                   unused, &p.h, &(int){0}, &test_error));
    pint_report_free(unused);
    double steps[MANY][3];
    for (int mode = 0; mode < MANY; mode++)
        for (int l = 0; l < 3; l++)
            steps[mode][l] = 1 / (1 + (0.2 + 0.0001 * mode) * (l ? 4 * l : 1));
    assert_ok(pint_spectrum_from_steppers(MANY, 3, steps[0], NULL, &p.modes, &test_error));
    assert_ok(pint_ladder_build(&test_arena, 3, NULL, p.h.factor, &p.ladder, &test_error));
    const pint_propagator e = propagator_on(&p, false);
    const double norm = largest(&e, (pint_task){PINT_NORM_TASK, POWER, .gamma = 1e-6});
    for (int first = 0; first < MANY; first += MANY / 4) {
        const pint_peak factor = {1, .mode = first};
        pint_count n;
        assert_ok(pint_count_iterations(
            e, (pint_count_request){0.9999 * norm, &factor, .limit = 1e10, 1e10}, &n, &test_error));
        cr_expect_eq(n.iterations, POWER + 1, "from mode %d: %g", first, n.iterations);
    }
    pint_spectrum_free(p.modes);
}
