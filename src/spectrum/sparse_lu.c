#include "spectrum/sparse_lu.h"

#include "core/host.h"
#include "core/lapack.h"
#include "core/number_text.h"
#include "core/random.h"

#include <cholmod.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <umfpack.h>

struct pint_lu {
    size_t order;
    int parts;
    cholmod_common common;
    cholmod_factor *cholesky;                   /* NULL if UMFPACK has it */
    cholmod_dense *solution, *permuted, *spare; /* kept from one solve to the next */
    void *numeric;
    double control[UMFPACK_CONTROL];
    double *work; /* the right-hand side, and then UMFPACK's own */
    SuiteSparse_long *indices;
};

static void release(void *thing) {
    pint_lu *lu = thing;
    cholmod_free_dense(&lu->solution, &lu->common);
    cholmod_free_dense(&lu->permuted, &lu->common);
    cholmod_free_dense(&lu->spare, &lu->common);
    cholmod_free_factor(&lu->cholesky, &lu->common);
    cholmod_finish(&lu->common);
    (lu->parts == 2 ? umfpack_zl_free_numeric : umfpack_dl_free_numeric)(&lu->numeric);
}

static double *values_of(pint_arena *scratch, const pint_matrix *a, int parts, double imaginary) {
    double *values = PINT_NEW(scratch, double, (size_t)a->start[a->order] * (size_t)parts);
    for (ptrdiff_t k = 0; values && k < a->start[a->order]; k++) {
        values[k * parts] = a->re[k];
        if (a->im)
            values[2 * k + 1] = imaginary * a->im[k];
    }
    return values;
}

/* The rows of a Hermitian matrix, conjugated, are its columns. */
static pint_status try_cholesky(pint_arena *scratch, const pint_matrix *a, const char *name,
                                pint_lu *lu, pint_error *error) {
    cholmod_sparse sparse = {.nrow = lu->order,
                             .ncol = lu->order,
                             .nzmax = (size_t)a->start[a->order],
                             .p = a->start,
                             .i = a->column,
                             .x = values_of(scratch, a, lu->parts, -1),
                             .stype = 1,
                             .xtype = lu->parts == 2 ? CHOLMOD_COMPLEX : CHOLMOD_REAL,
                             .sorted = 1,
                             .packed = 1};
    lu->cholesky = sparse.x ? cholmod_analyze(&sparse, &lu->common) : NULL;
    if (!lu->cholesky)
        return pint_no_memory(error);
    PINT_TRY(pint_require_memory(12 * lu->common.lnz * lu->parts, name, error));
    /* CHOLMOD asks for four threads round each tiny loop, and they cost more than the work. */
    const int dynamic = omp_get_dynamic();
    omp_set_dynamic(1);
    const int threads = omp_get_max_threads();
    omp_set_num_threads(1);
    cholmod_factorize(&sparse, lu->cholesky, &lu->common);
    omp_set_num_threads(threads);
    omp_set_dynamic(dynamic);
    if (lu->common.status < 0)
        return pint_no_memory(error);
    if (lu->cholesky->minor < lu->order)
        cholmod_free_factor(&lu->cholesky, &lu->common);
    return PINT_OK;
}

/* UMFPACK takes the rows for columns, so it factorises the transpose. */
static pint_status factorise(pint_arena *scratch, const pint_matrix *a, const char *name,
                             pint_lu *lu, pint_error *error) {
    const SuiteSparse_long n = a->order;
    SuiteSparse_long *start = PINT_NEW(scratch, SuiteSparse_long, n + 1 + a->start[n]);
    const double *values = values_of(scratch, a, lu->parts, 1);
    if (!start || !values)
        return pint_no_memory(error);
    SuiteSparse_long *index = start + n + 1;
    for (SuiteSparse_long k = 0; k <= n + a->start[n]; k++)
        start[k] = k <= n ? a->start[k] : a->column[k - n - 1];
    double info[UMFPACK_INFO];
    void *symbolic = NULL;
    umfpack_dl_defaults(lu->control);
    lu->control[UMFPACK_IRSTEP] = 0;
    lu->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD;
    if (lu->parts == 2)
        umfpack_zl_symbolic(n, n, start, index, values, NULL, &symbolic, lu->control, info);
    else
        umfpack_dl_symbolic(n, n, start, index, values, &symbolic, lu->control, info);
    if (!symbolic)
        return pint_no_memory(error);
    /* The general estimate is an upper bound, often by ten times. */
    const double entries = info[UMFPACK_STRATEGY_USED] == UMFPACK_STRATEGY_SYMMETRIC
                               ? info[UMFPACK_SYMMETRIC_LUNZ]
                               : (info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE]) / 4;
    const pint_status status = pint_require_memory(12 * entries * lu->parts, name, error);
    if (status == PINT_OK && lu->parts == 2)
        umfpack_zl_numeric(start, index, values, NULL, symbolic, &lu->numeric, lu->control, NULL);
    else if (status == PINT_OK)
        umfpack_dl_numeric(start, index, values, symbolic, &lu->numeric, lu->control, NULL);
    (lu->parts == 2 ? umfpack_zl_free_symbolic : umfpack_dl_free_symbolic)(&symbolic);
    return status == PINT_OK && !lu->numeric ? pint_no_memory(error) : status;
}

pint_status pint_lu_solve(pint_lu *lu, double *x, pint_error *error) {
    if (!lu)
        return PINT_OK;
    const size_t length = lu->order * (size_t)lu->parts;
    double *given = memcpy(lu->work, x, length * sizeof *x);
    if (!lu->cholesky && lu->parts == 2)
        umfpack_zl_wsolve(UMFPACK_Aat, NULL, NULL, NULL, NULL, x, NULL, given, NULL, lu->numeric,
                          lu->control, NULL, lu->indices, given + length);
    else if (!lu->cholesky)
        umfpack_dl_wsolve(UMFPACK_At, NULL, NULL, NULL, x, given, lu->numeric, lu->control, NULL,
                          lu->indices, given + length);
    if (!lu->cholesky)
        return PINT_OK;
    cholmod_dense right = {.nrow = lu->order,
                           .ncol = 1,
                           .nzmax = lu->order,
                           .d = lu->order,
                           .x = given,
                           .xtype = lu->parts == 2 ? CHOLMOD_COMPLEX : CHOLMOD_REAL};
    if (!cholmod_solve2(CHOLMOD_A, lu->cholesky, &right, NULL, &lu->solution, NULL, &lu->permuted,
                        &lu->spare, &lu->common))
        return pint_no_memory(error);
    memcpy(x, lu->solution->x, length * sizeof *x);
    return PINT_OK;
}

/* Rounding hides a zero pivot, but a random right-hand side is still not in the range. */
static pint_status check_regular(pint_arena *scratch, const pint_matrix *a, const char *name,
                                 pint_lu *lu, pint_error *error) {
    const int length = a->order * lu->parts;
    double *x = PINT_NEW(scratch, double, 2 * (size_t)length);
    if (!x)
        return pint_no_memory(error);
    double *residual = x + length;
    for (int i = 0; i < length; i++)
        residual[i] = x[i] = (2 + pint_random(0, i)) * pint_matrix_norm_of_row(a, i / lu->parts);
    PINT_TRY(pint_lu_solve(lu, x, error));
    pint_matrix_add_product(a, lu->parts, -1, x, residual);
    double sum = 0;
    for (int i = 0; i < length; i++)
        sum += fabs(residual[i]) / pint_matrix_norm_of_row(a, i / lu->parts);
    if (sum < 1e-3 * length)
        return PINT_OK;
    return pint_bad_data(error,
                         "%s is singular. Fix an unknown that no equation determines, such as a "
                         "constant pressure; or check the sign (--negate) and the step",
                         name);
}

pint_status pint_lu_open(pint_arena *arena, const pint_matrix *a, int parts, const char *name,
                         pint_lu **opened, pint_error *error) {
    pint_lu *lu = *opened = PINT_NEW(arena, pint_lu, 1);
    if (!lu)
        return pint_no_memory(error);
    *lu = (pint_lu){(size_t)a->order, parts, .work = PINT_NEW(arena, double, 6 * (size_t)a->order),
                    .indices = PINT_NEW(arena, SuiteSparse_long, a->order)};
    cholmod_start(&lu->common);
    lu->common.print = 0;
    lu->common.final_ll = lu->common.quick_return_if_not_posdef = 1;
    lu->common.supernodal_switch = 100;
    /* METIS, the other ordering, sets the host's signal handlers and reseeds its rand. */
    lu->common.nmethods = 1;
    lu->common.method[0].ordering = CHOLMOD_AMD;
    if (!pint_arena_own(arena, lu, release) || !lu->work || !lu->indices)
        return pint_no_memory(error);
    pint_arena scratch = {0};
    const char *factors = pint_text(&scratch, "the factors of %s", name);
    pint_status status = PINT_OK;
    if (pint_matrix_is_hermitian(a, 1))
        status = try_cholesky(&scratch, a, factors, lu, error);
    if (status == PINT_OK && !lu->cholesky)
        status = factorise(&scratch, a, factors, lu, error);
    return pint_leave(&scratch,
                      status == PINT_OK ? check_regular(&scratch, a, name, lu, error) : status);
}

pint_status pint_lu_open_shifted(pint_arena *arena, const pint_matrix *mass, double weight,
                                 const pint_matrix *a, int parts, pint_lu **lu, pint_error *error) {
    pint_arena scratch = {0};
    pint_matrix sum = *mass;
    pint_status status =
        sum.order ? PINT_OK : pint_matrix_identity(&scratch, a->order, &sum, error);
    if (status == PINT_OK)
        status = pint_matrix_sum(&scratch, 1, &sum, weight, a, &sum, error);
    const char *name = pint_text(&scratch, "the shifted matrix M - %s*L of %s",
                                 pint_rounded(-weight, 4).text, a->name);
    if (status == PINT_OK)
        status = pint_lu_open(arena, &sum, parts, weight == 0 ? mass->name : name, lu, error);
    return pint_leave(&scratch, status);
}
