#include "methods/averaging/levels.h"

#include "core/number_text.h"
#include "methods/averaging/theory.h"
#include "report/picture.h"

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
    pint_picture_curve(report, pint_printf(&report->arena, "Level %d", level), PINT_SOLID);
    for (int k = 0; k < SAMPLES; k++)
        pint_picture_point(report, pint_trial_window(a, k, SAMPLES),
                           pint_accumulated_defect(a, pint_trial_window(a, k, SAMPLES)));
    pint_picture_curve(report, pint_printf(&report->arena, "Window of level %d", level),
                       PINT_CHOSEN);
    pint_picture_point(report, window, pint_accumulated_defect(a, window));
}

static void add_level(pint_prediction *p, pint_averager *a, pint_cascade *c, int level,
                      bool rehearsed) {
    aim(a, p, c, level, c->step[level]);
    const pint_window_choice choice = pint_choose_window(a);
    const double window = c->window[level] =
        c->window[level] > 0 || rehearsed ? c->window[level] : choice.best;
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
    if (rehearsed)
        return;
    const char *by_step = isnan(step) ? "no coarse step mends that" : "a step that mends it is ";
    pint_warn(
        p->report, "level %d can neither resolve nor average the frequencies from %s to %s; %s%s",
        level, pint_short(effect.lowest[PINT_NEITHER]), pint_short(effect.highest[PINT_NEITHER]),
        window_mends ? "best_window mends that" : by_step, isnan(step) ? "" : pint_short(step));
}

void pint_add_levels(pint_prediction *p, pint_averager *averager, pint_cascade *cascade,
                     bool rehearsed) {
    pint_put_number(&p->report->summary, "max_frequency", averager->set->highest);
    pint_picture_begin(p->report, "Averaging: what each window leaves", "length of the window",
                       "accumulated defect", PINT_LOG_X | PINT_LOG_Y);
    for (int level = 1; level < cascade->levels; level++)
        add_level(p, averager, cascade, level, rehearsed);
    double fastest = 0;
    for (size_t i = 0; i < averager->set->count; i++)
        fastest = averager->set->weight[i] > (rehearsed ? 1e-3 : 0)
                      ? fmax(fastest, averager->set->omega[i])
                      : fastest;
    if (fastest * p->timing.dt > PINT_PI)
        pint_warn(p->report, "the fine step does not resolve the highest frequency, %s",
                  pint_short(fastest));
}

void pint_add_serial_steps(pint_prediction *p, const pint_cascade *c) {
    const double steps = (double)p->timing.steps;
    const double now = pint_v_cycle_steps(c->levels, steps, pint_best_factor(c->levels, steps));
    const double deeper =
        pint_v_cycle_steps(c->levels + 1, steps, pint_best_factor(c->levels + 1, steps));
    pint_record *summary = &p->report->summary;
    pint_put_count(summary, "serial_steps", pint_serial_steps(c));
    pint_put_number(summary, "speedup", steps / pint_serial_steps(c));
    pint_put_number(summary, "best_coarsen", pint_best_factor(c->levels, steps));
    pint_put_flag(summary, "another_level_pays", deeper < now);
}
