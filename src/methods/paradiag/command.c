#include "core/names.h"
#include "methods/paradiag/predict.h"

#define FIELD(name) offsetof(pint_paradiag_options, name)

static const pint_option own_options[] = {
    PINT_STEP_OPTIONS(pint_paradiag_options),
    PINT_METHOD_OPTION(pint_paradiag_options, "LIST"),
    {"variant", "V", PINT_OPTION_TEXT, FIELD(variant),
     .help = "circulant (which also takes --method numerov:GAMMA), geometric, bvm, "
             "coarse-correction or coarse-solver",
     .fallback = "circulant", .choices = "circulant geometric bvm coarse-correction coarse-solver"},
    {"alpha", "A", PINT_OPTION_POSITIVE, FIELD(alpha), .help = "The corner of the circulant matrix",
     .fallback = "chosen"},
    {"form", "iterate|increment", PINT_OPTION_TEXT, FIELD(form),
     .help = "circulant: what each iteration solves for; increment is pySDC's, and has no floor of "
             "round-off",
     .fallback = "iterate", .choices = "iterate increment"},
    {"krylov", "none|gmres", PINT_OPTION_TEXT, FIELD(krylov),
     .help = "circulant: gmres takes the circulant matrix as its left preconditioner",
     .fallback = "none", .choices = "none gmres"},
    {"initial", "FILE", PINT_OPTION_FILES, FIELD(initial),
     .help = "gmres: u(0), for the log of that run", .fallback = "a count for every one"},
    {"forcing", "FILE", PINT_OPTION_FILES, FIELD(forcing),
     .help = "gmres: f in u' = Lu + f: one vector, or a row per point in time"},
    {"iterations", "K", PINT_OPTION_COUNT, FIELD(iterations),
     .help = "gmres, where the steps change: find the longest window that takes at most so many"},
    {"stretch", "RHO", PINT_OPTION_POSITIVE, FIELD(stretch),
     .help = "geometric: each step is 1+RHO times the last", .fallback = "chosen"},
    {"coarsen", "M", PINT_OPTION_TEXT, FIELD(coarsen),
     .help = "coarse-correction and coarse-solver: fine steps per slice", .fallback = "2"},
    {"relax", "F|FCF", PINT_OPTION_TEXT, FIELD(relax), .help = "coarse-correction: F is Parareal",
     .fallback = "FCF", .choices = "F FCF"},
    {0}};

static const pint_key keys[] = {
    {"slices", "Slices", "The number of time slices"},
    {"alpha", "Alpha", "The corner of the circulant matrix"},
    {"bound", "Textbook bound", "The bound on the factor for any stable stepper"},
    {"condition", "Condition", "Of the eigenvectors in time"},
    {"roundoff", "Round-off", "The error that diagonalising leaves"},
    {"parareal_factor", "Plain factor", "The factor with a sequential coarse solve"},
    {"max_alpha", "Largest alpha", "That still converges as fast as that"},
    {"stretch", "Stretch", "Each step is 1 + this times the last"},
    {"best_stretch", "Best stretch", "That balances truncation and round-off"},
    {"truncation", "Truncation", "The error that unequal steps add"},
    {"max_steps", "Most steps", "That can be taken at once within --tol"},
    {"steps", "Steps", "Taken at once"},
    {"growth", "Growth", "The power of the steps with which the condition grows"},
    {"iteration", "Iteration", "The iteration that the row is for"},
    {"residual", "Residual", "Of GMRES: the preconditioned residual over the first"},
    {"residual_bound", "Residual bound", "The most that this can be, for any initial value"},
    {"window_steps", "Window", "The most steps at once that take no more than --iterations"},
    PINT_WORST_KEYS,
    PINT_ANSWER_KEYS,
    PINT_FINE_ERROR_KEY,
    {0}};

static pint_status check(pint_prediction *p, const void *given) {
    const pint_paradiag_options *options = given;
    return p->spectrum && options->variant && pint_same_name(options->variant, "bvm")
               ? pint_refuse_idle(p, "a spectrum")
               : PINT_OK;
}

const pint_command pint_paradiag_command = {
    .name = "paradiag",
    .summary = "Predict the methods that diagonalise in time.",
    .example = "--variant circulant --model wave:n=63 --t-end 2 --steps 256 --method trapezoidal",
    .takes = PINT_MAY_TAKE_SPECTRUM | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT | PINT_TAKES_MATRICES |
             PINT_TAKES_CHANGES,
    .options = own_options,
    .options_size = sizeof(pint_paradiag_options),
    .keys = keys,
    .emphasis = {.topic = "Convergence and round-off of ParaDiag",
                 .shown = "iteration residual residual_bound steps alpha factor iterations "
                          "window_steps verdict standing norm roundoff stretch "
                          "truncation max_steps condition growth parareal_factor max_alpha",
                 .upper = "bound parareal_factor residual_bound",
                 .lower = "max_alpha",
                 .figure = "iterations roundoff"},
    .predict = pint_predict_paradiag,
    .check = check,
    .advice = {.contenders = pint_paradiag_contenders, .stand_in = pint_paradiag_stand_in}};

pint_status pint_paradiag(const pint_spectrum *spectrum, const pint_paradiag_options *options,
                          const pint_run *run, pint_report **report, pint_error *error) {
    return pint_predict(&pint_paradiag_command, spectrum, options, run, report, error);
}
