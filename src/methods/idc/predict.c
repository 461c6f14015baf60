#include "methods/idc/predict.h"
#include "command/answer.h"
#include "methods/idc/analysis.h"
#include "report/picture.h"

static const double AFFORDABLE = 2e10; /* multiplications: a second or two */

pint_status pint_predict_idc(pint_prediction *p, const void *given) {
    const pint_idc_options *options = given;
    pint_deferral d;
    PINT_TRY(pint_begin_timing(p, PINT_TIMING_OF(*options), 0));
    PINT_TRY(pint_deferral_parse(options, &p->timing, p->report, &d, p->error));
    const double work = pint_idc_work(&d, p->timing.steps) *
                        (p->spectrum->kind == PINT_REGION ? 4000 : (double)p->spectrum->count);
    const pint_idc_plan plan = {&d,
                                d.pipeline == PINT_IDC || work <= AFFORDABLE ? p->timing.steps : 0};
    const char **names = PINT_NEW(&p->arena, const char *, 2 * d.corrections + 2);
    pint_peak *peaks = PINT_NEW(&p->arena, pint_peak, 2 * d.corrections + 2);
    for (int f = 0; names && f < 2 * d.corrections + 2; f++)
        names[f] = pint_printf(&p->arena, "%s_%d", f % 2 ? "error" : "amplification", f / 2);
    if (p->arena.failed || !peaks)
        return pint_no_memory(p->error);
    const pint_ladder none = {0};
    const pint_analysis analysis = pint_idc_analysis(&plan, names);
    const pint_scan scan = pint_scan_of(p, &none, &analysis);
    PINT_TRY(pint_scan_maximum(&scan, peaks, NULL, p->error));
    for (ptrdiff_t k = 0; k <= d.corrections; k++) {
        /* A pipeline never feeds a correction back, so each sweep grows as the plain method does.
         */
        const bool stable = peaks[d.pipeline == PINT_IDC ? 2 * k : 0].value <= 1 + 1e-12;
        pint_record *const records[] = {pint_add_row(p->report), &p->report->summary};
        for (int r = 0; r <= (k == d.corrections); r++) {
            pint_put_count(records[r], "corrections", (double)k);
            pint_put_count(records[r], "order", pint_idc_order(&d, (int)k));
            pint_put_number(records[r], "amplification", peaks[2 * k].value);
            pint_put_flag(records[r], "stable", stable);
            pint_put_number(records[r], "error", pint_peak_norm(p, &peaks[2 * k + 1]));
            pint_put_number(records[r], "speedup", pint_idc_speedup(&d, (int)k, p->timing.steps));
        }
        if (!stable)
            pint_warn(p->report, "the method %s unstable on this spectrum with %td correction(s)",
                      pint_spectrum_is_sharp(p->spectrum) ? "is" : "may be", k);
    }
    const int last = 2 * d.corrections;
    const pint_answer answer = {
        .subject = "Deferred correction, with its fixed number of sweeps,",
        .factor = NAN,
        .iterations = NAN,
        .direct = true,
        .bound = plan.steps && !peaks[last + 1].rough,
        .next = plan.steps ? "compare error with what you need"
                           : "use fewer modes or --corrections, so that the error can be followed"};
    pint_give_answer(p, &answer);
    if (plan.steps)
        pint_headline(p->report, "With %s the error at the end is %s %s of the initial value.",
                      pint_counted(&p->arena, d.corrections, "correction"),
                      pint_is_proven(p, &answer) ? "at most" : "about",
                      pint_short_bound(pint_get_number(&p->report->summary, "error")));
    pint_note(p->report,
              "amplification is that of one window, and error that at the end of the run, over the "
              "initial value: %s. speedup, with a processor for each sweep, is an estimate.",
              pint_is_proven(p, &answer) ? "a proven bound" : "an estimate, where there is one");
    pint_picture_begin(p->report, "Deferred correction: what each sweep gains", "corrections",
                       plan.steps ? "error at the end, over the initial value"
                                  : "growth in one window",
                       PINT_LOG_Y | PINT_WHOLE_X);
    const char *drawn = plan.steps ? "error" : "amplification";
    pint_picture_rows(p->report, "corrections", drawn, PINT_SOLID);
    pint_picture_mark(p->report, "This run", d.corrections,
                      pint_get_number(&p->report->summary, drawn));
    return p->spectrum->kind == PINT_BOX
               ? pint_draw_modes(p, &scan, last, &peaks[last],
                                 "Deferred correction: amplification of a window")
               : PINT_OK;
}
