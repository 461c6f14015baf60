/* `tune`: its options. The search is that of the method. */
#include "advise/forecast.h"
#include "advise/tune_options.h"
#include "command/prediction.h"

#include <pintbound/tune.h>

#define COMMON " steps dt t-end tol processors cost level-cost message-cost coarsen-space "

static pint_forecast_options shared_with_forecast(const pint_prediction *p,
                                                  const pint_tune_options *options) {
    pint_forecast_options shared = {.size = sizeof shared};
    for (const pint_option *own = p->command->options; own->name; own++)
        if (pint_forecast_option(own->name))
            pint_option_copy(own, options, pint_forecast_option(own->name), &shared);
    return shared;
}

static pint_status predict(pint_prediction *p, const void *given) {
    const pint_tune_options *options = given;
    if (options->solver) {
        const pint_program *program = NULL;
        PINT_TRY(pint_choose_program(options->solver, &program, p->error));
        PINT_TRY(pint_refuse_foreign(
            p, program->title, options,
            pint_text(&p->arena, COMMON "solver initial forcing abs-tol%s", program->tunes)));
        pint_put_text(&p->report->input, "solver", program->name);
        pint_tune_options started = *options;
        if (!options->forcing)
            PINT_TRY(pint_start_from_spike(p, &started.initial));
        const pint_forecast_options shared = shared_with_forecast(p, &started);
        return program->tune(p, program, &started, &shared);
    }
    PINT_TRY(pint_refuse_foreign(
        p, "without --solver, tune", options,
        COMMON "method coarsen levels relax weight cycle coarse-methods steppers search "));
    for (const pint_command *const *method = pint_commands; *method; method++)
        if ((*method)->advice.tune)
            return (*method)->advice.tune(p, options);
    return pint_bad_usage(p->error, "no method can be tuned");
}

#define FIELD(name) offsetof(pint_tune_options, name)

static const pint_option own_options[] = {
    PINT_TUNE_OPTIONS(pint_tune_options, ),
    {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
     .help = "Processors in the time direction"},
    {"steppers", "PREFIX", PINT_OPTION_TEXT, FIELD(steppers),
     .help =
         "Write the stencil or polynomial of each level L to PREFIXL.mtx and PREFIXL-solve.mtx"},
    {0}};

static const pint_key keys[] = {
    {"solver", "Solver", "The method that the setting amounts to"},
    PINT_SETTING_KEYS,
    PINT_ANSWER_KEYS,
    PINT_LEAST_KEY,
    PINT_SPEEDUP_KEY,
    PINT_EFFICIENCY_KEY,
    {"time", "Time", "Of the whole solve, in the unit of --cost"},
    {"sequential_time", "Sequential time", "That which the speed-up is over"},
    {"states_per_rank", "States", "The fine vectors that the fullest rank holds"},
    {"cycle_cost", "Cycle cost", "The time of the steps in turn in one cycle"},
    {"cycle_messages", "Cycle messages", "The messages in turn in one cycle"},
    {"break_even", "Break-even", "The fewest processors on which the setting gains"},
    {"#_speedup", "Speed-up of #", "What another method would give, where tuning gains nothing"},
    {"iterations_wider", "If 20% wider", "The iterations if the spectrum is 20% wider"},
    {"iterations_narrower", "If 20% narrower", "The iterations if it is 20% narrower"},
    {"iterations_faster", "If 5% faster",
     "The iterations if the speed is 5% above that of the fit"},
    {"iterations_slower", "If 5% slower", "The iterations if it is 5% below"},
    {"step_costs", "Costs", "What a step on each level is charged"},
    {"halo", "Halo", "How far each fitted step reaches, in points or in products with L"},
    {"speedup_alone", "Alone",
     "What the cheapest fitted step that meets --tol gains on one processor"},
    {"named_speedup", "Without design", "The best speed-up with named methods alone"},
    {"speedup_limit", "Speed-up limit", "No hierarchy of named methods has more, by the bounds"},
    {"tableau_#", "Tableau of level #", "A designed stepper, as a file that --method reads"},
    {"candidates", "Candidates", "Settings tried"},
    PINT_FINE_ERROR_KEY,
    {0}};

const pint_command pint_tune_command = {
    .name = "tune",
    .summary = "Choose levels, coarsening and relaxation for a machine.",
    .example = "--model heat:n=15 --t-end 1 --steps 1024 --processors 64 --method sdirk2-l",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_CHANGES | PINT_TAKES_MATRICES | PINT_TAKES_TABLEAUX |
             PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_tune_options),
    .keys = keys,
    .emphasis = {.topic = "The fastest settings that were found",
                 .shown = "coarsen nodes speedup iterations relax sweeper block_steps "
                          "node_processors sweeps method "
                          "coarsen_space cycle weight predict variant standing norm named_speedup",
                 .figure = "speedup"},
    .predict = predict};

pint_status pint_tune(const pint_spectrum *spectrum, const pint_tune_options *options,
                      const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_tune_command, spectrum, options, run, report, error);
}
