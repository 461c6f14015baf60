/* Lanczos's method on (E^k)*·E^k for modes, each a block of one or two real unknowns. It wins where
 * the coarsest level has few steps, so that the top singular values stand apart. */
#include "methods/mgrit/blocks/cycler.h"
#include "methods/mgrit/blocks/length.h"
#include "methods/mgrit/mode_lanes.h"

/* LAPACK's own name, as kernels are built without its headers. */
void dsterf_(const int *order, double *diagonal, double *beside, int *info);

/* Of the tridiagonal matrix. */
typedef struct column {
    vreal diagonal, beside;
} column;

/* x ← (scale·E)^power·x, or its transpose. The scale waits while x stays in range without it. */
static void apply_scaled(cycler c, int how, int power, vreal scale, mat x) {
    vreal owed = vsplat(1);
    c.how = how;
    for (int k = 1; k <= power; k++) {
        iterate_finest(&c, x);
        owed *= scale;
        if (k == power || vany((owed > 1e30) | (owed < 1e-30))) {
            scale_by(x, owed);
            owed = vsplat(1);
        }
    }
}

/* The mean gain of one application to an x of length 1, so that E/gain keeps its powers in range.
 */
static vreal mean_gain(const cycler *c, int power, mat x) {
    vreal gain = vsplat(1);
    vreal length = vsplat(1);
    for (int k = 0; k < power; k++) {
        iterate_finest(c, x);
        const vreal growth = growth_of(x, &length);
        FOR_LANES(i)
            LANE(gain, i) *= pow((double)LANE(growth, i), 1.0 / power);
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
static column lanczos_step(const cycler *c, int power, vreal scale, mat v, mat older, vreal beside,
                           mat image) {
    set(image, 1, v);
    apply_scaled(*c, PLAIN, power, scale, image);
    const vreal length = length_of(image);
    apply_scaled(*c, FIRST_TRANSPOSED, power, scale, image);
    for (int i = 0; i < v.rows * v.columns; i++)
        older.at[i] = image.at[i] - (length * length * v.at[i] + beside * older.at[i]);
    return (column){length * length, normalise(older)};
}

/* A chirp has every frequency. */
static void fill_with_chirp(mat x) {
    FOR_CELLS(x, i, j) {
        const double phase = 0.7548776662466927 * (double)j * (double)j;
        CELL(x, i, j) = vsplat(i ? sin(phase) : cos(phase));
    }
    normalise(x);
}

static void find_norms(pint_stack *kept, const cycler *c, int n, pint_lanczos_aim aim,
                       double *values) {
    const int power = aim.power;
    column *tridiagonal = PINT_PUSH(kept, column, aim.most_steps);
    const mat vectors[2] = {unset(kept, n, (int)aim.points), zeros(kept, n, (int)aim.points)};
    fill_with_chirp(vectors[0]);
    const mat image = copy(kept, vectors[0]);
    vreal gain = mean_gain(c, power, image);
    FOR_LANES(i)
        values[i] = 0;
    for (int order = 1, check = 2; order <= aim.most_steps; order++) {
        tridiagonal[order - 1] =
            lanczos_step(c, power, reciprocal(gain), vectors[(order - 1) % 2], vectors[order % 2],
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
    const size_t bytes = pint_lanczos_workspace(h, aim.points) / 2;
    pint_stack kept = pint_stack_in(workspace, bytes, NULL);
    pint_stack scratch = pint_stack_in((char *)workspace + bytes, bytes, NULL);
    vlevel levels[PINT_MAX_LEVELS];
    mat blocks[PINT_MAX_LEVELS][SLOTS];
    gather_levels(modes, positions, levels);
    for (int l = 0; l < h->levels; l++) {
        blocks[l][RESTRICT].at = NULL;
        blocks[l][STEP] = as_block(&kept, levels[l].lambda, !real);
        blocks[l][POWER] = as_block(&kept, levels[l].power, !real);
        blocks[l][DEFECT] = as_block(&kept, levels[l].defect, !real);
    }
    find_norms(&kept, &(cycler){&scratch, h, {blocks}, PLAIN}, real ? 1 : 2, aim, values);
}
