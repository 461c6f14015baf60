/* A table's caption: sentences on the method, the problem and what all rows share. */
#include "report/caption.h"

#include "core/names.h"
#include "core/number_text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What the first sentence has said, what names a file, and what does not change a figure. */
static const char UNSAID[] =
    "eigenvalues stepper_eigenvalues imag matrix mass model region columns layout decimal header "
    "stiffness damping_matrix explicit stepper_matrix prolong restrict coarse_matrix "
    "coarse_explicit step about snapshots snapshot_times times system negate keep_boundary_rows "
    "remove_boundary_rows whole enclosure modal initial forcing log from_log space_scaling engine "
    "ranks seed steps dt method standing norm verdict holds estimate_exceeded";

void pint_latex_text(FILE *stream, const char *text, bool breaks) {
    static const char named[] = "\\~^<>|`";
    static const char *const names[] = {"backslash", "asciitilde", "asciicircum", "less",
                                        "greater",   "bar",        "asciigrave"};
    for (size_t unbroken = 1; *text; text++, unbroken++) {
        const char *special = strchr(named, *text);
        if (special)
            fprintf(stream, "\\text%s{}", names[special - named]);
        else if (strchr("&%$#_{}", *text))
            fprintf(stream, "\\%c", *text);
        else if (strchr("[]*", *text) || (*text == '-' && text[1] == '-'))
            fprintf(stream, "{%c}", *text); /* else an argument of the \\ before, or a dash */
        else
            fputc(*text, stream);
        /* A long name may be broken, but not within a character. */
        const bool late = unbroken >= 40 && (text[1] & 0xC0) != 0x80;
        const bool broken = breaks && (late || strchr(",/", *text)) && text[1] && text[1] != ' ';
        if (broken)
            fputs("\\allowbreak{}", stream);
        unbroken *= !broken && *text != ' ';
    }
}

typedef struct writer {
    const pint_view *v;
    FILE *stream;
} writer;

static void say(const writer *w, const char *text) { pint_latex_text(w->stream, text, true); }

static void say_number(const writer *w, double value, int digits) {
    const pint_digits number = pint_rounded(value, digits);
    const char *e = strchr(number.text, 'e');
    const int mantissa = e && !pint_starts_with(number.text, "1e") ? (int)(e - number.text) : 0;
    if (!e)
        fprintf(w->stream, "$%s$", number.text);
    else
        fprintf(w->stream, "$%.*s%s10^{%ld}$", mantissa, number.text, mantissa ? "{\\cdot}" : "",
                strtol(e + 1, NULL, 10));
}

/* "4 levels", "cycle V", or "no skip". */
static void say_cell(const writer *w, const pint_cell *cell, bool is_input) {
    const pint_view *v = w->v;
    static const char *const plainer[][2] = {
        {"tol", "tolerance"}, {"coarsen", "coarsening"}, {"observed", "observed value"}};
    const char *heading = pint_heading(v->scratch, &v->report->legend, cell->key);
    for (size_t i = 0; i < PINT_COUNT(plainer); i++)
        heading = strcmp(cell->key, plainer[i][0]) == 0 ? plainer[i][1] : heading;
    const bool is_name = heading[0] && heading[1] >= 'A' && heading[1] <= 'Z';
    const char *words = is_name || !*heading
                            ? heading
                            : pint_text(v->scratch, "%c%s", pint_lower(*heading), heading + 1);
    const size_t length = strlen(words);
    if (cell->kind == PINT_BOOLEAN) {
        say(w, pint_text(v->scratch, "%s%s", cell->number != 0 ? "" : "no ", words));
    } else if (cell->kind == PINT_TEXT) {
        say(w, pint_text(v->scratch, "%s %s", words, pint_view_text(v, cell)));
    } else if (cell->kind == PINT_INTEGER && length && words[length - 1] == 's') {
        say_number(w, cell->number, PINT_MOST_DIGITS);
        say(w, pint_text(v->scratch, " %.*s", (int)length - (cell->number == 1), words));
    } else {
        say(w, pint_text(v->scratch, "%s ", words));
        say_number(w, is_input ? cell->number : pint_view_number(v, cell),
                   cell->kind == PINT_INTEGER ? PINT_MOST_DIGITS : 6);
    }
}

typedef struct listing {
    const pint_cell *cells[64];
    size_t count, inputs;
} listing;

static void list(listing *l, const pint_cell *cell) {
    bool known = !cell || cell->kind == PINT_NULL || isinf(cell->number) ||
                 pint_place_in(UNSAID, cell->key) >= 0;
    for (size_t i = 0; i < l->count && !known; i++)
        known = strcmp(l->cells[i]->key, cell->key) == 0;
    if (!known && l->count < PINT_COUNT(l->cells))
        l->cells[l->count++] = cell;
}

static void say_list(const writer *w, const char *before, const listing *l, size_t from,
                     size_t to) {
    for (size_t i = from; i < to; i++) {
        const char *joint = i + 1 == to ? " and " : ", ";
        say(w, i == from ? before : joint);
        say_cell(w, l->cells[i], i < l->inputs);
    }
}

static void say_steps(const writer *w) {
    const pint_record *input = &w->v->report->input;
    const double steps = pint_get_number(input, "steps");
    const pint_cell *method = pint_find_cell(input, "method");
    if (isfinite(steps)) {
        say(w, ", over ");
        say_number(w, steps, PINT_MOST_DIGITS);
        say(w, pint_find_cell(input, "times") ? " unequal steps" : " steps");
    } else if (isinf(steps)) {
        say(w, ", over an endless run of steps");
    }
    if (!isnan(steps) && !isnan(pint_get_number(input, "dt"))) {
        say(w, " of size ");
        say_number(w, pint_get_number(input, "dt"), 4);
    }
    if (!method || !method->text)
        return;
    const pint_strings names = pint_split(w->v->scratch, pint_view_text(w->v, method), ',');
    for (size_t i = 0; i < names.count; i++) {
        const char *slash = strrchr(names.items[i], '/');
        const char *joint = i == 1 ? ", and on coarser levels by " : ", ";
        say(w, i ? joint : " by the method ");
        say(w, slash ? slash + 1 : names.items[i]);
    }
}

/* From the summary, or from the rows if they agree. */
static const char *shared_text(const pint_report *report, const char *key) {
    const char *text = pint_report_text(report, PINT_SUMMARY, key);
    for (size_t r = 0; r < report->row_count; r++) {
        const char *own = pint_report_text(report, (int64_t)r, key);
        if (own && text && strcmp(own, text) != 0)
            return NULL;
        text = own ? own : text;
    }
    return text;
}

static void say_standing(const writer *w) {
    const char *standing = shared_text(w->v->report, "standing");
    const char *norm = shared_text(w->v->report, "norm");
    if (!standing)
        return;
    say(w, strcmp(standing, "proven") == 0 ? " The prediction is proven"
                                           : " The prediction is an estimate");
    if (norm)
        say(w, pint_text(w->v->scratch, ", in the %s norm",
                         strcmp(norm, "euclidean") == 0 ? "Euclidean" : norm));
    say(w, ".");
}

void pint_write_caption(const pint_view *v, bool continued, FILE *stream) {
    const writer w = {v, stream};
    const pint_report *report = v->report;
    const char *topic = report->legend.emphasis.topic ? report->legend.emphasis.topic : "Results";
    say(&w, topic);
    if (report->problem)
        say(&w, pint_text(v->scratch, " for %s", report->problem));
    if (continued) {
        say(&w, ", continued.");
        return;
    }
    listing l = {0};
    for (size_t i = 0; i < report->input.count; i++)
        list(&l, &report->input.cells[i]);
    l.inputs = l.count;
    for (size_t i = 0; i < v->constants.count; i++)
        list(&l, pint_find_cell(report->rows[0], v->constants.items[i]));
    const size_t shared = l.count;
    for (size_t i = 0; v->count && i < v->figures.count; i++)
        list(&l, pint_find_cell(&report->summary, v->figures.items[i]));
    say_steps(&w);
    say_list(&w, ", with ", &l, 0, l.inputs);
    say_list(&w, ". Every row has ", &l, l.inputs, shared);
    say_list(&w, ". The whole run has ", &l, shared, l.count);
    say(&w, ".");
    say_standing(&w);
    if (pint_starts_with(report->command, "validate"))
        say(&w, " What is observed comes from a real solver.");
}
