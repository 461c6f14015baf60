/* The factor on a long run: the largest spectral radius of the iteration's symbol on the unit
 * circle. */
#ifndef PINT_METHODS_PFASST_SYMBOL_H
#define PINT_METHODS_PFASST_SYMBOL_H

#include "methods/pfasst/radius.h"
#include "methods/pfasst/stages.h"

enum { ANGLES = 24, SECTIONS = 16, ROUGH_SQUARINGS = 18 };

/* A sample this far below the largest value so far has no peak beside it that is worth finding. */
static const double HOPELESS = 0.7;

/* Nearer to a pole the symbol is rounding, so the circle shrinks to stay so far from it. That
 * leaves out what takes more than its inverse in steps to show. */
static const double NEAREST_POLE = 1e-8;

/* Here a complex entry takes two rows and two columns, in real blocks too. */
static inline mat as_complex(const scheme *c, mat m) {
    if (c->is_complex || !m.at)
        return m;
    const mat both = zeros(c->stack, 2 * m.rows, 2 * m.columns);
    FOR_CELLS(m, i, j) CELL(both, 2 * i, 2 * j) = CELL(both, 2 * i + 1, 2 * j + 1) = CELL(m, i, j);
    return both;
}

/* to += ζ·from */
static inline void add_turned(mat to, vcomplex zeta, mat from) {
    for (int j = 0; from.at && j < to.columns; j++)
        for (int i = 0; i < to.rows; i += 2) {
            CELL(to, i, j) += zeta.re * CELL(from, i, j) - zeta.im * CELL(from, i + 1, j);
            CELL(to, i + 1, j) += zeta.im * CELL(from, i, j) + zeta.re * CELL(from, i + 1, j);
        }
}

typedef struct symbol {
    scheme c; /* with complex stages */
    pint_stack *scratch;
    vcomplex pole; /* the angles crowd round 1/pole */
    vreal radius;  /* of the circle */
} symbol;

static inline mat symbol_of_stage(const symbol *y, const stage *t, vcomplex zeta) {
    pint_stack *s = y->scratch;
    const int n = y->c.fine.from_old.columns;
    const mat m = copy(s, t->own);
    add_turned(every(m, m.columns - n, 1, n), zeta, t->from_old);
    if (!t->carry_step.at)
        return m;
    const mat carried = copy(s, t->carry_own);
    const mat system = identity(s, carried.rows);
    add_turned(every(carried, m.columns - n, 1, n), zeta, t->carry_old);
    add_turned(system, vscale(zeta, vsplat(-1)), t->carry_step);
    solve(s, system, carried);
    add_turned(m, zeta, product(s, t->from_carry, carried, PLAIN));
    return m;
}

/* Of a matrix with two rows and two columns for each. */
LANES_INLINE vcomplex entry_of(mat m, int i, int j) {
    return m.at ? (vcomplex){CELL(m, 2 * i, 2 * j), CELL(m, 2 * i + 1, 2 * j)} : vconstant(0);
}

static inline vcomplex *entries_of(pint_stack *s, mat m) {
    const int n = m.rows / 2;
    vcomplex *a = PINT_PUSH(s, vcomplex, 2 * n * n);
    for (int k = 0; k < n * n; k++)
        a[k] = entry_of(m, k % n, k / n);
    return a;
}

/* For one mode, in complex numbers: column ← the symbol of the stage times it. */
LANES_INLINE void apply_symbol(int n, const stage *t, vcomplex zeta, vcomplex echo,
                               vcomplex *column) {
    vcomplex x[PINT_MAX_STAGES];
    const vcomplex end = vmul(zeta, column[n - 1]);
    vcomplex carried = vmul(entry_of(t->carry_old, 0, 0), end);
    for (int k = 0; k < n; k++) {
        x[k] = column[k];
        carried = vmac(carried, entry_of(t->carry_own, 0, k), x[k]);
    }
    carried = vmul(echo, carried);
    for (int i = 0; i < n; i++) {
        column[i] =
            vmac(vmul(entry_of(t->from_old, i, 0), end), entry_of(t->from_carry, i, 0), carried);
        for (int k = 0; k < n; k++)
            column[i] = vmac(column[i], entry_of(t->own, i, k), x[k]);
    }
}

LANES_INLINE void symbol_of_mode(int n, const scheme *c, vcomplex zeta, vcomplex *m) {
    const vcomplex below = vsub(vconstant(1), vmul(zeta, entry_of(c->passing.carry_step, 0, 0)));
    const vcomplex echo = vdivide(zeta, below);
    for (int k = 0; k < n * n; k++)
        m[k] = vconstant(k % n == k / n);
    for (int s = 0; stage_at(c, s); s++)
        for (int j = 0; j < n; j++)
            apply_symbol(n, stage_at(c, s), zeta, echo, m + (ptrdiff_t)j * n);
}

/* As radius_of takes it. */
static inline vcomplex *symbol_at(const symbol *y, int n, vcomplex zeta) {
    if (y->c.fine.from_old.columns == 2 && y->c.passing.carry_step.rows <= 2) {
        vcomplex *a = PINT_PUSH(y->scratch, vcomplex, 2 * n * n);
        if (MATRIX_SPECIALISES && n == 3)
            symbol_of_mode(3, &y->c, zeta, a);
        else
            symbol_of_mode(n, &y->c, zeta, a);
        return a;
    }
    mat m = symbol_of_stage(y, stage_at(&y->c, 0), zeta);
    for (int k = 1; stage_at(&y->c, k); k++)
        m = product(y->scratch, symbol_of_stage(y, stage_at(&y->c, k), zeta), m, PLAIN);
    return entries_of(y->scratch, m);
}

static inline vreal radius_at(const symbol *y, vcomplex zeta, int squarings, vreal enough) {
    const int n = y->c.fine.own.rows / 2;
    const vreal radius = radius_of(y->scratch, n, symbol_at(y, n, zeta), squarings, enough);
    pint_stack_clear(y->scratch);
    return radius;
}

static inline vcomplex point_at(const symbol *y, vreal angle) {
    vcomplex e = vconstant(0);
    FOR_LANES(k) {
        const bool same = k && LANE(angle, k) == LANE(angle, 0);
        LANE(e.re, k) = same ? LANE(e.re, 0) : cos(LANE(angle, k));
        LANE(e.im, k) = same ? LANE(e.im, 0) : sin(LANE(angle, k));
    }
    const vcomplex below = vmac(vconstant(1), y->pole, e);
    return vscale(vdivide(vadd(vconj(y->pole), e), below), y->radius);
}

/* The best of the samples, and then golden sections round it where `refined` allows. */
static inline vreal peak_on_circle(const symbol *y, bool symmetric, vmask refined,
                                   vreal incumbent) {
    const double spacing = 2 * PINT_PI / ANGLES;
    const double golden = (sqrt(5) - 1) / 2;
    vreal best = vsplat(0);
    vreal centre = vsplat(0);
    for (int k = 0; k < ANGLES >> symmetric; k++) {
        const vreal radius = radius_at(y, point_at(y, vsplat((k + 0.5) * spacing)), ROUGH_SQUARINGS,
                                       vmax(best, HOPELESS * incumbent));
        centre = vselect(radius > best, vsplat((k + 0.5) * spacing), centre);
        best = vmax(best, radius);
    }
    if (!vany(best >= HOPELESS * incumbent))
        return best;
    /* The bracket runs from `near` through `inner` to `far`, in either direction. */
    vreal near = centre - spacing;
    vreal far = centre + spacing;
    vreal inner = near + (1 - golden) * 2 * spacing;
    vreal value = radius_at(y, point_at(y, inner), SQUARINGS, vsplat(0));
    for (int k = 0; k <= SECTIONS; k++) {
        const vreal probe = near + golden * (far - near);
        const vreal radius = radius_at(y, point_at(y, probe), SQUARINGS, vsplat(0));
        const vmask better = radius > value;
        far = vselect(better, far, near);
        near = vselect(better, inner, probe);
        inner = vselect(better, probe, inner);
        value = vmax(value, radius);
    }
    best = radius_at(y, point_at(y, centre), SQUARINGS, vsplat(0));
    return vselect(refined, vmax(best, value), best);
}

/* The eigenvalue of a complex number or an oscillator; for more, a real one stands in. */
static inline vcomplex pole_of(const scheme *c, vreal radius) {
    const mat g = c->passing.carry_step;
    if (g.rows == 1 + c->is_complex)
        return (vcomplex){g.at[0], c->is_complex ? g.at[1] : vsplat(0)};
    const vreal mean = g.rows == 2 ? trace(g) / 2 : radius;
    return (vcomplex){mean, vsqrt(vmax(vsplat(0), radius * radius - mean * mean))};
}

static inline vreal size_of(mat m) { return m.at ? vsqrt(squares(m)) : vsplat(0); }

/* A stiff mode passes little to the next step, so on the whole circle its symbol is within a small
 * distance of a constant, and so are its powers. Returns whether one of those is below the
 * incumbent.
 */
static inline bool is_nearly_constant_below(const scheme *c, pint_stack *s, double incumbent) {
    mat m = identity(s, c->system.rows);
    vreal distance = vsplat(0);
    for (int k = 0; stage_at(c, k); k++) {
        const stage *t = stage_at(c, k);
        const vreal damping = vmax(1 - size_of(t->carry_step), vsplat(0));
        const vreal passed =
            size_of(t->from_old) +
            size_of(t->from_carry) * (size_of(t->carry_own) + size_of(t->carry_old)) / damping;
        distance = (size_of(t->own) + passed) * distance + passed * (k ? size_of(m) : vsplat(1));
        m = product(s, t->own, m, PLAIN);
    }
    vmask below = vnot(vtrue());
    for (int k = 0; k < 6 && incumbent > 1e-100 && !vany(vnot((distance < incumbent) & c->regular));
         k++) {
        const vreal size = size_of(m);
        below |= size + distance < (1 - 1e-9) * incumbent;
        if (!vany(vnot(below)))
            return true;
        distance *= 2 * size + distance;
        m = product(s, m, m, PLAIN);
        incumbent *= incumbent;
    }
    return false;
}

static inline vreal long_time_factor(const scheme *c, pint_stack *scratch, double incumbent) {
    if (is_nearly_constant_below(c, scratch, incumbent))
        return vsplat(PINT_NO_FIGURE);
    symbol y = {*c, scratch, vconstant(0), vsplat(1)};
    y.c.others = c->other_count ? PINT_PUSH(c->stack, stage, c->other_count) : NULL;
    for (int i = -2; i < c->other_count; i++) {
        stage *t = i == -2 ? &y.c.fine : &y.c.passing;
        if (i >= 0) {
            t = &y.c.others[i];
            *t = c->others[i];
        }
        mat *const parts[] = {&t->own,       &t->from_old,  &t->from_carry,
                              &t->carry_own, &t->carry_old, &t->carry_step};
        for (size_t k = 0; k < PINT_COUNT(parts); k++)
            *parts[k] = as_complex(c, *parts[k]);
    }
    const pint_sdc_setting *setting = &c->job->setting;
    /* One step has no neighbour; the survey's method keeps its long-time rate. */
    if (c->job->steps == 1 && !setting->exact)
        return vselect(c->regular, radius_at(&y, vconstant(0), SQUARINGS, vsplat(0)),
                       vsplat(INFINITY));
    if (!c->passing.carry_step.at)
        return vselect(c->regular, peak_on_circle(&y, !c->is_complex, vtrue(), vsplat(incumbent)),
                       vsplat(INFINITY));
    const mat g = y.c.passing.carry_step;
    const vreal growth =
        g.rows == 2 ? vsqrt(squares(g) / 2)
                    : radius_of(scratch, g.rows / 2, entries_of(scratch, g), SQUARINGS, vsplat(0)) *
                          (1 - 1e-9);
    const vreal size = squares(c->z[setting->levels - 1]) / (1 + c->is_complex);
    /* With no coarse operator the pole is on the circle, and cancels only in exact arithmetic. */
    const vmask damped = (growth < 1 + 1e-12) & (size > 0);
    const vmask near = damped & (growth > 1 - NEAREST_POLE);
    y.radius = vselect(near, (1 - NEAREST_POLE) / growth, y.radius);
    vreal factor = peak_on_circle(&y, !c->is_complex, damped, vsplat(incumbent));
    y.pole = vchoose(damped, vscale(pole_of(c, growth), y.radius), y.pole);
    /* A pole this far from the circle raises no peak that the even samples could miss. */
    if (vany(vnot((growth < 0.02) | ((growth < 0.5) & (factor < HOPELESS * incumbent)))))
        factor = vmax(factor, peak_on_circle(&y, !vany(y.pole.im != 0) && !c->is_complex, damped,
                                             vmax(factor, vsplat(incumbent))));
    /* On a longer run an undamped mode keeps the coarse step's whole error. */
    if ((double)c->job->steps * NEAREST_POLE > 1)
        factor = vselect(near & (1e6 * (1 - growth) * (1 - growth) < size), vmax(factor, vsplat(1)),
                         factor);
    const vmask endless =
        (growth > 1 + 1e-12) | ((growth > 1 - 1e-14) & (size > 0.01)) | vnot(c->regular);
    return vselect(squares(c->z[0]) == 0, vsplat(0), vselect(endless, vsplat(INFINITY), factor));
}

#endif
