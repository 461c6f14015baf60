#include "core/backend.h"

/* Emulated, the widest back end runs anywhere, but is too slow to be chosen unasked. */
#ifdef PINT_EMULATE_AVX512
enum { EMULATED = true };
#else
enum { EMULATED = false };
#endif

static pint_backend widest(void) {
#if defined(__x86_64__)
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        return PINT_BASELINE;
    return !EMULATED && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
               ? PINT_AVX512
               : PINT_AVX2;
#else
    return PINT_BASELINE;
#endif
}

pint_backend pint_backend_for(pint_backend chosen, int modes) {
    return chosen == PINT_AVX512 && widest() >= PINT_AVX2 && modes <= pint_backend_lanes(PINT_AVX2)
               ? PINT_AVX2
               : chosen;
}

pint_status pint_backend_choose(pint_vectors wanted, pint_backend *backend, pint_error *error) {
    if ((unsigned)wanted > PINT_VECTORS_AVX512)
        return pint_bad_usage(error, "--vectors: %d is not a pint_vectors value", (int)wanted);
    *backend =
        wanted == PINT_VECTORS_AUTO ? widest() : (pint_backend)(wanted - PINT_VECTORS_BASELINE);
    if (*backend > widest() && !(EMULATED && *backend == PINT_AVX512))
        return pint_bad_usage(error, "--vectors: this processor has no %s; use auto",
                              *backend == PINT_AVX2 ? "AVX2" : "AVX-512");
    return PINT_OK;
}
