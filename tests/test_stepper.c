#include "command/prediction.h"
#include "stepper/catalogue.h"
#include "stepper/collocation.h"
#include "stepper/method.h"
#include "support.h"

#include <stdlib.h>

static int stated_order(const char *name) {
    static const struct {
        const char *name;
        int order;
    } named[] = {{"forward-euler", 1},
                 {"backward-euler", 1},
                 {"trapezoidal", 2},
                 {"implicit-midpoint", 2},
                 {"explicit-midpoint", 2},
                 {"heun", 2},
                 {"rk32", 2},
                 {"rk53", 3},
                 {"ssprk54", 4},
                 {"ssprk104", 4}};
    for (size_t i = 0; i < PINT_COUNT(named); i++)
        if (strcmp(name, named[i].name) == 0)
            return named[i].order;
    return (int)strtol(name + strcspn(name, "123456789"), NULL, 10);
}

/* 1 + z·b'(I − zA)⁻¹·1 */
static double complex by_solving(const pint_tableau *t, double complex z) {
    matrix a = identity(t->stages);
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            ENTRY(a, i, j) -= z * (double)t->a[i][j];
    const matrix solved = inverse(a);
    double complex value = 1;
    for (int i = 0; i < t->stages; i++)
        for (int j = 0; j < t->stages; j++)
            value += z * (double)pint_weights(t)[i] * ENTRY(solved, i, j);
    return value;
}

Test(stepper, each_tableau_has_its_order_and_stability_function) {
    for (size_t i = 1; i < pint_catalogue_size(); i++) {
        const char *name = pint_catalogue_name(i);
        pint_method *method = NULL;
        assert_ok(pint_method_open(pint_catalogue_alias(i) ? pint_catalogue_alias(i) : name,
                                   &method, &test_error));
        cr_expect_str_eq(method->name, name);
        cr_expect_eq(method->order, stated_order(name), "%s has order %d", name, method->order);
        for (int trial = 0; trial < 5; trial++) {
            const double complex z = in_disc(8) - 8;
            const double complex want = by_solving(&method->tableau, z);
            cr_expect_leq(cabs(amplification(name, z) - want), 1e-11 * (1 + cabs(want)), "%s",
                          name);
        }
        pint_method_free(method);
    }
}

Test(stepper, stability_is_that_of_the_textbooks) {
    const json_t *list = predict("method");
    for (int row = 1; row < row_count(list); row++) {
        const char *name = label(list, row, "name");
        if (isnan(figure(list, row, "a_stable")) || strstr(label(list, row, "kind"), "IMEX"))
            continue;
        const bool unstable =
            strcmp(label(list, row, "kind"), "explicit") == 0 || strstr(name, "star");
        const bool damps = strstr(name, "-l") || strstr(name, "radau") || strstr(name, "iiic") ||
                           strstr(name, "bdf") || strstr(name, "backward");
        cr_expect_eq(figure(list, row, "a_stable"), !unstable, "%s", name);
        cr_expect_eq(figure(list, row, "l_stable"), !unstable && damps, "%s", name);
    }
    cr_expect_eq(figure(predict("method theta:0.49"), PINT_SUMMARY, "a_stable"), 0);
    expect_close(figure(predict("method THETA:0.75"), PINT_SUMMARY, "error_constant"), 0.25, 1e-14);
}

Test(stepper, huge_and_tiny_arguments) {
    expect_close(creal(amplification("backward-euler", -1e300)), 1e-300, 1e-14);
    expect_close(creal(amplification("radau-iia5", -1e200)), 3e-200, 1e-13);
    expect_close(creal(amplification("lobatto-iiia6", -1e200)), -1, 1e-15);
    expect_close(creal(amplification("lobatto-iiib8", -1e30)), 1, 1e-15);
    expect_close(creal(amplification("lobatto-iiic4", -1e30)), -6e-60, 1e-13);
    expect_close(cimag(amplification("gauss6", 1e-200 * I)), 1e-200, 1e-15);
}

static const json_t *tableau(const char *text) {
    return predict("method %s", write_file("tableau", text));
}

Test(stepper, tableau_files_in_every_layout) {
    const char *const radau[] = {
        "1/3 | 5/12 -1/12\n1 | 3/4 1/4\n----+----\n | 3/4 1/4\n",
        "5/12, -1/12\r\n3/4, 1/4\r\n3/4, 1/4\r\n",
        "1/3 5/12 -1/12\n1 3/4 1/4\n0 3/4 1/4",
        "1/3 5/12 \u22121/12\n1 3/4 1/4\n3/4 1/4",
        "1/3 | 5/12 -1/12\n1 | 3/4 1/4\n---\n3 | 3/4 1/4\n1 | 1 0\n",
        "1/3 & 5/12 & -1/12 \\\\\n1 & 3/4 & 1/4 \\\\\n\\hline\n & 3/4 & 1/4",
        "# rounded\n0.333333 | 0.416667 -0.0833333\n1 | 1 - 1/4 (1/2)^2\n | sqrt(9/16) 2.5d-1\n",
        "{\"A\": [[\"5/12\", -0.0833333333], [0.75, 0.25]], \"b\": [0.75, 0.25], \"c\": [\"1/3\", "
        "1]}"};
    for (size_t i = 0; i < PINT_COUNT(radau); i++) {
        const json_t *report = tableau(radau[i]);
        cr_expect_eq(figure(report, PINT_SUMMARY, "order"), 3, "%s", radau[i]);
        cr_expect_eq(figure(report, PINT_SUMMARY, "l_stable"), 1, "%s", radau[i]);
        cr_expect_eq(json_array_size(json_object_get(report, "warnings")), 0, "%s", radau[i]);
    }
    cr_expect_eq(figure(tableau("0 |\n1/2 | 1/2\n1/2 | 0 1/2\n1 | 0 0 1\n---\n| 1/6 1/3 1/3 1/6"),
                        PINT_SUMMARY, "order"),
                 4);
}

Test(stepper, bad_tableaux_are_refused) {
    const char *const bad[][2] = {{"1 | 1/0\n| 1", "line 1"},
                                  {"1 | 1\n| 0.9", "weights sum to 0.9"},
                                  {"0.5 | 1\n| 1", "row 1 sums to 1"},
                                  {"1 | 1\n| x", "line 2"},
                                  {"1 | 1 2\n| 1", "line 1"},
                                  {"1 | 1\n", "weights"},
                                  {"0.3 0\n0.4 0.3\n", "square"},
                                  {"{\"A\": [[1]]}", "\"b\""},
                                  {"{\"A\": [[1]", "JSON"},
                                  {"", "no tableau"},
                                  {"0\n1/2 1/2\n1/2 1/2", "put a bar"},
                                  {"1 | 1/2sqrt(3)\n| 1", "line 1"}};
    for (size_t i = 0; i < PINT_COUNT(bad); i++)
        expect_refusal(text_of("method %s", write_file("tableau", bad[i][0])), 1, bad[i][1]);
    char deep[200] = "1 | ";
    memset(deep + 4, '(', 100);
    expect_refusal(text_of("method %s", write_file("tableau", deep)), 1, "nested");
}

Test(stepper, rounded_coefficients_keep_small_steps_accurate) {
    const char *common = text_of("mgrit --eigenvalues %s --dt 1e-5 --steps 4096 --coarsen 4",
                                 write_file("mode", "-1"));
    expect_close(
        figure(predict("%s --method eigeninputs/sdirk3-rounded.tableau", common), 0, "exact"),
        figure(predict("%s --method sdirk3-l", common), 0, "exact"), 1e-6);
}

static const char *as_json(const pint_tableau *t, int digits) {
    const char *text = "{\"A\": [";
    for (int i = 0; i <= t->stages; i++) {
        text = text_of("%s%s[", text, i == t->stages ? "], \"b\": " : &","[i == 0]);
        for (int j = 0; j < t->stages; j++)
            text = text_of("%s%s%.*Lg", text, j ? "," : "", digits, t->a[i][j]);
        text = text_of("%s]", text);
    }
    return write_file("tableau.json", text_of("%s}", text));
}

Test(stepper, saved_collocation_methods_of_any_size_are_a_stable) {
    for (int stages = 4; stages <= PINT_MAX_STAGES; stages += stages < 13 ? 9 : 3)
        for (pint_family family = PINT_GAUSS; family <= PINT_LOBATTO_IIIC; family++) {
            pint_tableau tableau;
            pint_method *method = NULL;
            bool stable = false;
            pint_family_tableau(family, stages, &tableau);
            assert_ok(pint_method_open(as_json(&tableau, 17 - stages % 3), &method, &test_error));
            assert_ok(pint_is_a_stable(&method->stability, &stable, &test_error));
            cr_expect(stable, "family %d, %d stages", family, stages);
            /* Gauss gives the diagonal Padé approximant, whose last coefficient is s!/(2s)!. */
            if (family == PINT_GAUSS)
                expect_close((double)method->stability.numerator[stages],
                             tgamma(stages + 1) / tgamma(2 * stages + 1), 1e-9);
            pint_method_free(method);
        }
}

Test(stepper, short_decimals_are_exact_and_long_ones_may_miss_a_little) {
    /* With 0.5001 this is not the midpoint rule, and its error constant is 1/2 - 0.5001. */
    const json_t *near = predict("method %s", write_file("near", "0.5001\n1\n"));
    cr_expect_eq(figure(near, PINT_SUMMARY, "order"), 1);
    expect_close(fabs(figure(near, PINT_SUMMARY, "error_constant")), 1e-4, 1e-9);
    const json_t *dyadic = predict(
        "method %s", write_file("dyadic", "0 0 0\n0.3125 0 0\n0.203125 0.296875 0\n0 0 1\n"));
    expect_close(figure(dyadic, PINT_SUMMARY, "error_constant"), 0.3125 * 0.296875 - 1.0 / 6,
                 1e-14);
    const json_t *loose = predict(
        "method %s",
        write_file(
            "loose",
            "0 0 0\n1 0 0\n0.25 0.25 0\n0.16666666676667 0.16666666676667 0.66666666676667\n"));
    cr_expect_eq(figure(loose, PINT_SUMMARY, "order"), 3);
}

Test(stepper, families_of_any_order_and_synonyms) {
    const struct {
        const char *name;
        int order, stages;
    } known[] = {{"gauss18", 18, 9},        {"radau-iia9", 9, 5},           {"Radau-IIA31", 31, 16},
                 {"lobatto-iiic10", 10, 6}, {"lobatto-iiic-star10", 10, 6}, {"CN", 2, 2},
                 {"explicit-euler", 1, 1}};
    for (size_t i = 0; i < PINT_COUNT(known); i++) {
        const json_t *report = predict("method %s", known[i].name);
        cr_expect_eq(figure(report, PINT_SUMMARY, "order"), known[i].order, "%s", known[i].name);
        cr_expect_eq(figure(report, PINT_SUMMARY, "stages"), known[i].stages);
    }
    /* Dormand and Prince's stability function ends in z^6/600. */
    expect_close(figure(predict("method dormand-prince5"), PINT_SUMMARY, "error_constant"),
                 1.0 / 600 - 1.0 / 720, 1e-12);
    expect_refusal("method gauss7", 2, "even");
    expect_refusal("method radau-iia33", 2, "up to 31");
}

Test(stepper, no_other_method_is_suggested) {
    const char *const others[] = {"rk5",      "irk4",    "esdirk3-l", "radau-ia3",
                                  "sdirk2-b", "ssprk33", "leapfrog",  "adams2"};
    for (size_t i = 0; i < PINT_COUNT(others); i++)
        cr_expect_null(pint_catalogue_nearest(others[i]), "%s", others[i]);
    cr_expect_str_eq(pint_catalogue_nearest("crank-nicholson"), "crank-nicolson");
    cr_expect_str_eq(pint_catalogue_nearest("backward_euler"), "backward-euler");
}

Test(ladder, long_powers_of_a_batch_keep_their_digits) {
    static pint_modes modes = {.count = PINT_BATCH};
    assert_ok(pint_backend_choose(PINT_VECTORS_AUTO, &modes.backend, &test_error));
    for (int trial = 0; trial < 40; trial++) {
        pint_method *method = NULL;
        pint_ladder ladder;
        const int64_t steps = pick(65, 1 << pick(7, 15));
        assert_ok(
            pint_method_open(trial % 2 ? "backward-euler" : "sdirk3-l", &method, &test_error));
        assert_ok(pint_ladder_build(&test_arena, 1, (const pint_method *[]){method}, NULL, &ladder,
                                    &test_error));
        pint_ladder_repeat_last(&ladder, steps);
        modes.ladder = &ladder;
        for (int i = 0; i < PINT_BATCH; i++) {
            modes.z_re[i] = -pow(10, uniform(-3, 2)) / (double)steps;
            modes.z_im[i] = uniform(-9, 9) / (double)steps;
        }
        cr_assert_eq(pint_ladder_evaluate(&modes, &(int){0}), -1);
        for (int i = 0; i < PINT_BATCH; i++) {
            pint_amplification r;
            cr_assert(pint_stability_at(&method->stability,
                                        pint_wide_of(modes.z_re[i], modes.z_im[i]), &r));
            const pint_wide power = cpowl(r.value, (long double)steps);
            const long double error =
                cabsl(pint_wide_of(modes.level[0].power_re[i], modes.level[0].power_im[i]) - power);
            cr_expect(error <= 1e-11L * cabsl(power) && error <= 5e-14L, "%Lg in trial %d", error,
                      trial);
        }
        pint_method_free(method);
    }
}

Test(fidelity, is_the_largest_error_of_any_mode) {
    enum { MODES = 3000, STEPS = 500 };
    static double re[MODES];
    static double im[MODES];
    const char *const names[] = {"backward-euler", "trapezoidal", "radau-iia5", "rk4"};
    for (int trial = 0; trial < 12; trial++) {
        pint_method *method = NULL;
        assert_ok(pint_method_open(names[trial % 4], &method, &test_error));
        const double least = uniform(-4, -1);
        double rough = 0;
        double smooth = 0;
        for (int i = 0; i < MODES; i++) {
            const double complex z =
                -pow(10, uniform(least, 0.4)) * cexp(I * uniform(0, trial / 8.0));
            pint_amplification r;
            cr_assert(pint_stability_at(&method->stability, z, &r));
            const double error = (double)cabsl(cpowl(r.value, STEPS) - cexpl(STEPS * (pint_wide)z));
            rough = fmax(rough, error);
            smooth = fmax(smooth, error / pow(1 + STEPS * cabs(z), 2));
            re[i] = creal(z);
            im[i] = cimag(z);
        }
        const pint_spectrum modes = pint_spectrum_view(MODES, re, im);
        pint_prediction p = {.spectrum = &modes,
                             .timing = {.steps = STEPS, .dt = 1},
                             .quiet = {.threads = 1},
                             .error = &test_error};
        pint_fidelity found;
        assert_ok(pint_leave(&p.arena, pint_measure_fidelity(&p, method, &found)));
        cr_expect_leq(fabs(found.rough - rough), 1e-9 * rough + 1e-16, "trial %d", trial);
        cr_expect_leq(fabs(found.smooth - smooth), 1e-9 * smooth + 1e-16, "trial %d", trial);
        pint_method_free(method);
    }
}
