/* A dense eigensolver is accurate only to ε·‖K‖. Where that swamps the slow modes, they come from
 * the singular values of G⁻¹·C, for K + σM = G·G* and M = C·C*, among which they are the largest.
 */
#include "spectrum/normal_modes.h"

#include "core/lapack.h"

static const double ENOUGH_DIGITS = 1e-10;

static double *new_values(pint_algebra *g, int count) {
    return (double *)(void *)pint_array_zeros(g, count, 1).at;
}

double *pint_entry_sensitivities(pint_algebra *g, const pint_matrix *a, const pint_matrix *mass,
                                 pint_array shapes) {
    const double *units = pint_mass_units(&g->arena, mass, a->order);
    double *sums = new_values(g, shapes.columns);
    if (!units && g->status == PINT_OK)
        g->status = pint_no_memory(g->error);
    if (!units || !sums)
        return NULL;
    for (int i = 0; i < a->order; i++) {
        double row = 0;
        for (int k = a->start[i]; k < a->start[i + 1]; k++)
            row += cabs(pint_matrix_value(a, k)) * units[a->column[k]] / units[i];
        for (int j = 0; j < shapes.columns; j++)
            sums[j] += row * pint_abs2(*pint_entry(shapes, i, j));
    }
    return sums;
}

/* x*·A·x in extended precision, where A of order 0 is the identity. */
static long double quadratic_form(const pint_matrix *a, int n, const double complex *x) {
    long double sum = 0;
    for (int i = 0; i < n; i++) {
        pint_wide image = a->order ? 0 : x[i];
        for (int k = a->order ? a->start[i] : 0; a->order && k < a->start[i + 1]; k++)
            image += (pint_wide)pint_matrix_value(a, k) * x[a->column[k]];
        sum += creall(conjl(x[i]) * image);
    }
    return sum;
}

/* C⁻*·a */
static pint_array divided(pint_algebra *g, pint_array root, pint_array a) {
    const pint_array x = pint_array_copy(g, a);
    if (x.at && root.at)
        cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, CblasConjTrans, CblasNonUnit, x.rows,
                    x.columns, &(double complex){1}, root.at, x.rows, x.at, x.rows);
    return x;
}

/* G for a shift that is small beside every row, and well clear of the spectrum. */
static pint_array shifted_root(pint_algebra *g, pint_array k, pint_array m, double *shift) {
    const int n = k.rows;
    const pint_array root = pint_array_zeros(g, n, n);
    *shift = INFINITY;
    for (int i = 0; root.at && i < n; i++)
        if (*pint_entry(k, i, i) != 0)
            *shift = fmin(*shift, 1e-3 * cabs(*pint_entry(k, i, i) / *pint_entry(m, i, i)));
    for (int passes = 0; root.at && isfinite(*shift); *shift *= 4) {
        for (int j = 0; j < n; j++)
            for (int i = 0; i < n; i++)
                *pint_entry(root, i, j) =
                    i < j ? 0 : *pint_entry(k, i, j) + *shift * *pint_entry(m, i, j);
        passes += LAPACKE_zpotrf_work(LAPACK_COL_MAJOR, 'L', n, root.at, n) == 0;
        if (passes == 2)
            return root;
    }
    return (pint_array){0};
}

/* The Rayleigh quotient is right to second order in what the rounding of G did to the vector. */
static void refine(const pint_matrix *stiffness, const pint_matrix *mass, int i, double first_order,
                   pint_normal_modes *modes) {
    const int n = stiffness->order;
    const double complex *x = pint_entry(modes->shapes, 0, i);
    double *values = modes->values;
    const double gap = fmin(i ? values[i] - values[i - 1] : INFINITY,
                            i + 1 < n ? values[i + 1] - values[i] : INFINITY);
    values[i] = (double)(quadratic_form(stiffness, n, x) / quadratic_form(mass, n, x));
    modes->errors[i] =
        first_order * fmin(1, 16 * first_order / fabs(gap) + (double)(LDBL_EPSILON / DBL_EPSILON));
}

static pint_status find_slow_modes(pint_algebra *g, const pint_matrix *stiffness,
                                   const pint_matrix *mass, pint_array root, pint_array *vectors,
                                   pint_normal_modes *modes) {
    const int n = stiffness->order;
    double shift = 0;
    const pint_array factor =
        shifted_root(g, pint_matrix_dense(g, stiffness),
                     root.at ? pint_matrix_dense(g, mass) : pint_array_identity(g, n), &shift);
    const pint_array quotient = root.at ? pint_array_copy(g, root) : pint_array_identity(g, n);
    if (!factor.at || !quotient.at)
        return g->status;
    cblas_ztrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, n, n,
                &(double complex){1}, factor.at, n, quotient.at, n);
    const pint_svd svd = pint_array_svd(g, quotient, 0);
    const pint_array smooth = divided(g, factor, svd.u);
    modes->shapes = divided(g, root, *vectors = svd.v);
    PINT_TRY(g->status);
    for (int j = 0; j < n && svd.values[j] > 1e-4 * svd.values[0]; j++)
        for (int i = 0; i < n; i++)
            *pint_entry(modes->shapes, i, j) = *pint_entry(smooth, i, j) / svd.values[j];
    const double *sensitivity = pint_entry_sensitivities(g, stiffness, mass, modes->shapes);
    if (!sensitivity)
        return g->status;
    for (int i = 0; i < n; i++) {
        const double shifted = 1 / (svd.values[i] * svd.values[i]);
        const double error =
            DBL_EPSILON * (4 * shifted * svd.values[0] / svd.values[i] + sensitivity[i]);
        if (error < modes->errors[i]) {
            modes->values[i] = shifted - shift;
            modes->errors[i] = error;
        }
    }
    for (int i = 0; i < n && svd.values[i] > 0.5 * svd.values[0]; i++)
        if (modes->errors[i] > ENOUGH_DIGITS * fabs(modes->values[i]))
            refine(stiffness, mass, i, modes->errors[i], modes);
    return PINT_OK;
}

pint_status pint_find_normal_modes(pint_algebra *g, const pint_matrix *stiffness,
                                   const pint_matrix *mass, double negligible,
                                   pint_normal_modes *modes) {
    const int n = stiffness->order;
    const pint_array root = pint_root_of(g, pint_matrix_dense(g, mass));
    pint_array vectors = pint_in_norm(g, pint_matrix_dense(g, stiffness), root, false);
    *modes = (pint_normal_modes){pint_array_diagonalise(g, vectors), .errors = new_values(g, n)};
    PINT_TRY(g->status);
    const double error = 2 * DBL_EPSILON * fmax(fabs(modes->values[0]), fabs(modes->values[n - 1]));
    bool swamped = false;
    for (int i = 0; i < n; i++) {
        modes->errors[i] = error;
        swamped |= error > fmax(negligible, ENOUGH_DIGITS * fabs(modes->values[i]));
    }
    if (swamped)
        PINT_TRY(find_slow_modes(g, stiffness, mass, root, &vectors, modes));
    if (!modes->shapes.at)
        modes->shapes = divided(g, root, vectors);
    modes->analysis =
        pint_array_adjoint(g, root.at ? pint_array_product(g, root, vectors) : vectors);
    return g->status;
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

pint_array pint_root_of(pint_algebra *g, pint_array mass) {
    const pint_array root = mass.at ? pint_array_copy(g, mass) : mass;
    if (root.at)
        g->status = PINT_LAPACK(g->error, zpotrf, 'L', root.rows, root.at, root.rows);
    for (int j = 0; j < root.columns; j++)
        memset(pint_entry(root, 0, j), 0, (size_t)j * sizeof *root.at);
    return root;
}
