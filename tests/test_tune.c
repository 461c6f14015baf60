#include "methods/mgrit/norm/powers.h"
#include "mgrit_reference.h"

Test(powers, the_norms_match_the_dense_powers) {
    for (int trial = 0; trial < 40; trial++) {
        const setting s = random_setting(2, 4);
        pint_mgrit_options options = options_for(&s);
        options.iterations = 7;
        pint_report *report =
            bounds_for(&s, &options, trial % 2 ? PINT_VECTORS_AUTO : PINT_VECTORS_BASELINE);
        const matrix e = error_propagator(&s);
        matrix power = e;
        for (int k = 1; k <= 7; k++, power = product(e, power)) {
            const double got = pint_report_number(report, 0, text_of("power_%d", k));
            cr_expect_leq(fabs(got - norm_of(power, '2')),
                          1e-6 * got + 1e-13 * pow(fmax(1, norm_of(e, '2')), k),
                          "trial %d, power %d: %g, not %g", trial, k, got, norm_of(power, '2'));
        }
        pint_report_free(report);
    }
}

Test(powers, the_count_is_the_first_power_below_the_tolerance) {
    const char *const jobs[] = {
        "--model heat:n=9 --dt 0.01 --steps 128 --levels 5 --relax F",
        "--model wave:n=3 --dt 0.08 --steps 240 --coarsen 4 --relax F --method trapezoidal"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const int count = (int)figure(predict("mgrit %s", jobs[i]), 0, "iterations");
        const json_t *report = predict("mgrit %s --iterations %d", jobs[i], count);
        cr_expect_leq(figure(report, 0, text_of("power_%d", count)), 1e-8);
        cr_expect_gt(figure(report, 0, text_of("power_%d", count - 1)), 1e-8);
        cr_expect_lt(count, figure(predict("mgrit %s --bound exact", jobs[i]), 0, "iterations"));
        if (i == 1)
            cr_expect_gt(figure(report, 0, "power_3"), fmax(1, figure(report, 0, "power_1")));
    }
}

Test(powers, the_count_is_near_what_the_solver_takes) {
    const json_t *report = on_ranks(
        2, "validate mgrit --model heat:n=5,dim=2,nu=10,length=6.283 --t-end 6.283 --steps 256 "
           "--levels 2..5 --vary 'relax=F FCF; method=backward-euler sdirk2-l'");
    for (int row = 0; row < row_count(report); row++) {
        const double observed = figure(report, row, "observed_iterations");
        cr_expect(figure(report, row, "typical_iterations") >= observed &&
                      figure(report, row, "iterations") >=
                          figure(report, row, "typical_iterations") &&
                      figure(report, row, "iterations") <= fmax(observed + 2, 1.3 * observed),
                  "row %d", row);
    }
}

/* The 20th power of the worst mode's dense matrix has norm 1.017e-8; the solver takes 16. */
Test(tune, a_random_guess_needs_fewer_iterations_than_the_worst) {
    const json_t *report = predict(
        "mgrit --model heat:n=9,dim=2,nu=10,length=6.283185307179586 --t-end 6.283185307179586 "
        "--steps 1024 --levels 6 --method sdirk4-l --relax F --bound typical");
    cr_expect_eq(figure(report, 0, "iterations"), 21);
    cr_expect(figure(report, 0, "typical_iterations") >= 16 &&
              figure(report, 0, "typical_iterations") <= 20);
    cr_expect(isnan(figure(predict("mgrit --region negative-real --steps 64 --bound typical"), 0,
                           "typical_iterations")));
}

Test(tune, regions_and_enclosures_are_tuned_like_lists) {
    const char *const spectra[] = {
        "--region negative-real", "--region sector:30",
        "--matrix eigeninputs/stiffness.mtx --negate --enclosure --dt 0.1"};
    for (size_t i = 0; i < PINT_COUNT(spectra); i++) {
        const json_t *best = predict("tune %s --steps 64 --processors 32 --levels 2", spectra[i]);
        const json_t *same =
            predict("mgrit %s --steps 64 --coarsen %s --relax %s --weight %s", spectra[i],
                    label(best, 0, "coarsen"), label(best, 0, "relax"), label(best, 0, "weight"));
        expect_close(figure(best, 0, "factor"), figure(same, 0, "exact"), 1e-9);
    }
    cr_expect_eq(row_count(predict("compare --region interval:-3,0 --steps 16 --processors 4")),
                 10);
}

Test(tune, powers_over_a_region_are_those_of_a_fine_grid) {
    const char *job = "--steps 48 --coarsen 2,2 --relax F --method sdirk2-l --iterations 3";
    const double supremum = figure(predict("mgrit --region interval:-30,0 %s", job), 0, "power_3");
    const double sampled =
        figure(predict("mgrit --region box:-30,0,0,0,3001,1 %s", job), 0, "power_3");
    cr_expect(supremum >= sampled * (1 - 1e-7) && supremum <= sampled * (1 + 1e-4));
}

Test(tune, the_cost_model_is_what_the_solver_counts) {
    const struct {
        int ranks;
        const char *setting;
        double steps, messages; /* the relative differences allowed */
    } runs[] = {{1, "--steps 256 --coarsen 4,4 --levels 3 --relax FCF --cycle F", 0, 0},
                {4, "--steps 512 --coarsen 8,4 --levels 3 --relax F,FCF --cycle V", 0.05, 0},
                {3, "--steps 500 --coarsen 3,2,5 --levels 4 --relax FCF --cycle F", 0.2, 0},
                {16, "--steps 256 --coarsen 16,8 --levels 3 --relax F --cycle V", 0.2, 0.25}};
    for (size_t i = 0; i < PINT_COUNT(runs); i++) {
        const char *job = text_of("--model heat:n=3 --t-end 1 --weight 1 %s", runs[i].setting);
        const json_t *model = predict("tune %s --processors %d", job, runs[i].ranks);
        const json_t *counted =
            on_ranks(runs[i].ranks, "validate mgrit %s --max-iterations 1", job);
        expect_close(figure(model, PINT_SUMMARY, "cycle_cost"), figure(counted, 0, "cycle_steps"),
                     runs[i].steps);
        expect_close(figure(model, PINT_SUMMARY, "cycle_messages"),
                     figure(counted, 0, "cycle_messages"), runs[i].messages);
    }
}

Test(tune, pruning_finds_what_exhaustive_search_finds) {
    const char *const jobs[] = {
        "--model heat:n=12 --t-end 1 --steps 128 --processors 128 --levels 2..3 --tol 1e-4",
        "--model heat:n=150 --t-end 0.1 --steps 600 --processors 50 --levels 2..3 --method "
        "sdirk3-l --coarse-methods backward-euler --weight 1",
        "--model advection-diffusion:n=16,nu=0.05 --t-end 4 --steps 96 --processors 64 --levels "
        "2..4 --method sdirk2-l --weight 1 --cycle V"};
    for (size_t i = 0; i < PINT_COUNT(jobs); i++) {
        const json_t *pruned = predict("tune %s", jobs[i]);
        const json_t *all = predict("tune %s --search exhaustive", jobs[i]);
        cr_expect_eq(figure(pruned, PINT_SUMMARY, "speedup"), figure(all, PINT_SUMMARY, "speedup"),
                     "%s", jobs[i]);
        expect_close(figure(pruned, PINT_SUMMARY, "speedup_limit"),
                     figure(all, PINT_SUMMARY, "speedup"), 1e-12);
    }
}

Test(tune, fixed_options_stay_and_rows_paste_into_mgrit) {
    const char *problem = "--model heat:n=20 --t-end 1 --steps 4096";
    const json_t *report = predict(
        "tune %s --processors 256 --coarsen 8,4 --relax FCF --weight 1.2 --cycle F", problem);
    for (int row = 0; row < row_count(report); row++) {
        cr_expect_eq(strncmp(label(report, row, "coarsen"), "8,4", 3), 0);
        cr_expect_str_eq(text_of("%s %s %s", label(report, row, "relax"),
                                 label(report, row, "weight"), label(report, row, "cycle")),
                         "FCF 1.2 F");
        cr_expect(row == 0 || figure(report, row, "speedup") <= figure(report, row - 1, "speedup"));
    }
    expect_close(figure(predict("mgrit %s --coarsen %s --weight 1.2 --cycle F --bound exact",
                                problem, label(report, 0, "coarsen")),
                        0, "exact"),
                 figure(report, 0, "factor"), 1e-12);
    const char *lines = shell("pintbound tune %s --processors 256 --coarsen 8,4 --levels 3 --relax "
                              "FCF,F --weight 1.2 --cycle F",
                              problem)
                            .out;
    expect_text(
        lines,
        "braid_SetCFactor(core, 0, 8);\nbraid_SetNRelax(core, 0, 1);\nbraid_SetCRelaxWt(core, 0, "
        "1.2);\nbraid_SetCFactor(core, 1, 4);\nbraid_SetNRelax(core, 1, 0);\nbraid_SetFMG(core);");
    expect_text(lines,
                "spans = [1, 8, 32]\nproblem = [MyApplication(method=m, t_interval=t[::s]) "
                "for m, s in\n    zip(methods, spans)]\nsolver = Mgrit(problem, cf_iter=[1, 0], "
                "weight_c=1.2, cycle_type='F')");
}

Test(tune, undamped_waves_are_sent_to_paradiag) {
    const outcome run = shell("pintbound tune --model wave:n=15 --t-end 64 --steps 1024 "
                              "--processors 128 --method trapezoidal");
    expect_text(run.out, "The likely reason: the modes");
    expect_text(run.out, "ParaDiag, with alpha");
}
