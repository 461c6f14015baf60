/* Included first, makes a kernel on core/matrices.h take one large block at a time. */
#ifndef PINT_CORE_AS_BLAS_H
#define PINT_CORE_AS_BLAS_H

#undef PINT_LANES
#undef PINT_BACKEND
#define PINT_LANES 1
#define PINT_BACKEND blas
#define PINT_BLAS

#endif
