/* Numbers that look random and depend only on their index, so that no order of work changes them.
 */
#ifndef PINT_CORE_RANDOM_H
#define PINT_CORE_RANDOM_H

#include <stdint.h>

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014): GSL has no counter-based generator. It
 * is one to one, and serves as a hash too. */
static inline uint64_t pint_scramble(uint64_t x) {
    x = (x ^ (x >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94D049BB133111EB);
    return x ^ (x >> 31);
}

static inline uint64_t pint_random_bits(uint64_t seed, int64_t index) {
    return pint_scramble(seed + (uint64_t)index * UINT64_C(0x9E3779B97F4A7C15));
}

/* Uniform in [−1, 1). */
static inline double pint_random(uint64_t seed, int64_t index) {
    return (double)(int64_t)pint_random_bits(seed, index + 1) * 0x1p-63;
}

#endif
