/* The builds of the *_lanes.c kernels, and the choice among them at run time. */
#ifndef PINT_CORE_BACKEND_H
#define PINT_CORE_BACKEND_H

#include "core/status.h"

#include <pintbound/run.h>

typedef enum pint_backend { PINT_BASELINE, PINT_AVX2, PINT_AVX512, PINT_BACKENDS } pint_backend;

enum { PINT_MAX_LANES = 8 };

/* DECLARE(name_backend) for each back end, and their addresses in the order of the enum. */
#ifdef __x86_64__
#define PINT_DECLARE_BACKENDS(DECLARE, name)                                                       \
    DECLARE(name##_baseline);                                                                      \
    DECLARE(name##_avx2);                                                                          \
    DECLARE(name##_avx512)
#define PINT_BACKEND_TABLE(name)                                                                   \
    { name##_baseline, name##_avx2, name##_avx512 }
#else
#define PINT_DECLARE_BACKENDS(DECLARE, name) DECLARE(name##_baseline)
#define PINT_BACKEND_TABLE(name)                                                                   \
    { name##_baseline, name##_baseline, name##_baseline }
#endif

static inline int pint_backend_lanes(pint_backend backend) { return 2 << backend; }

/* Idle lanes take memory, so a few modes get narrower vectors. These round alike. */
pint_backend pint_backend_for(pint_backend chosen, int modes);

pint_status pint_backend_choose(pint_vectors wanted, pint_backend *backend, pint_error *error);

#endif
