#include "core/backend.h"
#include "mgrit_reference.h"

static void expect_bound(const pint_report *report, const char *key, double want,
                         const pint_mgrit_options *o) {
    const double got = pint_report_number(report, 0, key);
    /* The reference cancels, so it is only right to an absolute 1e-13. */
    cr_expect(got >= want * (1 - 1e-12) - 1e-13 && got <= want * (1 + 2e-8) + 1e-13,
              "%s: %.17g, not %.17g: steps %ld coarsen %s relax %s weight %s cycle %s", key, got,
              want, (long)o->steps, o->coarsen, o->relax, o->weight, o->cycle);
}

static void check_random_settings(int count, pint_vectors vectors, const char *engine) {
    pint_backend backend = PINT_BASELINE;
    if (pint_backend_choose(vectors, &backend, NULL) != PINT_OK)
        cr_skip_test("not on this processor");
    for (int trial = 0; trial < count; trial++) {
        const setting s = random_setting(2, 5);
        pint_mgrit_options options = options_for(&s);
        options.engine = engine;
        pint_report *report = bounds_for(&s, &options, vectors);
        const matrix e = error_propagator(&s);
        const matrix schur =
            combine(identity(e.n), -1, shift(e.n, cpow(s.lambda[0], s.factor[0]), 0));
        expect_bound(report, "exact", norm_of(e, '2'), &options);
        expect_bound(report, "inequality", sqrt(norm_of(e, '1') * norm_of(e, 'I')), &options);
        expect_bound(report, "residual", norm_of(product(schur, product(e, inverse(schur))), '2'),
                     &options);
        expect_bound(report, "all_points", all_points_norm(&s), &options);
        cr_expect_not(pint_report_number(report, 0, "tight_lower") >
                      norm_of(e, '2') * (1 + 1e-12) + 1e-13);
        cr_expect_not(pint_report_number(report, 0, "tight_upper") <
                      norm_of(e, '2') * (1 - 1e-12) - 1e-13);
        pint_report_free(report);
        pint_arena_free(&test_arena);
    }
}

Test(mgrit, baseline_matches_the_definition) {
    check_random_settings(250, PINT_VECTORS_BASELINE, NULL);
}
Test(mgrit, avx2_matches_the_definition) { check_random_settings(250, PINT_VECTORS_AVX2, NULL); }
Test(mgrit, avx512_matches_the_definition) {
    check_random_settings(100, PINT_VECTORS_AVX512, NULL);
}
Test(mgrit, dense_engine_matches_the_definition) {
    check_random_settings(100, PINT_VECTORS_AUTO, "dense");
}

static const char *const NORMS[] = {"exact", "inequality", "residual", "all_points"};

static void expect_engines_agree(const char *arguments) {
    const json_t *fast = predict("mgrit %s --bound all", arguments);
    const json_t *dense = predict("mgrit %s --bound all --engine dense", arguments);
    for (size_t i = 0; i < PINT_COUNT(NORMS); i++)
        expect_close(figure(fast, 0, NORMS[i]), figure(dense, 0, NORMS[i]), 1e-7);
}

Test(mgrit, skipping_modes_never_loses_the_maximum) {
    expect_engines_agree(
        "--region box:-3,0.02,-2,2,23,19 --steps 53 --coarsen 2,3 --method sdirk2-l");
    expect_engines_agree(
        "--model heat:n=300 --dt 1e-3 --steps 48 --coarsen 2,2,2 --relax F --cycle F");
    expect_engines_agree("--model advection:n=150,stencil=u3 --dt 0.004 --steps 65 --coarsen 4 "
                         "--method rk4,sdirk3-l");
}

Test(mgrit, extreme_modes_keep_their_accuracy) {
    const char *const modes[] = {"-1e-9", "0 1e-7", "-1e-40", "-1e70", "-3e-4 2e-3", "0 3e5"};
    for (size_t i = 0; i < PINT_COUNT(modes); i++)
        expect_engines_agree(text_of(
            "--eigenvalues %s --dt 1 --steps 70 --coarsen 2,3 --method sdirk3-l --relax F,FCF",
            write_file("mode", text_of("re im\n%s", modes[i]))));
    expect_engines_agree("--model heat:n=8 --dt 0.04 --steps 300 --coarsen 2,2 --method "
                         "backward-euler,forward-euler");
}

/* |λ^m|² passes through the subnormal numbers as z goes along these lines. */
Test(mgrit, a_power_that_underflows_does_not_raise_the_norm) {
    expect_engines_agree(
        "--region box:-4,-2,0,0,60,1 --steps 832 --coarsen 64,2,2 --method sdirk2-l");
    expect_engines_agree("--region box:-4,-3.3,0,0,40,1 --steps 832 --coarsen 64,3 --method "
                         "lobatto-iiic4 --relax FCF,F --weight 0.6");
    const char *job = "mgrit --model heat:n=255 --t-end 1 --steps 65536 --method sdirk2-l "
                      "--coarsen 64,2 --levels 8";
    cr_expect_leq(figure(predict("%s --bound exact", job), 0, "exact"),
                  figure(predict("%s --bound inequality", job), 0, "inequality"));
}

/* The norms are those of matrices formed in arithmetic of 20000 bits. */
Test(mgrit, violently_unstable_levels) {
    const json_t *regrown = predict("mgrit --eigenvalues %s --dt 1 --steps 34891 --coarsen "
                                    "1000,2,1 --method tr-bdf2,rk4 --relax FCF,FCFCF,FCF",
                                    write_file("mode", "-0.4098661285503081"));
    expect_close(figure(regrown, 0, "exact"), 7401900353.272604, 1e-6);
    cr_expect_geq(figure(regrown, 0, "inequality"), 7401900353.272604);
    cr_expect(warns(regrown, "rounding"));
    const char *const engines[] = {"fast", "dense"};
    for (size_t i = 0; i < PINT_COUNT(engines); i++)
        expect_close(
            figure(predict("mgrit --eigenvalues %s --dt 1 --steps 88 --coarsen 2,3,1,2,1,3 "
                           "--method rk4,tr-bdf2 --relax FCF,FCF,FCF,FCFCF,FCF,FCFCF --weight 0.6 "
                           "--bound residual --engine %s",
                           write_file("mode", "(0,3.9604181577988338)"), engines[i]),
                   0, "residual"),
            3606.9596441161925, 1e-6);
}

Test(mgrit, small_steps_follow_the_error_constant) {
    /* λ_0^m − λ_1 = C·(m − m^4)·z^4 + …, and the sum over n steps is n. */
    const double constant = figure(predict("method sdirk3-l"), PINT_SUMMARY, "error_constant");
    const json_t *report = predict(
        "mgrit --eigenvalues %s --dt 1e-20 --steps 2^30 --coarsen 4 --relax F --method sdirk3-l",
        write_file("mode", "-1"));
    expect_close(figure(report, 0, "inequality"), fabs(constant) * 252e-80 * 0x1p28, 1e-9);
    expect_close(figure(report, 0, "exact"), fabs(constant) * 252e-80 * 0x1p28 * 2 / PINT_PI, 1e-7);
}

Test(mgrit, long_runs_agree_with_the_two_level_closed_form) {
    /* A level of factor 1 with the same method adds nothing, but takes the bounded-real test. */
    const char *const steps[] = {"2^22", "1073741827", "2^50", "inf"};
    const char *const modes[] = {"-1e-3 0.3", "-1e-12", "-1e-14 1e-5", "0 1e-4"};
    for (size_t i = 0; i < 16; i++) {
        const char *common =
            text_of("mgrit --eigenvalues %s --dt 1 --steps %s --bound exact,residual,inequality",
                    write_file("mode", text_of("re im\n%s", modes[i / 4])), steps[i % 4]);
        const json_t *two = predict("%s --coarsen 3", common);
        const json_t *three = predict("%s --coarsen 3,1 --relax FCF,F", common);
        for (size_t k = 0; k < 3; k++)
            expect_close(figure(three, 0, NORMS[k]), figure(two, 0, NORMS[k]), 1e-7);
    }
}

/* The largest singular value of the p×p symbol, read off a long dense propagator. */
static double symbol_norm(matrix e, int period) {
    double largest = 0;
    for (int k = 0; k < 4000; k++) {
        matrix symbol = zeros(period);
        for (int j = 0; j < period; j++)
            for (int i = 0; i < e.n; i++)
                ENTRY(symbol, i % period, j) +=
                    ENTRY(e, i, j) * cexp(2 * PINT_PI * I * k / 4000 * (i - i % period) / period);
        largest = fmax(largest, norm_of(symbol, '2'));
    }
    return largest;
}

Test(mgrit, the_long_time_limit_is_the_norm_of_the_symbol) {
    for (int f_cycle = 0; f_cycle < 2; f_cycle++) {
        const setting s = {4,
                           240,
                           f_cycle,
                           {1, 2, 2},
                           {"FCF", "FCF", "F"},
                           {1.2, 1, 1},
                           {0.8 + 0.2 * I, 0.7, 0.5 * I, 0.4 - 0.3 * I}};
        pint_mgrit_options options = options_for(&s);
        options.steps = PINT_STEPS_INFINITE;
        pint_report *report = bounds_for(&s, &options, PINT_VECTORS_AUTO);
        expect_close(pint_report_number(report, 0, "exact"), symbol_norm(error_propagator(&s), 4),
                     2e-6);
        pint_report_free(report);
    }
}

Test(mgrit, results_do_not_depend_on_threads) {
    const char *job = "pintbound mgrit --region box:-4,0.01,-3,3,70,71 --steps 999 --coarsen 3,2 "
                      "--bound all --format json";
    const outcome one = shell("%s --threads 1", job);
    cr_assert_eq(one.status, 0);
    cr_expect_str_eq(shell("%s --threads 2", job).out, one.out);
    cr_expect_str_eq(shell("%s --threads 7", job).out, one.out);
}

/* Steps of 1 on modes -k/1000 and their conjugates, each twice: forward Euler fails beyond -2. */
Test(mgrit, threads_that_merge_equal_modes_lose_none) {
    shell("awk 'BEGIN { for (i = 0; i < 80000; i++) printf \"%%.7f,%%g\\n\", "
          "-1.99 - (i %% 20000 + 0.5) * 5e-6, (i < 40000 ? 1e-6 : -1e-6) }' > %s",
          scratch("modes.csv"));
    for (int threads = 1; threads <= 4; threads++)
        cr_expect(warns(predict("mgrit --eigenvalues %s --dt 1 --steps 16 --coarsen 2,2 --method "
                                "forward-euler,backward-euler --bound exact --threads %d",
                                scratch("modes.csv"), threads),
                        "72000 of 80000 modes are unstable (|lambda| > 1) on level 0"));
}

Test(mgrit, unstable_modes_are_counted_by_level) {
    const json_t *report =
        predict("mgrit --eigenvalues %s --dt 1 --steps 16 --coarsen 2,2 --method forward-euler",
                write_file("modes", "-0.1\n-0.7\n-0.7\n-1.5\n"));
    cr_expect(warns(report, "1 of 4 modes are unstable (|lambda| > 1) on level 1"));
    cr_expect(warns(report, "3 of 4 modes are unstable (|lambda| > 1) on level 2"));
    cr_expect_not(warns(report, "level 0"));
    cr_expect_eq(figure(report, 0, "worst_mode"), 3);
    cr_expect_not(
        warns(predict("mgrit --model wave:n=40 --dt 0.3 --steps 64 --method gauss6"), "unstable"));
}

Test(mgrit, overflow_is_infinite_and_no_error_is_zero) {
    const json_t *huge = predict("mgrit --model heat:n=8 --dt 0.1 --steps 2^20 --coarsen 2,2 "
                                 "--method forward-euler --bound all");
    const json_t *none = predict(
        "mgrit --model wave:n=8 --dt 0.1 --steps inf --coarsen 2,2 --method exact --bound all");
    for (size_t i = 0; i < PINT_COUNT(NORMS); i++) {
        cr_expect_eq(figure(huge, 0, NORMS[i]), INFINITY, "%s", NORMS[i]);
        cr_expect_eq(figure(none, 0, NORMS[i]), 0, "%s", NORMS[i]);
    }
}

Test(mgrit, a_pole_names_its_mode_and_level) {
    expect_refusal(
        text_of("mgrit --eigenvalues %s --dt 0.25 --steps 8", write_file("modes", "-1\n-3\n2\n")),
        1, "mode 2 (2) is a pole of backward-euler on level 1");
}

Test(mgrit, a_range_of_levels_gives_the_rows_of_single_runs) {
    const char *common = "mgrit --model heat:n=9 --dt 0.01 --steps 128";
    const json_t *range = predict("%s --levels 2..4 --per-mode %s", common, scratch("m.csv"));
    cr_assert_eq(row_count(range), 3);
    for (int row = 0; row < 3; row++)
        expect_close(
            figure(range, row, "exact"),
            figure(predict("%s --coarsen %s", common, label(range, row, "coarsen")), 0, "exact"),
            1e-8);
    expect_text(read_file(scratch("m.csv")),
                "levels,mode,real,imag,exact,inequality,approximation\n2,0,");
    expect_text(read_file(scratch("m.csv")), "\n4,8,");
}

/* The example in XBraid-convergence-est's README, which has CF on the middle levels. */
Test(mgrit, the_published_tool_is_reproduced) {
    expect_close(figure(predict("mgrit --region box:-0.9,0.0001,0,0,12,1 --steps 1024 --levels 5 "
                                "--relax FCF,CF --method L_stable_SDIRK1 --bound exact"),
                        0, "exact"),
                 0.22158731181372346, 1e-8);
}

static void expect_no_less_than_dense(const char *modes, const char *options, double slack) {
    const char *job =
        text_of("mgrit --eigenvalues %s --dt 0.5 --bound exact,residual,all-points %s",
                write_file("modes", modes), options);
    const json_t *fast = predict("%s", job);
    const json_t *dense = predict("%s --engine dense", job);
    const char *const keys[] = {"exact", "residual", "all_points"};
    for (size_t k = 0; k < PINT_COUNT(keys); k++) {
        cr_expect_geq(figure(fast, 0, keys[k]), figure(dense, 0, keys[k]) * (1 - 1e-5), "%s", job);
        cr_expect_leq(figure(fast, 0, keys[k]), figure(dense, 0, keys[k]) * slack, "%s", job);
    }
}

Test(mgrit, a_level_that_damps_nothing_prunes_no_mode) {
    const char *const methods[] = {"exact,radau-iia3", "gauss4,exact,sdirk2-l",
                                   "be,cn,exact,gauss4"};
    for (size_t i = 0; i < 2 * PINT_COUNT(methods); i++)
        expect_no_less_than_dense("0 0.02\n0 -0.1\n-0.003 0.3\n0 0.45\n",
                                  text_of("--steps 67 --coarsen 2,1,3,2 --cycle %s --method %s",
                                          i % 2 ? "V" : "F", methods[i / 2]),
                                  1 + 1e-5);
}

Test(mgrit, a_test_that_rounding_has_spoilt_does_not_pass) {
    expect_no_less_than_dense("-4.0072869654566352\n",
                              "--steps 256 --coarsen 4,2,1,2 --relax FCFCF,FCF,CF,FCF --method "
                              "gauss4,exact,lobatto-iiia4,trapezoidal,rk4",
                              1e6);
}
