/* No command claims more than was shown. */
#include "support.h"

#define SUMMARY(report, key) figure(report, PINT_SUMMARY, key)
#define expect_label(report, key, text) cr_expect_str_eq(label(report, PINT_SUMMARY, key), text)
#define HEAT "--model heat:n=15 --t-end 1 --steps 96"

Test(answer, every_predicting_command_gives_it) {
    const char *const jobs[][4] = {
        {"mgrit " HEAT, "proven", "euclidean", "converges"},
        {"mgrit " HEAT " --bound approximation", "estimate", "euclidean", "converges"},
        {"mgrit --region negative-real --steps inf", "proven", "modal", "converges"},
        {"parareal " HEAT, "proven", "euclidean", "converges"},
        {"parareal --model wave:n=15 --t-end 1 --steps 96 --coarsen 24", "proven", "energy",
         "fails"},
        {"paradiag " HEAT, "proven", "euclidean", "converges"},
        {"paradiag " HEAT " --variant coarse-correction", "proven", "maximum", "converges"},
        {"paradiag " HEAT " --variant geometric", "estimate", "euclidean", "unknown"},
        {"paradiag --variant bvm --steps 8", "estimate", "euclidean", "converges"},
        {"pfasst --model heat:n=3 --t-end 1 --steps 4", "estimate", "euclidean", "converges"},
        {"stmg " HEAT, "estimate", "euclidean", "converges"},
        {"swr " HEAT, "estimate", "euclidean", "converges"},
        {"idc " HEAT, "proven", "euclidean", "unknown"},
        {"paraexp " HEAT " --processors 4 --method exact", "proven", "euclidean", "converges"},
        {"paraexp " HEAT " --processors 4 --method rk4", "estimate", "euclidean", "unknown"},
        {"advection --points 16 --cfl 0.5 --tol 1e-6", "proven", "euclidean", "fails"},
        {"averaging --frequencies 20 --t-end 1 --steps 100", "estimate", "euclidean", "unknown"},
        {"tune " HEAT " --processors 48 --levels 2 --coarsen 2", "proven", "euclidean",
         "converges"}};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const json_t *report = predict("%s", jobs[i][0]);
        cr_expect_str_eq(text_of("%s %s %s", label(report, PINT_SUMMARY, "standing"),
                                 label(report, PINT_SUMMARY, "norm"),
                                 label(report, PINT_SUMMARY, "verdict")),
                         text_of("%s %s %s", jobs[i][1], jobs[i][2], jobs[i][3]), "%s", jobs[i][0]);
        cr_expect_not(SUMMARY(report, "factor") < 0 || SUMMARY(report, "iterations") < 1);
    }
}

Test(answer, an_upper_bound_never_shows_failure) {
    const char *const jobs[] = {
        "parareal --model advection:n=32,bc=dirichlet --t-end 1 --steps 512 --coarsen 64",
        "mgrit --model advection:n=32,bc=dirichlet --t-end 1 --steps 512 --coarsen 64",
        "mgrit --model wave:n=15 --dt 0.1 --steps inf --levels 3 --method trapezoidal",
        "stmg --model advection-diffusion:n=127,nu=0.001,bc=dirichlet --t-end 5 --steps 127 "
        "--damping 0.5 --sweeps 3 --method trapezoidal"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        expect_label(predict("%s", jobs[i]), "verdict", "unknown");
        const char *text = shell("pintbound %s --format json", jobs[i]).out;
        expect_text(text, "Next, ");
        cr_expect_null(strstr(text, "does not converge"));
    }
}

/* `fails` is for the worst error, so a random one may be an iteration or two quicker. */
Test(answer, the_verdicts_agree_with_the_real_solver) {
    int seen[2] = {0};
    for (int trial = 0; trial < 8; trial++) {
        const json_t *report = on_ranks(1,
                                        "validate mgrit --model %s:n=7 --dt %g --steps 48 "
                                        "--coarsen 4,2 --levels 2..3 --method %s --relax F",
                                        trial % 2 ? "wave" : "heat", uniform(0.02, 0.1),
                                        trial % 4 < 2 ? "trapezoidal" : "sdirk2-l");
        for (int row = 0; row < 2; row++) {
            const char *verdict = label(report, row, "verdict");
            const double taken = figure(report, row, "observed_iterations");
            if (strcmp(verdict, "converges") == 0)
                cr_expect_leq(taken, figure(report, row, "iterations"));
            if (strcmp(verdict, "fails") == 0)
                cr_expect_not(taken < 12 - 1);
            seen[0] += strcmp(verdict, "converges") == 0;
            seen[1] += strcmp(verdict, "fails") == 0;
        }
    }
    cr_expect(seen[0] > 0 && seen[1] > 0);
}

Test(answer, the_factor_of_a_non_normal_matrix_holds_in_its_norm) {
    enum { SIZE = 3, SLICES = 8 };
    for (int trial = 0; trial < 6; trial++) {
        const matrix l = zeros(SIZE);
        const char *text = "";
        for (int k = 0; k < SIZE * SIZE; k++) {
            {
                const double size = k % SIZE > k / SIZE ? 10 * trial + 1 : 0.01;
                ENTRY(l, k / SIZE, k % SIZE) = k % 4 ? uniform(-1, 1) * size : -uniform(1, 9);
            }
            text = text_of("%s%.17g%c", text, creal(ENTRY(l, k / SIZE, k % SIZE)),
                           k % SIZE == SIZE - 1 ? '\n' : ' ');
        }
        const matrix fine = inverse(combine(identity(SIZE), -0.01, l));
        const matrix coarse = inverse(combine(identity(SIZE), -0.02, l));
        matrix block = combine(product(fine, fine), -1, coarse);
        const matrix e = zeros(SIZE * (SLICES + 1));
        for (int lag = 1; lag <= SLICES; lag++, block = product(coarse, block))
            for (int k = 0; k < (SLICES + 1 - lag) * SIZE * SIZE; k++)
                ENTRY(e, (k / (SIZE * SIZE) + lag) * SIZE + k % SIZE, k / SIZE) =
                    ENTRY(block, k % SIZE, k / SIZE % SIZE);
        const char *job =
            text_of("mgrit --matrix %s --dt 0.01 --steps 16 --relax F", write_file("l", text));
        const json_t *report = predict("%s", job);
        cr_expect_geq(SUMMARY(report, "factor"), norm_of(e, '2') * (1 - 1e-9));
        expect_label(report, "standing", "proven");
        expect_label(predict("%s --modal", job), "standing", "estimate");
        expect_label(predict("%s --modal", job), "norm", "modal");
    }
}

Test(answer, holds_is_null_where_nothing_was_tested) {
    const char *const jobs[] = {
        "mgrit --model heat:n=63 --t-end 1 --steps 256 --method forward-euler",
        "paraexp --model heat:n=31 --t-end 1 --steps 64 --method forward-euler",
        "parareal --model advection:n=8,bc=dirichlet --modal --t-end 1 --steps 32",
        "stmg --model heat:n=7 --t-end 1 --steps 32",
        "mgrit --model heat:n=63 --t-end 1 --steps 256 --method forward-euler --vary 'relax=F "
        "FCF'"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++)
        cr_expect(isnan(SUMMARY(on_ranks(1, "validate %s", jobs[i]), "holds")), "%s", jobs[i]);
}

static const char *reason_of(const json_t *report, const char *solver) {
    for (int row = 0; row < row_count(report); row++)
        if (strcmp(label(report, row, "solver"), solver) == 0 &&
            figure(report, row, "applies") == 0)
            return label(report, row, "reason");
    return "it is ranked";
}

Test(answer, compare_ranks_only_what_can_be_followed) {
    expect_text(reason_of(predict("compare --model wave:n=255 --t-end 2 --steps 64 --processors 32 "
                                  "--method trapezoidal"),
                          "swr"),
                "CFL number 8");
    expect_text(reason_of(predict("compare --model heat:n=127 --t-end 1 --steps 96 --processors 4 "
                                  "--method trapezoidal"),
                          "idc"),
                "less accurate");
    const json_t *few = predict("compare --model heat:n=31 --t-end 1 --steps 128 --processors 1");
    expect_label(few, "solver", "sequential");
    expect_label(few, "verdict", "unknown");
    const json_t *unstable = predict(
        "compare --model heat:n=31 --t-end 1 --steps 64 --processors 8 --method forward-euler");
    cr_expect(warns(unstable, "unstable"));
    expect_text(reason_of(unstable, "mgrit"), "stable");
    /* A V-cycle on the grid takes 36. */
    expect_close(
        SUMMARY(predict("stmg --model heat:n=31 --t-end 1 --steps 512"), "cycle_iterations"), 36,
        0.06);
}

Test(answer, a_snippet_names_every_level_s_method) {
    const char *text = shell("pintbound tune --model heat:n=15 --t-end 1 --steps 4096 --processors "
                             "256 --method rk4 --coarse-methods backward-euler --levels 2")
                           .out;
    expect_text(text, "method[] = {\"rk4\", \"backward-euler\"};");
    expect_text(text, "methods = [\"rk4\", \"backward-euler\"]");
    expect_text(
        shell("pintbound tune " HEAT " --processors 8 --relax FCF --weight 1.2,1 --levels 3").out,
        "PyMGRIT cannot");
}

Test(answer, a_window_stays_within_the_run) {
    const json_t *report =
        predict("averaging --frequencies 3.1,6.3,12.6 --t-end 50 --steps 1000 --coarsen 100");
    cr_expect_leq(figure(report, 0, "max_window"), 50);
    cr_expect(warns(predict("averaging --frequencies 3 --t-end 1 --steps 10 --window 2"),
                    "longer than the run"));
}

Test(answer, a_narrow_peak_is_found_or_called_an_estimate) {
    const char *job =
        "mgrit --steps 1024 --coarsen 64 --method radau-iia5,exact --bound exact --region";
    const json_t *axis = predict("%s imaginary", job);
    cr_expect_geq(figure(axis, 0, "exact") * (1 + 1e-7),
                  figure(predict("%s box:0,0,0,8,1,80001", job), 0, "exact"));
    cr_expect_geq(figure(axis, 0, "exact"), 2.66206);
    expect_label(predict("mgrit --steps 65536 --coarsen 4096 --method gauss4,exact --bound exact "
                         "--region imaginary"),
                 "standing", "estimate");
}

Test(answer, a_square_table_is_doubted_as_stepper_eigenvalues) {
    const char *job = "mgrit --steps 8 --stepper-eigenvalues";
    const char *step = write_file("step", "0.5 0.1\n0.1 0.5\n");
    expect_refusal(text_of("%s %s", job, step), 1, "--layout values");
    cr_expect_eq(figure(predict("%s %s --layout values", job, step), PINT_SUMMARY, "modes"), 2);
    cr_expect_not(warns(predict("%s %s", job, write_file("list", "fine coarse\n0.5 0.2\n0.1 0\n")),
                        "matrix"));
}
