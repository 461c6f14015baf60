#include "command/answer.h"

#include "command/demand.h"

#include <string.h>

static double limit_of(const pint_answer *a) {
    return a->exact_after > 0 ? a->exact_after : INFINITY;
}

static bool modes_bound(const pint_prediction *p) {
    return !p->unresolved &&
           !(p->spectrum && (p->spectrum->estimate || p->spectrum->source.probed));
}

pint_verdict pint_verdict_of(const pint_prediction *p, const pint_answer *a) {
    if (a->direct ? a->met : a->iterations < limit_of(a))
        return PINT_CONVERGES;
    const bool sharp = !p->spectrum || pint_spectrum_is_sharp(p->spectrum);
    return a->failure && (a->observed || (sharp && modes_bound(p))) ? PINT_FAILS : PINT_UNKNOWN;
}

static bool factor_is_proven(const pint_prediction *p, const pint_answer *a) {
    return a->bound && modes_bound(p) && !(a->peak && a->peak->rough);
}

bool pint_is_proven(const pint_prediction *p, const pint_answer *a) {
    return factor_is_proven(p, a) && !a->count_is_estimate;
}

/* The rival's answer for the latest row, or for the whole report, is a bound too. */
static pint_answer tightened(const pint_prediction *p, pint_answer a) {
    if (!p->rival)
        return a;
    const size_t rows = p->report->row_count;
    const pint_record *other = &p->rival->summary;
    if (rows && rows <= p->rival->row_count && pint_find_cell(p->rival->rows[rows - 1], "verdict"))
        other = p->rival->rows[rows - 1];
    const pint_cell *standing = pint_find_cell(other, "standing");
    if (!standing || strcmp(pint_or_empty(standing->text), "proven") != 0)
        return a;
    a.factor = fmin(a.factor, pint_get_number(other, "factor"));
    a.iterations =
        fmin(a.count_is_estimate ? INFINITY : a.iterations, pint_get_number(other, "iterations"));
    a.count_is_estimate = false;
    return a;
}

void pint_put_answer(const pint_prediction *p, const pint_answer *answer, pint_record *record) {
    const pint_answer own = tightened(p, *answer);
    const pint_answer *a = &own;
    static const char *const verdicts[] = {"unknown", "converges", "fails"};
    pint_put_number(record, "factor", a->factor);
    pint_put_count(record, "iterations", a->iterations);
    if (a->least != 0) {
        /* A region round the matrix's range, or eigenvectors that are not orthogonal, give none. */
        const pint_spectrum *s = p->spectrum;
        const bool attained = s->range_factor == 1 && (s->kind != PINT_REGION || !s->matrix.order);
        const double least = pint_verdict_of(p, a) == PINT_FAILS ? a->iterations : a->least;
        pint_put_count(record, "least_iterations",
                       attained && !isnan(least) ? fmin(least, a->iterations) : NAN);
    }
    pint_put_text(record, "standing", pint_is_proven(p, a) ? "proven" : "estimate");
    pint_put_text(record, "norm", a->norm || !p->spectrum ? a->norm : p->spectrum->norm);
    pint_put_text(record, "verdict", verdicts[pint_verdict_of(p, a)]);
}

const char *pint_bounds_are(const pint_prediction *p) {
    return modes_bound(p) ? "proven bounds" : "estimates";
}

#define TEXT(p, ...) pint_text(&(p)->arena, __VA_ARGS__)

static const char *convergence(pint_prediction *p, const pint_answer *a) {
    const bool proven = pint_is_proven(p, a);
    const pint_digits tol = pint_rounded(p->timing.tol, 4);
    if (a->direct)
        return TEXT(p, "%s %s.", proven ? "meets" : "should meet", tol.text);
    const char *count = TEXT(p, "%s iteration%s %s", pint_rounded(a->iterations, 16).text,
                             a->iterations == 1 ? " reaches" : "s reach", tol.text);
    const char *verb = proven ? "converges" : "should converge";
    const char *measure = a->measure ? a->measure : "error";
    const bool sooner =
        a->long_run && pint_iterations_to(p->timing.tol, a->factor) > 2 * a->iterations + 2;
    if (a->factor < 1 && !sooner)
        return TEXT(p, "%s: each iteration multiplies the %s by %s %s, and %s.", verb, measure,
                    proven ? "at most" : "about", pint_short_bound(a->factor), count);
    if (!isfinite(a->factor))
        return TEXT(p, "%s: %s.", verb, count);
    if (a->long_run)
        return TEXT(p, "%s: %s, though on an endless run each would multiply the %s by about %s.",
                    verb, count, measure, pint_short_bound(a->factor));
    return TEXT(p, "%s: %s, though one iteration may multiply the %s by %s.", verb, count, measure,
                pint_short_bound(a->factor));
}

static const char *in_time(pint_prediction *p, const pint_answer *a) {
    return isfinite(limit_of(a)) ? TEXT(p, " before it is exact anyway, after %s",
                                        pint_counted(&p->arena, a->exact_after, "iteration"))
                                 : "";
}

static const char *failure(pint_prediction *p, const pint_answer *a) {
    if (a->direct)
        return TEXT(p, "misses %s.", pint_short(p->timing.tol));
    return TEXT(p, "does not converge%s: some error stays above %s.", in_time(p, a),
                pint_short(p->timing.tol));
}

static const char *doubt(pint_prediction *p, const pint_answer *a) {
    const char *next = a->next ? a->next
                               : TEXT(p,
                                      "run `pintbound-mpi validate %s` with these options to see "
                                      "what the real solver does",
                                      p->report->command);
    const char *what = pint_is_proven(p, a) ? "an upper bound" : "an estimate";
    const char *why = a->factor >= 1
                          ? TEXT(p, " The factor %s is %s, which does not show that it fails.",
                                 pint_short_bound(a->factor), what)
                          : "";
    if (isinf(a->factor))
        why = " No finite factor was found, which does not show that it fails.";
    return TEXT(p, "is not shown to %s%s.%s Next, %s.",
                a->direct ? "be accurate enough" : "converge", in_time(p, a), why, next);
}

void pint_give_answer(pint_prediction *p, const pint_answer *answer) {
    const pint_answer own = tightened(p, *answer);
    const pint_answer *a = &own;
    static const char *(*const sentences[])(pint_prediction *,
                                            const pint_answer *) = {doubt, convergence, failure};
    pint_put_answer(p, a, &p->report->summary);
    if (p->spectrum && p->spectrum->projected.demand)
        p->spectrum->projected.demand->unproven |= !factor_is_proven(p, a);
    const bool located =
        a->peak && a->peak->value > 0 &&
        !(p->spectrum && p->spectrum->kind == PINT_BLOCKS && p->spectrum->count == 1);
    pint_set_answer(
        p->report,
        pint_printf(&p->report->arena, "%s %s%s", a->subject,
                    sentences[pint_verdict_of(p, a)](p, a),
                    located ? TEXT(p, " The worst is %s.", pint_describe_peak(p, a->peak)) : ""));
    if (a->limit && pint_verdict_of(p, a) != PINT_FAILS)
        pint_note(p->report, "%s", a->limit);
    if (a->peak && a->peak->rough && a->bound)
        pint_note(p->report, "The figures oscillate faster over the region than it could be "
                             "sampled, so their suprema are estimates, and may be too low.");
}
