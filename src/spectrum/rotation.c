/* Every subspace that the matrices and their adjoints share is spanned by eigenvectors of a generic
 * Hermitian combination of them (Murota, Kanno, Kojima and Kojima 2010). */
#include "spectrum/rotation.h"

#include "core/lapack.h"
#include "spectrum/normal_modes.h"

#include <string.h>

static const double ACCURACY = 1e-6; /* over the run */

/* A real matrix keeps a real basis, in which a pair of conjugate modes is a block of two. */
static void mix_in(pint_algebra *g, pint_array sum, pint_array a, double weight, bool real) {
    const double size = pint_array_norm(a);
    const pint_array adjoint = pint_array_adjoint(g, a);
    const bool hermitian =
        g->status != PINT_OK || pint_array_norm(pint_array_sum(g, a, -1, adjoint)) <= 1e-13 * size;
    const pint_array square = real && !hermitian ? pint_array_product(g, adjoint, a) : a;
    const double complex turn = real || hermitian ? 1 : cexp(I * weight);
    for (int k = 0; g->status == PINT_OK && size > 0 && k < a.rows * a.rows; k++)
        sum.at[k] += weight / size *
                     (turn * a.at[k] + conj(turn) * adjoint.at[k] +
                      (square.at == a.at ? 0 : square.at[k] / size));
}

typedef struct rotator {
    pint_arena *arena;
    pint_algebra g;
    const pint_rotation *how;
    pint_matrix *members[2 * PINT_MAX_LEVELS];
    int count;
    bool real;
} rotator;

/* Zeroes what is rounding or noise, and says whether the rounding moves the run. A step that
 * magnifies errors magnifies this one too. */
static bool drop_rounding(const rotator *r, pint_array a) {
    const double norm = pint_array_norm(a);
    const double rounding = 32 * DBL_EPSILON * norm;
    const double small = rounding + 8 * r->how->noise;
    double change = 0;
    for (int j = 0; j < a.columns; j++) {
        double dropped = 0;
        for (double complex *entry = pint_entry(a, 0, j); entry < pint_entry(a, 0, j + 1); entry++)
            if (pint_abs2(*entry) < small * small) {
                dropped += fmin(pint_abs2(*entry), rounding * rounding);
                *entry = 0;
            }
        change = fmax(change, sqrt(dropped) + DBL_EPSILON * norm);
    }
    return r->how->steps ? change * fmax(1, norm) <= fmax(1e-12, ACCURACY / r->how->horizon)
                         : change * r->how->horizon <= ACCURACY;
}

static pint_array rotate_together(rotator *r, const pint_matrix *mass, pint_array *dense) {
    pint_algebra *g = &r->g;
    const int n = r->members[0]->order;
    const pint_array root = pint_root_of(g, pint_matrix_dense(g, mass));
    const pint_array vectors = pint_array_zeros(g, n, n);
    for (int k = 0; k < r->count; k++) {
        dense[k] = pint_in_norm(g, pint_matrix_dense(g, r->members[k]), root, r->how->steps);
        mix_in(g, vectors, dense[k], 1 / sqrt(k + 1.3), r->real);
    }
    pint_array_diagonalise(g, vectors);
    for (int k = 0; k < r->count; k++) {
        dense[k] = pint_array_project(g, vectors, dense[k], vectors);
        if (!drop_rounding(r, dense[k]) && !r->how->insists)
            return (pint_array){0};
    }
    return pint_array_adjoint(g, root.at ? pint_array_product(g, root, vectors) : vectors);
}

static pint_array diagonalise_alone(rotator *r, const pint_matrix *mass, pint_array *dense) {
    pint_algebra *g = &r->g;
    pint_matrix negated;
    pint_normal_modes modes;
    g->status =
        pint_matrix_sum(&g->arena, -1, r->members[0], 0, &(pint_matrix){0}, &negated, g->error);
    if (g->status == PINT_OK)
        g->status =
            pint_find_normal_modes(g, &negated, mass, 0.01 * ACCURACY / r->how->horizon, &modes);
    if (g->status != PINT_OK)
        return (pint_array){0};
    *dense = pint_array_zeros(g, negated.order, negated.order);
    for (int i = 0; i < dense->rows; i++)
        *pint_entry(*dense, i, i) = fabs(modes.values[i]) > modes.errors[i] ? -modes.values[i] : 0;
    return dense->at ? modes.analysis : *dense;
}

static pint_status rotate(rotator *r, const pint_matrix *mass, pint_array *basis) {
    pint_array dense[2 * PINT_MAX_LEVELS] = {{0}};
    const bool alone =
        r->count == 1 && !r->how->steps && pint_matrix_is_hermitian(r->members[0], 1);
    const pint_array turn = (alone ? diagonalise_alone : rotate_together)(r, mass, dense);
    if (!turn.at)
        return r->g.status;
    for (int k = 0; k < r->count; k++)
        PINT_TRY(pint_matrix_replace(r->arena, r->members[k], turn.rows, dense[k].at, r->real,
                                     r->g.error));
    *basis = pint_array_keep(r->arena, turn);
    return basis->at ? PINT_OK : pint_no_memory(r->g.error);
}

pint_status pint_rotate_tiers(pint_arena *arena, const pint_matrix *mass, const pint_rotation *how,
                              int levels, pint_sparse_tier *tiers, pint_array *basis,
                              pint_error *error) {
    rotator r = {arena, {.error = error}, how, .real = !mass->im};
    for (int k = 0; k < 2 * levels; k++) {
        pint_matrix *member = k % 2 ? &tiers[k / 2].explicit_part : &tiers[k / 2].matrix;
        r.real &= !member->im;
        if (member->order)
            r.members[r.count++] = member;
    }
    *basis = (pint_array){0};
    return r.count ? pint_leave(&r.g.arena, rotate(&r, mass, basis)) : PINT_OK;
}
