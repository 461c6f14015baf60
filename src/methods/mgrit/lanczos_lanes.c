/* Lanczos's method on (E^k)*·E^k, with the circuit run forwards and backwards through time. It
 * wins where the coarsest level has few steps, so that the top singular values stand apart. */
#include "methods/mgrit/mode_lanes.h"

/* LAPACK's own name, as kernels are built without its headers. */
void dsterf_(const int *order, double *diagonal, double *beside, int *info);

typedef struct walker {
    const pint_hierarchy *h;
    const pint_circuit *circuit;
    vcomplex coefficients[PINT_MAX_LEVELS * PINT_COEFFICIENT_KINDS];
    vcomplex *nodes, *state;
    int64_t points;
} walker;

/* Of the tridiagonal matrix. */
typedef struct column {
    vreal diagonal, beside;
} column;

static const pint_step *step_of(const walker *w, int64_t time) {
    int kind = 1;
    for (; kind < w->circuit->top && time % w->h->factor[kind] == 0; kind++)
        time /= w->h->factor[kind];
    return &w->circuit->steps[kind];
}

static void forward(const walker *w, vreal scale, vcomplex *x) {
    for (int k = 0; k < PINT_FIRST_REGISTER + w->circuit->registers; k++)
        w->nodes[k] = vconstant(0);
    for (int64_t time = 0; time < w->points; time++) {
        w->nodes[PINT_INPUT_NODE] = vscale(x[time], scale);
        advance(w->circuit, step_of(w, time), w->coefficients, w->nodes, w->state);
        x[time] = w->nodes[PINT_FIRST_REGISTER + w->circuit->output];
    }
}

static void backward(const walker *w, vreal scale, vcomplex *x) {
    vcomplex *registers = w->nodes + PINT_FIRST_REGISTER;
    vcomplex *results = registers + w->circuit->registers;
    for (int k = 0; k < w->circuit->nodes; k++)
        w->nodes[k] = vconstant(0);
    for (int64_t time = w->points - 1; time >= 0; time--) {
        const pint_step *step = step_of(w, time);
        registers[w->circuit->output] = vadd(registers[w->circuit->output], vscale(x[time], scale));
        for (int r = 0; r < step->registers; r++) {
            w->state[r] = registers[r];
            registers[r] = vconstant(0);
        }
        for (int r = 0; r < step->registers; r++)
            w->nodes[step->result[r]] = vadd(w->nodes[step->result[r]], w->state[r]);
        for (int k = step->operation_count - 1; k >= 0; k--) {
            const pint_operation op = step->operations[k];
            w->nodes[op.sum] = vadd(w->nodes[op.sum], results[k]);
            w->nodes[op.term] =
                vmac_conj(w->nodes[op.term], results[k], w->coefficients[op.coefficient]);
            results[k] = vconstant(0);
        }
        x[time] = w->nodes[PINT_INPUT_NODE];
        w->nodes[PINT_INPUT_NODE] = w->nodes[PINT_ZERO_NODE] = vconstant(0);
    }
}

static vreal length_of(const walker *w, const vcomplex *x) {
    vreal sum = vsplat(0);
    for (int64_t i = 0; i < w->points; i++)
        sum += vabs2(x[i]);
    return vsqrt(sum);
}

static vreal reciprocal(vreal x) { return vselect(x > 0, 1 / x, vsplat(0)); }

/* The mean gain of one application, so that E/gain keeps its powers in range. */
static vreal mean_gain(const walker *w, int power, vcomplex *x) {
    vreal gain = vsplat(1);
    vreal size = vsplat(1);
    for (int k = 0; k < power; k++) {
        forward(w, reciprocal(size), x);
        size = length_of(w, x);
        FOR_LANES(i)
            LANE(gain, i) *= pow((double)LANE(size, i), 1.0 / power);
    }
    return gain;
}

static double top_singular_value(column *tridiagonal, int order, int i) {
    double diagonal[PINT_MOST_LANCZOS_STEPS];
    double beside[PINT_MOST_LANCZOS_STEPS];
    for (int k = 0; k < order; k++) {
        diagonal[k] = (double)LANE(tridiagonal[k].diagonal, i);
        beside[k] = (double)LANE(tridiagonal[k].beside, i);
        if (!isfinite(diagonal[k]) || !isfinite(beside[k]))
            return INFINITY;
    }
    int info = 0;
    dsterf_(&order, diagonal, beside, &info);
    return info ? NAN : sqrt(fmax(0, diagonal[order - 1]));
}

/* Replaces `older` by the next basis vector, and returns its column of the tridiagonal matrix. */
static column lanczos_step(const walker *w, int power, vreal scale, const vcomplex *v,
                           vcomplex *older, vreal beside, vcomplex *image) {
    memcpy(image, v, (size_t)w->points * sizeof *v);
    for (int k = 0; k < power; k++)
        forward(w, scale, image);
    const vreal length = length_of(w, image);
    for (int k = 0; k < power; k++)
        backward(w, scale, image);
    for (int64_t i = 0; i < w->points; i++)
        older[i] = vsub(image[i], vadd(vscale(v[i], length * length), vscale(older[i], beside)));
    const vreal next = length_of(w, older);
    for (int64_t i = 0; i < w->points; i++)
        older[i] = vscale(older[i], reciprocal(next));
    return (column){length * length, next};
}

static void find_norms(const walker *w, pint_lanczos_aim aim, double *values) {
    const int power = aim.power;
    vcomplex *vectors[2] = {w->state + w->circuit->nodes, w->state + w->circuit->nodes + w->points};
    vcomplex *image = vectors[1] + w->points;
    column *tridiagonal = (column *)(image + w->points);
    for (int64_t i = 0; i < w->points; i++) {
        const double phase =
            0.7548776662466927 * (double)i * (double)i; /* a chirp has every frequency */
        image[i] = vmake(vsplat(cos(phase)), vsplat(sin(phase)));
        vectors[1][i] = vconstant(0);
    }
    const vreal unit = reciprocal(length_of(w, image));
    for (int64_t i = 0; i < w->points; i++)
        vectors[0][i] = image[i] = vscale(image[i], unit);
    vreal gain = mean_gain(w, power, image);
    FOR_LANES(i)
        values[i] = 0;
    for (int order = 1, check = 2; order <= aim.most_steps; order++) {
        tridiagonal[order - 1] =
            lanczos_step(w, power, reciprocal(gain), vectors[(order - 1) % 2], vectors[order % 2],
                         order > 1 ? tridiagonal[order - 2].beside : vsplat(0), image);
        if (order < check)
            continue;
        check += 2 + order / 8;
        bool settled = true;
        FOR_LANES(i) {
            const double value =
                pow((double)LANE(gain, i), power) * top_singular_value(tridiagonal, order, i);
            const double change = value - values[i];
            settled &= !isfinite(value) || change <= 1e-8 * value ||
                       (order > 2 && 1.05 * value + 20 * change < aim.floor);
            values[i] = isnan(value) ? INFINITY : value; /* only overflow makes a NaN */
            aim.floor = aim.floor < 0 ? aim.floor : fmax(aim.floor, values[i]);
        }
        if (settled || aim.floor > aim.enough)
            return;
    }
}

PINT_LANCZOS_KERNEL(LANES_NAME(pint_lanczos_kernel)) {
    walker w = {
        .h = norm->hierarchy, .circuit = &norm->circuit, .nodes = workspace, .points = aim.points};
    w.state = w.nodes + w.circuit->nodes;
    vlevel levels[PINT_MAX_LEVELS];
    gather_levels(modes, positions, levels);
    fill_coefficients(w.h, levels, w.coefficients);
    find_norms(&w, aim, values);
}
