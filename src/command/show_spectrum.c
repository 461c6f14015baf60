/* `spectrum`: what was read. */
#include "command/prediction.h"
#include <string.h>

enum { BATCH = 512, MOST_DOTS = 5000 };

typedef struct extent {
    double left, right, bottom, top, radius;
} extent;

static void include(extent *e, double re, double im) {
    *e = (extent){fmin(e->left, re), fmax(e->right, re), fmin(e->bottom, im), fmax(e->top, im),
                  fmax(e->radius, hypot(re, im))};
}

static pint_status measure_region(pint_prediction *p, extent *e) {
    const pint_region *region = &p->spectrum->region;
    if (p->run.per_mode)
        return pint_bad_usage(p->error, "--per-mode: a region has no list of modes; leave it out");
    const bool mirrored = region->edge_count < PINT_MAX_SIDES && !p->spectrum->matrix.im;
    pint_picture_curve(p->report, "Boundary", PINT_SOLID);
    for (int side = 1; side >= (mirrored ? -1 : 1); side -= 2)
        for (const pint_edge *edge = region->edges; edge < region->edges + region->edge_count;
             edge++) {
            const double complex d = edge->direction;
            include(e, creal(edge->from), side * cimag(edge->from));
            include(e, creal(edge->from) + (creal(d) != 0 ? creal(d) * edge->length : 0),
                    side * (cimag(edge->from) + (cimag(d) != 0 ? cimag(d) * edge->length : 0)));
            const double complex end = edge->from + d * (isinf(edge->length) ? 10 : edge->length);
            pint_picture_point(p->report, creal(edge->from), side * cimag(edge->from));
            pint_picture_point(p->report, creal(end), side * cimag(end));
            pint_picture_point(p->report, NAN, NAN);
        }
    return PINT_OK;
}

/* A stepper's row is re, im for each level; any other is real, imag. */
static pint_status measure_modes(pint_prediction *p, extent *e) {
    const pint_spectrum *s = p->spectrum;
    const size_t columns = 2 * (size_t)s->levels;
    const char **names = PINT_NEW(&p->arena, const char *, columns);
    double *table = PINT_NEW(&p->arena, double, BATCH *columns);
    for (size_t c = 0; names && c < columns; c++) {
        const char *part = c % 2 ? "imag" : "real";
        names[c] = s->kind == PINT_STEPPERS ? pint_printf(&p->arena, "%s_%zu", part, c / 2) : part;
    }
    if (p->arena.failed || !table)
        return pint_no_memory(p->error);
    pint_picture_curve(p->report, "Modes", PINT_DOTS);
    for (int64_t mode = 0; mode < s->count; mode++) {

        double *row = table + (size_t)(mode % BATCH) * columns;
        for (int64_t l = 0; l < s->levels; l++) {
            const double complex value =
                l ? pint_spectrum_level(s, mode, l) : pint_spectrum_mode(s, mode);
            row[2 * l] = creal(value);
            row[2 * l + 1] = cimag(value);
        }
        include(e, row[0], row[1]);
        if (p->run.picture && mode % (s->count / MOST_DOTS + 1) == 0)
            pint_picture_point(p->report, row[0], row[1]);
        const bool batch_done = mode % BATCH == BATCH - 1 || mode == s->count - 1;
        if (batch_done && p->run.per_mode &&
            p->run.per_mode(p->run.context, names, columns, table, (size_t)(mode % BATCH) + 1))
            return pint_fail(p->error, PINT_CANCELLED, "cancelled while writing the modes");
    }
    return PINT_OK;
}

/* This report has its own, older names for two of the norms. */
static const char *norm_of(const pint_spectrum *s) {
    if (strcmp(s->norm, "euclidean") == 0)
        return "2-norm";
    return s->source.modal || strcmp(s->norm, "modal") != 0 ? s->norm : NULL;
}

static const char *kind_of(const extent *e) {
    if (e->bottom == 0 && e->top == 0)
        return "real";
    return fmax(-e->left, e->right) <= 1e-13 * e->radius && e->right - e->left < INFINITY
               ? "imaginary"
               : "complex";
}

static pint_status describe(pint_prediction *p, const void *options) {
    static const char *const kinds[] = {"eigenvalues", "stepper eigenvalues", "model", "box",
                                        "region"};
    (void)options;
    const pint_spectrum *s = p->spectrum;
    if (!s)
        return pint_bad_usage(p->error, "give one of " PINT_SOURCES);
    extent e = {INFINITY, -INFINITY, INFINITY, -INFINITY, 0};
    pint_picture_begin(p->report, "Spectrum", "real part of the eigenvalue", "imaginary part", 0);
    PINT_TRY(s->kind == PINT_REGION ? measure_region(p, &e) : measure_modes(p, &e));
    pint_record *summary = &p->report->summary;
    pint_put_text(summary, "source",
                  s->kind == PINT_REGION && s->matrix.order ? "numerical range" : kinds[s->kind]);
    if (s->projected.full) {
        pint_put_text(summary, "source", "Ritz values");
        pint_note(p->report, "Nothing encloses this problem, so these are the eigenvalues of a "
                             "projection. The true ones reach further.");
    }
    pint_put_text(summary, "kind", kind_of(&e));
    pint_put_count(summary, "levels", s->kind == PINT_STEPPERS ? (double)s->levels : NAN);
    pint_put_number(summary, "min_real", e.left + 0.0);
    pint_put_number(summary, "max_real", e.right + 0.0);
    pint_put_number(summary, "min_imag", e.bottom + 0.0);
    pint_put_number(summary, "max_imag", e.top + 0.0);
    pint_put_number(summary, "radius", e.radius);
    pint_put_number(summary, "eigenvector_condition", s->projected.full ? NAN : s->condition);
    pint_put_text(summary, "norm", norm_of(s));
    pint_put_count(summary, "digits", s->precision.digits ? (double)s->precision.digits : NAN);
    pint_headline(p->report, "The spectrum is %s, and reaches %s from the origin.", kind_of(&e),
                  pint_short(e.radius));
    if (s->kind == PINT_STEPPERS)
        pint_note(p->report, "The extent is that of the finest level.");
    return PINT_OK;
}

static const pint_key keys[] = {{"source", "Source", "What the modes came from"},
                                {"kind", "Kind", "real, imaginary or complex"},
                                {"levels", "Levels", "Of stepper eigenvalues"},
                                {"min_real", "Least real part", "Of any mode"},
                                {"max_real", "Largest real part", "Of any mode"},
                                {"min_imag", "Least imaginary part", "Of any mode"},
                                {"max_imag", "Largest imaginary part", "Of any mode"},
                                {"radius", "Radius", "The largest modulus"},
                                {"norm", "Norm", "In which bounds on this problem hold"},
                                {"digits", "Digits", "To which the file was saved"},
                                {0}};

const pint_command pint_spectrum_command = {
    .name = "spectrum",
    .summary = "Show what was read; --per-mode saves it exactly.",
    .example = "--model wave:n=9,dim=2 --per-mode wave.csv",
    .takes = PINT_TAKES_SPECTRUM | PINT_TAKES_PER_MODE | PINT_TAKES_PLOT | PINT_WANTS_EIGENVALUES,
    .keys = keys,
    .emphasis = {.topic = "The spectrum",
                 .shown = "modes source kind levels min_real max_real min_imag max_imag radius "
                          "eigenvector_condition norm digits boundary_rows constraints"},
    .predict = describe};

pint_status pint_spectrum_describe(const pint_spectrum *spectrum, const pint_run *run,
                                   pint_report **report, pint_error *error) {
    return pint_predict(&pint_spectrum_command, spectrum, NULL, run, report, error);
}
