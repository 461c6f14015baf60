/* LAPACKE and CBLAS with C99 complex numbers, and their statuses as ours. */
#ifndef PINT_CORE_LAPACK_H
#define PINT_CORE_LAPACK_H

#include "core/scalar.h"
#include "core/status.h"

#ifdef PINT_WITH_MKL
#define MKL_Complex8 float complex
#define MKL_Complex16 double complex
#include <mkl_cblas.h>
#include <mkl_lapacke.h>
#else
#include <cblas.h>
#include <lapacke.h>
#endif

static inline pint_status pint_lapack_status(lapack_int info, const char *routine,
                                             pint_error *error) {
    if (info == 0)
        return PINT_OK;
    if (info == LAPACK_WORK_MEMORY_ERROR || info == LAPACK_TRANSPOSE_MEMORY_ERROR)
        return pint_no_memory(error);
    return pint_fail(error, PINT_FAILED, "LAPACK's %s failed with status %d", routine, (int)info);
}

#define PINT_LAPACK(error, routine, ...)                                                           \
    pint_lapack_status(LAPACKE_##routine(LAPACK_COL_MAJOR, __VA_ARGS__), #routine, error)

#endif
