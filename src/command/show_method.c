/* `method`: the catalogue, or one method in full. */
#include "command/method_picture.h"
#include "command/prediction.h"
#include "core/host.h"
#include "stepper/catalogue.h"

static const char *kind_of(const pint_tableau *t) {
    if (t->stages == 0)
        return "exact";
    if (!pint_is_lower_triangular(t))
        return "implicit";
    return pint_implicit_stages(t) ? "diagonally implicit" : "explicit";
}

/* For an IMEX pair, stability is that of the implicit half. Newmark's method is stable for any step
 * if 1/2 ≤ γ ≤ 2β. */
static void put_other_form(const pint_method *m, pint_record *record) {
    static const char *const kinds[] = {
        [PINT_IMEX] = "IMEX", [PINT_BDF2] = "multistep", [PINT_NEWMARK] = "second order"};
    pint_put_text(record, "kind", kinds[m->form]);
    pint_put_count(record, "linear_order", NAN);
    pint_put_number(record, "error_constant", NAN);
    if (m->form == PINT_IMEX)
        return;
    const double radius = pint_newmark_radius(m, INFINITY);
    pint_put_count(record, "stages", 1);
    pint_put_flag(record, "a_stable",
                  m->form == PINT_BDF2 || (m->gamma >= 0.5 && 2 * m->beta >= m->gamma));
    pint_put_flag(record, "l_stable", m->form == PINT_BDF2 || radius == 0);
    pint_put_number(record, "at_infinity", m->form == PINT_BDF2 ? 0 : radius);
}

static pint_status put_properties(const pint_method *m, pint_record *record, pint_error *error) {
    const pint_stability *s = &m->stability;
    bool a_stable = false;
    PINT_TRY(pint_is_a_stable(s, &a_stable, error));
    pint_put_text(record, "name", m->name);
    pint_put_count(record, "stages", s->exponential ? NAN : (double)m->tableau.stages);
    pint_put_text(record, "kind", kind_of(&m->tableau));
    pint_put_count(record, "order", s->exponential ? INFINITY : (double)m->order);
    pint_put_count(record, "linear_order", s->exponential ? INFINITY : (double)s->order);
    pint_put_number(record, "error_constant", (double)s->error_constant);
    pint_put_flag(record, "a_stable", a_stable);
    pint_put_flag(record, "l_stable", a_stable && s->at_infinity == 0);
    pint_put_number(record, "at_infinity", (double)s->at_infinity + 0.0);
    if (m->form != PINT_RUNGE_KUTTA)
        put_other_form(m, record);
    return PINT_OK;
}

static const char *polynomial_text(pint_arena *arena, const long double *c, int degree) {
    const char *text = "1";
    for (int k = 1; text && k <= degree; k++)
        if (c[k] != 0)
            text = pint_printf(arena, "%s %c %s z%s%s", text, c[k] < 0 ? '-' : '+',
                               pint_rounded(fabs((double)c[k]), 15).text, k > 1 ? "^" : "",
                               k > 1 ? pint_rounded(k, 3).text : "");
    return text ? text : "";
}

static void put_tableau(const pint_tableau *t, const char *half, pint_report *report) {
    for (int i = 0; t->stages && i <= t->stages; i++) {
        pint_record *row = pint_add_row(report);
        if (half)
            pint_put_text(row, "half", half);
        pint_put_text(row, "stage", i < t->stages ? pint_rounded(i + 1, 3).text : "b");
        pint_put_number(row, "c", i < t->stages ? (double)pint_row_sum(t, i) : NAN);
        for (int j = 0; j < t->stages; j++)
            pint_put_number(row, pint_printf(&report->arena, "a%d", j + 1), (double)t->a[i][j]);
    }
}

static void describe_other_form(const pint_method *m, pint_report *report) {
    if (m->form == PINT_BDF2) {
        pint_note(report,
                  "BDF2 steps the pair (u(t), u(t+dt)). A level that moves it by J takes a step of "
                  "J - dt and then one of dt; --steps counts BDF steps, two to a pair.");
    } else if (m->form == PINT_NEWMARK) {
        pint_note(report,
                  "Newmark's method with beta = %s and gamma = %s steps (u, v) of --stiffness or "
                  "the wave model, with the acceleration from the equation. at_infinity is the "
                  "spectral radius of a stiff step.",
                  pint_short(m->beta), pint_short(m->gamma));
    } else {
        put_tableau(&m->tableau, "implicit", report);
        put_tableau(&m->explicit_half, "explicit", report);
        pint_note(report, "The order includes the coupling of the halves, and is tested up to 4. "
                          "Stability is that of the implicit half.");
    }
}

static pint_status describe_one(const pint_method *m, pint_report *report, pint_error *error) {
    const pint_stability *s = &m->stability;
    pint_put_text(&report->input, "method", m->name);
    PINT_TRY(put_properties(m, &report->summary, error));
    if (!report->arena.failed)
        pint_draw_method(m, report);
    if (m->form != PINT_RUNGE_KUTTA) {
        describe_other_form(m, report);
        return PINT_OK;
    }
    pint_put_text(&report->summary, "numerator",
                  s->exponential
                      ? "exp(z)"
                      : polynomial_text(&report->arena, s->numerator, s->numerator_degree));
    pint_put_text(&report->summary, "denominator",
                  polynomial_text(&report->arena, s->denominator, s->denominator_degree));
    put_tableau(&m->tableau, NULL, report);
    pint_headline(report, "%s has order %d, and is %s.", m->name, m->order,
                  pint_report_number(report, PINT_SUMMARY, "a_stable") == 1
                      ? "stable for every decaying mode"
                      : "stable only in a part of the left half-plane");
    pint_note(report, "The stability function is R(z) = numerator/denominator, and R(z) - exp(z) = "
                      "error_constant z^(linear_order+1) + ...");
    return PINT_OK;
}

static pint_status describe_catalogue(pint_report *report, pint_error *error) {
    for (size_t i = 0; pint_listed_method(i); i++) {
        pint_method *method = NULL;
        PINT_TRY(pint_method_open(pint_listed_method(i), &method, error));
        pint_record *row = pint_add_row(report);
        const pint_status status = put_properties(method, row, error);
        pint_put_text(row, "alias", i < pint_catalogue_size() ? pint_catalogue_alias(i) : NULL);
        pint_method_free(method);
        PINT_TRY(status);
    }
    pint_note(report, "--method also takes theta:X, with X from 0 to 1; sdirk:GAMMA:B2:B3, as tune "
                      "designs them; the families of any order, "
                      "up to 16 stages; and the name of a tableau file.");
    return PINT_OK;
}

pint_status pint_method_describe(const pint_method *method, pint_report **report,
                                 pint_error *error) {
    pint_report *r = pint_report_new("method");
    if (!r)
        return pint_report_finish(r, PINT_OK, report, error);
    const pint_host_state host = pint_host_save(1);
    const pint_status status =
        method ? describe_one(method, r, error) : describe_catalogue(r, error);
    return pint_report_finish(r, pint_host_restore(&host, status), report, error);
}

typedef struct method_options {
    size_t size;
    const char *method;
} method_options;

static const pint_option own_options[] = {
    {"method", "NAME|FILE", PINT_OPTION_STEPPERS, offsetof(method_options, method),
     .help = "The stepper to show", .fallback = "list them all"},
    {0}};

static pint_status describe(pint_prediction *p, const void *given) {
    const char *name = ((const method_options *)given)->method;
    if (!name && p->run.picture)
        return pint_bad_usage(p->error,
                              "--plot draws one method's stability region; name the method");
    if (!name)
        return describe_catalogue(p->report, p->error);
    pint_method *method = NULL;
    PINT_TRY(pint_method_find(name, &p->run, &method, p->error));
    const pint_status status = describe_one(method, p->report, p->error);
    pint_method_free(method);
    return status;
}

static const pint_key keys[] = {
    {"name", "Name", "As --method takes it"},
    {"alias", "Alias", "The spelling of XBraid-convergence-est"},
    {"stages", "Stages", "Of the tableau"},
    {"kind", "Kind", "explicit, diagonally implicit, implicit, IMEX, multistep or second order"},
    {"order", "Order", "From the rooted trees"},
    {"linear_order", "Linear order", "To which R(z) matches exp(z)"},
    {"error_constant", "Error constant", "The first coefficient of R(z) - exp(z)"},
    {"a_stable", "A-stable", "Whether no decaying mode grows"},
    {"l_stable", "L-stable", "Whether the stiffest modes vanish too"},
    {"at_infinity", "At infinity", "The limit of R(z)"},
    {"numerator", "Numerator", "Of R(z)"},
    {"denominator", "Denominator", "Of R(z)"},
    {"half", "Half", "Of an IMEX pair: implicit or explicit"},
    {"stage", "Stage", "The row of the tableau"},
    {"c", "c", "The sum of the row"},
    {"a#", "a#", "A column of the tableau"},
    {0}};

const pint_command pint_method_command = {
    .name = "method",
    .summary = "List the time steppers, or show one by name or file.",
    .example = "sdirk3-l",
    .argument = "[NAME|FILE]",
    .takes = PINT_TAKES_PLOT,
    .options = own_options,
    .options_size = sizeof(method_options),
    .keys = keys,
    .emphasis = {.topic = "Properties of time steppers",
                 .shown = "name stage c a# half stages order kind a_stable l_stable error_constant "
                          "at_infinity numerator denominator alias"},
    .predict = describe};
