#include "methods/paraexp/predict.h"
#include "command/answer.h"
#include "command/machine.h"
#include "methods/paraexp/chebyshev.h"
#include "report/picture.h"

/* `work` is that of the exponential, in fine steps. */
static void draw(pint_report *report, double steps, double work, double processors,
                 double speedup) {
    const double most = fmin(steps, 16 * processors);
    pint_picture_begin(report, "ParaExp: estimated speed-up", "processors",
                       "speed-up over sequential stepping", PINT_LOG_X | PINT_LOG_Y);
    pint_picture_curve(report, "ParaExp", PINT_SOLID);
    for (int k = 0; k <= 40; k++) {
        const double count = round(pow(most, k / 40.0));
        pint_picture_point(report, count, steps / (ceil(steps / count) + work));
    }
    pint_picture_level(report, "Sequential stepping", 1);
    pint_picture_mark(report, "This machine", processors, speedup);
}

pint_status pint_predict_paraexp(pint_prediction *p, const void *given) {
    const pint_paraexp_options *options = given;
    pint_extent extent;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options), 0));
    PINT_TRY(pint_limit_methods(&p->timing, 1, "one method", p->error));
    if (options->processors < 1 || options->processors > p->timing.steps)
        return pint_bad_usage(p->error, "give --processors, from 1 to the number of --steps");
    PINT_TRY(pint_measure_extent(p, &extent));
    const double steps = (double)p->timing.steps;
    const double processors = (double)options->processors;
    if (!(extent.radius * steps < 1e15))
        return pint_bad_usage(p->error, "a polynomial needs a bounded spectrum, below 1e15 over "
                                        "the length of the run; give an interval");
    const pint_expansion e = pint_plan_expansion(
        extent.imaginary ? 0 : extent.left * steps, extent.imaginary ? 0 : extent.right * steps,
        extent.negative_real ? 0 : extent.height * steps, pint_modal_tolerance(p) / processors);
    const double products = e.substeps * e.degree;
    const double step_cost = pint_method_cost(p->timing.methods[0]);
    const double work = products * (p->spectrum->mass.order ? 1 : 0.25);
    const double speedup = steps * step_cost / (ceil(steps / processors) * step_cost + work);
    pint_record *summary = &p->report->summary;
    pint_put_count(&p->report->input, "processors", processors);
    pint_put_count(summary, "degree", e.degree);
    pint_put_count(summary, "substeps", e.substeps);
    pint_put_count(summary, "products", products);
    pint_put_number(summary, "centre", e.centre / (steps * p->timing.dt));
    pint_put_number(summary, "focus_real", creal(e.focus) / (steps * p->timing.dt));
    pint_put_number(summary, "focus_imag", cimag(e.focus) / (steps * p->timing.dt));
    pint_put_number(summary, "speedup", speedup);
    pint_put_number(summary, "efficiency", speedup / processors);
    draw(p->report, steps, work / step_cost, processors, speedup);
    if (isfinite(products))
        pint_headline(p->report, "ParaExp should be %s times as fast as sequential stepping.",
                      pint_rounded(speedup, 3).text);
    if (isinf(products))
        pint_warn(p->report,
                  "no Chebyshev series reaches this --tol in double precision; loosen it");
    pint_fidelity fine;
    PINT_TRY(pint_check_fine_stepper(p, &fine));
    pint_give_answer(p, &(pint_answer){.subject = "In its exponentials ParaExp",
                                       .factor = NAN,
                                       .iterations = NAN,
                                       .direct = true,
                                       .met = isfinite(products) && !pint_is_unstable(&fine),
                                       .bound = p->timing.methods[0]->stability.exponential,
                                       .next = isfinite(products) ? "make the fine stepper stable"
                                                                  : "loosen --tol"});
    pint_note(p->report,
              "A Chebyshev series takes %s products with L to carry a vector through the whole "
              "run; the slices add the error of --method. speedup and efficiency are estimates, "
              "for linear problems with a source.",
              pint_rounded(products, 10).text);
    return PINT_OK;
}
