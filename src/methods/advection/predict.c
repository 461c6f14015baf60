#include "methods/advection/predict.h"
#include "command/answer.h"
#include "methods/advection/scheme.h"

static double theta_of(const pint_advection_options *o, double points) {
    return 2 * PINT_PI * (double)o->wavenumber / points;
}

static double relative_estimate(const pint_scheme *scheme, const pint_advection_options *o,
                                double points) {
    return pint_scheme_constant(scheme) * pow(theta_of(o, points), pint_scheme_order(scheme) + 1) *
           o->periods * points;
}

static double relative_error(const pint_scheme *scheme, const pint_advection_options *o,
                             double points) {
    return pint_scheme_error(scheme, theta_of(o, points), o->periods * points / o->cfl);
}

static pint_status read_options(pint_prediction *p, pint_advection_options *o,
                                pint_stencil *stencil) {
    PINT_TRY(pint_positive("--cfl", &o->cfl, 1, p->error));
    PINT_TRY(pint_positive("--periods", &o->periods, 1, p->error));
    if (o->amplitude != 0 && o->points == 0)
        pint_warn(p->report, "--amplitude has no effect without --points, as --tol is relative");
    PINT_TRY(pint_positive("--amplitude", &o->amplitude, 1, p->error));
    o->wavenumber = o->wavenumber ? o->wavenumber : 1;
    o->stencil = o->stencil ? o->stencil : "u1";
    if (o->wavenumber < 0 || o->wavenumber > PINT_MAX_STEPS ||
        (o->points && o->points <= 2 * o->wavenumber))
        return pint_bad_usage(
            p->error, "--points must be more than twice the --wavenumber, which must be positive");
    PINT_TRY(pint_stencil_parse("--stencil", o->stencil, stencil, p->error));
    p->timing = (pint_timing){
        .method = o->method, .handles = o->methods, .method_count = o->method_count, .tol = o->tol};
    const pint_spectrum unitless = pint_spectrum_view(0, NULL, NULL);
    PINT_TRY(pint_timing_open(&p->timing, &unitless, PINT_STEPS_OPTIONAL, p->report, p->error));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    if (p->timing.methods[0]->stability.order < 1)
        return pint_bad_data(
            p->error,
            "%s is not consistent, so it has no error estimate; make its weights sum to 1",
            p->timing.methods[0]->name);
    pint_record *input = &p->report->input;
    pint_put_text(input, "stencil", o->stencil);
    pint_put_number(input, "cfl", o->cfl);
    pint_put_count(input, "points", o->points ? (double)o->points : NAN);
    pint_put_number(input, "periods", o->periods);
    pint_put_count(input, "wavenumber", (double)o->wavenumber);
    pint_put_number(input, "amplitude", o->amplitude);
    return PINT_OK;
}

static void draw(pint_report *report, const pint_scheme *scheme, const pint_advection_options *o,
                 double most_points) {
    pint_picture_begin(report, "Error of the advection scheme", "grid points", "relative error",
                       PINT_LOG_X | PINT_LOG_Y);
    const double least = 4 * (double)o->wavenumber;
    for (int exact = 1; exact >= 0; exact--) {
        pint_picture_curve(report, exact ? "Exact error" : "Leading-order estimate",
                           exact ? PINT_SOLID : PINT_DASHED);
        for (int k = 0; k <= 60; k++) {
            const double points = least * pow(2 * fmax(most_points / least, 8), k / 60.0);
            pint_picture_point(report, points,
                               (exact ? relative_error : relative_estimate)(scheme, o, points));
        }
    }
}

static void put_errors(pint_report *report, const pint_scheme *scheme,
                       const pint_advection_options *o) {
    const double points = o->points ? (double)o->points : NAN;
    const double steps = o->periods * points / o->cfl;
    const double relative = o->points ? relative_error(scheme, o, points) : NAN;
    pint_put_number(&report->summary, "estimate",
                    o->amplitude / sqrt(2) * relative_estimate(scheme, o, points));
    pint_put_number(&report->summary, "error", o->amplitude / sqrt(2) * relative);
    pint_put_number(&report->summary, "relative_error", relative);
    if (fabs(steps - round(steps)) > 1e-9 * steps)
        pint_warn(report,
                  "periods * points / cfl is %s, not a whole number of steps; the error is that of "
                  "this fractional number",
                  pint_rounded(steps, 10).text);
}

pint_status pint_predict_advection(pint_prediction *p, const void *given) {
    pint_advection_options o = *(const pint_advection_options *)given;
    pint_stencil stencil;
    PINT_TRY(read_options(p, &o, &stencil));
    const pint_scheme scheme = {&stencil, &p->timing.methods[0]->stability, o.cfl, 0};
    const double synergy = pint_scheme_synergy(&scheme);
    const double limit = pint_scheme_stability_limit(&scheme);
    const double least_points =
        pow(relative_estimate(&scheme, &o, 1) / p->timing.tol, 1.0 / pint_scheme_order(&scheme));
    pint_record *summary = &p->report->summary;
    pint_put_count(summary, "space_order", stencil.order);
    pint_put_count(summary, "time_order",
                   scheme.stepper->exponential ? INFINITY : (double)scheme.stepper->order);
    pint_put_number(summary, "alpha_real", creal(pint_scheme_alpha(&scheme)) + 0.0);
    pint_put_number(summary, "alpha_imag", cimag(pint_scheme_alpha(&scheme)) + 0.0);
    pint_put_number(summary, "beta", (double)scheme.stepper->error_constant);
    put_errors(p->report, &scheme, &o);
    pint_put_number(summary, "min_points", least_points);
    pint_put_number(summary, "max_cfl", limit);
    pint_put_number(summary, "synergy_cfl", synergy);
    if (o.cfl > limit * (1 + 1e-9))
        pint_warn(p->report,
                  "the scheme is unstable at this CFL number (the limit is %s): other waves grow, "
                  "even from round-off",
                  pint_short(limit));
    if (fabs(o.cfl - synergy) < 0.01 * synergy)
        pint_warn(p->report, "near the synergistic CFL number the leading term cancels, so "
                             "estimate and min_points are too low; trust error");
    const double reached = pint_get_number(summary, "relative_error");
    const bool stable = o.cfl <= limit * (1 + 1e-9);
    pint_give_answer(p, &(pint_answer){.subject = "For this wave the scheme",
                                       .factor = NAN,
                                       .iterations = NAN,
                                       .direct = true,
                                       .met = stable && reached <= p->timing.tol,
                                       .failure = reached > p->timing.tol,
                                       .bound = stable && !isnan(reached),
                                       .norm = "euclidean",
                                       .next = stable ? "give --points" : "lower --cfl"});
    pint_note(p->report,
              "About %s points reach a relative error of %s. error is exact; estimate and "
              "min_points are estimates from its leading term.",
              pint_rounded(ceil(least_points), 9).text, pint_short(p->timing.tol));
    draw(p->report, &scheme, &o, fmax((double)o.points, fmin(least_points, 1e9)));
    pint_picture_level(p->report, "Tolerance", p->timing.tol);
    pint_picture_mark(p->report, o.points ? "This grid" : "Fewest points",
                      o.points ? (double)o.points : least_points,
                      o.points ? reached : p->timing.tol);
    return PINT_OK;
}
