/* Every subspace that the matrices and their adjoints share is spanned by eigenvectors of a generic
 * Hermitian combination of them (Murota, Kanno, Kojima and Kojima 2010). */
#include "spectrum/rotation.h"

#include "core/lapack.h"

#include <string.h>

pint_array pint_root_of(pint_algebra *g, pint_array mass) {
    const pint_array root = mass.at ? pint_array_copy(g, mass) : mass;
    if (root.at)
        g->status = PINT_LAPACK(g->error, zpotrf, 'L', root.rows, root.at, root.rows);
    for (int j = 0; j < root.columns; j++)
        memset(pint_entry(root, 0, j), 0, (size_t)j * sizeof *root.at);
    return root;
}

pint_array pint_in_norm(pint_algebra *g, pint_array a, pint_array root, bool is_step) {
    if (!root.at || !a.at)
        return a;
    const pint_array mass =
        is_step ? pint_array_product(g, root, pint_array_adjoint(g, root)) : root;
    const pint_array own = is_step ? pint_array_product(g, mass, a) : pint_array_copy(g, a);
    if (g->status == PINT_OK)
        pint_divide_by_roots(own, root);
    return own;
}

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

static pint_status store(pint_arena *arena, pint_algebra *g, pint_array a, bool real, double noise,
                         pint_matrix *matrix) {
    PINT_TRY(g->status);
    const double rounding = 32 * DBL_EPSILON * pint_array_norm(a) + 8 * noise;
    for (int k = 0; k < a.rows * a.rows; k++)
        if (pint_abs2(a.at[k]) < rounding * rounding)
            a.at[k] = 0;
    return pint_matrix_replace(arena, matrix, a.rows, a.at, real, g->error);
}

static pint_status rotate(pint_arena *arena, pint_algebra *g, const pint_matrix *mass, bool steps,
                          double noise, int levels, pint_sparse_tier *tiers, pint_array *basis) {
    pint_matrix *members[2 * PINT_MAX_LEVELS];
    pint_array dense[2 * PINT_MAX_LEVELS];
    int count = 0;
    bool real = !mass->im;
    const pint_array root = pint_root_of(g, pint_matrix_dense(g, mass));
    for (int k = 0; k < 2 * levels; k++) {
        members[count] = k % 2 ? &tiers[k / 2].explicit_part : &tiers[k / 2].matrix;
        dense[count] = pint_in_norm(g, pint_matrix_dense(g, members[count]), root, steps);
        real &= !members[count]->im;
        count += members[count]->order > 0;
    }
    const int n = tiers[0].order;
    const pint_array vectors = pint_array_zeros(g, n, n);
    for (int k = 0; k < count; k++)
        mix_in(g, vectors, dense[k], 1 / sqrt(k + 1.3), real);
    pint_array_diagonalise(g, vectors);
    for (int k = 0; k < count; k++)
        PINT_TRY(store(arena, g, pint_array_project(g, vectors, dense[k], vectors), real, noise,
                       members[k]));
    const pint_array turn =
        pint_array_adjoint(g, root.at ? pint_array_product(g, root, vectors) : vectors);
    PINT_TRY(g->status);
    *basis = pint_array_keep(arena, turn);
    return basis->at ? PINT_OK : pint_no_memory(g->error);
}

pint_status pint_rotate_tiers(pint_arena *arena, const pint_matrix *mass, bool steps, double noise,
                              int levels, pint_sparse_tier *tiers, pint_array *basis,
                              pint_error *error) {
    pint_algebra g = {.error = error};
    return pint_leave(&g.arena, rotate(arena, &g, mass, steps, noise, levels, tiers, basis));
}
