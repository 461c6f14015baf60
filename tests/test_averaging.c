/* Tables are those of Rosemeier, Haut and Wingate (2023). */
#include "methods/averaging/window.h"
#include "support.h"

#include <gsl/gsl_integration.h>

static double kernel_times_cosine(double s, void *x) {
    return exp(1 / (s * s - 0.25)) * cos(*(double *)x * s);
}

Test(averaging, damping_and_defect_match_adaptive_quadrature) {
    gsl_integration_workspace *space = gsl_integration_workspace_alloc(200);
    double integrals[2];
    double error = 0;
    for (int i = 0; i < 2; i++)
        gsl_integration_qag(&(gsl_function){kernel_times_cosine, &(double){23.0 * i}}, -0.5, 0.5,
                            1e-16, 1e-12, 200, GSL_INTEG_GAUSS61, space, &integrals[i], &error);
    gsl_integration_workspace_free(space);
    const double damping = integrals[1] / integrals[0];
    const json_t *report = predict("averaging --frequencies -100 --dt 0.01 --steps 70 --coarsen 7 "
                                   "--window 0.23 --method heun");
    expect_close(figure(report, 0, "damping"), fabs(damping), 1e-10);
    expect_close(figure(report, 0, "defect"),
                 cabs((cexp(7 * I) - 1) / (7 * I) - damping * (1 + cexp(7 * I)) / 2), 1e-10);
}

Test(averaging, convolved_triads_match_the_listed_ones) {
    enum { MODES = 60, TRIADS = MODES * MODES * MODES };
    double omega[MODES];
    double amplitude[MODES];
    double *listed = PINT_NEW(&test_arena, double, 2 * TRIADS);
    for (int i = 0; i < MODES; i++) {
        omega[i] = uniform(-50, 80);
        amplitude[i] = uniform(0, 1);
    }
    for (int i = 0; i < TRIADS; i++) {
        listed[i] = omega[i % MODES] + omega[i / MODES % MODES] - omega[i / MODES / MODES];
        listed[TRIADS + i] = amplitude[i % MODES] * amplitude[i / MODES % MODES];
    }
    pint_frequencies sets[2];
    double moments[2][2] = {{0}};
    assert_ok(
        pint_frequencies_of_triads(&test_arena, MODES, omega, amplitude, &sets[0], &test_error));
    assert_ok(
        pint_frequencies_from(&test_arena, TRIADS, listed, listed + TRIADS, &sets[1], &test_error));
    for (int s = 0; s < 2; s++)
        for (size_t i = 0; i < sets[s].count; i++) {
            moments[s][0] += pow(sets[s].weight[i], 2);
            moments[s][1] += pow(sets[s].weight[i] * sets[s].omega[i], 2);
        }
    expect_close(moments[0][1] / moments[0][0], moments[1][1] / moments[1][0], 1e-4);
    expect_close(sets[0].highest, sets[1].highest, 1e-4);
    expect_close(
        figure(predict("averaging --model wave:n=2000 --epsilon 0.1 --dt 1e-6 --steps 100"),
               PINT_SUMMARY, "max_frequency"),
        3 * 4002 / 0.1, 1e-3);
}

Test(averaging, serial_steps_of_table_4_and_section_5_5) {
    for (int k = 1; k <= 5; k++) {
        const char *job = "averaging --frequencies 6.28 --t-end 50 --steps 1000 --coarsen";
        cr_expect_eq(
            figure(predict("%s 100 --iterations %d", job, k), PINT_SUMMARY, "serial_steps"),
            10 + 110 * k);
        cr_expect_eq(
            figure(predict("%s 10,10 --iterations 2,%d", job, k), PINT_SUMMARY, "serial_steps"),
            10 + 60 * k);
    }
    const char *job = "averaging --frequencies 10 --dt 0.0005 --steps";
    cr_expect_eq(
        figure(predict("%s 96000 --coarsen 40 --iterations 2", job), PINT_SUMMARY, "serial_steps"),
        7280);
    cr_expect_eq(figure(predict("%s 90000 --coarsen 30,30 --iterations 3,8", job), PINT_SUMMARY,
                        "serial_steps"),
                 310 * 8 + 100);
    const json_t *report = predict("%s 90000 --coarsen 60 --iterations 2", job);
    cr_expect_eq(figure(report, PINT_SUMMARY, "serial_steps"), 4620); /* printed as 4560 */
    expect_close(figure(report, PINT_SUMMARY, "best_coarsen"), sqrt(180000), 1e-14);
    cr_expect_eq(figure(report, PINT_SUMMARY, "another_level_pays"), 1);
}

/* e(n, k+1) = α·e(n−1, k) + β·e(n−1, k+1) + δ, from e(n, 0) = γ + β·e(n−1, 0). */
static double recurrence(int steps, int iterations, double alpha, double beta, double gamma,
                         double delta) {
    double e[4][11] = {{0}};
    for (int k = 0; k <= iterations; k++)
        for (int n = 1; n <= steps; n++)
            e[k][n] = (k ? alpha * e[k - 1][n - 1] + delta : gamma) + beta * e[k][n - 1];
    return e[iterations][steps];
}

Test(averaging, the_bounds_enclose_their_recurrences) {
    const char *job = "averaging --frequencies 1 --t-end 2 --steps 800 --coarsen 10,10 "
                      "--iterations 2 --window 0.5";
    const json_t *plain = predict("%s --constants 1,2,0.1,3", job);
    const double middle =
        recurrence(10, 2, 2 * pow(0.025, 3), 1.0025, 3 * pow(0.025, 3), 0.025 * 0.0025 * 0.0025);
    const double want = recurrence(8, 2, 2 * pow(0.25, 3), 1.025, 3 * pow(0.25, 3), middle);
    const double bound = figure(plain, PINT_SUMMARY, "bound");
    cr_expect(bound >= want && bound < 1.2 * want);
    cr_expect_geq(figure(plain, PINT_SUMMARY, "corollary_bound"), bound);
    expect_close(figure(plain, 0, "bound_share") + figure(plain, 1, "bound_share") +
                     figure(plain, PINT_SUMMARY, "fine_share"),
                 bound, 1e-14);
    const json_t *averaged = predict("%s --epsilon 0.01 --averaged-constants 0,2,0,3,5,7", job);
    expect_close(
        figure(averaged, 1, "bound_share"),
        recurrence(8, 2, 2 * (0.005 + 7 * pow(0.25, 3)), 1, 2 * (0.025 + 21 * pow(0.25, 3)), 0),
        1e-12);
}

Test(averaging, a_frequency_in_between_is_named_with_a_step_that_mends_it) {
    const char *job = "averaging --frequencies 30,90 --dt 0.001 --steps 100800 --coarsen";
    const json_t *report = predict("%s 100", job);
    cr_assert(warns(report, "neither resolve nor average"));
    const int factor = (int)lround(figure(report, 0, "mending_step") / 0.001);
    cr_expect_not(warns(predict("averaging --frequencies 30,90 --dt 0.001 --steps %d --coarsen %d",
                                100800 / factor * factor, factor),
                        "neither"));
    expect_refusal(text_of("%s 10 --window 0", job), 2, "--window");
    expect_refusal(text_of("%s 10 --window -1", job), 2, "--window");
    expect_refusal(text_of("%s 11", job), 2, "fill");
    expect_refusal("averaging --dt 1 --steps 8", 2, "--frequencies");
    expect_refusal(text_of("averaging --dt 1 --steps 8 --frequencies %s", write_file("none", "")),
                   1, "no numbers");
}

Test(averaging, the_solver_reproduces_table_1) {
    const double errors[] = {1.2566212807763046e-05, 1.9562958164422008e-05,
                             1.9807099440426344e-05, 1.9809587023590493e-05,
                             1.9809615854133382e-05, 1.9809616125891306e-05};
    for (int levels = 2; levels <= 7; levels++) {
        const json_t *report = on_ranks(1 + levels % 3,
                                        "validate averaging --problem decay --no-averaging --t-end "
                                        "2 --steps 8e%d --coarsen 10 --levels %d --iterations 1",
                                        levels - 1, levels);
        expect_close(figure(report, PINT_SUMMARY, "mean_error"), errors[levels - 2], 1e-8);
        cr_expect_eq(figure(report, PINT_SUMMARY, "observed_serial_steps"),
                     figure(report, PINT_SUMMARY, "serial_steps"));
    }
}

Test(averaging, the_trends_of_tables_2_and_3) {
    /* More levels hardly change the error, and a faster oscillation lowers it. */
    const char *job = "validate averaging --t-end 1 --coarsen 10 --iterations 1 --problem";
    const double slow = figure(on_ranks(2, "%s oscillation:100 --steps 1000 --window 0.2", job),
                               PINT_SUMMARY, "end_error");
    const double two = figure(on_ranks(2, "%s oscillation:1000 --steps 10000 --window 0.02", job),
                              PINT_SUMMARY, "end_error");
    const double four =
        figure(on_ranks(2, "%s oscillation:1000 --steps 10000 --levels 4 --window 0.02,0.2,2", job),
               PINT_SUMMARY, "end_error");
    cr_expect(two < slow / 10 && four < 2 * two && four > two / 2);
    /* A middle window of 2 does as well as two levels, and one of 0.2 stalls. */
    job = "validate averaging --problem spring --t-end 50 --steps 1000";
    const double plain = figure(on_ranks(2, "%s --coarsen 100 --window 2 --iterations 5", job),
                                PINT_SUMMARY, "end_error");
    const json_t *three =
        on_ranks(2, "%s --coarsen 10,10 --iterations 2,5 --vary 'window=0.2,2 2,2'", job);
    cr_expect_gt(figure(three, 0, "observed"), 10 * figure(three, 2, "observed"));
    expect_close(figure(three, 2, "end_error"), plain, 0.05);
}

Test(averaging, the_recommended_window_is_within_one_iteration_of_the_best) {
    const char *const jobs[] = {"oscillation:100 --t-end 2 --steps 2000 --coarsen 50",
                                "three-scale --t-end 3 --steps 3000 --coarsen 100",
                                "spring --t-end 50 --steps 2500 --coarsen 50"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const json_t *report =
            on_ranks(2, "validate averaging --problem %s --scan 13 --max-iterations 12", jobs[i]);
        double best = INFINITY;
        for (int row = 0; row < row_count(report); row++)
            best = fmin(best, figure(report, row, "observed_iterations"));
        cr_expect_leq(figure(report, PINT_SUMMARY, "observed_iterations"), best + 1, "%s", jobs[i]);
    }
}

Test(averaging, shallow_water_converges_and_a_blow_up_is_told) {
    const json_t *report = on_ranks(2, "validate averaging --problem shallow-water --t-end 0.06 "
                                       "--steps 60 --coarsen 10 --tol 1e-6");
    cr_expect_lt(figure(report, PINT_SUMMARY, "observed_iterations"), 6);
    const outcome run = shell("%s validate averaging --problem oscillation:1 --no-averaging "
                              "--t-end 1000 --steps 10000 --coarsen 100",
                              mpirun(2));
    cr_expect_eq(run.status, 1);
    expect_text(run.err, "blew up");
}
