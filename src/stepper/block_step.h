/* One step on a block, as its increment Φ − I. For code that includes core/matrices.h. */
#ifndef PINT_STEPPER_BLOCK_STEP_H
#define PINT_STEPPER_BLOCK_STEP_H

#include "core/matrices.h"
#include "stepper/ladder.h"

typedef struct stepping {
    pint_stack *stack;
    mat sum, explicit_part; /* L, and the share of it that an IMEX method steps explicitly */
    vmask regular;          /* no solve was singular */
} stepping;

/* b ← (I − weight·a)⁻¹b */
static inline void resolve(stepping *s, lane weight, mat a, mat b) {
    s->regular &= solve(s->stack, shifted(s->stack, -weight, a), b);
}

static inline bool ends_with_last_stage(const pint_tableau *t) {
    for (int j = 0; j < t->stages; j++)
        if (t->a[t->stages][j] != t->a[t->stages - 1][j])
            return false;
    return true;
}

/* Z = h·L, for all stages or for each. */
typedef struct stage_matrices {
    const mat *z;
    bool differ;
} stage_matrices;

/* Stage i is I + D, with D = Σ a_ij·F_j + â_ij·G_j, F_j = Z(I + D_j) and G_j = X(I + D_j). An
 * implicit F_i comes from its own equation, since a product with a stiff Z would lose digits. */
static inline mat by_stages(stepping *s, const pint_tableau *t, const pint_tableau *other,
                            stage_matrices all, mat x) {
    mat rates[2][PINT_MAX_STAGES];
    const int last =
        t->stages - (ends_with_last_stage(t) && (!other || ends_with_last_stage(other)));
    for (int i = 0;; i++) {
        const mat z = all.z[all.differ && i < t->stages ? i : 0];
        const mat known = zeros(s->stack, z.rows, z.rows);
        for (int j = 0; j < i; j++) {
            add(known, (lane)t->a[i][j], rates[0][j]);
            if (other)
                add(known, (lane)other->a[i][j], rates[1][j]);
        }
        const lane own = i < t->stages ? (lane)t->a[i][i] : 0;
        const mat stage = own != 0 ? copy(s->stack, known) : known;
        if (own != 0) {
            add(stage, own, z);
            resolve(s, own, z, stage);
        }
        if (i == last)
            return stage;
        rates[0][i] = own != 0 ? scaled(s->stack, 1 / own, stage) : copy(s->stack, z);
        if (own != 0)
            add(rates[0][i], -1 / own, known);
        else
            multiply_add(rates[0][i], 1, z, stage, PLAIN);
        if (other) {
            rates[1][i] = copy(s->stack, x);
            multiply_add(rates[1][i], 1, x, stage, PLAIN);
        }
    }
}

/* (I − A⊗Z)F = 1⊗Z */
static inline mat coupled(stepping *s, const pint_tableau *t, stage_matrices all) {
    const int n = all.z->rows;
    const mat system = identity(s->stack, n * t->stages);
    const mat rates = unset(s->stack, n * t->stages, n);
    for (int i = 0; i < t->stages; i++) {
        const mat z = all.z[all.differ ? i : 0];
        set(rows_of(rates, i * n, n), 1, z);
        for (int j = 0; j < t->stages; j++)
            add(part(system, i * n, j * n, n, n), -(lane)t->a[i][j], z);
    }
    s->regular &= solve(s->stack, system, rates);
    const mat increment = zeros(s->stack, n, n);
    for (int i = 0; i < t->stages; i++)
        add(increment, (lane)pint_weights(t)[i], rows_of(rates, i * n, n));
    return increment;
}

static inline mat runge_kutta(stepping *s, const pint_tableau *t, stage_matrices all) {
    return pint_is_lower_triangular(t) ? by_stages(s, t, NULL, all, *all.z) : coupled(s, t, all);
}

/* Taylor's series on a step short enough for it, and then squares. */
static inline mat exponential(stepping *s, mat z) {
    enum { TERMS = 12 };
    const vreal size = vsqrt(squares(z));
    int halvings = 0;
    while (halvings < 1000 && vany(size > ldexp(0.125, halvings)))
        halvings++;
    const mat small = scaled(s->stack, ldexp(1, -halvings), z);
    mat increment = scaled(s->stack, 1.0 / TERMS, small);
    for (int k = TERMS - 1; k > 0; k--) {
        const mat next = scaled(s->stack, 1.0 / k, small);
        multiply_add(next, 1.0 / k, small, increment, PLAIN);
        increment = next;
    }
    for (; halvings > 0; halvings--)
        increment = compound(s->stack, increment, increment);
    return increment;
}

/* Z = h·[0 Ω; −Ω −C] on (Ωu, v). Its lower rows give h times the acceleration. `rate` is h times
 * the derivative at the start: Z itself, or that of a force. */
static inline mat newmark(stepping *s, const pint_method *m, mat z, mat rate) {
    const int n = z.rows / 2;
    const mat omega = part(z, 0, n, n, n);
    const mat acceleration = rows_of(z, n, n);
    const mat increment = copy(s->stack, rate);
    multiply_add(rows_of(increment, 0, n), 0.5 - m->beta, omega, rows_of(rate, n, n), PLAIN);
    set(rows_of(increment, n, n), 1 - m->gamma, rows_of(rate, n, n));
    const mat reach = zeros(s->stack, 2 * n, n); /* of the new acceleration */
    set(rows_of(reach, 0, n), m->beta, omega);
    add_identity(rows_of(reach, n, n), m->gamma);
    const mat next = copy(s->stack, rows_of(rate, n, n));
    multiply_add(next, 1, acceleration, increment, PLAIN);
    resolve(s, 1, product(s->stack, acceleration, reach, PLAIN), next);
    multiply_add(increment, 1, reach, next, PLAIN);
    return increment;
}

static inline mat one_step(stepping *s, const pint_method *m, double h) {
    const mat z = scaled(s->stack, h, s->sum);
    if (m->form == PINT_NEWMARK)
        return newmark(s, m, z, z);
    if (m->form == PINT_IMEX) {
        const mat x = scaled(s->stack, h, s->explicit_part);
        add(z, -1, x);
        return by_stages(s, &m->tableau, &m->explicit_half, (stage_matrices){&z, false}, x);
    }
    if (m->tableau.stages == 0)
        return exponential(s, z);
    return runge_kutta(s, &m->tableau, (stage_matrices){&z, false});
}

/* The value a step h after `last`, which is a step `before` after `earlier`. With ω = h/before,
 * BDF2 is (1 + 2ω)/(1 + ω)·u − (1 + ω)·last + ω²/(1 + ω)·earlier = hLu. */
static inline mat next_value(stepping *s, const pint_method *m, double h, double before,
                             mat earlier, mat last) {
    if (m->form != PINT_BDF2)
        return product(s->stack, shifted(s->stack, 1, one_step(s, m, h)), last, PLAIN);
    const double omega = h / before;
    const double lead = (1 + 2 * omega) / (1 + omega);
    const mat value = scaled(s->stack, (1 + omega) / lead, last);
    add(value, -omega * omega / (1 + omega) / lead, earlier);
    resolve(s, h / lead, s->sum, value);
    return value;
}

/* The pair moves by J = 2·scale·dt, in a step of J − dt and one of dt. */
static inline mat pair_step(stepping *s, const pint_rung *rung, double dt) {
    const int n = s->sum.rows;
    const double far = (2 * rung->scale - 1) * dt;
    const mat pair = identity(s->stack, 2 * n);
    const mat first =
        next_value(s, rung->method, far, dt, rows_of(pair, 0, n), rows_of(pair, n, n));
    const mat second = next_value(s, rung->method, dt, far, rows_of(pair, n, n), first);
    set(rows_of(pair, 0, n), 1, first);
    set(rows_of(pair, n, n), 1, second);
    add_identity(pair, -1);
    return pair;
}

static inline mat increment_of(stepping *s, const pint_ladder *ladder, int level, double dt) {
    const pint_rung *rung = &ladder->rungs[level];
    return ladder->paired ? pair_step(s, rung, dt) : one_step(s, rung->method, rung->scale * dt);
}

#endif
