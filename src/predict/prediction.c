#include "predict/prediction.h"

#include "core/guest.h"

#include <inttypes.h>

static void record_spectrum(const pint_spectrum *s, pint_report *report) {
    const pint_spectrum_source *from = &s->source;
    const char *const texts[][2] = {{"eigenvalues", from->eigenvalues},
                                    {"stepper_eigenvalues", from->stepper_eigenvalues},
                                    {"imag", from->imag},
                                    {"matrix", from->matrix},
                                    {"mass", from->mass},
                                    {"model", from->model},
                                    {"region", from->region},
                                    {"columns", from->columns},
                                    {"layout", from->layout},
                                    {"decimal", from->decimal}};
    for (size_t i = 0; i < PINT_COUNT(texts); i++)
        if (texts[i][1])
            pint_put_text(&report->input, texts[i][0], texts[i][1]);
    if (from->negate)
        pint_put_flag(&report->input, "negate", true);
    if (from->modal)
        pint_put_flag(&report->input, "modal", true);
    if (from->keep_boundary_rows)
        pint_put_flag(&report->input, "keep_boundary_rows", true);
    if (s->kind == PINT_REGION && !from->region)
        pint_put_flag(&report->input, "enclosure", true);
    pint_put_count(&report->summary, "modes", s->count ? (double)s->count : NAN);
    if (s->matrix.order) {
        pint_put_number(&report->summary, "eigenvector_condition", s->condition);
        pint_put_number(&report->summary, "range_factor",
                        s->kind == PINT_REGION || s->range_factor > 1 ? s->range_factor : NAN);
    }
    if (from->matrix) {
        pint_put_count(&report->summary, "boundary_rows", (double)s->boundary_rows);
        pint_put_count(&report->summary, "constraints", (double)s->constraints);
    }
    pint_add_remarks(report, &s->warnings, NULL);
}

static pint_status follow_recipe(pint_prediction *p, const pint_recipe *recipe,
                                 const void *options) {
    if (!p->report)
        return pint_no_memory(p->error);

    p->quiet = p->run;
    p->quiet.per_mode = NULL;
    if (recipe->options)
        PINT_TRY(pint_adopt(recipe->options, recipe->options_size, options, p->error));
    if (p->spectrum)
        record_spectrum(p->spectrum, p->report);
    PINT_TRY(recipe->predict(p, recipe->options));
    if (p->spectrum)
        pint_add_remarks(p->report, NULL, &p->spectrum->notes);
    return p->arena.failed ? pint_no_memory(p->error) : PINT_OK;
}

pint_status pint_predict(pint_recipe recipe, const pint_spectrum *spectrum, const void *options,
                         const pint_run *run, pint_report **report, pint_error *error) {
    pint_prediction p = {
        .spectrum = spectrum, .report = pint_report_new(recipe.command), .error = error};
    pint_status status = pint_run_adopt(&p.run, run, error);
    if (status == PINT_OK) {
        const pint_visit visit = pint_visit_begin(p.run.threads);
        status = pint_visit_end(&visit, follow_recipe(&p, &recipe, options));
    }
    pint_timing_close(&p.timing);
    return pint_leave(&p.arena, pint_report_finish(p.report, status, report, error));
}

pint_status pint_begin_timing(pint_prediction *p, pint_timing timing, int flags) {
    if (!p->spectrum)
        return pint_bad_usage(p->error, "give the spectrum: one of --eigenvalues, "
                                        "--stepper-eigenvalues, --matrix, --model and --region");
    p->timing = timing;
    PINT_TRY(pint_timing_open(&p->timing, p->spectrum, flags, p->report, p->error));
    return pint_weigh_rounding(p);
}

pint_status pint_make_ladder(pint_prediction *p, int levels, const int64_t *factors,
                             pint_ladder *ladder) {
    const pint_spectrum *s = p->spectrum;
    const bool given = s->kind == PINT_STEPPERS;
    if (given && s->levels < levels)
        return pint_bad_data(
            p->error,
            "%s has %d column(s), but %d levels need one each; add columns, or use fewer levels",
            s->source.stepper_eigenvalues ? s->source.stepper_eigenvalues : "the spectrum",
            s->levels, levels);
    return pint_ladder_build(&p->arena, levels, given ? NULL : p->timing.methods, factors, ladder,
                             p->error);
}

double pint_modal_tolerance(const pint_prediction *p) {
    return fmax(DBL_MIN, p->timing.tol / p->spectrum->range_factor);
}

void pint_put_worst(pint_record *record, const pint_peak *peak) {
    const bool found = peak && peak->value >= 0;
    pint_put_count(record, "worst_mode", found && peak->mode >= 0 ? (double)peak->mode : NAN);
    pint_put_number(record, "worst_real", found ? creal(peak->at) + 0.0 : NAN);
    pint_put_number(record, "worst_imag", found ? cimag(peak->at) + 0.0 : NAN);
}

bool pint_levels_of_peak(const pint_prediction *p, const pint_ladder *ladder, const pint_peak *peak,
                         pint_level *levels) {
    const pint_spectrum *s = p->spectrum;
    if (!ladder->given)
        return isfinite(cabs(peak->at)) &&
               pint_levels_at(ladder, peak->at * p->timing.dt, levels) < 0;
    pint_modes modes = {.ladder = ladder};
    for (int l = 0; peak->mode >= 0 && l < ladder->levels; l++) {
        modes.level[l].lambda_re[0] = s->re[peak->mode * s->levels + l];
        modes.level[l].lambda_im[0] = s->im ? s->im[peak->mode * s->levels + l] : 0;
    }
    return peak->mode >= 0 && pint_mode_levels(&modes, 0, levels) < 0;
}

const char *pint_describe_peak(pint_prediction *p, const pint_peak *peak) {
    const pint_digits value = pint_complex_text(creal(peak->at) + 0.0, cimag(peak->at));
    if (peak->mode < 0 && (peak->at == 0 || isinf(cabs(peak->at))))
        return peak->at == 0 ? "the limit at 0" : "the limit at infinity";
    const char *text =
        peak->mode < 0
            ? pint_printf(&p->arena, "%s%s", p->spectrum->scaled ? "z = " : "", value.text)
            : pint_printf(&p->arena, "mode %" PRId64 " (%s)", peak->mode, value.text);
    return text ? text : "";
}

void pint_warn_of_unstable(pint_prediction *p, const pint_unstable *unstable, int levels,
                           const char *const *level_names) {
    for (int l = 0; l < levels; l++) {
        if (unstable->count[l] == 0)
            continue;
        const char *level = level_names ? level_names[l] : pint_printf(&p->arena, "level %d", l);
        if (p->spectrum->kind == PINT_REGION)
            pint_warn(p->report, "%s is unstable (|lambda| > 1) in part of the %s",
                      level ? level : "",
                      p->spectrum->matrix.order ? "region round the numerical range" : "region");
        else
            pint_warn(p->report,
                      "%" PRId64 " of %" PRId64
                      " modes are unstable (|lambda| > 1) on %s; they are included",
                      unstable->count[l], p->spectrum->count, level ? level : "");
    }
}
