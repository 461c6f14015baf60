#include "methods/paradiag/direct.h"
#include "methods/paradiag/predict.h"

static void draw_stretches(pint_report *report, const pint_geometric *g) {
    const double best = pint_geometric_best_stretch(g);
    pint_picture_begin(report, "ParaDiag with geometric steps: estimated errors",
                       "stretch from one step to the next", "relative error",
                       PINT_LOG_X | PINT_LOG_Y);
    for (int curve = 0; curve < 2; curve++) {
        pint_picture_curve(report, curve ? "Round-off" : "Truncation",
                           curve ? PINT_DASHED : PINT_SOLID);
        for (int k = -20; k <= 20; k++) {
            const double stretch = best * pow(3, k / 20.0);
            pint_picture_point(
                report, stretch,
                (curve ? pint_geometric_roundoff : pint_geometric_truncation)(g, stretch));
        }
    }
}

pint_status pint_predict_geometric(pint_prediction *p, const pint_paradiag_options *options) {
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options), 0));
    const double theta = pint_theta_of(p->timing.methods[0]);
    if (p->timing.method_count > 1 || (theta != 1 && theta != 0.5))
        return pint_bad_usage(p->error,
                              "--variant geometric takes --method backward-euler or trapezoidal");
    if (p->timing.steps < 2 || p->timing.steps > PINT_MAX_DIRECT_STEPS)
        return pint_bad_usage(p->error,
                              "--variant geometric takes 2 to %d --steps; round-off ruins it far "
                              "sooner, so split the run or use circulant",
                              PINT_MAX_DIRECT_STEPS);
    pint_extent extent;
    PINT_TRY(pint_measure_extent(p, &extent));
    const pint_geometric g = {theta == 0.5, (int)p->timing.steps,
                              extent.radius * (double)p->timing.steps};
    if (!g.trapezoidal && isinf(g.stiffness))
        return pint_bad_usage(p->error, "the round-off depends on the largest eigenvalue, so give "
                                        "a bounded --region, such as interval:-100,0");
    const double stretch =
        options->stretch > 0 ? options->stretch : pint_geometric_best_stretch(&g);
    const double truncation = pint_geometric_truncation(&g, stretch);
    const double roundoff = pint_geometric_roundoff(&g, stretch);
    const int most = pint_geometric_most_steps(g, p->timing.tol);
    double condition = 0;
    PINT_TRY(pint_geometric_condition(&g, stretch, &condition, p->error));
    pint_record *summary = &p->report->summary;
    pint_put_number(summary, "stretch", stretch);
    pint_put_number(summary, "best_stretch", pint_geometric_best_stretch(&g));
    pint_put_number(summary, "condition", condition);
    pint_put_number(summary, "truncation", truncation);
    pint_put_number(summary, "roundoff", roundoff);
    pint_put_count(summary, "max_steps", most);
    if (!(g.trapezoidal ? extent.imaginary : extent.negative_real))
        pint_warn(
            p->report,
            "the estimates for this method are derived for %s eigenvalues, which these are not",
            g.trapezoidal ? "imaginary" : "negative real");
    if (stretch * g.steps > 3)
        pint_warn(p->report,
                  "the last step is %s times the first, beyond the small stretch that the "
                  "estimates assume",
                  pint_short(pow(1 + stretch, g.steps - 1)));
    pint_give_answer(
        p, &(pint_answer){.subject = "ParaDiag with geometric steps",
                          .factor = NAN,
                          .iterations = NAN,
                          .direct = true,
                          .met = truncation + roundoff <= p->timing.tol,
                          .next = "take at most max_steps at once, or --variant circulant"});
    pint_note(p->report,
              "Stretching and round-off add an estimated error of %s; at most %s at once "
              "should meet --tol.",
              pint_short(truncation + roundoff), pint_counted(&p->arena, most, "step"));
    draw_stretches(p->report, &g);
    pint_picture_level(p->report, "Tolerance", p->timing.tol);
    pint_picture_mark(p->report, "Both, at the stretch in use", stretch, truncation + roundoff);
    return PINT_OK;
}

pint_status pint_predict_bvm(pint_prediction *p, const pint_paradiag_options *options) {
    const pint_spectrum unitless = pint_spectrum_view(0, NULL, NULL);
    if (!p->spectrum && (options->dt != 0 || options->t_end != 0))
        return pint_bad_usage(
            p->error,
            "the condition of --variant bvm depends on --steps alone; leave out --dt and --t-end");
    p->timing = PINT_TIMING_OF(*options);
    PINT_TRY(pint_timing_open(&p->timing, p->spectrum ? p->spectrum : &unitless, PINT_NO_METHOD,
                              p->report, p->error));
    if (p->timing.steps < 2)
        return pint_bad_usage(p->error, "--variant bvm needs at least 2 --steps");
    const int computed = (int)pint_min(p->timing.steps, PINT_MAX_DIRECT_STEPS);
    double condition = NAN;
    double growth = NAN;
    for (int shift = 4, before = 0; shift >= 0; shift--) {
        const int steps = computed >> shift;
        const double previous = condition;
        if (steps < 2)
            continue;
        PINT_TRY(pint_bvm_condition(steps, &condition, p->error));
        growth = before ? log(condition / previous) / log((double)steps / before) : NAN;
        before = steps;
        pint_record *row = pint_add_row(p->report);
        pint_put_count(row, "steps", steps);
        pint_put_number(row, "condition", condition);
        pint_put_number(row, "growth", growth);
    }
    if (computed < p->timing.steps) {
        condition *= pow((double)p->timing.steps / computed, growth);
        pint_note(p->report,
                  "Past %d steps the condition is an estimate, extrapolated with the last growth.",
                  computed);
    }
    pint_put_number(&p->report->summary, "condition", condition);
    pint_put_number(&p->report->summary, "roundoff", DBL_EPSILON * condition);
    pint_put_number(&p->report->summary, "growth", growth);
    pint_note(p->report, "The condition grows like steps^growth, for any spectrum; Liu et al. "
                         "(2022) prove an exponent of at most 2.");
    pint_give_answer(
        p, &(pint_answer){.subject = "By its round-off, ParaDiag with the boundary value method",
                          .factor = NAN,
                          .iterations = NAN,
                          .direct = true,
                          .met = DBL_EPSILON * condition <= p->timing.tol,
                          .norm = "euclidean",
                          .next = "take fewer --steps at once, or --variant circulant"});
    pint_picture_begin(p->report, "ParaDiag with the boundary value method", "steps",
                       "condition of the eigenvectors", PINT_LOG_X | PINT_LOG_Y);
    pint_picture_rows(p->report, "steps", "condition", PINT_JOINED_DOTS);
    pint_picture_mark(p->report, "This run", (double)p->timing.steps, condition);
    return PINT_OK;
}
