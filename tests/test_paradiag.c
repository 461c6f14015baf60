#include "support.h"

#include "core/lapack.h"

static double summary_for(double complex mode, pint_paradiag_options options, const char *key) {
    pint_spectrum *s = one_mode(mode);
    pint_report *report = NULL;
    options.size = sizeof options;
    options.dt = 1;
    assert_ok(pint_paradiag(s, &options, NULL, &report, &test_error));
    const double value = pint_report_number(report, PINT_SUMMARY, key);
    pint_report_free(report);
    pint_spectrum_free(s);
    return value;
}

static matrix iteration(matrix preconditioner, matrix system) {
    return combine(identity(system.n), -1, product(inverse(preconditioner), system));
}

static matrix stepping(int n, double complex r, double alpha) {
    return combine(identity(n), -r, shift(n, 1, alpha));
}

static matrix two_step(int n, double z, double gamma, double alpha) {
    const matrix c = shift(n, 1, alpha);
    return combine(
        combine(identity(n), 1, product(c, c)),
        -(2 + 10 * z / 12 + 20 * gamma * z * z / 12) / (1 - z / 12 + 10 * gamma * z * z / 12), c);
}

Test(paradiag, circulant_factors_are_spectral_radii) {
    for (int trial = 0; trial < 40; trial++) {
        const int n = pick(3, trial % 2 ? 20 : 90);
        const double alpha = uniform(0.01, 0.9);
        const double complex z = pint_complex(uniform(-0.05, 0.005), uniform(-2, 2));
        const double complex r = amplification("gauss4", z);
        expect_close(
            summary_for(z, (pint_paradiag_options){.steps = n, .alpha = alpha, .method = "gauss4"},
                        "factor"),
            spectral_radius(iteration(stepping(n, r, alpha), stepping(n, r, 0))), 1e-9);
        const double omega = uniform(0.2, 2.4);
        const double want = spectral_radius(iteration(two_step(n, -omega * omega, 0.01, alpha),
                                                      two_step(n, -omega * omega, 0.01, 0)));
        expect_close(summary_for(trial % 2 ? I * omega : -omega * omega,
                                 (pint_paradiag_options){
                                     .steps = n, .alpha = alpha, .method = "numerov:1/100"},
                                 "factor"),
                     want, 1e-8);
    }
}

Test(paradiag, parareal_variants_match_their_matrices) {
    for (int trial = 0; trial < 100; trial++) {
        const int slices = pick(2, 20);
        const int sweeps = trial % 2;
        const double alpha = uniform(0.01, 0.6);
        const double complex z =
            pint_complex(uniform(-0.3, 0.03), uniform(-0.5, 0.5) * (trial % 3));
        const double complex f = cpow(amplification("sdirk2-l", z), 3);
        const double complex g = amplification("backward-euler", 3 * z);
        const int n = slices - sweeps;
        const matrix delay = sweeps ? shift(n, f, 0) : identity(n);
        const matrix source = combine(product(shift(n, f - g, 0), delay), -g, shift(n, 0, alpha));
        pint_paradiag_options options = {.variant = "coarse-correction",
                                         .steps = 3L * slices,
                                         .coarsen = "3",
                                         .alpha = alpha,
                                         .method = "sdirk2-l,backward-euler",
                                         .relax = sweeps ? "FCF" : "F"};
        expect_close(summary_for(z, options, "factor"),
                     norm_of(product(inverse(stepping(n, g, alpha)), source), 'I'), 1e-10);
        /* The coarse solver is the last unknown of the head-tail system on one slice. */
        const double complex r = amplification("sdirk2-l", z);
        const double complex head_tail =
            ENTRY(inverse(stepping(3, r, alpha)), 2, 0) * r * (1 - alpha);
        options = (pint_paradiag_options){.variant = "coarse-solver",
                                          .steps = 3L * slices,
                                          .coarsen = "3",
                                          .alpha = alpha,
                                          .method = "sdirk2-l"};
        expect_close(
            summary_for(z, options, "factor"),
            norm_of(iteration(stepping(slices, head_tail, 0), stepping(slices, f, 0)), 'I'), 1e-10);
    }
}

Test(paradiag, the_thresholds_of_the_theorems) {
    for (int sweeps = 0; sweeps < 2; sweeps++) {
        const char *job = text_of("paradiag --variant coarse-correction --region negative-real "
                                  "--steps 4000 --coarsen 10 --relax %s",
                                  sweeps ? "FCF" : "F");
        const json_t *chosen = predict("%s", job);
        const double own = figure(chosen, PINT_SUMMARY, "parareal_factor");
        expect_close(figure(chosen, PINT_SUMMARY, "factor"), own, 1e-9);
        cr_expect_gt(figure(predict("%s --alpha %.17g", job,
                                    1.01 * figure(chosen, PINT_SUMMARY, "max_alpha")),
                            PINT_SUMMARY, "factor"),
                     own * 1.005);
    }
    const json_t *wave = predict("paradiag --variant coarse-solver --region imaginary --method "
                                 "trapezoidal --steps 240 --coarsen 10 --alpha 1e-4");
    expect_close(figure(wave, PINT_SUMMARY, "factor"), 1 - pow((1 - 1e-4) / (1 + 1e-4), 23),
                 1e-8); /* at F = −1 */
    expect_close(figure(wave, PINT_SUMMARY, "bound"), 48e-4 / (1 + 1e-4), 1e-14);
    cr_expect(warns(predict("paradiag --variant coarse-solver --region negative-real --method "
                            "trapezoidal --steps 30 --coarsen 3 --alpha 0.01"),
                    "exceeds bound"));
}

Test(paradiag, no_alpha_needs_fewer_iterations_than_the_chosen) {
    const char *job =
        "paradiag --model wave:n=20 --dt 0.01 --steps 200 --method trapezoidal --tol 1e-10";
    const double fewest = figure(predict("%s", job), PINT_SUMMARY, "iterations");
    for (int decade = 1; decade < 10; decade++)
        cr_expect_geq(figure(predict("%s --alpha 1e-%d", job, decade), PINT_SUMMARY, "iterations"),
                      fewest);
    cr_expect_eq(fewest, 2);
}

static double eigenvector_condition(matrix b) {
    const matrix vectors = zeros(b.n);
    double condition = 0;
    cr_assert_eq(LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', b.n, b.at, b.n, zeros(b.n).at, NULL, 1,
                               vectors.at, b.n),
                 0);
    assert_ok(pint_vector_condition(b.n, vectors.at, &condition, &test_error));
    return condition;
}

Test(paradiag, conditions_of_the_direct_variants) {
    for (int trapezoidal = 0; trapezoidal < 2; trapezoidal++) {
        matrix b = stepping(9, 1, 0);
        for (int i = 0; i < 81; i++)
            b.at[i] /= pow(1.3, i % 9);
        b = product(inverse(stepping(9, -trapezoidal, 0)), b);
        expect_close(
            summary_for(-1,
                        (pint_paradiag_options){.variant = "geometric",
                                                .steps = 9,
                                                .stretch = 0.3,
                                                .method = trapezoidal ? "trapezoidal" : NULL},
                        "condition"),
            eigenvector_condition(b), 1e-8);
    }
    /* For a tiny stretch ϱ the condition grows like ϱ^−(N−1). */
    const double huge = summary_for(
        -1, (pint_paradiag_options){.variant = "geometric", .steps = 12, .stretch = 1e-12},
        "condition");
    expect_close(huge / summary_for(-1,
                                    (pint_paradiag_options){
                                        .variant = "geometric", .steps = 12, .stretch = 1e-11},
                                    "condition"),
                 1e11, 1e-8);
    /* Two steps: eigenvectors (1, 1 ± i), at an angle with cosine √5/3. */
    expect_close(figure(predict("paradiag --variant bvm --steps 2"), PINT_SUMMARY, "condition"),
                 sqrt((3 + sqrt(5)) / (3 - sqrt(5))), 1e-13);
    const double growth =
        figure(predict("paradiag --variant bvm --steps 128"), PINT_SUMMARY, "growth");
    cr_expect(growth > 1.3 && growth < 2);
}

Test(paradiag, the_best_stretch_balances_the_errors_and_sets_the_most_steps) {
    const char *job =
        "paradiag --variant geometric --model heat:n=49 --t-end 0.2 --tol 1e-3 --steps";
    const json_t *report = predict("%s 10", job);
    expect_close(figure(report, PINT_SUMMARY, "truncation"),
                 figure(report, PINT_SUMMARY, "roundoff"), 1e-12);
    const int most = (int)figure(report, PINT_SUMMARY, "max_steps");
    cr_expect_leq(2 * figure(predict("%s %d", job, most), PINT_SUMMARY, "truncation"), 1e-3);
    cr_expect_gt(2 * figure(predict("%s %d", job, most + 1), PINT_SUMMARY, "truncation"), 1e-3);
}

Test(paradiag, warnings_and_bad_input) {
    cr_expect(warns(predict("paradiag --model heat:n=8,bc=periodic --dt 0.1 --steps 8 --alpha 1"),
                    "singular"));
    cr_expect(warns(
        predict("paradiag --model wave:n=30 --dt 0.1 --steps 8 --alpha 0.1 --method numerov:0"),
        "unstable"));
    cr_expect_not(
        warns(predict("paradiag --region negative-real --steps 8 --alpha 0.1 --method numerov"),
              "unstable"));
    expect_refusal("paradiag --model heat:n=8 --dt 0.1 --steps 8 --alpha 1.5", 2, "--alpha");
    expect_refusal("paradiag --model heat:n=8 --dt 0.1 --steps 8 --alpha 0", 2, "--alpha");
    expect_refusal("paradiag --variant bvm --steps 8 --stretch 0.1", 2, "does not apply");
    expect_refusal("paradiag --variant geometric --model heat:n=8 --dt 0.1 --steps 8 --method rk4",
                   2, "trapezoidal");
}
