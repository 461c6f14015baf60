#include "methods/averaging/predict.h"
#include "command/answer.h"
#include "methods/averaging/input.h"
#include "methods/averaging/levels.h"
#include "methods/averaging/predict_system.h"
#include "methods/averaging/theory.h"
#include "methods/averaging/window.h"

static pint_status read_constants(pint_prediction *p, const char *option, const char *text,
                                  size_t count, double *constants) {
    pint_strings list;
    PINT_TRY(pint_parse_list(&p->arena, option, text, "", &list, p->error));
    for (size_t i = 0; i < count; i++) {
        if (list.count == count)
            PINT_TRY(pint_parse_real(option, list.items[i], &constants[i], p->error));
        if (list.count != count || constants[i] < 0)
            return pint_bad_usage(p->error, "%s takes %s, none of them negative", option,
                                  count == 4 ? "c,C1,C2,C3" : "c,C,C2,M0,M1,K");
    }
    pint_put_text(&p->report->input, count == 4 ? "constants" : "averaged_constants", text);
    return PINT_OK;
}

static pint_status add_bound(pint_prediction *p, const pint_averaging_options *options,
                             const pint_cascade *c) {
    const bool averaged = options->averaged_constants;
    if (averaged && (options->constants || !(options->epsilon > 0)))
        return pint_bad_usage(
            p->error, "--averaged-constants needs --epsilon, and takes the place of --constants");
    double k[6] = {0};
    PINT_TRY(averaged ? read_constants(p, "--averaged-constants", options->averaged_constants, 6, k)
                      : read_constants(p, "--constants", options->constants, 4, k));
    pint_level_constants constants[PINT_MAX_LEVELS];
    for (int l = 0; l < c->levels; l++) {
        if (c->methods[l]->stability.exponential)
            return pint_bad_usage(p->error,
                                  "the bounds need methods with an order, not --method exact");
        const double local = pow(c->step[l], c->methods[l]->order + 1);
        const double smoothing = c->window[l] * options->epsilon;
        constants[l] =
            averaged
                ? (pint_level_constants){k[1] * (smoothing + local * k[5]), 1 + k[2] * c->step[l],
                                         k[1] * (smoothing * k[4] + local * k[5] * k[3])}
                : (pint_level_constants){k[1] * local, 1 + k[2] * c->step[l], k[3] * local};
    }
    double shares[PINT_MAX_LEVELS];
    pint_error_shares(c, constants, k[0] * c->step[1] * pow(c->step[0], c->methods[0]->order),
                      shares);
    double bound = shares[0];
    int largest = 0;
    for (int l = 1; l < c->levels && (size_t)l <= p->report->row_count; l++) {
        pint_put_number(p->report->rows[l - 1], "bound_share", shares[l]);
        bound += shares[l];
        largest = shares[l] > shares[largest] ? l : largest;
    }
    pint_put_number(&p->report->summary, "bound", bound);
    pint_put_number(&p->report->summary, "fine_share", shares[0]);
    pint_put_number(&p->report->summary, "corollary_bound",
                    averaged ? NAN : pint_corollary_bound(c, k));
    pint_note(
        p->report, "bound is proven if the constants hold. Level %d has the largest share, so %s.",
        largest, largest ? "spend the next iteration there" : "only a smaller fine step helps");
    return PINT_OK;
}

static void add_complexity(pint_prediction *p, const pint_cascade *c) {
    pint_add_serial_steps(p, c);
    pint_note(p->report, "serial_steps and speedup assume that the --iterations of each level, 1 "
                         "unless given, are enough.");
    pint_give_answer(
        p, &(pint_answer){
               .subject = "In those iterations the method",
               .factor = NAN,
               .iterations = NAN,
               .norm = "euclidean",
               .next = "give your equations as a --system, to have the iterations predicted"});
}

pint_status pint_predict_averaging(pint_prediction *p, const void *given) {
    const pint_averaging_options *options = given;
    pint_frequencies set;
    pint_cascade cascade;
    pint_averager averager;
    if (pint_names_problem(options)) {
        PINT_TRY(pint_predict_system(p, options, &cascade));
        return options->constants || options->averaged_constants ? add_bound(p, options, &cascade)
                                                                 : PINT_OK;
    }
    if (options->processors || options->no_averaging)
        return pint_bad_usage(p->error,
                              "--processors and --no-averaging go with a --system or a --problem");
    PINT_TRY(pint_read_frequencies(p, options, &set));
    PINT_TRY(pint_cascade_timing(options, &p->run, &p->timing, p->report, p->error));
    PINT_TRY(pint_cascade_parse(options, &p->timing, p->report, &cascade, p->error));
    PINT_TRY(pint_averager_make(&p->arena, &set, &averager, p->error));
    if (!(set.highest * p->timing.t_end < 1e15))
        return pint_bad_data(
            p->error,
            "the highest frequency turns more than 1e15 times in the run; check the units");
    pint_add_levels(p, &averager, &cascade, false);
    pint_headline(p->report, "On the coarsest level, average over a window of %s.",
                  pint_short(pint_report_number(p->report, cascade.levels - 2, "best_window")));
    pint_note(p->report, "best_window is an estimate; those from min_window to max_window should "
                         "do nearly as well.");
    add_complexity(p, &cascade);
    return options->constants || options->averaged_constants ? add_bound(p, options, &cascade)
                                                             : PINT_OK;
}
