#include "methods/mgrit/conclusion.h"

#include "methods/mgrit/count/witness.h"
#include "methods/mgrit/norm/figures.h"

#include <inttypes.h>
#include <string.h>

static const char *subject_of(pint_prediction *p, const pint_hierarchy *h) {
    if (pint_is_endless(h))
        return pint_text(&p->arena, "With %d levels MGRIT", h->levels);
    const char *steps = pint_text(&p->arena, "%" PRId64, h->steps[0]);
    for (int l = 1; l < h->levels; l++)
        steps = pint_text(&p->arena, "%s > %" PRId64, steps, h->steps[l]);
    return pint_text(&p->arena, "With %d levels (%s steps) MGRIT", h->levels, steps);
}

static pint_status look_for_failure(pint_prediction *p, const pint_hierarchy *h,
                                    const pint_ladder *ladder, int leading, pint_answer *answer) {
    const pint_peak *peak = answer->peak;
    if (pint_is_endless(h)) {
        /* On two levels the norm of a power is then the power of the norm. */
        answer->failure =
            h->levels == 2 && !p->spectrum->blocks && leading == PINT_EXACT && peak->value >= 1;
        return PINT_OK;
    }
    pint_level levels[PINT_MAX_LEVELS];
    if (pint_verdict_of(p, answer) == PINT_CONVERGES || p->spectrum->schedule ||
        !pint_levels_of_peak(p, ladder, peak, levels))
        return PINT_OK;
    return pint_find_witness(h, levels, p->timing.tol, &answer->failure, p->error);
}

void pint_take_count(pint_count count, pint_answer *answer) {
    answer->iterations = count.iterations;
    answer->least = count.least;
    answer->count_is_estimate = !count.proven;
    answer->limit = NULL;
    if (count.end == PINT_OUT_OF_DIGITS)
        answer->limit = "The count stopped at its limit of 1e10 on the growth of an error, where a "
                        "solver loses its digits. It lies from least_iterations to iterations.";
    else if (count.end == PINT_OUT_OF_WORK && count.proven)
        answer->limit = "The count stopped at its limit on work, so iterations may be too high. It "
                        "lies from least_iterations to iterations.";
    else if (count.end == PINT_OUT_OF_WORK)
        answer->limit = "The proof of the count stopped at its limit on work. The count rests on "
                        "norms found from below, by Lanczos's method or on samples, so it is an "
                        "estimate.";
}

pint_status pint_conclude(pint_prediction *p, const pint_hierarchy *h, const pint_ladder *ladder,
                          int leading, pint_answer answer, pint_record *row) {
    answer.subject = subject_of(p, h);
    answer.factor = leading < 0 ? NAN : pint_get_number(row, pint_bound_keys[leading]);
    answer.exact_after = pint_finite_termination(h);
    answer.bound = leading >= 0 && leading != PINT_APPROXIMATION;
    answer.measure = leading == PINT_RESIDUAL ? "residual" : NULL;
    if (leading == PINT_RECURSION)
        answer.next = "try fewer --levels, for which the bound is sharp";
    else if (leading != PINT_EXACT)
        answer.next = "ask for --bound powers, which is sharp";
    else if (pint_is_endless(h))
        answer.next = "give the number of --steps";
    if (answer.factor >= 1 && p->spectrum->blocks && strcmp(p->spectrum->norm, "euclidean") == 0 &&
        pint_holds_steps(p->spectrum))
        pint_note(p->report,
                  "The error is measured in the plain 2-norm. If a state is (u, v) of a wave, that "
                  "grows although the energy does not: give the energy's Gram matrix as --mass.");
    if (answer.peak)
        PINT_TRY(look_for_failure(p, h, ladder, leading, &answer));
    pint_put_answer(p, &answer, row);
    pint_give_answer(p, &answer);
    return PINT_OK;
}
