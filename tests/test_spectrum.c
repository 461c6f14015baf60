#include "core/lapack.h"
#include "spectrum/spectrum.h"
#include "support.h"

Test(spectrum, model_eigenvalues_are_those_of_their_matrices) {
    const char *const models[] = {"heat:n=7,nu=0.3,length=2",
                                  "heat:n=4,dim=2,nu2=0.01,bc=neumann",
                                  "heat:n=3,dim=3,bc=periodic,nu3=5",
                                  "advection:n=12,stencil=u5,speed=-2",
                                  "advection:n=9,stencil=c8",
                                  "advection-diffusion:n=5,dim=2,nu=0.1,stencil=u2",
                                  "wave:n=4,dim=2,speed=3"};
    for (size_t i = 0; i < PINT_COUNT(models); i++) {
        pint_model model;
        pint_matrix sparse;
        assert_ok(pint_model_parse(&test_arena, models[i], &model, &test_error));
        assert_ok(pint_model_matrix(&test_arena, &model, &sparse, &test_error));
        const matrix l = identity(sparse.order);
        for (int k = 0; k < l.n * l.n; k++)
            ENTRY(l, k / l.n, k % l.n) = pint_matrix_at(&sparse, k / l.n, k % l.n);
        const int copies = model.equation == PINT_WAVE ? 2 : 1;
        /* Equal determinants of s·I − L at a random s mean equal eigenvalues. */
        const double complex s = 40 + in_disc(30);
        const matrix shifted = combine(l, -s, identity(l.n));
        cr_assert_eq(LAPACKE_zgetrf(LAPACK_COL_MAJOR, l.n, l.n, shifted.at, l.n,
                                    PINT_NEW(&test_arena, lapack_int, l.n)),
                     0);
        double from_matrix = 0;
        double from_modes = 0;
        for (int k = 0; k < l.n; k++) {
            from_matrix += log(cabs(ENTRY(shifted, k, k)));
            from_modes += log(cabs(
                (double complex)pint_power(pint_model_mode(&model, (int64_t)copies * k), copies) -
                s));
        }
        expect_close(from_modes, from_matrix, 1e-13);
        cr_expect_eq(model.modes, copies * l.n);
    }
}

static const json_t *of_matrix(const char *text, const char *more) {
    return predict("spectrum --matrix %s %s", write_file("matrix", text), more);
}

Test(spectrum, matrix_market_of_every_field_and_symmetry) {
    const struct {
        const char *text;
        double min_real, max_imag;
    } cases[] = {{"coordinate real general\n2 2 4\n1 1 -1\n1 1 -1\n2 2 -5\n1 2 7", -5, 0},
                 {"coordinate integer symmetric\n2 2 3\n1 1 -2\n2 1 1\n2 2 -2", -3, 0},
                 {"coordinate pattern symmetric\n% a graph\n2 2 1\n2 1", -1, 0},
                 {"coordinate real skew-symmetric\n2 2 1\n2 1 3", 0, 3},
                 {"coordinate complex hermitian\n2 2 1\n2 1 3 4", -5, 0},
                 {"coordinate complex symmetric\n2 2 1\n2 1 3 4", -3, 4},
                 {"array real symmetric\n2 2\n-2\n1\n-2", -3, 0},
                 {"array real skew-symmetric\n2 2\n3", 0, 3},
                 {"array real general\n2 2\n-1\n2\n-2\n-1", -1, 2}};
    for (size_t i = 0; i < PINT_COUNT(cases); i++) {
        const json_t *report =
            of_matrix(text_of("%%%%MatrixMarket matrix %s\n", cases[i].text), "");
        expect_close(figure(report, PINT_SUMMARY, "min_real"), cases[i].min_real, 1e-14);
        expect_close(figure(report, PINT_SUMMARY, "max_imag"), cases[i].max_imag, 1e-14);
    }
    const char *const bad[][2] = {{"coordinate real general\n2 2 1\n3 1 1", "line 3"},
                                  {"coordinate real general\n2 2 2\n1 1 1", "ends"},
                                  {"coordinate real general\n2 2 1\n1 1 1\n2 2 1", "more than"},
                                  {"coordinate real general\n9 9 99999999999\n", "too short"},
                                  {"coordinate real general\n2 3 0\n", "square"},
                                  {"coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1", "both sides"}};
    for (size_t i = 0; i < PINT_COUNT(bad); i++)
        expect_refusal(
            text_of("spectrum --matrix %s",
                    write_file("matrix", text_of("%%%%MatrixMarket matrix %s\n", bad[i][0]))),
            1, bad[i][1]);
}

Test(spectrum, linear_elements_have_their_known_eigenvalues) {
    const char *pair = "--matrix eigeninputs/stiffness.mtx --mass eigeninputs/mass.mtx --negate";
    const double c = cos(PINT_PI / 32);
    for (int enclosed = 0; enclosed < 2; enclosed++) {
        const json_t *report = predict("spectrum %s %s", pair, enclosed ? "--enclosure" : "");
        expect_close(figure(report, PINT_SUMMARY, "max_real"), -6 * 32 * 32 * (1 - c) / (2 + c),
                     1e-8);
        expect_close(figure(report, PINT_SUMMARY, "min_real"), -6 * 32 * 32 * (1 + c) / (2 - c),
                     1e-8);
        cr_expect_str_eq(label(report, PINT_SUMMARY, "norm"), "mass");
    }
}

Test(spectrum, mass_matrices_that_are_singular_or_indefinite) {
    const char *l = write_file("l", "-1 0\n0 -2\n");
    /* det(L − λM) = 2 + 3λ: one mode, and one constraint. */
    const json_t *constrained =
        predict("spectrum --matrix %s --mass %s", l, write_file("m", "1 1\n1 1\n"));
    expect_close(figure(constrained, PINT_SUMMARY, "min_real"), -2.0 / 3, 1e-14);
    cr_expect_eq(figure(constrained, PINT_SUMMARY, "constraints"), 1);
    expect_refusal(text_of("spectrum --matrix %s --mass %s --keep-boundary-rows", l, scratch("m")),
                   1, "singular");
    expect_close(figure(predict("spectrum --matrix %s --mass %s", l, write_file("m", "0 1\n1 0\n")),
                        PINT_SUMMARY, "min_real"),
                 -sqrt(2), 1e-14);
}

Test(spectrum, the_condition_of_the_eigenvectors) {
    expect_close(figure(of_matrix("-1 1\n0 -2\n", ""), PINT_SUMMARY, "eigenvector_condition"),
                 1 + sqrt(2), 1e-13);
    cr_expect_eq(figure(of_matrix("-1 0 0 1\n1 -1 0 0\n0 1 -1 0\n0 0 1 -1\n", ""), PINT_SUMMARY,
                        "eigenvector_condition"),
                 1);
    cr_expect(warns(predict("paradiag --matrix eigeninputs/upwind-inflow.mtx --dt 0.01 --steps 64"),
                    "--enclosure"));
}

Test(spectrum, the_numerical_range_of_a_jordan_block_is_a_disc) {
    const json_t *report = predict("spectrum --model advection:n=40,bc=dirichlet --enclosure");
    const double radius = 41 * cos(PINT_PI / 41);
    expect_close(figure(report, PINT_SUMMARY, "max_real"), -41 + radius, 1e-8);
    expect_close(figure(report, PINT_SUMMARY, "min_real"), -41 - radius, 2e-6);
    expect_close(figure(report, PINT_SUMMARY, "max_imag"), radius, 2e-6);
    cr_expect_geq(figure(report, PINT_SUMMARY, "max_imag"), radius);
}

Test(spectrum, an_enclosure_bounds_the_true_norm_where_eigenvalues_do_not) {
    enum { SIZE = 10, SLICES = 12 };
    const double dt = 0.04;
    const matrix l = combine(shift(SIZE, SIZE + 1, 0), -(SIZE + 1), identity(SIZE));
    const matrix fine = inverse(combine(identity(SIZE), -dt, l));
    const matrix coarse = inverse(combine(identity(SIZE), -2 * dt, l));
    matrix block = combine(product(fine, fine), -1, coarse);
    matrix e = zeros(SIZE * (SLICES + 1));
    for (int lag = 1; lag <= SLICES; lag++, block = product(coarse, block))
        for (int k = 0; k < (SLICES + 1 - lag) * SIZE * SIZE; k++)
            ENTRY(e, (k / (SIZE * SIZE) + lag) * SIZE + k % SIZE, k / SIZE) =
                ENTRY(block, k % SIZE, k / SIZE % SIZE);
    const char *job = "mgrit --model advection:n=10,bc=dirichlet --dt 0.04 --steps 24 --relax F";
    const double bound = figure(predict("%s --enclosure", job), 0, "exact");
    cr_expect_lt(figure(predict("%s --modal", job), 0, "exact"), norm_of(e, '2'));
    expect_close(figure(predict("%s", job), 0, "exact"), norm_of(e, '2'), 1e-6);
    cr_expect(bound >= norm_of(e, '2') && bound < 4 * norm_of(e, '2'));
}

Test(spectrum, a_large_matrix_is_enclosed_by_itself) {
    const json_t *report =
        predict("spectrum --model advection-diffusion:n=50,dim=2,speed=0,nu=1,bc=neumann");
    cr_expect_str_eq(label(report, PINT_SUMMARY, "source"), "numerical range");
    cr_expect_eq(figure(report, PINT_SUMMARY, "max_real"), 0);
    expect_close(figure(report, PINT_SUMMARY, "min_real"), -8 * pow(50 * cos(PINT_PI / 100), 2),
                 1e-8);
}

Test(spectrum, suprema_over_regions) {
    /* Backward Euler, F-relaxation, m = 2: |z|/(2(1 + |z|)²) peaks at z = −1. */
    const char *job = "mgrit --steps inf --relax F --bound exact --region";
    const json_t *line = predict("%s negative-real", job);
    expect_close(figure(line, 0, "exact"), 0.125, 1e-10);
    expect_close(figure(line, 0, "worst_real"), -1, 1e-4);
    expect_close(figure(predict("%s interval:-9,-3", job), 0, "exact"), 3.0 / 32, 1e-12);
    const json_t *axis = predict("%s imaginary", job);
    expect_close(figure(axis, 0, "exact"), 0.5, 1e-9);
    cr_expect_eq(figure(axis, 0, "worst_imag"), 0);
    cr_expect_eq(figure(predict("%s negative-real --method trapezoidal", job), 0, "exact"),
                 INFINITY);
    cr_expect_eq(figure(predict("mgrit --steps 8 --region interval:-1,3"), 0, "exact"), INFINITY);
}

Test(spectrum, no_sample_beats_a_supremum) {
    const char *const jobs[] = {"--coarsen 4,2 --method sdirk2-l",
                                "--coarsen 16 --method gauss4,radau-iia3 --relax F",
                                "--coarsen 2,2 --cycle F"};
    const char *const regions[][2] = {{"negative-real", "-12,0,0,0,6001,1"},
                                      {"imaginary", "0,0,0,6,1,6001"},
                                      {"sector:90", "-3,0,0,6,4,6001"}};
    for (size_t i = 0; i < 9; i++) {
        const char *job = text_of("mgrit --steps 256 --bound exact %s --region", jobs[i / 3]);
        const double supremum = figure(predict("%s %s", job, regions[i % 3][0]), 0, "exact");
        cr_expect_geq(supremum * (1 + 2e-8),
                      figure(predict("%s box:%s", job, regions[i % 3][1]), 0, "exact"), "%s %s",
                      job, regions[i % 3][0]);
        if (i < 3)
            expect_close(figure(predict("%s box:%s", job, regions[i % 3][1]), 0, "exact"), supremum,
                         1e-3);
    }
}
