/* The steppers' eigenvalues for a vector of ordinary modes; ladder.c does the rest. */
#include "core/lanes.h"
#include "stepper/ladder.h"

LANES_INLINE vcomplex polynomial(const double *coefficients, int degree, vcomplex z) {
    vcomplex sum = vconstant(coefficients[degree]);
    for (int k = degree - 1; k >= 0; k--) {
        const vreal re = coefficients[k] + sum.re * z.re - sum.im * z.im;
        sum = (vcomplex){re, sum.re * z.im + sum.im * z.re};
    }
    return sum;
}

LANES_INLINE vreal gap_polynomial(const pint_rung *rung, int degree, vcomplex z) {
    const vreal y2 = z.im * z.im;
    vreal sum = vsplat(rung->gap[degree][0]);
    for (int j = degree - 1; j >= 0; j--) {
        vreal inner = vsplat(0);
        for (int i = 2 * (degree - j); i >= 0; i--)
            inner = inner * z.re + rung->gap[j][i];
        sum = sum * y2 + inner;
    }
    return sum;
}

/* Fills in all but the defect. Returns the lanes that are accurate. */
LANES_INLINE vmask evaluate_level(const pint_rung *rung, vcomplex z, pint_level_batch *out,
                                  int at) {
    const pint_stability *s = &rung->method->stability;
    const vcomplex q = polynomial(rung->denominator, s->denominator_degree, z);
    const vcomplex p = polynomial(rung->numerator, s->numerator_degree, z);
    const vreal q2 = vabs2(q);
    const vreal inverse = 1 / q2;
    const vcomplex lambda = vscale(vmul(p, vconj(q)), inverse);
    const vreal modulus = vsqrt(vabs2(p) * inverse);
    vreal gap = 1 - modulus;
    const vmask cancels = (gap * gap < 1e-6) & (vabs2(z) < s->gap_radius * s->gap_radius);
    if (vany(cancels))
        gap = vselect(cancels, gap_polynomial(rung, s->degree, z) * inverse / (1 + modulus), gap);
    const vcomplex power = vpower(lambda, rung->factor);
    vstore(out->lambda_re + at, lambda.re);
    vstore(out->lambda_im + at, lambda.im);
    vstore(out->power_re + at, power.re);
    vstore(out->power_im + at, power.im);
    vstore(out->modulus + at, modulus);
    vstore(out->gap + at, gap);
    const vmask ordinary = (q2 > 1e-6) & (q2 < 1e200) & (vabs2(power) < 1e200);
    return rung->factor <= PINT_PLAIN_POWER
               ? ordinary
               : ordinary & ((double)rung->factor * gap > (double)PINT_FADING);
}

LANES_INLINE void evaluate_defect(const pint_rung *rung, vcomplex next_z, pint_level_batch *level,
                                  int at) {
    const vcomplex next = {vload(level[1].lambda_re + at), vload(level[1].lambda_im + at)};
    vcomplex defect =
        vsub((vcomplex){vload(level->power_re + at), vload(level->power_im + at)}, next);
    const vmask cancels = vabs2(next_z) < rung->series_radius * rung->series_radius;
    if (rung->series_terms == 0) {
        defect = vconstant(0);
    } else if (vany(cancels)) {
        const vcomplex sum = polynomial(rung->series, rung->series_terms - 1, next_z);
        defect =
            vchoose(cancels, vmul(vmul(next, vpower(next_z, rung->series_power)), sum), defect);
    }
    vstore(level->defect_re + at, defect.re);
    vstore(level->defect_im + at, defect.im);
}

LANES_INLINE vmask regrows(const pint_modes *modes, int at) {
    vmask grows = vload(modes->level[0].gap + at) < 0;
    for (int l = 1; l < modes->ladder->levels; l++)
        grows |= vload(modes->level[l].gap + at) < 0;
    const vcomplex power = {vload(modes->level[0].power_re + at),
                            vload(modes->level[0].power_im + at)};
    return grows & (vabs2(power) < PINT_FADED_POWER * PINT_FADED_POWER);
}

PINT_LADDER_KERNEL(LANES_NAME(pint_ladder_kernel)) {
    const pint_ladder *ladder = modes->ladder;
    const int padded = (int)pint_ceil_div(modes->count, PINT_MAX_LANES) * PINT_MAX_LANES;
    vmask accurate[PINT_BATCH / PINT_LANES];
    for (int at = 0; at < padded; at += PINT_LANES) {
        const vreal size = vabs2((vcomplex){vload(modes->z_re + at), vload(modes->z_im + at)});
        accurate[at / PINT_LANES] = (size > 1e-20) & (size < 1e12);
    }
    /* Levels outside, so that the processor overlaps the divisions of successive vectors. */
    for (int l = 0; l < ladder->levels; l++) {
        const pint_rung *rung = &ladder->rungs[l];
        for (int at = 0; at < padded; at += PINT_LANES) {
            const vcomplex z = {vload(modes->z_re + at) * rung->scale,
                                vload(modes->z_im + at) * rung->scale};
            accurate[at / PINT_LANES] &= evaluate_level(rung, z, &modes->level[l], at);
            if (l)
                evaluate_defect(rung - 1, z, &modes->level[l - 1], at);
        }
    }
    for (int at = 0; at < padded; at += PINT_LANES) {
        const vmask ordinary = accurate[at / PINT_LANES] & vnot(regrows(modes, at));
        FOR_LANES(i)
            modes->beyond_double[at + i] = !ordinary[i];
    }
}
