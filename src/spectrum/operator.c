#include "spectrum/operator.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "spectrum/boundary.h"
#include "spectrum/constraint.h"
#include "spectrum/eigenvalues.h"
#include "spectrum/enclosure.h"
#include "spectrum/extreme.h"

/* Past this condition of the eigenvectors, the numerical range is the better bound. */
static const double MEANINGLESS_CONDITION = 1e3;

/* Assembly in another order leaves about 1e-12 of a row. A mass only sets the norm, and may miss by
 * more. */
static pint_status symmetrise(pint_spectrum *s, pint_error *error) {
    PINT_TRY(pint_matrix_symmetrise(&s->arena, &s->mass, 1, 1e-8, error));
    PINT_TRY(pint_matrix_symmetrise(&s->arena, &s->matrix, 1, 1e-10, error));
    return pint_matrix_symmetrise(&s->arena, &s->matrix, -1, 1e-10, error);
}

pint_status pint_reduce_operator(pint_spectrum *s, pint_matrix *companion, pint_error *error) {
    /* Other levels' matrices have the same unknowns, and would not say which theirs are. */
    const bool has_levels = s->given.transfer_count || s->given.coarse_count;
    if (!s->source.keep_boundary_rows && !has_levels)
        PINT_TRY(pint_remove_boundary_rows(s, error));
    if (s->dropped)
        PINT_TRY(pint_matrix_drop(&s->arena, companion, s->dropped, error));
    PINT_TRY(symmetrise(s, error));
    bool definite = true;
    if (s->mass.order && (companion->order || has_levels || s->source.stiffness))
        PINT_TRY(pint_is_definite(&s->mass, &definite, error));
    if (!definite)
        return pint_bad_data(error,
                             "--mass: with --stiffness, --explicit or matrices for other levels, "
                             "%s must be symmetric positive definite; eliminate its constraints",
                             s->mass.name);
    PINT_TRY(pint_make_mass_definite(s, error));
    return s->matrix.computed || s->relaxed ? symmetrise(s, error) : PINT_OK;
}

static pint_status allow_for_eigenvectors(pint_spectrum *s, const pint_run *run,
                                          pint_error *error) {
    const pint_digits condition = pint_rounded(s->condition, 4);
    if (s->source.modal) {
        s->estimate = true;
        s->norm = "modal";
        pint_spectrum_warn(s,
                           "the matrix is not normal, so with --modal the figures are estimates: "
                           "the truth can be larger by the condition of the eigenvectors, %s",
                           condition.text);
        return PINT_OK;
    }
    if (s->condition <= MEANINGLESS_CONDITION) {
        s->range_factor = s->condition;
        s->remark = pint_printf(
            &s->arena,
            "The matrix is not normal, so each norm is that of the eigenvalues times the condition "
            "of the eigenvectors, %s. --enclosure may give a smaller bound, and --modal gives the "
            "estimate from the eigenvalues alone.",
            condition.text);
        return PINT_OK;
    }
    s->caution = pint_printf(
        &s->arena,
        "the eigenvectors have condition %s, which makes bounds from the eigenvalues meaningless; "
        "predictions use the numerical range, as with --enclosure",
        condition.text);
    s->doubt = 0;
    return pint_find_enclosure(s, run, error);
}

pint_status pint_analyse_operator(pint_spectrum *s, const pint_run *run, pint_error *error) {

    s->norm = s->mass.order ? "mass" : "euclidean";
    if (s->mass.order)
        pint_spectrum_note(s, "With a mass matrix, errors are measured in the norm sqrt(u* M u).");
    const bool large = s->matrix.order > PINT_MAX_DENSE_ORDER || s->relaxed;
    if (large && s->source.modal)
        return pint_bad_usage(error,
                              "--modal finds the eigenvalues of at most %d rows; leave it out, or "
                              "give them to --eigenvalues",
                              PINT_MAX_DENSE_ORDER);
    if (large && !s->source.enclosure)
        s->remark =
            pint_printf(&s->arena,
                        "The matrix has more than %d rows, so its numerical range stands in for "
                        "its eigenvalues, as with --enclosure.",
                        PINT_MAX_DENSE_ORDER);
    if (large || s->source.enclosure)
        return pint_find_enclosure(s, run, error);
    PINT_TRY(pint_find_eigenvalues(s, run, error));
    return s->condition > 1 + 1e-9 ? allow_for_eigenvectors(s, run, error) : PINT_OK;
}
