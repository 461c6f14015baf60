/* The sweeps of deferred correction on u' = ξu from u = 1, a mode to each lane. */
#include "methods/idc/analysis.h"
#include "methods/idc/leap_lanes.h"

typedef struct sweeper {
    const pint_deferral *d;
    vcomplex z, inverse; /* of 1 − θz */
} sweeper;

/* From u[0]. `before` is the last sweep; the prediction has none. */
static void sweep(const sweeper *s, int64_t steps, const vcomplex *before, vcomplex *u) {
    const pint_deferral *d = s->d;
    const vreal old_share = vsplat(1 - d->theta);
    vcomplex now = u[0];
    for (int64_t n = 0; n < steps; n++) {
        vcomplex rate = vconstant(0);
        if (before) {
            const int64_t first = pint_first_node(d, n);
            for (int j = 0; j < d->nodes; j++)
                rate = vadd(rate, vscale(before[first + j], vsplat(d->weights[n - first][j])));
            rate = vsub(
                rate, vadd(vscale(before[n], old_share), vscale(before[n + 1], vsplat(d->theta))));
        }
        now = u[n + 1] = vmul(vmac(now, s->z, vadd(rate, vscale(now, old_share))), s->inverse);
    }
}

/* series[count][corrections + 1] gets all sweeps at the last points. The corrections start from
 * `start`. */
static void step_through(const sweeper *s, int64_t steps, double start, vcomplex *room, int count,
                         vcomplex *series) {
    vcomplex *const run[2] = {room, room + steps + 1};
    const ptrdiff_t terms = s->d->corrections + 1;
    for (int k = 0; k < terms; k++) {
        run[k % 2][0] = vconstant(k ? start : 1);
        sweep(s, steps, k ? run[(k + 1) % 2] : NULL, run[k % 2]);
        for (int i = 0; i < count; i++)
            series[i * terms + k] = run[k % 2][steps + 1 - count + i];
    }
}

/* What a step of RIDC takes from node j of the scan before, once its window slides. */
static vcomplex taken_from(const sweeper *s, int j) {
    const pint_deferral *d = s->d;
    const double weight = d->weights[d->window - 1][j] - (j == d->window - 1) * (1 - d->theta) -
                          (j == d->window) * d->theta;
    return vscale(vmul(s->z, s->inverse), vsplat(weight));
}

/* The last node is the new point itself, so every coefficient is over 1 − ε·(its share).
 * The recurrence starts at point 1. */
static void slide_by_steps(const sweeper *s, const recurrence *r) {
    const pint_deferral *d = s->d;
    const vcomplex step = vmul(vmac(vconstant(1), s->z, vconstant(1 - d->theta)), s->inverse);
    const vcomplex last = taken_from(s, d->window);
    step_through(s, d->window, 1, r->room, d->window, r->first);
    for (int j = 0; j < d->window; j++) {
        vcomplex *own = r->coefficients + j * r->terms;
        own[0] = j == d->window - 1 ? step : vconstant(0);
        for (int k = 1; k < r->terms; k++)
            own[k] = vmac(k == 1 ? taken_from(s, j) : vconstant(0), last, own[k - 1]);
    }
}

/* A window multiplies by the series that it makes of 1. */
static void slide_by_windows(const sweeper *s, const recurrence *r) {
    step_through(s, s->d->window, 0, r->room, 1, r->coefficients);
    for (int k = 0; k < r->terms; k++)
        r->first[k] = vconstant(1);
}

PINT_IDC_KERNEL(LANES_NAME(pint_idc_kernel)) {
    sweeper s = {d, .z = vmake(vload(modes->z_re + first), vload(modes->z_im + first))};
    vreal parts[2] = {0};
    FOR_LANES(i) {
        const double complex own = 1 / (1 - d->theta * pint_complex(s.z.re[i], vimag(s.z)[i]));
        parts[0][i] = creal(own);
        parts[1][i] = cimag(own);
    }
    s.inverse = vmake(parts[0], parts[1]);
    vcomplex end[PINT_MOST_CORRECTIONS + 1];
    if (pint_idc_leaps(d, steps)) {
        const ptrdiff_t order = pint_recurrence_order(d);
        const ptrdiff_t terms = d->corrections + 1;
        vcomplex *series = room;
        const recurrence r = {order, terms, series, series + order * terms,
                              series + 2 * order * terms};
        (d->pipeline == PINT_RIDC ? slide_by_steps : slide_by_windows)(&s, &r);
        leap(&r, d->pipeline == PINT_RIDC ? steps - 1 : steps / d->window, end);
    } else {
        step_through(&s, steps, 1, room, 1, end);
    }
    for (int k = 0; k <= d->corrections; k++)
        FOR_LANES(i)
            ends[k][i] = pint_complex(end[k].re[i], vimag(end[k])[i]);
}
