/* Whether ‖E‖₂ < γ, in O(log steps). Level by level, `between` is the segment between two
 * neighbouring points of the level, with the output at the first; `unit` is that and the step at
 * the second; and `tail` is H of what follows the level's last point. */
#include "methods/mgrit/norm/segment_lanes.h"
#include "methods/mgrit/propagator/mode_lanes.h"

enum { ENDLESS_DOUBLINGS = 360 };

typedef struct tester {
    const pint_norm *norm;
    star_context star_context;
    segment between, unit, spare;
    vcomplex *tail, *nodes;
    vcomplex *response; /* the state after a unit input */
    vcomplex *less_one; /* A_kk − 1 of `unit`, for the ports of the coarsest solves */
    vlevel levels[PINT_MAX_LEVELS];
    vcomplex coefficients[PINT_MAX_LEVELS * PINT_COEFFICIENT_KINDS];
} tester;

static void swap(segment *a, segment *b) {
    const segment former = *a;
    *a = *b;
    *b = former;
}

/* The ports after the step, from the states from[r·from_stride] or zeros. */
static void apply_step(tester *t, const pint_step *step, const vcomplex *from,
                       ptrdiff_t from_stride, vcomplex *to, ptrdiff_t to_stride) {
    t->nodes[PINT_INPUT_NODE] = vconstant(!from);
    for (int r = 0; r < step->states; r++)
        t->nodes[PINT_FIRST_STATE + r] = from ? from[r * from_stride] : vconstant(0);
    run_step(&t->norm->realisation, step, t->coefficients, t->nodes);
    for (int p = 0; p < step->ports; p++)
        to[p * to_stride] = t->nodes[step->result[step->state_of[p]]];
}

static void build_unit(tester *t, const pint_step *step) {
    const star_context *j = &t->star_context;
    t->unit.rows = step->ports;
    apply_step(t, step, NULL, 0, t->response, 1);
    for (int r = 0; r < step->states; r++)
        apply_step(t, step, t->between.g + r, j->wide, j->product + r, j->wide);
    for (int p = 0; p < step->ports; p++) {
        for (int r = 0; r < step->states; r++)
            j->row[r] = vconj(WIDE(j->product, p, r));
        apply_step(t, step, j->row, 1, t->unit.g + p, j->wide);
        apply_step(t, step, t->between.a + p, j->stride, t->unit.a + p, j->stride);
        for (int i = 0; i < step->ports; i++) {
            WIDE(t->unit.g, i, p) =
                vmac_conj(WIDE(t->unit.g, i, p), t->response[i], t->response[p]);
            AT(t->unit.h, i, p) = AT(t->between.h, i, p);
        }
    }
}

static void merge_ports(const star_context *j, const pint_step *fine, const pint_step *coarse,
                        const vcomplex *from, vcomplex *to) {
    for (int i = 0; i < coarse->ports; i++)
        for (int k = 0; k < coarse->ports; k++)
            AT(to, i, k) = vconstant(0);
    for (int i = 0; i < fine->ports; i++)
        for (int k = 0; k < fine->ports; k++) {
            const int row = coarse->port_of[fine->state_of[i]];
            const int column = coarse->port_of[fine->state_of[k]];
            if (row >= 0 && column >= 0)
                AT(to, row, column) = vadd(AT(to, row, column), AT(from, i, k));
        }
}

/* Restates `between` and `tail` for the next level, whose own states they leave alone. */
static void extend(tester *t, const pint_step *fine, const pint_step *coarse) {
    star_context *j = &t->star_context;
    const segment *from = &t->between;
    segment *to = &t->spare;
    to->rows = coarse->states;
    for (int r = 0; r < coarse->states; r++) {
        const bool old = r < fine->states;
        for (int p = 0; p < coarse->ports; p++)
            AT(to->a, r, p) = vconstant(!old && coarse->port_of[r] == p);
        for (int p = 0; old && p < fine->ports; p++) {
            const int port = coarse->port_of[fine->state_of[p]];
            if (port >= 0)
                AT(to->a, r, port) = vadd(AT(to->a, r, port), AT(from->a, r, p));
        }
        for (int k = 0; k < coarse->states; k++)
            WIDE(to->g, r, k) = old && k < fine->states ? WIDE(from->g, r, k) : vconstant(0);
    }
    merge_ports(j, fine, coarse, from->h, to->h);
    merge_ports(j, fine, coarse, t->tail, from->h);
    vcomplex *merged = t->between.h;
    t->between.h = t->tail;
    t->tail = merged;
    swap(&t->between, &t->spare);
    assert(coarse->ports <= j->stride && coarse->states <= j->wide);
    j->ports = coarse->ports;
}

static void prepend_unit_to_tail(tester *t) {
    absorb(&t->star_context, &t->unit, t->tail);
    vcomplex *longer = t->star_context.absorbed.h;
    t->star_context.absorbed.h = t->tail;
    t->tail = longer;
}

static void fill_interval(tester *t, int64_t f_points, int64_t leftover) {
    for (; f_points > 0 && vany(t->star_context.passed); f_points /= 2, leftover /= 2) {
        if (leftover % 2)
            prepend_unit_to_tail(t);
        if (f_points % 2) {
            star_product(&t->star_context, &t->unit, &t->between, &t->spare);
            swap(&t->between, &t->spare);
        }
        if (f_points > 1) {
            star_product(&t->star_context, &t->unit, &t->unit, &t->spare);
            swap(&t->unit, &t->spare);
        }
    }
}

/* With small steps λ is so near the unit circle that A_kk would round its damping away. Turning
 * A by the phase of λ changes no norm, and lets A_kk − 1 be carried apart, from the gap. */
static void turn_to_phase(tester *t, const pint_step *step) {
    const star_context *j = &t->star_context;
    const vlevel *top = &t->levels[t->norm->realisation.top];
    const vmask slow = top->modulus > 0.5;
    const vcomplex turn = vchoose(slow, vscale(vconj(top->lambda), 1 / top->modulus), vconstant(1));
    for (int i = 0; i < step->ports; i++)
        for (int k = 0; k < step->ports; k++)
            AT(t->unit.a, i, k) = vmul(AT(t->unit.a, i, k), turn);
    for (int r = 0; r < step->states; r++) {
        const int k = step->port_of[r];
        if (!t->norm->realisation.solves[r])
            continue;
        for (int i = 0; i < step->states; i++)
            j->row[i] = i == r ? vconstant(0) : AT(t->between.a, i, k);
        apply_step(t, step, j->row, 1, j->pull, 1);
        t->less_one[k] =
            vchoose(slow, vmac(vfrom_real(-top->gap), j->pull[k], turn), vconstant(-1));
    }
}

static void double_unit(tester *t, const pint_step *step) {
    star_context *j = &t->star_context;
    star_product(j, &t->unit, &t->unit, &t->spare);
    for (int r = 0; r < step->states; r++) {
        const int k = step->port_of[r];
        if (!t->norm->realisation.solves[r])
            continue;
        const vcomplex absorbed = vadd(t->less_one[k], j->diagonal_gain[k]);
        vcomplex sum = vmac(vadd(t->less_one[k], absorbed), t->less_one[k], absorbed);
        for (int i = 0; i < j->ports; i++)
            if (i != k)
                sum = vmac(sum, AT(t->unit.a, k, i), AT(j->absorbed.a, i, k));
        const vmask near_one = vabs2(t->less_one[k]) < 0.25;
        t->less_one[k] = vchoose(near_one, sum, vconstant(-1));
        AT(t->spare.a, k, k) = vchoose(near_one, vadd(sum, vconstant(1)), AT(t->spare.a, k, k));
    }
    swap(&t->unit, &t->spare);
}

/* Whether the last doubling changed nothing, so that no later one will. */
static bool has_settled(const tester *t) {
    const star_context *j = &t->star_context;
    vmask settled = t->levels[t->norm->realisation.top].gap > 0;
    for (int k = 0; k < j->ports; k++)
        settled &= (AT(t->unit.h, k, k).re <= AT(t->spare.h, k, k).re) &
                   (WIDE(t->unit.g, k, k).re <= WIDE(t->spare.g, k, k).re);
    return !vany(j->passed & vnot(settled));
}

/* tail ← unit^count, then tail: by the binary digits of count. A unit that has settled stands for
 * any higher power of itself, as does the last one of an endless run. */
static void run_coarsest(tester *t, const pint_step *step, int64_t count) {
    const bool endless = count == PINT_STEPS_INFINITE;
    /* Delays hold an input back for up to `ports` steps, so a short unit only seems settled. */
    const int log2_ports = 63 - __builtin_clzll((uint64_t)step->ports);
    const int first_trusted = log2_ports + 2;
    turn_to_phase(t, step);
    for (int doublings = 0; vany(t->star_context.passed); doublings++, count /= 2) {
        const bool settled = doublings >= first_trusted && has_settled(t);
        const bool highest_digit = endless ? doublings == ENDLESS_DOUBLINGS : count == 1;
        if (settled || highest_digit) {
            prepend_unit_to_tail(t);
            return;
        }
        if (!endless && count % 2)
            prepend_unit_to_tail(t);
        double_unit(t, step);
    }
}

static void lay_out(tester *t, vcomplex *space) {
    const ptrdiff_t n = t->norm->realisation.states;
    star_context *j = &t->star_context;
    const ptrdiff_t ports = pint_most_ports(&t->norm->realisation);
    vcomplex **square[] = {&t->between.h,  &t->unit.h,     &t->spare.h, &j->absorbed.a,
                           &j->absorbed.g, &j->absorbed.h, &j->schur,   &t->tail};
    vcomplex **vectors[] = {&j->pull,     &j->row,      &j->diagonal_gain,
                            &t->response, &t->less_one, &t->nodes};
    _Static_assert(PINT_COUNT(square) <= PINT_BOUNDED_REAL_SQUARES &&
                       PINT_COUNT(vectors) <= PINT_BOUNDED_REAL_VECTORS,
                   "workspace");
    j->stride = ports | 1; /* odd, so that a column does not crowd into a few cache sets */
    j->wide = n | 1;
    segment *const segments[] = {&t->between, &t->unit, &t->spare};
    for (size_t i = 0; i < PINT_COUNT(segments); i++, space += n * (j->stride + j->wide))
        *segments[i] = (segment){.a = space, .g = space + n * j->stride};
    j->product = space;
    space += ports * j->wide;
    for (size_t i = 0; i < PINT_COUNT(square); i++, space += ports * j->stride)
        *square[i] = space;
    for (size_t i = 0; i < PINT_COUNT(vectors); i++, space += n)
        *vectors[i] = space;
    t->nodes[PINT_ZERO_NODE] = vconstant(0);
}

/* The output at a point, scaled by 1/γ; with all points, also at the F-points that follow it. */
static void weigh_output(tester *t, const double *gammas) {
    const pint_norm *norm = t->norm;
    const star_context *j = &t->star_context;
    const vlevel *fine = t->levels;
    const int port = norm->realisation.steps[1].port_of[norm->realisation.output];
    vreal scale = vsplat(0);
    FOR_LANES(i)
        LANE(scale, i) = 1 / ((lane)gammas[i] * gammas[i]);
    const int64_t points[2] = {norm->hierarchy->factor[0], pint_leftover(norm->hierarchy, 0) + 1};
    vcomplex *const outputs[2] = {t->between.h, t->tail};
    for (int i = 0; i < 2; i++)
        AT(outputs[i], port, port).re =
            scale * geometric_sum(fine->modulus * fine->modulus, fine->gap * (1 + fine->modulus),
                                  norm->all_points ? points[i] : 1)
                        .sum;
}

PINT_BOUNDED_REAL_KERNEL(LANES_NAME(pint_bounded_real_kernel)) {
    const pint_hierarchy *h = norm->hierarchy;
    const pint_realisation *realisation = &norm->realisation;
    tester t;
    star_context *j = &t.star_context;
    t.norm = norm;
    j->ports = 0;
    j->passed = vtrue();
    lay_out(&t, workspace);
    gather_levels(modes, positions, t.levels);
    fill_coefficients(h, t.levels, t.coefficients);
    for (int l = 1; l <= realisation->top; l++) {
        extend(&t, &realisation->steps[l - 1], &realisation->steps[l]);
        if (l == 1)
            weigh_output(&t, gammas);
        build_unit(&t, &realisation->steps[l]);
        if (l < realisation->top)
            fill_interval(&t, h->factor[l] - 1, pint_leftover(h, l));
        else
            run_coarsest(&t, &realisation->steps[l], h->steps[l]);
        if (!vany(j->passed))
            return 0;
    }
    vreal first_point = vsplat(0);
    for (int i = 0; i < j->ports; i++)
        first_point +=
            vmul(vconj(t.response[i]), dot(&AT(t.tail, i, 0), t.response, 1, j->ports, false)).re;
    vmask passed = j->passed & (first_point < 1);
    unsigned bits = 0;
    FOR_LANES(i)
        bits |= (LANE(passed, i) ? 1U : 0U) << i;
    return bits;
}
