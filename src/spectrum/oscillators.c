#include "spectrum/oscillators.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "spectrum/enclosure.h"
#include "spectrum/normal_modes.h"
#include "spectrum/symmetry.h"

enum { SAMPLES = 1000 };

/* `damping` is C in the modes, or empty for Rayleigh's. */
static pint_status assemble(pint_spectrum *s, int n, pint_array damping, pint_error *error) {
    const double *rayleigh = s->structure.rayleigh;
    const double *omega = s->structure.frequencies;
    pint_arena scratch = {0};
    pint_grid entries;
    pint_status status =
        pint_entries_begin(&scratch, s->structure.stiffness.name, 2 * (size_t)n,
                           (size_t)n * (size_t)(3 + damping.rows), true, &entries, error);
    for (int i = 0; status == PINT_OK && i < n; i++) {
        pint_entries_add(&entries, i, n + i, omega[i]);
        pint_entries_add(&entries, n + i, i, -omega[i]);
        pint_entries_add(&entries, n + i, n + i, -rayleigh[0] - rayleigh[1] * omega[i] * omega[i]);
        for (int j = 0; j < damping.columns; j++)
            pint_entries_add(&entries, n + i, n + j, -*pint_entry(damping, i, j));
    }
    if (status == PINT_OK)
        status = pint_matrix_from_grid(&s->arena, &entries, &s->matrix, error);
    s->mass = (pint_matrix){0};
    return pint_leave(&scratch, status);
}

static pint_status not_semidefinite(const pint_spectrum *s, pint_error *error) {
    return pint_bad_data(
        error,
        "--stiffness: %s is not symmetric and positive semidefinite, so there is no energy norm; "
        "check its sign, or give the first-order system to --matrix",
        s->structure.stiffness.name);
}

/* C in the modes, without the couplings that are rounding of its entries or of the shapes. */
static pint_array modal_damping(pint_spectrum *s, pint_algebra *g, pint_array shapes) {
    const pint_structure *own = &s->structure;
    if (!own->damping.order)
        return (pint_array){0};
    const pint_array c = pint_array_project(g, shapes, pint_matrix_dense(g, &own->damping), shapes);
    const double *sensitivity = pint_entry_sensitivities(g, &own->damping, &own->mass, shapes);
    for (int j = 0; sensitivity && j < c.columns; j++) {
        const double own_damping = cabs(*pint_entry(c, j, j));
        if (DBL_EPSILON * sensitivity[j] > 1e-6 * own_damping)
            s->doubt.eigenvalue = fmax(s->doubt.eigenvalue, DBL_EPSILON * sensitivity[j]);
        for (int i = 0; i < c.rows; i++)
            if (i != j && cabs(*pint_entry(c, i, j)) <=
                              32 * DBL_EPSILON * sqrt(sensitivity[i] * sensitivity[j]) +
                                  1e-9 * sqrt(cabs(*pint_entry(c, i, i)) * own_damping))
                *pint_entry(c, i, j) = 0;
    }
    return c;
}

static double relative_rounding(const pint_matrix *m) {
    return pint_saved_rounding(m, 1) > 0 ? 5 * pow(10, -m->precision.digits) : 0;
}

/* A square within its own error of zero, or below zero by the file's digits, is a rigid motion. */
static pint_status take_roots(pint_spectrum *s, const pint_normal_modes *modes,
                              const double *sensitivity, pint_error *error) {
    pint_structure *own = &s->structure;
    const double digits = relative_rounding(&s->as_read.matrix);
    /* Condensing spreads the rounding of the largest entries over all. */
    const double spread = s->constraints ? modes->values[own->stiffness.order - 1] : 0;
    for (int i = 0; i < own->stiffness.order; i++) {
        const double square = modes->values[i];
        const double doubt = modes->errors[i];
        if (square < -4 * doubt - (digits + 16 * DBL_EPSILON) * fmax(spread, sensitivity[i]))
            return not_semidefinite(s, error);
        own->frequencies[i] = square > doubt ? sqrt(square) : 0;
        if (square <= doubt)
            s->doubt.square = fmax(s->doubt.square, doubt + fmax(0, square));
        else if (doubt > 1e-6 * square)
            s->doubt.eigenvalue = fmax(s->doubt.eigenvalue, doubt / (2 * sqrt(square)));
    }
    return PINT_OK;
}

static pint_status decompose(pint_spectrum *s, pint_algebra *g) {
    pint_structure *own = &s->structure;
    const int n = own->stiffness.order;
    pint_normal_modes modes;
    PINT_TRY(pint_find_normal_modes(g, &own->stiffness, &own->mass, 0, &modes));
    const double *sensitivity =
        pint_entry_sensitivities(g, &own->stiffness, &own->mass, modes.shapes);
    const pint_array damping = modal_damping(s, g, modes.shapes);
    PINT_TRY(g->status);
    own->frequencies = PINT_NEW(&s->arena, double, n);
    own->modes = pint_array_keep(&s->arena, modes.analysis);
    if (!own->frequencies || !own->modes.at || !sensitivity)
        return pint_no_memory(g->error);
    PINT_TRY(take_roots(s, &modes, sensitivity, g->error));
    return assemble(s, n, damping, g->error);
}

static pint_status sample(pint_spectrum *s, const pint_run *run, pint_error *error) {
    if (s->structure.damping.order)
        return pint_bad_usage(error,
                              "--damping-matrix: %s has more than %d rows, which only a projection "
                              "can take; leave out --whole, --modal and --enclosure",
                              s->structure.damping.name, PINT_MAX_DENSE_ORDER);
    const pint_strings notes = s->notes;
    const pint_strings warnings = s->warnings;
    PINT_TRY(pint_find_enclosure(s, run, error));
    s->notes = notes;
    s->warnings = warnings;
    const pint_edge *edge = s->region.edges;
    const double far = -creal(edge->from + edge->length * edge->direction);
    if (far <= 0 || creal(edge->from) > (relative_rounding(&s->structure.stiffness) + 1e-13) * far)
        return not_semidefinite(s, error);
    const double highest = sqrt(far);
    /* An end that is lost in rounding may hide any slow frequency. */
    const double lowest = sqrt(creal(edge->from) < 0 ? -creal(edge->from) : 1e-24 * far);
    s->doubt.growth = 0;
    s->structure.frequencies = PINT_NEW(&s->arena, double, SAMPLES);
    if (!s->structure.frequencies)
        return pint_no_memory(error);
    for (int i = 0; i < SAMPLES; i++)
        s->structure.frequencies[i] = lowest * pow(highest / lowest, i / (SAMPLES - 1.0));
    s->estimate = true;
    pint_spectrum_note(s,
                       "With more than %d rows, %d frequencies from %s to %s stand for the true "
                       "ones, so the figures are estimates.",
                       PINT_MAX_DENSE_ORDER, SAMPLES, pint_rounded(lowest, 4).text,
                       pint_rounded(highest, 4).text);
    return assemble(s, SAMPLES, (pint_array){0}, error);
}

pint_status pint_find_oscillators(pint_spectrum *s, const pint_run *run, pint_error *error) {
    if (!pint_matrix_is_hermitian(&s->structure.stiffness, 1))
        return not_semidefinite(s, error);
    const bool dense = s->structure.stiffness.order <= PINT_MAX_DENSE_ORDER;
    s->unbounded |= !dense && s->structure.damping.order && pint_may_project(s);
    if (s->unbounded)
        return PINT_OK;
    if (!dense)
        return sample(s, run, error);
    pint_algebra g = {.error = error};
    return pint_leave(&g.arena, decompose(s, &g));
}
