#include "methods/paradiag/setting.h"

#include "core/names.h"
#include "core/number_text.h"

#include <string.h>

static pint_status parse_numerov(const char *text, pint_report *report, pint_paradiag_setting *s,
                                 pint_error *error) {
    const char *rest = text + strlen("numerov");
    pint_decimal top = {.value = 1};
    pint_decimal bottom = {.value = *rest ? 1 : 120};
    if (*rest == ':')
        rest = pint_scan_decimal(rest + 1, '.', 0, &top);
    if (rest && *rest == '/')
        rest = pint_scan_decimal(rest + 1, '.', 0, &bottom);
    s->gamma = top.value / bottom.value;
    if (!rest || *rest || !(s->gamma >= 0 && s->gamma <= 1e6) || s->variant != PINT_CIRCULANT)
        return pint_bad_usage(error, "--method: write numerov or numerov:GAMMA, with GAMMA at "
                                     "least 0, and use it with --variant circulant");
    pint_put_text(&report->input, "method", text);
    return PINT_OK;
}

static pint_status parse_krylov(const pint_paradiag_options *o, pint_report *report,
                                pint_paradiag_setting *s, pint_error *error) {
    static const char *const names[] = {"none", "gmres"};
    int chosen = 0;
    if (o->krylov) {
        PINT_TRY(pint_choose("--krylov", o->krylov, names, PINT_COUNT(names), &chosen, error));
        pint_put_text(&report->input, "krylov", names[chosen]);
    }
    s->gmres = chosen;
    if (s->gmres && (s->variant != PINT_CIRCULANT || o->form))
        return pint_bad_usage(error, "--krylov gmres is for --variant circulant, without --form");
    if (!s->gmres && (o->initial || o->forcing || o->iterations))
        return pint_bad_usage(
            error, "--initial, --forcing and --iterations are for --krylov gmres; leave them out");
    if (o->forcing && !o->initial)
        return pint_bad_usage(error, "--forcing is for the log of one run; give its --initial too");
    return PINT_OK;
}

pint_status pint_paradiag_parse(const pint_paradiag_options *o, pint_report *report,
                                pint_paradiag_setting *s, pint_error *error) {
    static const char *const variants[] = {"circulant", "geometric", "bvm", "coarse-correction",
                                           "coarse-solver"};
    static const char *const relaxations[] = {"F", "FCF"};
    int variant = 0;
    if (o->variant)
        PINT_TRY(
            pint_choose("--variant", o->variant, variants, PINT_COUNT(variants), &variant, error));
    *s = (pint_paradiag_setting){.variant = (pint_variant)variant,
                                 .numerov = o->method && pint_starts_with(o->method, "numerov")};
    pint_put_text(&report->input, "variant", variants[variant]);
    const char *misplaced = o->stretch != 0 && variant != PINT_GEOMETRIC ? "--stretch" : NULL;
    if (o->alpha != 0 && (variant == PINT_GEOMETRIC || variant == PINT_BVM))
        misplaced = "--alpha";
    if (o->coarsen && variant < PINT_CORRECTION)
        misplaced = "--coarsen";
    if (o->relax && variant != PINT_CORRECTION)
        misplaced = "--relax";
    if ((o->method || o->methods) && variant == PINT_BVM)
        misplaced = "--method";
    if (misplaced)
        return pint_bad_usage(error, "%s does not apply to --variant %s; leave it out", misplaced,
                              variants[variant]);
    if (!(o->alpha >= 0 && o->alpha <= 1) || (o->alpha == 1 && variant != PINT_CIRCULANT))
        return pint_bad_usage(error,
                              "--alpha must be above 0 and %s 1; leave it out to have it chosen",
                              variant == PINT_CIRCULANT ? "at most" : "below");
    if (!(o->stretch >= 0 && o->stretch <= 1e6))
        return pint_bad_usage(
            error, "--stretch must be above 0 and at most 1e6; leave it out to have it chosen");
    if (variant == PINT_CORRECTION) {
        PINT_TRY(pint_choose("--relax", o->relax ? o->relax : "FCF", relaxations,
                             PINT_COUNT(relaxations), &s->sweeps, error));
        pint_put_text(&report->input, "relax", relaxations[s->sweeps]);
    }
    static const char *const forms[] = {"iterate", "increment"};
    int form = 0;
    if (o->form && (variant != PINT_CIRCULANT || s->numerov))
        return pint_bad_usage(
            error, "--form is for --variant circulant with a one-step method; leave it out");
    if (o->form) {
        PINT_TRY(pint_choose("--form", o->form, forms, PINT_COUNT(forms), &form, error));
        pint_put_text(&report->input, "form", forms[form]);
    }
    s->increment = form;
    PINT_TRY(parse_krylov(o, report, s, error));
    return s->numerov ? parse_numerov(o->method, report, s, error) : PINT_OK;
}
