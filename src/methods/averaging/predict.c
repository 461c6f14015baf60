#include "methods/averaging/predict.h"
#include "command/answer.h"
#include "methods/averaging/input.h"
#include "methods/averaging/theory.h"
#include "methods/averaging/window.h"

static void aim(pint_averager *a, const pint_prediction *p, const pint_cascade *c, int level,
                double step) {
    pint_averager_aim(a, &c->methods[level]->tableau, step, round(p->timing.t_end / step));
}

/* The longest shorter step, in whole fine ones, whose best window leaves no frequency out. */
static double mending_step(pint_averager *a, const pint_prediction *p, const pint_cascade *c,
                           int level) {
    for (int64_t multiple = (int64_t)(0.8 * c->step[level] / c->step[0]); multiple >= 1;
         multiple = multiple * 4 / 5) {
        aim(a, p, c, level, (double)multiple * c->step[0]);
        if (pint_window_effect_of(a, pint_choose_window(a).best).count[PINT_NEITHER] == 0)
            return a->step;
    }
    return NAN;
}

static void draw_level(pint_report *report, const pint_averager *a, int level, double window) {
    enum { SAMPLES = 300 };
    pint_picture_curve(report, pint_printf(&report->arena, "level %d", level), PINT_SOLID);
    for (int k = 0; k < SAMPLES; k++)
        pint_picture_point(report, pint_trial_window(a, k, SAMPLES),
                           pint_accumulated_defect(a, pint_trial_window(a, k, SAMPLES)));
    pint_picture_curve(report, pint_printf(&report->arena, "window of level %d", level), PINT_DOTS);
    pint_picture_point(report, window, pint_accumulated_defect(a, window));
}

static void add_level(pint_prediction *p, pint_averager *a, pint_cascade *c, int level) {
    aim(a, p, c, level, c->step[level]);
    const pint_window_choice choice = pint_choose_window(a);
    const double window = c->window[level] = c->window[level] > 0 ? c->window[level] : choice.best;
    const pint_window_effect effect = pint_window_effect_of(a, window);
    pint_record *row = pint_add_row(p->report);
    pint_put_count(row, "level", level);
    pint_put_number(row, "step", c->step[level]);
    pint_put_count(row, "iterations", (double)c->iterations[level]);
    pint_put_number(row, "window", window);
    pint_put_number(row, "best_window", choice.best);
    pint_put_number(row, "min_window", choice.least);
    pint_put_number(row, "max_window", choice.most);
    pint_put_number(row, "damping", effect.damping);
    pint_put_number(row, "defect", effect.defect);
    pint_put_number(row, "accumulated_defect", pint_accumulated_defect(a, window));
    pint_put_count(row, "quadrature_points", effect.quadrature_points);
    pint_put_number(row, "resolved_up_to", effect.highest[PINT_RESOLVED]);
    pint_put_number(row, "averaged_from", effect.lowest[PINT_AVERAGED]);
    pint_put_count(row, "neither", effect.count[PINT_NEITHER]);
    draw_level(p->report, a, level, window);
    if (window > p->timing.t_end)
        pint_warn(p->report, "the window of level %d is longer than the run; shorten it", level);
    if (effect.count[PINT_NEITHER] == 0)
        return;
    const bool window_mends =
        window != choice.best && pint_window_effect_of(a, choice.best).count[PINT_NEITHER] == 0;
    const double step = window_mends ? NAN : mending_step(a, p, c, level);
    pint_put_number(row, "mending_step", step);
    const char *by_step = isnan(step) ? "no coarse step mends that" : "a step that mends it is ";
    pint_warn(
        p->report, "level %d can neither resolve nor average the frequencies from %s to %s; %s%s",
        level, pint_short(effect.lowest[PINT_NEITHER]), pint_short(effect.highest[PINT_NEITHER]),
        window_mends ? "best_window mends that" : by_step, isnan(step) ? "" : pint_short(step));
}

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
    const double steps = (double)p->timing.steps;
    const double now = pint_v_cycle_steps(c->levels, steps, pint_best_factor(c->levels, steps));
    const double deeper =
        pint_v_cycle_steps(c->levels + 1, steps, pint_best_factor(c->levels + 1, steps));
    pint_record *summary = &p->report->summary;
    pint_put_count(summary, "serial_steps", pint_serial_steps(c));
    pint_put_number(summary, "speedup", steps / pint_serial_steps(c));
    pint_put_number(summary, "best_coarsen", pint_best_factor(c->levels, steps));
    pint_put_flag(summary, "another_level_pays", deeper < now);
    pint_note(p->report,
              "At their best factors, a V-cycle takes %s serial steps on %d levels and %s on %d.",
              pint_short(now), c->levels, pint_short(deeper), c->levels + 1);
    pint_note(p->report, "serial_steps and speedup assume that the --iterations of each level, 1 "
                         "unless given, are enough.");
    pint_give_answer(p, &(pint_answer){.subject = "In those iterations the method",
                                       .factor = NAN,
                                       .iterations = NAN,
                                       .norm = "euclidean",
                                       .next = "run `pintbound-mpi validate averaging` on a like "
                                               "problem to see how many it needs"});
}

pint_status pint_predict_averaging(pint_prediction *p, const void *given) {
    const pint_averaging_options *options = given;
    pint_frequencies set;
    pint_cascade cascade;
    pint_averager averager;
    PINT_TRY(pint_read_frequencies(p, options, &set));
    PINT_TRY(pint_cascade_parse(options, &p->timing, p->report, &cascade, p->error));
    PINT_TRY(pint_averager_make(&p->arena, &set, &averager, p->error));
    if (!(set.highest * p->timing.t_end < 1e15))
        return pint_bad_data(
            p->error,
            "the highest frequency turns more than 1e15 times in the run; check the units");
    pint_put_number(&p->report->summary, "max_frequency", set.highest);
    pint_picture_begin(p->report, "Averaging: defect against window", "window",
                       "accumulated defect", PINT_LOG_X | PINT_LOG_Y);
    for (int level = 1; level < cascade.levels; level++)
        add_level(p, &averager, &cascade, level);
    if (set.highest * p->timing.dt > PINT_PI)
        pint_warn(p->report, "the fine step does not resolve the highest frequency, %s",
                  pint_short(set.highest));
    pint_note(p->report, "best_window is an estimate; those from min_window to max_window should "
                         "do nearly as well.");
    add_complexity(p, &cascade);
    return options->constants || options->averaged_constants ? add_bound(p, options, &cascade)
                                                             : PINT_OK;
}
