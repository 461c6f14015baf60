#include "advise/step_cost.h"

#include "advise/forecast.h"
#include "command/machine.h"
#include "core/names.h"
#include "core/random.h"
#include "read/log.h"

#include <omp.h>

enum { LEAST_CALLS = 3, MOST_CALLS = 1000 };
static const double ENOUGH_SECONDS = 0.02;

pint_status pint_cost_from_log(pint_prediction *p, pint_plan_options *o, double *seconds,
                               const char **source) {
    pint_log log = {0};
    const pint_program *program = NULL;
    pint_forecast_options run = {.size = sizeof run};
    pint_machine machine = {0};
    PINT_TRY(pint_read_log(&p->arena, o->log, &p->run, pint_all_dialects().of, &log, p->error));
    if (o->tune.solver && !pint_same_name(o->tune.solver, log.solver))
        return pint_bad_data(p->error, "%s is a log of %s, not of %.40s; change --solver", log.name,
                             log.solver, o->tune.solver);
    o->tune.solver = log.solver;
    PINT_TRY(pint_choose_program(log.solver, &program, p->error));
    for (const pint_log_setting *s = log.settings; s < log.settings + log.setting_count; s++)
        PINT_TRY(pint_option_store(pint_forecast_option(s->option), s->value, &run, p->error));
    if (!(log.seconds > 0) || !run.steps || !(run.coarsen || run.nodes))
        return pint_bad_data(p->error,
                             "%s lacks the time or the settings of its run; give the whole "
                             "log of one that ended, with its printing on",
                             log.name);
    if (log.unmodelled.count)
        return pint_bad_data(p->error,
                             "%s: the run had %s, so its steps cannot be counted; give --cost",
                             log.name, log.unmodelled.items[0]);
    machine.processors = o->pilot_processors ? o->pilot_processors : pint_max(1, log.ranks);
    PINT_TRY(pint_parse_level_costs(o->tune.level_cost, p->report, machine.step, p->error));
    double steps = 0;
    PINT_TRY(program->count_steps(p, program, &run, &log, &machine, &steps));
    *seconds = log.seconds / steps;
    *source =
        pint_text(&p->arena, "from a pilot run of %s s on %s in time%s", pint_short(log.seconds),
                  pint_counted(&p->arena, (double)machine.processors, "rank"),
                  log.ranks || o->pilot_processors ? "" : ", which its log does not state");
    pint_put_text(&p->report->input, "log", o->log);
    return PINT_OK;
}

/* The least time of several calls, as the first may factorise. */
static pint_status time_step(pint_prediction *p, const pint_data *f, int level, double dt,
                             double *seconds) {
    const size_t parts = f->is_complex ? 2 : 1;
    double *u = PINT_NEW(&p->arena, double, parts * f->rows);
    double total = 0;
    *seconds = INFINITY;
    for (int k = 0; u && k < MOST_CALLS && (k < LEAST_CALLS || total < ENOUGH_SECONDS); k++) {
        for (size_t i = 0; i < f->rows; i++)
            u[i * parts] = f->real ? f->real[i] : pint_random(0, (int64_t)i);
        for (size_t i = 0; parts == 2 && i < f->rows; i++)
            u[2 * i + 1] = f->imag ? f->imag[i] : 0;
        const double start = omp_get_wtime();
        if (f->step(f->context, level, p->spectrum->changes.times ? *p->spectrum->changes.times : 0,
                    dt, u))
            return pint_fail(p->error, PINT_CANCELLED, "cancelled");
        const double taken = omp_get_wtime() - start;
        *seconds = fmax(1e-9, fmin(*seconds, taken));
        total += k ? taken : 0;
    }
    return u ? PINT_OK : pint_no_memory(p->error);
}

pint_status pint_measure_cost(pint_prediction *p, pint_plan_options *o, const char *coarsen,
                              double *seconds) {
    const pint_given_levels *given = &p->spectrum->given;
    const pint_changes_in_time *changes = &p->spectrum->changes;
    pint_strings factors;
    PINT_TRY(pint_parse_list(&p->arena, "--coarsen", coarsen, "2", &factors, p->error));
    double dt = changes->times ? changes->times[1] - changes->times[0] : p->timing.dt;
    o->tune.level_cost = "1";
    for (int l = 0; l <= (int)pint_min((int64_t)factors.count, PINT_MAX_LEVELS - 1); l++) {
        double factor = 1;
        double own = 0;
        if (l)
            PINT_TRY(pint_parse_real("--coarsen", factors.items[l - 1], &factor, p->error));
        dt *= factor;
        const pint_data *f = &given->functions[pint_min(l, given->function_count - 1)];
        PINT_TRY(time_step(p, f, l, dt, l ? &own : seconds));
        /* The cost model has the sizes of the levels already. */
        const double size = (double)f->rows / (double)given->functions->rows;
        if (l)
            o->tune.level_cost = pint_text(&p->arena, "%s,%s", o->tune.level_cost,
                                           pint_rounded(own / *seconds / size, 3).text);
    }
    return PINT_OK;
}
