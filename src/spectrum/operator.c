#include "spectrum/operator.h"

#include "core/limits.h"
#include "core/number_text.h"
#include "core/random.h"
#include "spectrum/boundary.h"
#include "spectrum/constraint.h"
#include "spectrum/eigenvalues.h"
#include "spectrum/enclosure.h"
#include "spectrum/extreme.h"
#include "spectrum/large.h"
#include "spectrum/parts.h"
#include "spectrum/ritz.h"
#include "spectrum/steady.h"
#include "spectrum/symmetry.h"

#include <string.h>

/* Past the first condition of the eigenvectors the numerical range is tried first, and past the
 * second alone. */
static const double LARGE_CONDITION = 1e3;
static const double MEANINGLESS_CONDITION = 1e8;

enum { QUICK_ORDER = 600 };

static pint_status symmetrise(pint_spectrum *s, pint_error *error) {
    PINT_TRY(pint_symmetrise_mass(s, error));
    return pint_symmetrise_operator(s, error);
}

static pint_status refuse_mass(const pint_spectrum *s, pint_error *error) {
    return pint_bad_data(error,
                         "--mass: with --stiffness, and for the whole of --explicit or of matrices "
                         "for other levels, %s must be symmetric positive definite; eliminate its "
                         "constraints",
                         s->pencil.mass.name);
}

/* Dense algebra makes the mass definite, where it can. */
static pint_status mend_mass(pint_spectrum *s, pint_error *error) {
    pint_pencil *pencil = &s->pencil;
    const bool structure = s->source.stiffness;
    const bool alone = !s->changes.snapshots && !pencil->companion.order &&
                       !s->given.transfer_count && !s->given.coarse_count;
    if (!alone && (structure || !pint_may_project(s)))
        return refuse_mass(s, error);
    s->unbounded |= !alone;
    if (!s->unbounded)
        PINT_TRY(pint_make_mass_definite(s, error));
    if (s->unbounded) {
        s->large = true;
        pint_describe_mass(s);
        return structure && !pencil->weighs ? refuse_mass(s, error) : PINT_OK;
    }
    if (structure && (!s->mass.order || s->relaxed))
        return refuse_mass(s, error);
    pencil->weighs = s->mass.order;
    pencil->singular = s->constraints;
    s->large |= pencil->singular && pint_may_project(s);
    return s->matrix.computed || s->relaxed ? symmetrise(s, error) : PINT_OK;
}

pint_status pint_reduce_operator(pint_spectrum *s, pint_matrix *companion, pint_error *error) {
    if (s->projected.full)
        return PINT_OK;
    /* Other levels' matrices have the same unknowns, and would not say which theirs are. */
    if (!s->given.transfer_count && !s->given.coarse_count)
        PINT_TRY(pint_remove_boundary_rows(s, error));
    if (s->dropped)
        PINT_TRY(pint_matrix_drop(&s->arena, companion, s->dropped, error));
    PINT_TRY(symmetrise(s, error));
    if (!s->source.stiffness && !companion->order)
        PINT_TRY(pint_restore_constants(s, error));
    s->pencil = (pint_pencil){s->matrix, s->mass, .companion = *companion};
    PINT_TRY(pint_classify_mass(s, error));
    PINT_TRY(pint_measure_pencil(s, error));
    return s->mass.order && (!s->pencil.weighs || s->pencil.singular) ? mend_mass(s, error)
                                                                      : PINT_OK;
}

static pint_status bound_by_eigenvalues(pint_spectrum *s) {
    s->kind = PINT_LIST;
    s->range_factor = s->condition;
    s->remark = pint_printf(
        &s->arena,
        "The matrix is not normal, so each norm is that of the eigenvalues times the condition of "
        "the eigenvectors, %s. --modal gives the estimate from the eigenvalues alone.",
        pint_rounded(s->condition, 4).text);
    return PINT_OK;
}

static pint_status bound_by_range(pint_spectrum *s, const pint_run *run, pint_error *error) {
    PINT_TRY(pint_find_enclosure(s, run, error));
    if (s->condition > LARGE_CONDITION)
        s->caution = pint_printf(
            &s->arena,
            "the eigenvectors have condition %s, which makes bounds from the eigenvalues "
            "meaningless; predictions use the numerical range, as with --enclosure",
            pint_rounded(s->condition, 4).text);
    return PINT_OK;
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
    s->has_rival = s->condition > 1 + sqrt(2) && s->condition < MEANINGLESS_CONDITION;
    return s->condition <= LARGE_CONDITION ? bound_by_eigenvalues(s)
                                           : bound_by_range(s, run, error);
}

pint_status pint_rival_analysis(const pint_spectrum *s, const pint_run *run, pint_spectrum *rival,
                                pint_error *error) {
    *rival = *s;
    rival->arena = (pint_arena){0};
    rival->has_rival = false;
    rival->caution = rival->remark = NULL;
    rival->warnings = rival->notes = (pint_strings){0};
    for (size_t i = 0; i < s->warnings.count; i++)
        pint_strings_add(&rival->arena, &rival->warnings, s->warnings.items[i]);
    for (size_t i = 0; i < s->notes.count; i++)
        pint_strings_add(&rival->arena, &rival->notes, s->notes.items[i]);
    return s->kind == PINT_REGION ? bound_by_eigenvalues(rival) : bound_by_range(rival, run, error);
}

static pint_array times_adjoint(pint_algebra *g, const pint_matrix *a, pint_array x) {
    const pint_array y = pint_array_zeros(g, a->order, 1);
    for (int i = 0; y.at && x.at && i < a->order; i++)
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            y.at[a->column[k]] += conj(pint_matrix_value(a, k)) * x.at[i];
    return y;
}

/* Whether L·M⁻¹·L* and L*·M⁻¹·L differ on one vector, by more than this share. */
static bool is_far_from_normal(pint_algebra *g, const pint_spectrum *s, double share) {
    const int n = s->matrix.order;
    const pint_array x = pint_array_zeros(g, n, 1);
    pint_array both = pint_array_zeros(g, n, 2);
    for (int i = 0; x.at && i < n; i++)
        x.at[i] = pint_random(0, i);
    const pint_array back = times_adjoint(g, &s->matrix, x);
    if (g->status != PINT_OK)
        return false;
    pint_matrix_apply(&s->matrix, x.at, both.at);
    memcpy(pint_entry(both, 0, 1), back.at, (size_t)n * sizeof *back.at);
    if (s->mass.order)
        both = pint_array_solve(g, pint_matrix_dense(g, &s->mass), both);
    const pint_array one_way = times_adjoint(g, &s->matrix, both);
    if (g->status != PINT_OK)
        return false;
    pint_matrix_apply(&s->matrix, pint_entry(both, 0, 1), x.at);
    return pint_array_norm(pint_array_sum(g, x, -1, one_way)) > share * pint_array_norm(x);
}

/* The eigenvalues of a large matrix take longer than its numerical range, and without
 * normality they bound little. A filled one saves less, so it must be further from normal. */
static pint_status may_skip_eigenvalues(const pint_spectrum *s, pint_algebra *g, bool *skip) {
    const int n = s->matrix.order;
    *skip = false;
    if (n <= QUICK_ORDER || n > PINT_MAX_DENSE_ORDER || s->source.modal || s->source.enclosure ||
        pint_matrix_is_hermitian(&s->matrix, 1))
        return PINT_OK;
    const bool sparse = s->matrix.start[n] <= 100 * n;
    if (!sparse && !pint_suits_ritz(&s->matrix, &s->mass))
        return PINT_OK;
    pint_parts parts;
    PINT_TRY(pint_find_parts(&g->arena, &(pint_sparse_tier){n, .matrix = s->matrix}, 1, &s->mass,
                             false, &parts, g->error));
    for (int part = 0; part < parts.count; part++)
        *skip |= parts.start[part + 1] - parts.start[part] > QUICK_ORDER;
    *skip = *skip && is_far_from_normal(g, s, sparse ? 1e-7 : 0.05);
    return g->status;
}

pint_status pint_recall_eigenvalues(pint_arena *arena, const pint_spectrum *s, const pint_run *run,
                                    pint_spectrum *listed, pint_error *error) {
    *listed = pint_spectrum_listed(s);
    if (!s->eigenvalues_skipped)
        return PINT_OK;
    listed->arena = *arena;
    listed->notes = (pint_strings){0};
    listed->remark = NULL;
    const pint_status status = pint_find_eigenvalues(listed, run, error);
    listed->range_factor = 1;
    listed->estimate = true;
    *arena = listed->arena;
    return status;
}

pint_status pint_analyse_operator(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const bool weighs = s->unbounded ? s->pencil.weighs : s->mass.order;
    s->norm = weighs ? "mass" : "euclidean";
    if (!s->source.stiffness && weighs)
        pint_spectrum_note(s, "With a mass matrix, errors are measured in the norm sqrt(u* M u).");
    if (!s->source.stiffness)
        s->notes_on_input = s->notes.count;
    if (s->unbounded || s->changes.snapshots) {
        s->kind = PINT_MATRICES;
        s->count = (int64_t)s->matrix.order << (s->source.stiffness != NULL);
        return PINT_OK;
    }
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
    pint_algebra g = {.error = error};
    PINT_TRY(pint_leave(&g.arena, may_skip_eigenvalues(s, &g, &s->eigenvalues_skipped)));
    if (s->eigenvalues_skipped)
        s->remark = "The matrix is not normal, and too large to take whole in seconds, so its "
                    "numerical range stands in for it, as with --enclosure.";
    if (large || s->source.enclosure || s->eigenvalues_skipped)
        return pint_find_enclosure(s, run, error);
    PINT_TRY(pint_find_eigenvalues(s, run, error));
    return s->condition > 1 + 1e-9 ? allow_for_eigenvectors(s, run, error) : PINT_OK;
}
