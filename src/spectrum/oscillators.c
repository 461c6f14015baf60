#include "spectrum/oscillators.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "spectrum/enclosure.h"
#include "spectrum/rotation.h"

enum { SAMPLES = 1000 };

/* `damping` is C in the modes, or empty for Rayleigh's. */
static pint_status assemble(pint_spectrum *s, int n, pint_array damping, pint_error *error) {
    const double *rayleigh = s->structure.rayleigh;
    const double *omega = s->structure.frequencies;
    const double rounding = 32 * DBL_EPSILON * pint_array_norm(damping);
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
            if (cabs(*pint_entry(damping, i, j)) > rounding)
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

static pint_status decompose(pint_spectrum *s, pint_algebra *g) {
    pint_structure *own = &s->structure;
    const int n = own->stiffness.order;
    const pint_array root = pint_root_of(g, pint_matrix_dense(g, &own->mass));
    const pint_array vectors = pint_in_norm(g, pint_matrix_dense(g, &own->stiffness), root, false);
    const double *squares = pint_array_diagonalise(g, vectors);
    pint_array damping = pint_in_norm(g, pint_matrix_dense(g, &own->damping), root, false);
    if (damping.at)
        damping = pint_array_project(g, vectors, damping, vectors);
    const pint_array modes =
        pint_array_adjoint(g, root.at ? pint_array_product(g, root, vectors) : vectors);
    PINT_TRY(g->status);
    own->frequencies = PINT_NEW(&s->arena, double, n);
    own->modes = pint_array_keep(&s->arena, modes);
    if (!own->frequencies || !own->modes.at)
        return pint_no_memory(g->error);
    const double rounding = 8 * sqrt(n) * DBL_EPSILON * fabs(squares[n - 1]);
    if (squares[0] < -fmax(rounding, 1e-9 * squares[n - 1]))
        return not_semidefinite(s, g->error);
    for (int i = 0; i < n; i++)
        own->frequencies[i] = squares[i] > rounding ? sqrt(squares[i]) : 0;
    /* A kept penalty swamps the others. */
    s->estimate |= n > 1 && squares[n / 2] < 1e4 * rounding;
    return assemble(s, n, damping, g->error);
}

static pint_status sample(pint_spectrum *s, const pint_run *run, pint_error *error) {
    if (s->structure.damping.order)
        return pint_bad_usage(
            error, "--damping-matrix: %s has more than %d rows; use --rayleigh, or a coarser mesh",
            s->structure.damping.name, PINT_MAX_DENSE_ORDER);
    const pint_strings notes = s->notes;
    const pint_strings warnings = s->warnings;
    PINT_TRY(pint_find_enclosure(s, run, error));
    s->notes = notes;
    s->warnings = warnings;
    const pint_edge *edge = s->region.edges;
    const double far = -creal(edge->from + edge->length * edge->direction);
    if (far <= 0 || creal(edge->from) > 1e-9 * far)
        return not_semidefinite(s, error);
    const double highest = sqrt(far);
    const double lowest = sqrt(fmax(-creal(edge->from), 1e-12 * far));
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
    if (s->structure.stiffness.order > PINT_MAX_DENSE_ORDER)
        return sample(s, run, error);
    pint_algebra g = {.error = error};
    return pint_leave(&g.arena, decompose(s, &g));
}
