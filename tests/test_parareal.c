#include "support.h"

Test(parareal, norms_match_the_dense_iteration_matrix) {
    for (int trial = 0; trial < 150; trial++) {
        const int slices = pick(1, 40);
        const double complex fine = in_disc(1.02);
        double complex coarse = trial % 10 ? in_disc(1.3) : 0;
        if (trial % 3 == 1 && coarse != 0)
            coarse *= (1 + pick(-1, 1) * 1e-7) / cabs(coarse);
        pint_spectrum *s = NULL;
        pint_report *report = NULL;
        assert_ok(pint_spectrum_from_steppers(1, 2, (double[]){creal(fine), creal(coarse)},
                                              (double[]){cimag(fine), cimag(coarse)}, &s,
                                              &test_error));
        assert_ok(pint_parareal(s,
                                &(pint_parareal_options){.size = sizeof(pint_parareal_options),
                                                         .steps = 3L * slices,
                                                         .coarsen = "3",
                                                         .iterations = slices},
                                NULL, &report, &test_error));
        matrix e = zeros(slices);
        for (int i = 0; i < slices; i++) /* each coarse sweep carries on what the one before left */
            e = combine(shift(slices, fine * fine * fine - coarse, 0), 1,
                        product(shift(slices, coarse, 0), e));
        matrix power = e;
        int needed = 0;
        for (int k = 0; k < slices; k++, power = product(e, power)) {
            expect_close(pint_report_number(report, k, "exact"), norm_of(power, 'I'), 1e-11);
            cr_expect_geq(pint_report_number(report, k, "superlinear"),
                          pint_report_number(report, k, "exact") * (1 - 1e-12));
            cr_expect_geq(pint_report_number(report, k, "linear"),
                          pint_report_number(report, k, "exact") * (1 - 1e-9));
            needed = needed || pint_report_number(report, k, "exact") > 1e-8 ? needed : k + 1;
        }
        cr_expect_eq(pint_report_number(report, PINT_SUMMARY, "iterations"), needed);
        pint_report_free(report);
        pint_spectrum_free(s);
    }
}

Test(parareal, an_unstable_coarse_level_follows_the_binomial_sum) {
    const json_t *report =
        predict("parareal --stepper-eigenvalues %s --steps 60 --coarsen 1 --iterations 59",
                write_file("mode", "1 1.25\n"));
    for (int k = 1; k < 60; k++) {
        double sum = 0;
        double term = pow(0.25, k);
        for (int i = 0; i < 60 - k; i++) {
            sum += term;
            term *= 1.25 * (i + k) / (i + 1);
        }
        expect_close(figure(report, k - 1, "exact"), sum, 1e-11);
    }
}

/* Gander and Vandewalle (2007), Tables 5.1 and 5.2. Their 0.2338191487 ends in 2. */
Test(parareal, the_published_constants) {
    const char *const methods[] = {"backward-euler", "trapezoidal", "sdirk2-l-plus", "radau-iia5"};
    const double constants[4][4] = {{0.2036321888, 0.2984256075, 1.224353426, 1.632645559},
                                    {1, INFINITY, 2, INFINITY},
                                    {0.1717941222, 0.2338191482, 1.185652097, INFINITY},
                                    {0.0634592650, 0.0677592165, 1.362526017, 2.231320732}};
    for (int i = 0; i < 8; i++) {
        const json_t *report = predict("parareal --region %s --method exact,%s --steps 8",
                                       i % 2 ? "imaginary" : "negative-real", methods[i / 2]);
        expect_close(figure(report, PINT_SUMMARY, "superlinear"), constants[i / 2][i % 2 ? 2 : 0],
                     1e-9);
        expect_close(figure(report, PINT_SUMMARY, "linear"), constants[i / 2][i % 2 ? 3 : 1], 1e-9);
    }
}

Test(parareal, a_million_slices_do_not_overflow) {
    const json_t *report =
        predict("parareal --model heat:n=20 --dt 1e-3 --steps 1e7 --coarsen 10 --iterations 200");
    expect_close(figure(report, 199, "exact"), pow(figure(report, PINT_SUMMARY, "linear"), 200),
                 1e-9);
    cr_expect_str_eq(label(report, PINT_SUMMARY, "regime"), "linear");
    const json_t *wave = predict("parareal --eigenvalues %s --dt 1e-3 --steps 2e6 --method "
                                 "exact,trapezoidal --iterations 100",
                                 write_file("mode", "0 1"));
    expect_close(figure(wave, 99, "exact"),
                 exp(100 * log(figure(wave, PINT_SUMMARY, "superlinear")) + lgamma(1e6) -
                     lgamma(1e6 - 100) - lgamma(101)),
                 1e-7);
    cr_expect_str_eq(label(wave, PINT_SUMMARY, "regime"), "superlinear");
}

Test(parareal, the_least_fine_steps_are_the_first_within_the_margin) {
    const char *job = "parareal --model heat:n=60 --t-end 1 --method trapezoidal,backward-euler";
    const json_t *report = predict("%s --steps 20 --margin 0.05", job);
    const int least = (int)figure(report, PINT_SUMMARY, "min_coarsen");
    const double target = 1.05 * figure(report, PINT_SUMMARY, "linear_exact_fine");
    cr_expect_leq(figure(predict("%s --steps %d --coarsen %d", job, 10 * least, least),
                         PINT_SUMMARY, "linear"),
                  target);
    cr_expect_gt(figure(predict("%s --steps %d --coarsen %d", job, 10 * least - 10, least - 1),
                        PINT_SUMMARY, "linear"),
                 target);
}

Test(parareal, the_nonlinear_bound_solves_its_recurrence) {
    /* e(n+1, k+1) = C1·h²·e(n, k) + (1 + C2·h)·e(n, k+1), from e(n+1, 0) = C3·h² + (1 + C2·h)·e(n,
     * 0). */
    for (int c2 = 0; c2 < 2; c2++) {
        const json_t *report =
            predict("parareal --constants 2,%d,3 --t-end 1 --steps 10 --coarsen 1", c2);
        double e[11][11] = {{0}};
        for (int k = 0; k <= 10; k++) {
            for (int n = 0; n < 10; n++)
                e[k][n + 1] = (k ? 0.02 * e[k - 1][n] : 0.03) + (1 + 0.1 * c2) * e[k][n];
            if (k && !c2)
                expect_close(figure(report, k - 1, "nonlinear"), e[k][10], 1e-12);
            cr_expect(!k || figure(report, k - 1, "nonlinear") >= e[k][10] * (1 - 1e-12));
        }
    }
}

Test(parareal, bad_input) {
    expect_refusal("parareal --model heat:n=4 --dt 1 --steps 10 --coarsen 4", 2, "such as 12");
    expect_refusal("parareal --model heat:n=4 --dt 1 --steps 8 --method heun,heun,rk4", 2,
                   "FINE,COARSE");
    expect_refusal("parareal --constants 1,2 --dt 1 --steps 8", 2, "C1,C2,C3");
}
