#include "methods/mgrit/fitted/advice.h"

#include "spectrum/step_files.h"

enum { MOST_WRITTEN_FINE = 1024 };

static const char *obstacle_in(const pint_prediction *p, const pint_space *space,
                               const pint_forecast_options *solver) {
    const pint_spectrum *s = space->problem;
    if (p->timing.methods[0]->form != PINT_RUNGE_KUTTA || s->source.explicit_part)
        return "needs a Runge-Kutta method for all of L";
    if (space->halvings || s->given.transfer_count || s->given.coarse_count)
        return "is for one grid";
    if (s->projected.full || s->relaxed || s->constraints)
        return "needs the problem itself, without constraints, and here it is too large to bound";
    return solver && solver->forcing ? "has no forcing of its own, so --forcing cannot be followed"
                                     : NULL;
}

static pint_status open_family(pint_prediction *p, const pint_space *space, bool stencil,
                               pint_step_family *family) {
    const pint_spectrum *s = space->problem;
    *family = (pint_step_family){stencil ? "stencil" : "polynomial", p, .problem = s};
    if (!stencil)
        return pint_polynomials(family);
    PINT_TRY(pint_periodic_stencils(family));
    if (!family->fit)
        PINT_TRY(pint_wave_stencils(family));
    return family->fit ? PINT_OK : pint_row_stencils(family);
}

static pint_status try_family(pint_prediction *p, const pint_space *space,
                              const pint_forecast_options *solver, bool stencil, double limit,
                              pint_fitted_design *best) {
    pint_step_family *family = PINT_NEW(&p->arena, pint_step_family, 1);
    pint_fitted_design *finalists = PINT_NEW(&p->arena, pint_fitted_design, PINT_DESIGN_FINALISTS);
    PINT_TRY(family && finalists ? open_family(p, space, stencil, family)
                                 : pint_no_memory(p->error));
    if (!family->fit)
        return pint_bad_usage(p->error,
                              "--coarse-methods %s does not apply here. A stencil needs a real "
                              "matrix or a model with 8 points or more, and for waves "
                              "bc=dirichlet; a polynomial needs an L that is not zero",
                              family->name);
    /* A solver's count may be lower than the worst case that the search goes by. */
    PINT_TRY(pint_search_fitted(space, family, (solver ? 3 : 1) * fmin(limit, best->candidate.time),
                                finalists));
    const double alone = fmax(best->speedup_alone, finalists->speedup_alone);
    best->family = best->family ? best->family : family;
    for (pint_fitted_design *d = finalists; d < finalists + PINT_DESIGN_FINALISTS; d++) {
        if (isinf(d->candidate.time) || (!solver && d->candidate.time >= best->candidate.time))
            break;
        PINT_TRY(pint_count_design(space, solver, d));
        if (d->candidate.time < fmin(limit, best->candidate.time))
            *best = *d;
    }
    best->speedup_alone = alone;
    return PINT_OK;
}

static const char *file_name(pint_arena *arena, const char *prefix, int level) {
    return pint_text(arena, "%s%d.mtx", prefix, level);
}

pint_status pint_add_fitted(pint_prediction *p, const pint_space *space,
                            const pint_forecast_options *solver, const char *prefix,
                            pint_ranking *ranking, pint_fitted_design *design) {
    *design = (pint_fitted_design){.candidate.time = INFINITY, .speedup_alone = NAN};
    if (!space->stencils && !space->polynomials)
        return PINT_OK;
    /* Only the solves are safe on diffusion: they reset boundary nodes, and damp stiffer modes. */
    if (space->all_families && !space->are_complex[PINT_LARGE_SAMPLE] &&
        space->problem->range_factor <= 1)
        return PINT_OK;
    const char *obstacle = obstacle_in(p, space, solver);
    if (obstacle)
        return space->all_families ? PINT_OK
                                   : pint_bad_usage(p->error,
                                                    "--coarse-methods: a stencil or a "
                                                    "polynomial %s; use sdirk",
                                                    obstacle);
    const double limit = ranking->count ? ranking->best->time : INFINITY;
    for (int stencil = space->stencils; stencil >= !space->polynomials; stencil--) {
        const pint_status status = try_family(p, space, solver, stencil, limit, design);
        if (status != PINT_BAD_USAGE || !space->all_families)
            PINT_TRY(status);
    }
    pint_candidate *c = &design->candidate;
    if (isinf(c->time))
        return PINT_OK;
    c->fitted = pint_or_empty(pint_report_text(p->report, PINT_INPUT, "method"));
    for (int l = 1; l < (prefix ? c->hierarchy.levels : 2); l++)
        c->fitted = pint_text(&p->arena, "%s,%s", c->fitted,
                              prefix ? file_name(&p->arena, prefix, l) : design->family->name);
    pint_enter_ranking(space, ranking, PINT_FINALISTS, c);
    return PINT_OK;
}

static void attach(pint_report *report, const char *name, const pint_matrix *m, bool needs_solve) {
    pint_strings_add(&report->arena, &report->files, pint_printf(&report->arena, "%s", name));
    pint_strings_add(&report->arena, &report->files,
                     pint_step_file_text(&report->arena, m, needs_solve));
}

static pint_status attach_files(pint_prediction *p, const pint_space *space, const char *prefix,
                                const pint_fitted_design *d) {
    pint_matrix z;
    pint_matrix a;
    PINT_TRY(pint_operator_matrix(&p->arena, space->problem, space->dt, &z, p->error));
    if (z.order <= MOST_WRITTEN_FINE && p->timing.methods[0]->tableau.stages) {
        PINT_TRY(pint_step_matrix(&p->arena, space->problem, p->timing.methods[0], space->dt,
                                  space->run, &a, p->error));
        attach(p->report, file_name(&p->arena, prefix, 0), &a, false);
    }
    for (int l = 1; l < d->candidate.hierarchy.levels; l++) {
        pint_fitted_step step = *d->fits[l]->step;
        const char *name = file_name(&p->arena, prefix, l);
        if (!step.a.order)
            PINT_TRY(pint_polynomial_matrices(&p->arena, &z, &step, p->error));
        attach(p->report, name, &step.a, step.q.order);
        if (step.q.order)
            attach(p->report, pint_solve_name(&p->arena, name), &step.q, false);
    }
    return PINT_OK;
}

static pint_status speak_of_speed(pint_prediction *p, const pint_space *space,
                                  pint_fitted_design *d) {
    const char *texts[2];
    for (int k = 0; k < 2; k++) {
        double count = 0;
        PINT_TRY(pint_count_quickly(space, d, k ? 0.95 : 1.05, 40, &count));
        count = count < (double)pint_finite_termination(&d->candidate.hierarchy) ? count : INFINITY;
        pint_put_count(&p->report->summary, k ? "iterations_slower" : "iterations_faster", count);
        texts[k] = isinf(count) ? "too many iterations to gain"
                                : pint_text(&p->arena, "about %s",
                                            pint_counted(&p->arena, count, "iteration"));
    }
    pint_note(p->report,
              "If the speed is 5%% higher than was fitted, the worst case takes %s; if it "
              "is 5%% lower, %s.%s",
              texts[0], texts[1], d->family->scales ? "" : " Fit again when the speed changes.");
    return PINT_OK;
}

pint_status pint_speak_of_fitted(pint_prediction *p, const pint_space *space, const char *prefix,
                                 pint_fitted_design *d) {
    pint_report *report = p->report;
    if (prefix && isinf(d->candidate.time))
        pint_warn(report, "--steppers: the best setting has no stencil or polynomial, so no file "
                          "was written");
    if (!d->family)
        return PINT_OK;
    pint_put_number(&report->summary, "speedup_alone", d->speedup_alone);
    if (d->speedup_alone > 1)
        pint_note(report,
                  "One fitted step meets the tolerance by itself. On one processor, and giving "
                  "only its own points in time, it should be %s times as fast as the fine steps.",
                  pint_rounded(d->speedup_alone, 3).text);
    if (isinf(d->candidate.time)) {
        if (!space->all_families)
            pint_note(report, "No fitted step is faster here: those that converge cost too much, "
                              "as a stencil is charged for each of its points.");
        return PINT_OK;
    }
    const char *halo = "";
    const char *name = pint_or_empty(pint_report_text(report, PINT_INPUT, "method"));
    for (int l = 1; l < d->candidate.hierarchy.levels; l++) {
        const pint_fit *fit = d->fits[l];
        halo = pint_text(&p->arena, "%s%s%d", halo, l > 1 ? "," : "",
                         d->family->scales ? fit->width - 1 : fit->halo);
        name = pint_text(&p->arena, "%s,%s", name, pint_or_empty(fit->step->name));
    }
    pint_put_text(&report->summary, "halo", halo);
    if (d->fits[1]->step->name && !prefix)
        pint_put_text(&report->summary, "method", name);
    pint_note(
        report,
        d->family->scales
            ? "The polynomials have the degrees %s, so each reaches that many times as far as L.%s"
            : "The stencils need halos of %s points.%s",
        halo, prefix || d->family->scales ? "" : " --steppers PREFIX writes them to files.");
    if (!d->candidate.count.proven && d->candidate.count.least == 0)
        pint_note(report, "The problem is too large to prove the count, which is from %s.",
                  space->problem->matrix.order ? "a run on a random error"
                                               : "a sample of its modes");
    PINT_TRY(speak_of_speed(p, space, d));
    return prefix ? attach_files(p, space, prefix, d) : PINT_OK;
}
