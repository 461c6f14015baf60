#include "command/contest.h"

pint_status pint_refuse_unstable(pint_contest *c) {
    return pint_is_unstable(&c->fine)
               ? pint_bad_usage(
                     &c->refusal,
                     "it would reproduce the fine stepper, which is not shown to be stable")
               : PINT_OK;
}

pint_status pint_require_error(pint_contest *c, const char *scheme, double error, double fine) {
    if (error <= 2 * fmax(fine, c->p->timing.tol))
        return PINT_OK;
    return pint_bad_usage(
        &c->refusal,
        "%s is less accurate: its error at the end is up to %s, against %s for --method", scheme,
        pint_short(error), pint_short(fine));
}

pint_status pint_require_accuracy(pint_contest *c, const char *scheme) {
    pint_method *method = NULL;
    pint_fidelity own;
    pint_prediction *p = c->p;
    PINT_TRY(pint_method_open(scheme, &method, &c->refusal));
    pint_error *const error = p->error;
    p->error = &c->refusal;
    const pint_status status = pint_measure_fidelity(p, method, &own);
    p->error = error;
    pint_method_free(method);
    PINT_TRY(status);
    PINT_TRY(pint_require_error(c, scheme, own.rough, c->fine.rough));
    return pint_require_error(c, scheme, own.smooth, c->fine.smooth);
}

pint_status pint_offer_stand_ins(pint_prediction *p, const pint_machine *machine) {
    for (const pint_command *const *method = pint_commands; *method; method++) {
        double speedup = NAN;
        if (!(*method)->advice.stand_in)
            continue;
        if (machine)
            PINT_TRY((*method)->advice.stand_in(p, machine, &speedup));
        pint_put_number(&p->report->summary,
                        pint_printf(&p->report->arena, "%s_speedup", (*method)->name), speedup);
    }
    return PINT_OK;
}
