/* The only place that knows about vector instructions. A file named *_lanes.c is compiled once
 * per back end, with PINT_BACKEND as its name and PINT_LANES modes to a vector. The back end with
 * one lane computes in long double, for modes that leave the range of double. */
#ifndef PINT_CORE_LANES_H
#define PINT_CORE_LANES_H

#include "core/backend.h"
#include "core/scalar.h"

#include <string.h>

#define LANES_PASTE(name, backend) name##_##backend
#define LANES_EXPAND(name, backend) LANES_PASTE(name, backend)
#define LANES_NAME(name) LANES_EXPAND(name, PINT_BACKEND)

/* Forced inlining is most of the time of a build, and one for debugging does without it. */
#if defined(__OPTIMIZE__) && !defined(__SANITIZE_ADDRESS__)
#define LANES_INLINE static inline __attribute__((always_inline))
#else
#define LANES_INLINE static inline __attribute__((unused))
#endif
// NOLINTNEXTLINE(bugprone-macro-parentheses): it declares a variable
#define FOR_LANES(i) for (int i = 0; (i) < PINT_LANES; (i)++)

#if defined(PINT_BLAS) /* one large block at a time, for core/matrices.h */

typedef double lane;
typedef double vreal;
typedef int vmask;
#define LANE_EPSILON DBL_EPSILON
#define LANE(v, i) (*((void)(i), &(v)))

LANES_INLINE vreal vsplat(lane x) { return x; }
LANES_INLINE vreal vselect(vmask mask, vreal yes, vreal no) { return mask ? yes : no; }
LANES_INLINE vreal vsqrt(vreal x) { return sqrt(x); }
LANES_INLINE bool vany(vmask mask) { return mask; }

#elif PINT_LANES == 1

typedef long double lane;
typedef long double vreal;
typedef int vmask;
#define LANE_EPSILON LDBL_EPSILON
#define LANE_MIN LDBL_MIN
#define LANE(v, i) (*((void)(i), &(v)))

LANES_INLINE vreal vsplat(lane x) { return x; }
LANES_INLINE vreal vselect(vmask mask, vreal yes, vreal no) { return mask ? yes : no; }
LANES_INLINE vreal vsqrt(vreal x) { return sqrtl(x); }
LANES_INLINE bool vany(vmask mask) { return mask; }
/* An overflowed sum times an exact zero is zero. The other back ends get NaN and defer to this. */
LANES_INLINE vreal vtimes(vreal a, vreal b) { return a == 0 || b == 0 ? 0 : a * b; }

#else

#ifdef __AVX2__
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#endif

typedef double lane;
typedef double vreal __attribute__((vector_size(8 * PINT_LANES)));
typedef __typeof__((vreal){0} < (vreal){0}) vmask;
#define LANE_EPSILON DBL_EPSILON
#define LANE_MIN DBL_MIN
#define LANE(v, i) ((v)[i])

LANES_INLINE vreal vsplat(lane x) { return x - (vreal){0}; }
LANES_INLINE vreal vtimes(vreal a, vreal b) { return a * b; }

LANES_INLINE vreal vselect(vmask mask, vreal yes, vreal no) {
    return (vreal)((mask & (vmask)yes) | (~mask & (vmask)no));
}

LANES_INLINE vreal vsqrt(vreal x) {
#if PINT_LANES == 8 && defined(__AVX512F__)
    return _mm512_sqrt_pd(x);
#elif PINT_LANES == 4 && defined(__AVX2__)
    return _mm256_sqrt_pd(x);
#elif PINT_LANES == 2 && defined(__SSE2__)
    return _mm_sqrt_pd(x);
#else
    FOR_LANES(i)
        x[i] = sqrt(x[i]);
    return x;
#endif
}

LANES_INLINE bool vany(vmask mask) {
#if PINT_LANES == 8 && defined(__AVX512F__)
    return _mm512_test_epi64_mask((__m512i)mask, (__m512i)mask) != 0;
#elif PINT_LANES == 4 && defined(__AVX2__)
    return _mm256_movemask_pd((vreal)mask) != 0;
#else
    int64_t any = 0;
    FOR_LANES(i)
        any |= mask[i];
    return any != 0;
#endif
}

LANES_INLINE vreal vload(const double *from) {
    vreal x;
    memcpy(&x, from, sizeof x);
    return x;
}

LANES_INLINE void vstore(double *to, vreal x) { memcpy(to, &x, sizeof x); }

#endif

/* vselect with a zero, which gcc would blend on a port of the multipliers. */
LANES_INLINE vreal vwhere(vmask mask, vreal x) {
#if PINT_LANES == 4 && defined(__AVX2__)
    return _mm256_and_pd((vreal)mask, x);
#else
    return vselect(mask, x, vsplat(0));
#endif
}

LANES_INLINE vreal vunless(vmask mask, vreal x) {
#if PINT_LANES == 4 && defined(__AVX2__)
    return _mm256_andnot_pd((vreal)mask, x);
#else
    return vselect(mask, vsplat(0), x);
#endif
}

LANES_INLINE vmask vnot(vmask mask) { return mask == 0; }

LANES_INLINE vmask vtrue(void) { return vsplat(0) < 1; }

/* NaN in either gives NaN. */
LANES_INLINE vreal vmax(vreal a, vreal b) { return vselect(a >= b, a, vselect(a < b, b, a + b)); }

/* One instruction; NaN in either gives b. */
LANES_INLINE vreal vlarger(vreal a, vreal b) {
#if PINT_LANES == 8 && defined(__AVX512F__)
    return _mm512_max_pd(a, b);
#elif PINT_LANES == 4 && defined(__AVX2__)
    return _mm256_max_pd(a, b);
#elif PINT_LANES == 2 && defined(__SSE2__)
    return _mm_max_pd(a, b);
#else
    return vselect(a > b, a, b);
#endif
}

/* sum + a·b. Where the sum is itself a product a compiler may fuse that one instead, and a
 * recurrence through a or b then waits for two operations. */
LANES_INLINE vreal vfused(vreal sum, vreal a, vreal b) {
#if PINT_LANES == 8 && defined(__AVX512F__)
    return _mm512_fmadd_pd(a, b, sum);
#elif PINT_LANES == 4 && defined(__FMA__)
    return _mm256_fmadd_pd(a, b, sum);
#else
    return sum + a * b;
#endif
}

LANES_INLINE lane vtotal(vreal x) {
#if PINT_LANES == 8 && defined(__AVX512F__)
    return _mm512_reduce_add_pd(x);
#else
    lane total = 0;
    FOR_LANES(i)
        total += LANE(x, i);
    return total;
#endif
}

LANES_INLINE vreal vmagnitude(vreal x) {
#if PINT_LANES == 1
    return x < 0 ? -x : x;
#else
    return (vreal)((vmask)x & INT64_MAX);
#endif
}

#ifdef PINT_REAL /* a twin for modes with no imaginary part, at a quarter of the work */

typedef struct vcomplex {
    vreal re;
} vcomplex;

LANES_INLINE vcomplex vmake(vreal re, vreal im) { return (void)im, (vcomplex){re}; }
LANES_INLINE vreal vimag(vcomplex a) { return (void)a, vsplat(0); }
LANES_INLINE vreal vinner(vcomplex a, vcomplex b) { return a.re * b.re; }
LANES_INLINE vreal vabs(vcomplex a) { return vmagnitude(a.re); }
LANES_INLINE vcomplex vmul(vcomplex a, vcomplex b) { return (vcomplex){a.re * b.re}; }
LANES_INLINE vcomplex vmac(vcomplex sum, vcomplex a, vcomplex b) {
    return (vcomplex){sum.re + a.re * b.re};
}
LANES_INLINE vcomplex vmac_conj(vcomplex sum, vcomplex a, vcomplex b) { return vmac(sum, a, b); }

#else

typedef struct vcomplex {
    vreal re, im;
} vcomplex;

LANES_INLINE vcomplex vmake(vreal re, vreal im) { return (vcomplex){re, im}; }
LANES_INLINE vreal vimag(vcomplex a) { return a.im; }
/* The real part of a·conj(b). */
LANES_INLINE vreal vinner(vcomplex a, vcomplex b) { return a.re * b.re + a.im * b.im; }
LANES_INLINE vreal vabs(vcomplex a) { return vsqrt(vinner(a, a)); }
LANES_INLINE vcomplex vmul(vcomplex a, vcomplex b) {
    return (vcomplex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* sum + a·b */
LANES_INLINE vcomplex vmac(vcomplex sum, vcomplex a, vcomplex b) {
    return (vcomplex){sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

/* sum + a·conj(b) */
LANES_INLINE vcomplex vmac_conj(vcomplex sum, vcomplex a, vcomplex b) {
    return (vcomplex){sum.re + a.re * b.re + a.im * b.im, sum.im + a.im * b.re - a.re * b.im};
}

#endif

LANES_INLINE vcomplex vfrom_real(vreal x) { return vmake(x, vsplat(0)); }
LANES_INLINE vcomplex vconstant(lane x) { return vfrom_real(vsplat(x)); }
LANES_INLINE vcomplex vconj(vcomplex a) { return vmake(a.re, -vimag(a)); }
LANES_INLINE vcomplex vadd(vcomplex a, vcomplex b) {
    return vmake(a.re + b.re, vimag(a) + vimag(b));
}
LANES_INLINE vcomplex vsub(vcomplex a, vcomplex b) {
    return vmake(a.re - b.re, vimag(a) - vimag(b));
}
LANES_INLINE vcomplex vscale(vcomplex a, vreal s) { return vmake(a.re * s, vimag(a) * s); }
LANES_INLINE vcomplex vsquare(vcomplex a) { return vmul(a, a); }
LANES_INLINE vreal vabs2(vcomplex a) { return vinner(a, a); }
LANES_INLINE vcomplex vdivide(vcomplex a, vcomplex b) {
    return vscale(vmul(a, vconj(b)), 1 / vabs2(b));
}

LANES_INLINE vcomplex vchoose(vmask mask, vcomplex yes, vcomplex no) {
    return vmake(vselect(mask, yes.re, no.re), vselect(mask, vimag(yes), vimag(no)));
}

LANES_INLINE vcomplex vpower(vcomplex base, int64_t exponent) {
    if (exponent == 0)
        return vconstant(1);
    vcomplex result = base;
    for (int bit = 62 - __builtin_clzll((uint64_t)exponent); bit >= 0; bit--) {
        result = vsquare(result);
        if ((exponent >> bit) & 1)
            result = vmul(result, base);
    }
    return result;
}

#endif
