#include "command/prediction.h"
#include "methods/advection/advection.h"
#include "methods/advection/scheme.h"

pint_status pint_add_accuracy(pint_prediction *p) {
    if (pint_changes(p->spectrum))
        return PINT_OK;
    const pint_model *m = &p->spectrum->model;
    if (!p->spectrum->source.model || !pint_model_advects(m) || m->n < 3 ||
        p->timing.methods[0]->form != PINT_RUNGE_KUTTA || p->timing.steps == PINT_STEPS_INFINITE)
        return PINT_OK;
    const double dt = p->timing.dt;
    const pint_scheme scheme = {&m->stencil, &p->timing.methods[0]->stability,
                                fabs(m->speed) * dt / m->width,
                                m->nu[0] * dt / (m->width * m->width)};
    const double error =
        pint_scheme_error(&scheme, 2 * PINT_PI * m->width / m->length, (double)p->timing.steps);
    pint_put_number(&p->report->summary, "fine_error", error);
    if (isnan(error))
        return PINT_OK;
    pint_note(p->report,
              "The fine solution itself has a relative error of %s in the longest periodic wave at "
              "the end of the run; iterating much below that gains nothing.",
              pint_short(error));
    if (error > 0.1)
        pint_warn(p->report,
                  "the fine solution has no correct digit: its relative error is %s even in the "
                  "longest wave; refine it before tuning convergence (see `pintbound advection`)",
                  pint_short(error));
    return PINT_OK;
}
