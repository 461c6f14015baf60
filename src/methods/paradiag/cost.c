/* Its time under the cost model of `compare`. */
#include "methods/paradiag/predict.h"

/* Per point a residual, a complex solve at three times the cost, and two FFTs. */
static double solve_time(int64_t steps, const pint_machine *machine, double iterations) {
    const double per_point = machine->step[0] * (4 + 0.1 * log2((double)steps));
    return iterations * ((double)pint_ceil_div(steps, machine->processors) * per_point +
                         5 * pint_tree_depth(machine) * machine->message);
}

/* One more solve gives the first residual, and iteration k orthogonalises against k vectors. */
static double gmres_time(int64_t steps, const pint_machine *machine, double iterations) {
    const double products = 0.05 * machine->step[0] * iterations * (iterations + 1) / 2;
    return solve_time(steps, machine, iterations + 1) +
           (double)pint_ceil_div(steps, machine->processors) * products +
           2 * iterations * pint_tree_depth(machine) * machine->message;
}

static pint_status assess_form(pint_contest *c, bool gmres) {
    const pint_paradiag_options options = {PINT_WITH_METHOD(c), .krylov = gmres ? "gmres" : NULL};
    PINT_CONTEND(c, pint_paradiag);
    PINT_PARAMETERS(c, "--variant circulant%s --alpha %s", gmres ? " --krylov gmres" : "",
                    pint_short(pint_own_figure(c, "alpha")));
    c->iterations = pint_own_figure(c, "iterations");
    c->time = (gmres ? gmres_time : solve_time)(c->p->timing.steps, &c->machine, c->iterations);
    return PINT_OK;
}

/* The faster of the two forms. GMRES takes two solves at the least, so it is not always tried. */
static pint_status circulant(pint_contest *c) {
    PINT_TRY(pint_refuse_unstable(c));
    pint_contest other = *c;
    const pint_status plain = assess_form(c, false);
    if (plain == PINT_CANCELLED || plain == PINT_NO_MEMORY ||
        (plain == PINT_OK && c->iterations <= 2))
        return plain;
    const pint_status status = assess_form(&other, true);
    const bool wins = status == PINT_CANCELLED || status == PINT_NO_MEMORY || plain != PINT_OK ||
                      (status == PINT_OK && other.time < c->time);
    pint_report_free(wins ? c->own : other.own);
    if (!wins)
        return plain;
    *c = other;
    return status;
}

/* Windows of as many steps as meet the tolerance, one after another. */
static pint_status geometric(pint_contest *c) {
    pint_paradiag_options options = {PINT_WITH_METHOD(c), .variant = "geometric"};
    options.steps = 2;
    PINT_TRY(pint_refuse_unstable(c));
    PINT_CONTEND(c, pint_paradiag);
    const int64_t window = (int64_t)fmin(pint_own_figure(c, "max_steps"),
                                         fmin(c->steps, (double)c->machine.processors));
    if (window < 2)
        return pint_bad_usage(&c->refusal, "not even two steps at once meet --tol");
    pint_machine machine = c->machine;
    machine.processors = window;
    PINT_PARAMETERS(c, "--variant geometric --steps %d", (int)window);
    c->time = ceil(c->steps / (double)window) * solve_time(window, &machine, 1);
    return PINT_OK;
}

const pint_contender pint_paradiag_contenders[] = {
    {"paradiag", circulant, PINT_FOR_LINEAR}, {"paradiag-direct", geometric, PINT_FOR_LINEAR}, {0}};

pint_status pint_paradiag_stand_in(pint_prediction *p, const pint_machine *machine,
                                   double *speedup) {
    pint_report *other = NULL;
    const pint_paradiag_options options = {.size = sizeof options,
                                           .steps = p->timing.steps,
                                           .dt = p->spectrum->scaled ? 0 : p->timing.dt,
                                           .methods = p->timing.methods,
                                           .method_count = 1,
                                           .tol = p->timing.tol};
    pint_run run = p->quiet;

    run.picture = 0;
    PINT_TRY(pint_paradiag(p->spectrum, &options, &run, &other, p->error));
    const double iterations = pint_report_number(other, PINT_SUMMARY, "iterations");
    *speedup = (double)p->timing.steps * machine->step[0] /
               solve_time(p->timing.steps, machine, iterations);

    if (isfinite(iterations))
        pint_note(p->report,
                  "ParaDiag, with alpha = %s, would take %s, for an estimated "
                  "speed-up of %s.",
                  pint_short(pint_report_number(other, PINT_SUMMARY, "alpha")),
                  pint_counted(&p->arena, iterations, "iteration"), pint_short(*speedup));
    pint_report_free(other);
    return PINT_OK;
}
