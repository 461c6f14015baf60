#include "methods/advection/predict.h"

#define FIELD(name) offsetof(pint_advection_options, name)

static const pint_option own_options[] = {
    PINT_METHOD_OPTION(pint_advection_options, "NAME"),
    {"stencil", "S", PINT_OPTION_TEXT, FIELD(stencil),
     .help = "u1 to u5, c2 to c8, or FIRST:C,C,... such as -1:-1/2,0,1/2", .fallback = "u1"},
    {"cfl", "C", PINT_OPTION_POSITIVE, FIELD(cfl), .help = "The CFL number", .fallback = "1"},
    {"points", "N", PINT_OPTION_COUNT, FIELD(points), .help = "Grid points, for the error"},
    {"periods", "P", PINT_OPTION_POSITIVE, FIELD(periods), .help = "Trips through the domain",
     .fallback = "1"},
    {"wavenumber", "K", PINT_OPTION_COUNT, FIELD(wavenumber), .help = "Waves in the domain",
     .fallback = "1"},
    {"amplitude", "A", PINT_OPTION_POSITIVE, FIELD(amplitude), .help = "Of the wave",
     .fallback = "1"},
    {"tol", "X", PINT_OPTION_POSITIVE, FIELD(tol), .help = "The relative error wanted",
     .fallback = "1e-8"},
    {0}};

static const pint_key keys[] = {
    {"space_order", "Order in space", "Of the stencil"},
    {"time_order", "Order in time", "Of the stepper"},
    {"alpha_real", "Alpha, real", "The error constant of the stencil"},
    {"alpha_imag", "Alpha, imaginary", "The error constant of the stencil"},
    {"beta", "Beta", "The error constant of the stepper"},
    {"estimate", "Estimated error", "From the leading terms"},
    {"error", "Error", "Of the wave at the end"},
    {"relative_error", "Relative error", "Over the amplitude"},
    {"min_points", "Fewest points", "That reach --tol"},
    {"max_cfl", "Largest CFL number", "That is stable"},
    {"synergy_cfl", "Synergy CFL number", "At which the leading errors cancel"},
    PINT_ANSWER_KEYS,
    {0}};

const pint_command pint_advection_command = {
    .name = "advection",
    .summary = "Give the accuracy and stability of an advection scheme.",
    .example = "--stencil c6 --method sdirk3-l --cfl 1 --points 2048 --periods 12.5 --tol 0.01",
    .takes = PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(pint_advection_options),
    .keys = keys,
    .emphasis = {.topic = "Discretisation error of linear advection",
                 .shown = "space_order time_order relative_error estimate error min_points max_cfl "
                          "synergy_cfl verdict standing",
                 .figure = "relative_error"},
    .predict = pint_predict_advection};

pint_status pint_advection(const pint_advection_options *options, const pint_run *run,
                           pint_report **report, pint_error *error) {
    return pint_predict(&pint_advection_command, NULL, options, run, report, error);
}
