/* `tune`: its options. The search is that of the method. */
#include "command/prediction.h"

#include <pintbound/tune.h>

static pint_status predict(pint_prediction *p, const void *options) {
    for (const pint_command *const *method = pint_commands; *method; method++)
        if ((*method)->advice.tune)
            return (*method)->advice.tune(p, options);
    return pint_bad_usage(p->error, "no method can be tuned");
}

#define FIELD(name) offsetof(pint_tune_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_tune_options),
    PINT_METHOD_OPTION(pint_tune_options, "LIST"),
    {"processors", "P", PINT_OPTION_COUNT, FIELD(processors),
     .help = "Processors in the time direction"},
    {"coarsen", "LIST", PINT_OPTION_TEXT, FIELD(coarsen), .help = "Fix the coarsening factors"},
    {"levels", "L|A..B", PINT_OPTION_TEXT, FIELD(levels), .help = "Fix the levels, or their range"},
    {"relax", "LIST", PINT_OPTION_TEXT, FIELD(relax), .help = "Fix the relaxation",
     .choices = "F FCF FCFCF"},
    {"weight", "LIST", PINT_OPTION_TEXT, FIELD(weight), .help = "Fix the weights"},
    {"cycle", "V|F", PINT_OPTION_TEXT, FIELD(cycle), .help = "Fix the cycle", .choices = "V F"},
    {"coarse-methods", "LIST", PINT_OPTION_STEPPERS, FIELD(coarse_methods),
     .help = "Methods to try on the coarse levels"},
    {"cost", "LIST", PINT_OPTION_TEXT, FIELD(cost),
     .help = "Measured time of one step of each --method, then of each coarse method",
     .fallback = "from their stages"},
    {"message-cost", "X", PINT_OPTION_POSITIVE, FIELD(message_cost),
     .help = "Time of one message, in the same unit", .fallback = "a tenth of a fine step"},
    {"search", "pruned|exhaustive", PINT_OPTION_TEXT, FIELD(search),
     .help = "exhaustive tries every candidate on every mode", .fallback = "pruned",
     .choices = "pruned exhaustive"},
    {0}};

static const pint_key keys[] = {
    {"solver", "Solver", "The method that the setting amounts to"},
    PINT_HIERARCHY_KEYS,
    {"method", "Steppers", "On each level, as --method takes them"},
    PINT_ANSWER_KEYS,
    PINT_SPEEDUP_KEY,
    PINT_EFFICIENCY_KEY,
    {"cycle_cost", "Cycle cost", "The time of the steps in turn in one cycle"},
    {"cycle_messages", "Cycle messages", "The messages in turn in one cycle"},
    {"break_even", "Break-even", "The fewest processors on which the setting gains"},
    {"#_speedup", "Speed-up of #", "What another method would give, where tuning gains nothing"},
    {"candidates", "Candidates", "Settings tried"},
    PINT_FINE_ERROR_KEY,
    {0}};

const pint_command pint_tune_command = {
    .name = "tune",
    .summary = "Choose levels, coarsening and relaxation for a machine.",
    .example = "--model heat:n=15 --t-end 1 --steps 1024 --processors 64 --method sdirk2-l",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_tune_options),
    .keys = keys,
    .predict = predict};

pint_status pint_tune(const pint_spectrum *spectrum, const pint_tune_options *options,
                      const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_tune_command, spectrum, options, run, report, error);
}
