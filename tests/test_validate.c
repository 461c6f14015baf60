#include "mgrit_reference.h"

#define HEAT "--model heat:n=7 --t-end 0.5"

/* Everything after the input, which names the number of ranks. */
static const char *results(int ranks, const char *arguments) {
    const outcome run =
        shell("%s %s --format json | sed '1,/\"summary\"/d; /cycle_/d'", mpirun(ranks), arguments);
    cr_assert(strstr(run.out, "rows"), "%s: %s", arguments, run.err);
    return run.out;
}

Test(validate, histories_are_the_same_on_any_number_of_ranks) {
    const char *const jobs[] = {
        "mgrit " HEAT " --steps 45 --coarsen 3,1,5 --relax FCF,CF --weight 1.2 --cycle F --history",
        "mgrit " HEAT " --steps 11 --coarsen 5 --relax F --history",
        "parareal " HEAT " --steps 8 --coarsen 4 --guess coarse",
        "paradiag " HEAT " --steps 14 --alpha 0.2 --method radau-iia3",
        "paradiag " HEAT " --steps 12 --variant coarse-solver --alpha 0.2",
        "paradiag " HEAT " --steps 20 --variant coarse-correction",
        "paradiag --model wave:n=2 --dt 0.1 --steps 4 --alpha 0.1 --method numerov"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const char *alone = results(1, text_of("validate %s", jobs[i]));
        /* The last two have only estimates. */
        expect_text(alone, i < 5 ? "\"holds\": true" : "\"holds\": null");
        cr_expect_str_eq(results(i % 2 ? 3 : 2 + 3 * (i > 0), text_of("validate %s", jobs[i])),
                         alone, "%s", jobs[i]);
    }
}

Test(validate, no_random_configuration_breaks_a_bound) {
    const char *const problems[] = {
        "--model heat:n=4,dim=2,nu2=0.1",
        "--model wave:n=5,bc=neumann",
        "--model advection-diffusion:n=9,nu=0.02,stencil=u3",
        "--matrix eigeninputs/stiffness.mtx --mass eigeninputs/mass.mtx --negate",
        "--model advection:n=4,bc=dirichlet --enclosure",
        text_of("--eigenvalues %s", write_file("waves", "0 0.5\n0 -3\n-0.1 9\n0 14\n"))};
    for (int trial = 0; trial < 12; trial++) {
        const setting s = random_setting(2, 4);
        const pint_mgrit_options o = options_for(&s);
        const json_t *report =
            on_ranks(1 + trial % 3,
                     "validate mgrit %s --dt %g --steps %d --coarsen %s --relax %s --weight %s "
                     "--seed %d --bound all --tol 1e-11 --vary 'cycle=V F; method=sdirk3-l "
                     "trapezoidal,backward-euler lobatto-iiic4,sdirk2-a exact,radau-iia3'",
                     problems[trial % 6], uniform(0.005, 0.05), s.steps, o.coarsen, o.relax,
                     o.weight, trial);
        cr_assert_eq(row_count(report), 8);
        for (int row = 0; row < 8; row++) {
            cr_expect_eq(figure(report, row, "holds"), 1);
            cr_expect_not(figure(report, row, "observed_error") >
                          figure(report, row, "exact") * 1.001);
            cr_expect_not(figure(report, row, "observed") >
                          figure(report, row, "residual") * 1.001);
            cr_expect(isnan(figure(report, row, "observed_iterations")) ||
                          figure(report, row, "final_error") < 1e-9,
                      "trial %d", trial);
        }
    }
}

Test(validate, the_worst_guess_shows_that_the_bound_is_sharp) {
    const char *const jobs[] = {
        "--model heat:n=9 --dt 0.003 --steps 1000 --levels 4",
        "--model wave:n=4 --dt 0.004 --steps 1000 --levels 3 --cycle F --method sdirk2-l"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const json_t *report = on_ranks(2, "validate mgrit %s --guess worst", jobs[i]);
        cr_expect_geq(figure(report, 0, "observed_error"), 0.98 * figure(report, 0, "exact"));
        cr_expect_eq(figure(report, 0, "holds"), 1);
    }
}

Test(validate, a_wrong_prediction_is_caught) {
    const char *const jobs[] = {
        "mgrit " HEAT " --steps 64", "parareal " HEAT " --steps 64",
        "paradiag --model wave:n=3 --dt 0.1 --steps 16 --alpha 0.1 --method trapezoidal"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const outcome run = shell("%s validate %s --claim 0.003 --format json", mpirun(2), jobs[i]);
        cr_expect_eq(run.status, 3, "%s", jobs[i]);
        expect_text(run.out, "\"holds\": false");
    }
}

Test(validate, the_iterative_variants_converge_at_their_factors) {
    const char *mode = text_of("--eigenvalues %s --dt 0.05 --steps 48 --alpha 0.3 --tol 1e-12",
                               write_file("mode", "(-0.1,2)"));
    const char *const variants[] = {
        "--method sdirk3-l",
        "--method numerov:0.01 --model wave:n=1 --dt 0.05 --steps 48 --alpha 0.3",
        "--variant coarse-correction --relax F --coarsen 4 --method gauss4,sdirk2-l",
        "--variant coarse-correction --coarsen 4 --method gauss4,sdirk2-l",
        "--variant coarse-solver --coarsen 24 --method trapezoidal"};
    for (size_t i = 0; i < PINT_COUNT(variants); i++) {
        const json_t *report =
            on_ranks(3, "validate paradiag %s %s", i == 1 ? "" : mode, variants[i]);
        const double ratio =
            figure(report, PINT_SUMMARY, "observed") / figure(report, PINT_SUMMARY, "factor");
        cr_expect(ratio > (i ? 0.3 : 0.999) && ratio < (i == 1 ? 1.05 : 1.001), "%s: %g",
                  variants[i], ratio);
        cr_expect_lt(figure(report, PINT_SUMMARY, "final_error"), 1e-7);
    }
}

Test(validate, the_direct_variants_solve_their_schemes) {
    const char *const geometric[] = {"--model heat:n=15", "--model wave:n=15 --method trapezoidal"};
    for (size_t i = 0; i < PINT_COUNT(geometric); i++) {
        const json_t *report = on_ranks(
            3, "validate paradiag --variant geometric %s --t-end 0.2 --steps 10", geometric[i]);
        cr_expect(figure(report, PINT_SUMMARY, "observed") > 1e-14 &&
                  figure(report, PINT_SUMMARY, "observed") <
                      figure(report, PINT_SUMMARY, "roundoff"));
    }
    const json_t *report = on_ranks(
        3, "validate paradiag --variant bvm --model wave:n=2 --t-end 1 --vary 'steps=32 64'");
    expect_close(figure(report, 0, "discretisation_error") /
                     figure(report, row_count(report) - 1, "discretisation_error"),
                 4, 0.1);
    cr_expect_lt(figure(report, 0, "observed"), 1e-12);
}

Test(validate, the_measured_advection_error_is_the_predicted) {
    const json_t *report =
        on_ranks(1, "validate advection --points 48 --cfl 0.75 --periods 1.5 --wavenumber 2 --vary "
                    "'stencil=u1 u4 c6; method=rk4 sdirk3-l gauss4'");
    for (int row = 0; row < 9; row++)
        expect_close(figure(report, row, "observed"), figure(report, row, "error"), 1e-8);
}

Test(validate, predictions_shared_among_ranks_are_those_of_one_process) {
    const char *const jobs[] = {
        "mgrit --region box:-3,0.1,-2,2,41,40 --steps 200 --coarsen 3,2 --bound all",
        "parareal --region imaginary --method exact,radau-iia5 --steps 64",
        "paradiag --model wave:n=5000 --dt 0.01 --steps 64"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++)
        cr_expect(json_equal(on_ranks(3, "%s", jobs[i]), predict("%s", jobs[i])), "%s", jobs[i]);
    const char *job = "mgrit --eigenvalues - --dt 1e-3 --steps 64 --levels 3 --per-mode";
    cr_expect_eq(shell("seq -300 -1 | %s %s %s", mpirun(2), job, scratch("two.csv")).status, 0);
    cr_expect_eq(shell("seq -300 -1 | pintbound %s %s", job, scratch("one.csv")).status, 0);
    cr_expect_str_eq(read_file(scratch("two.csv")), read_file(scratch("one.csv")));
}

Test(validate, an_error_on_one_rank_ends_all_with_one_message) {
    /* Only rank 0 opens the output; only the last rank lacks its file; only rank 0 is singular. */
    const char *const jobs[][2] = {
        {"validate mgrit " HEAT " --steps 16 --output /nowhere/x", "/nowhere/x"},
        {"spectrum --eigenvalues eigeninputs/wave.csv : -n 1 pintbound-mpi spectrum --eigenvalues "
         "missing",
         "missing"},
        {"validate paradiag --model heat:n=1,bc=periodic --dt 1 --steps 8 --alpha 1", "singular"}};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const outcome run = shell("%s %s", mpirun(2), jobs[i][0]);
        const char *message = strstr(run.err, "pintbound: ");
        cr_assert(run.status == 1 && message && strstr(message, jobs[i][1]), "%s: %d %s",
                  jobs[i][0], run.status, run.err);
        cr_expect_null(strstr(message + 1, "pintbound: "));
    }
}
