/* Its time under the cost model of `compare`. */
#include "methods/swr/predict.h"

/* The processors divide space; a subdomain costs its share of the unknowns. */
static pint_status swr(pint_contest *c) {
    const pint_model *m = &c->p->spectrum->model;
    const bool waves = m->equation == PINT_WAVE;
    pint_swr_options options = {PINT_WITH_STEPS(c),
                                .subdomains =
                                    pint_max(2, pint_min(c->machine.processors, (m->n + 1) / 8))};
    options.tol = waves ? 0 : options.tol;
    PINT_CONTEND(c, pint_swr);
    const double rounds = (double)pint_ceil_div(options.subdomains, c->machine.processors);
    if (waves && fabs(m->speed) * c->dt > m->width * (1 + 1e-12))
        return pint_bad_usage(&c->refusal, "its leapfrog scheme is unstable at the CFL number %s",
                              pint_short(fabs(m->speed) * c->dt / m->width));
    if (waves && c->p->timing.methods[0]->order > 2)
        return pint_bad_usage(&c->refusal, "its leapfrog scheme is less accurate than --method");
    if (!waves)
        PINT_TRY(pint_require_accuracy(c, "backward-euler"));
    const bool robin =
        pint_report_number(c->own, 1, "iterations") <= pint_report_number(c->own, 0, "iterations");
    c->answer = waves ? PINT_SUMMARY : robin;
    PINT_PARAMETERS(c, "--subdomains %s%s%s", pint_exact_text((double)options.subdomains).text,
                    robin ? " --robin " : "", robin ? pint_short(pint_own_figure(c, "robin")) : "");
    c->iterations = waves ? 1 : pint_report_number(c->own, robin, "iterations");
    const double step = waves ? 0.25 : 1; /* explicit, or one solve */
    c->time = rounds * c->iterations * c->steps * step *
                  (waves ? 4 / (double)(options.subdomains + 1)
                         : 1 / (double)options.subdomains + 2 / (double)m->n) +
              (waves ? pint_own_figure(c, "pitches") : c->iterations) * c->machine.message;
    return PINT_OK;
}

const pint_contender pint_swr_contenders[] = {{"swr", swr, PINT_FOR_LINEAR}, {0}};
