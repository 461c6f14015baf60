/* PFASST, space-time multigrid, Schwarz waveform relaxation, deferred correction and ParaExp:
 * each prediction against its solver, and against what is published or known. */
#include "methods/idc/deferral.h"
#include "methods/pfasst/nodes.h"
#include "support.h"

#define SUMMARY(report, key) figure(report, PINT_SUMMARY, key)

Test(pfasst, one_node_on_each_level_is_a_direct_solver) {
    const json_t *report = predict("pfasst --model advection:n=8 --dt 0.1 --steps 6 --nodes 1,1");
    cr_expect_lt(figure(report, 0, "norm"), 1e-14);
    cr_expect_eq(SUMMARY(report, "iterations"), 1);
}

Test(pfasst, convergence_declines_as_diffusion_weakens) {
    const char *const viscosities[] = {"3e-3", "1e-3", "3e-4", "1e-4", "1e-5"};
    double before = 0;
    for (size_t i = 0; i < PINT_COUNT(viscosities); i++) {
        const double factor = SUMMARY(predict("pfasst --model advection-diffusion:n=128,nu=%s --dt "
                                              "0.015625 --steps inf --coarse-solve exact",
                                              viscosities[i]),
                                      "factor");
        cr_expect_gt(factor, 1.1 * before, "%s", viscosities[i]);
        before = factor;
    }
}

Test(pfasst, the_solver_stays_under_the_bound_and_reaches_the_factor) {
    const char *const settings[] = {"--nodes 3,2", "--nodes 5,3 --quadrature lobatto"};
    for (int i = 0; i < 2; i++) {
        const json_t *report =
            on_ranks(2 + i, "validate pfasst --eigenvalues %s --dt 1 --steps 200 --tol 1e-11 %s",
                     write_file("mode", "(-1.5,2.5)"), settings[i]);
        expect_close(SUMMARY(report, "observed"), SUMMARY(report, "factor"), 0.1);
        for (int row = 0; row < 5; row++)
            cr_expect(figure(report, row, "observed") <= figure(report, row, "norm") &&
                      figure(report, row, "observed") > figure(report, row, "norm") / 30);
        cr_expect_leq(SUMMARY(report, "observed_iterations"), SUMMARY(report, "iterations"));
    }
    cr_expect_lt(SUMMARY(on_ranks(3, "validate pfasst --matrix eigeninputs/stiffness.mtx --mass "
                                     "eigeninputs/mass.mtx --negate --dt 0.01 --steps 2"),
                         "final_error"),
                 1e-7);
}

Test(stmg, theorem_4_9_comes_out) {
    const json_t *report = predict("stmg --model heat:n=31 --dt 0.001");
    expect_close(SUMMARY(report, "damping"), 0.5, 1e-12);
    expect_close(SUMMARY(report, "smoothing"), sqrt(0.5), 1e-12);
    expect_close(SUMMARY(report, "critical_ratio"), sqrt(0.5), 1e-10);
    cr_expect_eq(SUMMARY(report, "coarsen_space"), 1);
    cr_expect_eq(SUMMARY(predict("stmg --model heat:n=31 --dt 0.0005"), "coarsen_space"), 0);
}

Test(stmg, smoothing_is_the_largest_over_high_frequencies) {
    for (int trial = 0; trial < 6; trial++) {
        const double complex z = in_disc(3) - 3;
        const double complex step = amplification("trapezoidal", z);
        double largest = 0;
        for (int k = 0; k <= 20000; k++)
            largest =
                fmax(largest, cabs(0.3 + 0.7 * step * cexp(I * PINT_PI * (0.5 + k / 20000.0))));
        expect_close(
            SUMMARY(predict("stmg --eigenvalues %s --dt 1 --damping 0.7 --method trapezoidal",
                            write_file("mode", text_of("(%.17g,%.17g)", creal(z), cimag(z)))),
                    "smoothing"),
            largest, 1e-8);
    }
}

Test(stmg, the_solver_converges_at_the_two_grid_factor) {
    const char *const jobs[] = {"heat:n=31 --dt 0.001", "heat:n=31 --dt 0.0002 --sweeps 2",
                                "advection-diffusion:n=32,nu=0.1 --dt 0.01",
                                "advection-diffusion:n=32,nu=0.05 --dt 0.005 --method trapezoidal"};
    for (int i = 0; i < 4; i++) {
        const json_t *report =
            on_ranks(1 + i % 3, "validate stmg --model %s --steps 511 --tol 1e-11", jobs[i]);
        expect_close(SUMMARY(report, "observed"), SUMMARY(report, "factor"), 0.12);
        cr_expect_lt(SUMMARY(report, "final_error"), 1e-9);
    }
}

Test(swr, the_robin_parameter_solves_the_min_max_problem) {
    const char *job = "swr --model advection-diffusion:n=400,nu=0.1,length=8 --t-end 5 --steps 500";
    const json_t *best = predict("%s", job);
    for (int side = -1; side <= 1; side += 2)
        cr_expect_gt(
            figure(predict("%s --robin %.17g", job, SUMMARY(best, "robin") * (1 + side * 1e-4)), 1,
                   "unbounded_factor"),
            figure(best, 1, "unbounded_factor"));
    /* For the heat equation Dirichlet's factor is exp(−overlap·√(ω/2ν)) at the lowest ω. */
    expect_close(figure(predict("swr --model heat:n=99 --t-end 2 --steps 100 --overlap 4"), 0,
                        "unbounded_factor"),
                 exp(-0.04 * sqrt(PINT_PI / 4)), 1e-13);
}

Test(swr, two_subdomains_converge_as_predicted) {
    const json_t *report =
        on_ranks(2, "validate swr --model advection-diffusion:n=199,nu=0.2,length=4,bc=dirichlet "
                    "--t-end 10 --steps 400 --overlap 4 --max-iterations 400");
    expect_close(figure(report, 0, "observed"), figure(report, 0, "factor"), 0.03);
    expect_close(figure(report, 1, "observed"), figure(report, 1, "factor"), 0.35);
    cr_expect_lt(figure(report, 1, "observed_iterations"),
                 figure(report, 0, "observed_iterations") / 4);
    cr_expect_lt(
        figure(on_ranks(3, "validate swr --model heat:n=59 --t-end 0.1 --steps 50 --subdomains 5"),
               1, "final_error"),
        1e-6);
}

Test(swr, many_subdomains_and_coarse_grids_take_the_predicted_iterations) {
    const char *const jobs[] = {"heat:n=63 --t-end 0.01 --steps 50 --subdomains 4 --overlap 5",
                                "heat:n=63 --t-end 0.2 --steps 20 --subdomains 8 --overlap 3",
                                "advection-diffusion:n=99,nu=0.1,length=2,bc=dirichlet,speed=-1 "
                                "--t-end 1 --steps 50 --subdomains 6",
                                "advection-diffusion:n=99,nu=0.001,bc=dirichlet --t-end 1 --steps "
                                "100 --subdomains 8 --overlap 3"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const json_t *report =
            on_ranks(1, "validate swr --model %s --max-iterations 2000", jobs[i]);
        for (int row = 0; row < 2; row++)
            expect_close(figure(report, row, "iterations"),
                         figure(report, row, "observed_iterations"), 0.2);
    }
    /* The solver takes 238. */
    expect_close(figure(predict("swr --model heat:n=255 --t-end 1 --steps 128 --subdomains 32"), 1,
                        "iterations"),
                 238, 0.1);
}

/* Hairer and Wanner (1996), tables IV.5.6 and IV.5.7. */
Test(pfasst, the_collocation_matrices_are_the_published_ones) {
    const double r = sqrt(6);
    const double radau[3][3] = {{(88 - 7 * r) / 360, (296 - 169 * r) / 1800, (-2 + 3 * r) / 225},
                                {(296 + 169 * r) / 1800, (88 + 7 * r) / 360, (-2 - 3 * r) / 225},
                                {(16 - r) / 36, (16 + r) / 36, 1.0 / 9}};
    const double lobatto[3][3] = {{0}, {5.0 / 24, 1.0 / 3, -1.0 / 24}, {1.0 / 6, 2.0 / 3, 1.0 / 6}};
    const double spacing[3] = {(4 - r) / 10, r / 5, (6 - r) / 10};
    pint_node_set c[2][2];
    for (int lobatto_nodes = 0; lobatto_nodes < 2; lobatto_nodes++)
        assert_ok(pint_find_node_sets(
            &(pint_sdc_setting){PINT_PFASST, 2, .level = {{.nodes = 3}, {.nodes = 2}},
                                .quadrature = (pint_quadrature)lobatto_nodes},
            c[lobatto_nodes], &test_error));
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            expect_close(c[0][0].q[i][j], radau[i][j], 1e-14);
            expect_close(c[1][0].q[i][j], lobatto[i][j], 1e-14);
            expect_close(c[0][0].sweeper[i][j], j <= i ? spacing[j] : 0, 1e-14);
        }
    expect_close(c[0][1].q[0][0], 5.0 / 12, 1e-14);
    expect_close(c[0][1].q[0][1], -1.0 / 12, 1e-14);
    expect_close(c[1][0].from_coarser[1][0], 0.5, 1e-14);
}

/* The last row is the Adams-Moulton formula of order 4 (Hairer, Nørsett and Wanner 1993, III.1). */
Test(idc, the_quadrature_weights_are_the_published_ones) {
    const double weights[3][4] = {{9, 19, -5, 1}, {-1, 13, 13, -1}, {1, -5, 19, 9}};
    pint_report *report = pint_report_new("");
    pint_timing timing = {.steps = 6, .dt = 1};
    pint_deferral d;
    assert_ok(pint_timing_open(&timing, NULL, 0, report, &test_error));
    assert_ok(pint_deferral_parse(&(pint_idc_options){0}, &timing, report, &d, &test_error));
    for (int k = 0; k < 12; k++)
        expect_close(24 * d.weights[k / 4][k % 4], weights[k / 4][k % 4], 1e-13);
    pint_timing_close(&timing);
    pint_report_free(report);
}

Test(swr, waves_converge_exactly_and_tents_need_no_iteration) {
    const char *const jobs[] = {"n=119 --t-end 1 --steps 120 --subdomains 3 --overlap 10",
                                "n=100 --t-end 0.6 --steps 77 --subdomains 4 --overlap 7"};
    for (int i = 0; i < 2; i++) {
        const json_t *report = on_ranks(2 + i, "validate swr --model wave:%s --tol 1e-13", jobs[i]);
        cr_expect_geq(SUMMARY(report, "observed_iterations"), SUMMARY(report, "iterations"));
        cr_expect_leq(SUMMARY(report, "observed_iterations"), SUMMARY(report, "grid_iterations"));
        cr_expect_lt(SUMMARY(report, "tent_error"), 1e-12);
        cr_expect_eq(SUMMARY(report, "observed_pitches"), 5);
    }
}

Test(idc, the_solver_shows_the_orders_and_the_errors) {
    const char *job =
        text_of("validate idc --eigenvalues %s --t-end 1 --steps 48 --vary 'variant=idc pidc ridc",
                write_file("mode", "(-1,2)"));
    const json_t *const reports[] = {
        on_ranks(3, "%s; method=backward-euler forward-euler' --nodes 4 --corrections 4", job),
        on_ranks(2, "%s' --nodes 5 --method trapezoidal", job)};
    for (int i = 0; i < 2; i++)
        for (int row = 0; row < row_count(reports[i]); row++) {
            cr_expect_leq(
                fabs(figure(reports[i], row, "observed_order") - figure(reports[i], row, "order")),
                0.5, "%d, row %d: %g", i, row, figure(reports[i], row, "observed_order"));
            expect_close(figure(reports[i], row, "observed"), figure(reports[i], row, "error"),
                         1e-4);
        }
}

Test(idc, a_long_run_on_stiff_modes_is_the_solvers) {
    const char *job = "idc --t-end 1 --steps 3000 --nodes 3 --eigenvalues";
    const char *slow = write_file("slow", "(-1,20)");
    const json_t *real = on_ranks(1, "validate %s %s", job, slow);
    const char *mixed = write_file(
        "mixed", "-1e4 0\n-2e4 0\n-3e4 9\n-4e4 0\n-5e4 0\n-6e4 0\n-7e4 0\n-8e4 0\n-9e4 0\n-1 20\n");
    const char *const widths[] = {"baseline", "auto"};
    for (int i = 0; i < 2; i++)
        expect_close(SUMMARY(predict("%s %s --vectors %s", job, mixed, widths[i]), "error"),
                     figure(real, 2, "observed"), 1e-4);
    cr_expect_eq(SUMMARY(predict("%s %s", job, write_file("stiff", "-1e4")), "error"), 0);
}

Test(idc, stability_and_speed_up) {
    cr_expect(
        warns(predict("idc --region imaginary --steps 12 --variant idc --nodes 5"), "unstable"));
    cr_expect_eq(SUMMARY(predict("idc --region negative-real --steps 12 --variant idc"), "stable"),
                 1);
    expect_close(
        SUMMARY(predict("idc --model heat:n=5 --dt 0.01 --steps 30 --variant pidc"), "speedup"),
        4.0 * 10 / 13, 1e-14);
    expect_refusal("idc --model heat:n=5 --dt 0.01 --steps 31", 2, "use 33");
    expect_text(shell("%s validate idc --model heat:n=2001 --dt 0.01 --steps 33", mpirun(1)).err,
                "coarser grid");
}

Test(paraexp, the_solver_matches_sequential_stepping) {
    const char *const problems[] = {
        "--model heat:n=31 --t-end 0.2", "--model wave:n=15 --t-end 2",
        "--model advection-diffusion:n=32,nu=0.01 --t-end 2", "--model advection:n=32 --t-end 1",
        "--matrix eigeninputs/stiffness.mtx --mass eigeninputs/mass.mtx --negate --t-end 0.1"};
    for (int i = 0; i < 5; i++) {
        const json_t *report = on_ranks(1 + i % 3,
                                        "validate paraexp %s --steps 3000 --processors 7 --method "
                                        "radau-iia5 --vary 'tol=1e-3 1e-8'",
                                        problems[i]);
        cr_expect_lt(figure(report, 0, "observed"), 1e-3, "%s", problems[i]);
        if (i < 2) /* on an interval the degree is not wasteful either */
            cr_expect_gt(figure(report, 0, "observed"), 1e-8, "%s", problems[i]);
        cr_expect_lt(figure(report, 1, "observed"), 1e-8, "%s", problems[i]);
    }
}

Test(paraexp, work_grows_like_the_root_for_heat_and_linearly_for_waves) {
    for (int waves = 0; waves < 2; waves++) {
        const json_t *report =
            predict("paraexp --model %s:n=99 --steps 1000 --processors 4 --vary 't-end=25 100'",
                    waves ? "wave" : "heat");
        expect_close(figure(report, 1, "products") / figure(report, 0, "products"), waves ? 4 : 2,
                     0.03);
    }
}

Test(burgers, the_linearisation_estimates_each_solver) {
    const char *problem =
        "--burgers --model advection-diffusion:n=32,nu=0.05 --t-end 2 --steps 128 --tol 1e-9";
    const json_t *mgrit = on_ranks(3, "validate mgrit %s --coarsen 4,2 --method sdirk2-l", problem);
    cr_expect(figure(mgrit, 0, "observed_error") > 0.3 * figure(mgrit, 0, "exact") &&
              figure(mgrit, 0, "observed_error") < 1.5 * figure(mgrit, 0, "exact"));
    cr_expect_lt(figure(mgrit, 0, "final_error"), 1e-9);
    const char *const others[] = {"parareal --coarsen 4", "paradiag --alpha 0.1"};
    for (int i = 0; i < 2; i++) {
        const json_t *report = on_ranks(2, "validate %s %s", others[i], problem);
        cr_expect_lt(SUMMARY(report, "final_error"), 1e-9);
        cr_expect_leq(fabs(SUMMARY(report, "observed_iterations") - SUMMARY(report, "iterations")),
                      0.5 * SUMMARY(report, "iterations"));
        cr_expect_not(isnan(SUMMARY(report, "estimate_exceeded")));
    }
}

Test(compare, every_method_is_ranked_or_has_its_reason) {
    const char *problem = "--model heat:n=15 --t-end 1 --steps 576 --processors 32";
    const json_t *heat = predict("compare %s", problem);
    const json_t *file = predict("compare --eigenvalues eigeninputs/wave.csv --t-end 6 --steps "
                                 "24 --processors 8 --method gauss4");
    for (int row = 0; row < row_count(heat); row++) {
        cr_expect(row == 0 || !(figure(heat, row, "speedup") > figure(heat, row - 1, "speedup")));
        if (strcmp(label(heat, row, "solver"), "mgrit") == 0)
            expect_close(figure(heat, row, "speedup"),
                         SUMMARY(predict("tune %s", problem), "speedup"), 1e-12);
        if (strcmp(label(file, row, "solver"), "swr") == 0)
            expect_text(label(file, row, "reason"), "--model");
        cr_expect_eq(figure(file, row, "applies"), label(file, row, "reason") == NULL);
    }
    cr_expect_eq(row_count(heat), 10);
}
