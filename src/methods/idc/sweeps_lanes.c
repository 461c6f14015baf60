/* The sweeps of deferred correction on u' = ξu from u = 1, a mode to each lane. */
#include "methods/idc/analysis.h"

#include "core/lanes.h"

/* `before` is the last sweep, which adds nothing from step `silent` on; the prediction has none.
 * Returns that step of this one: a stiff mode soon underflows, and is then zero to the end. */
LANES_INLINE int64_t sweep(const pint_deferral *d, vcomplex z, vcomplex inverse, int64_t steps,
                           const vcomplex *before, int64_t silent, vcomplex *u) {
    const vreal old_share = vsplat(1 - d->theta);
    vcomplex now = u[0] = vconstant(1);
    int64_t n = 0;
    for (; n < steps && (n < silent || vany((now.re != 0) | (vimag(now) != 0))); n++) {
        vcomplex rate = vconstant(0);
        if (n < silent) {
            const int64_t first = pint_first_node(d, n);
            for (int j = 0; j < d->nodes; j++)
                rate = vadd(rate, vscale(before[first + j], vsplat(d->weights[n - first][j])));
            rate = vsub(
                rate, vadd(vscale(before[n], old_share), vscale(before[n + 1], vsplat(d->theta))));
        }
        now = u[n + 1] = vmul(vmac(now, z, vadd(rate, vscale(now, old_share))), inverse);
    }
    for (int64_t j = n + 1; j <= pint_min(steps, n + 2 * (int64_t)d->nodes); j++)
        u[j] = now;
    u[steps] = now;
    return n + d->nodes;
}

PINT_IDC_KERNEL(LANES_NAME(pint_idc_kernel)) {
    vcomplex *const run[2] = {room, (vcomplex *)room + steps + 1};
    const vcomplex z = vmake(vload(modes->z_re + first), vload(modes->z_im + first));
    vreal parts[2] = {0};
    FOR_LANES(i) {
        const double complex own = 1 / (1 - d->theta * pint_complex(z.re[i], vimag(z)[i]));
        parts[0][i] = creal(own);
        parts[1][i] = cimag(own);
    }
    const vcomplex inverse = vmake(parts[0], parts[1]);
    int64_t silent = 0;
    for (int k = 0; k <= d->corrections; k++) {
        silent = sweep(d, z, inverse, steps, run[(k + 1) % 2], silent, run[k % 2]);
        FOR_LANES(i)
            ends[k][i] = pint_complex(run[k % 2][steps].re[i], vimag(run[k % 2][steps])[i]);
    }
}
