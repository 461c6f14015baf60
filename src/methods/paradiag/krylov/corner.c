#include "core/as_blas.h"

#include "methods/paradiag/krylov/corner.h"

#include "scan/frame.h"
#include "spectrum/schedule.h"
#include "stepper/block_forcing.h"

#include <string.h>

static const double SINGULAR = 1e11;       /* a size of T that only rounding keeps finite */
static const double MOST_FORCED = 1 << 26; /* values of one block at all steps */
enum { SINGULAR_STEP, SINGULAR_CORNER };

void pint_block_product(int n, int parts, double weight, const double *a, bool transposed,
                        const double *x, double *y) {
    enum { LEAST_FOR_BLAS = 8 };
    if (n >= LEAST_FOR_BLAS) {
        cblas_dgemm(CblasColMajor, CblasNoTrans, transposed ? CblasNoTrans : CblasTrans, parts, n,
                    n, weight, x, parts, a, n, 1, y, parts);
        return;
    }
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            for (int k = 0; k < parts; k++)
                y[i * parts + k] +=
                    weight * a[transposed ? i * n + j : j * n + i] * x[j * parts + k];
}

double pint_block_norm(int n, const double *a, double *work) {
    if (n <= 1)
        return n ? fabs(a[0]) : 0;
    if (n == 2)
        return (hypot(a[0] + a[3], a[1] - a[2]) + hypot(a[0] - a[3], a[1] + a[2])) / 2;
    double *values = work + (ptrdiff_t)n * n;
    memcpy(work, a, (size_t)n * (size_t)n * sizeof *a);
    return isfinite(cblas_dnrm2(n * n, a, 1)) &&
                   LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'N', 'N', n, n, work, n, values, NULL, 1,
                                       NULL, 1, values + n, 5 * n) == 0
               ? values[0]
               : INFINITY;
}

typedef struct block {
    const pint_corner *c;
    pint_stack *stack;
    int64_t index;
    stepping s;
    int halves;    /* values in time that make a state */
    int n;         /* unknowns in a state */
    int extra;     /* for the forcing */
    int64_t steps; /* from a state to the next */
} block;

static mat kept(const block *b, int which) {
    const int m = b->c->order[b->index];
    return (mat){m, m, m, b->c->matrices[which] + b->c->matrix_at[b->index]};
}

static mat mean_of_snapshots(const block *b, int n) {
    const pint_spectrum *s = b->c->p->spectrum;
    const int stride = s->blocks->order[0];
    const mat mean = zeros(b->stack, n, n);
    for (int k = 0; k < s->schedule->snapshots; k++) {
        const double *one =
            s->schedule->matrices + (b->index * s->schedule->snapshots + k) * stride * stride;
        FOR_CELLS(mean, i, j) CELL(mean, i, j) += b->c->shares[k] * one[j * stride + i];
    }
    return mean;
}

/* r1·(u_i + u_(i−2)) = r2·u_(i−1), twice. */
static mat numerov_increment(block *b) {
    const pint_corner *c = b->c;
    const int n = b->s.sum.rows;
    const mat rate = c->squares ? product(b->stack, b->s.sum, b->s.sum, PLAIN) : b->s.sum;
    const mat z = scaled(b->stack, c->dt * c->dt, rate);
    const mat r1 = shifted(b->stack, -1.0 / 12, z);
    multiply_add(r1, 10 * c->setting->gamma / 12, z, z, PLAIN);
    b->s.regular &= solve(b->stack, r1, z); /* r2 − 2·r1 = z */
    const mat once = zeros(b->stack, 2 * n, 2 * n);
    set(part(once, n, n, n, n), 1, z);
    for (int k = 0; k < 4; k++)
        add_identity(part(once, k % 2 * n, k / 2 * n, n, n), k < 2 ? -1 : 1);
    return compound(b->stack, once, once);
}

/* Φ − I */
static mat load_increment(block *b) {
    const pint_corner *c = b->c;
    const pint_spectrum *problem = c->p->spectrum;
    pint_tier tiers[2];
    problem->blocks->load(problem->blocks, b->index, 1, b->stack, tiers);
    const int n = tiers->matrix.rows;
    b->s = (stepping){b->stack, {n, n, n, tiers->matrix.at}, .regular = true};
    if (c->shares)
        b->s.sum = mean_of_snapshots(b, n);
    b->halves = 1 + (c->ladder.paired || c->setting->numerov);
    b->n = n * b->halves;
    b->steps = c->steps / b->halves;
    const bool forced = c->inputs && (c->inputs->forcing.count || c->inputs->offsets);
    b->extra = forced && !problem->schedule ? pint_corner_parts(c) : 0;
    if (c->setting->numerov)
        return numerov_increment(b);
    if (!c->ladder.given)
        return increment_of(&b->s, &c->ladder, 0, c->dt);
    const mat increment = copy(b->stack, b->s.sum);
    add_identity(increment, -1);
    return increment;
}

static mat states_of(const block *b, const pint_vectors_of *from, int part, int64_t first,
                     int64_t count) {
    const int n = b->n / b->halves;
    const mat states = unset(b->stack, b->n, (int)count);
    for (int j = 0; j < count; j++)
        for (int half = 0; half < b->halves; half++)
            for (int i = 0; i < n; i++)
                CELL(states, half * n + i, j) = pint_corner_input(
                    b->c, from, (first + j) * b->halves + half, b->index, i, part);
    return states;
}

static const pint_vectors_of *forcing_of(const block *b) {
    return b->c->inputs->offsets ? b->c->inputs->offsets : &b->c->inputs->forcing;
}

/* What each of the first steps adds. */
static mat additions(block *b, int part, int64_t count) {
    const mat given = states_of(b, forcing_of(b), part, 1, count);
    return b->c->inputs->offsets
               ? given
               : product(b->stack, response_of(&b->s, &b->c->ladder, 0, b->c->dt), given, PLAIN);
}

/* BDF2 starts with a trapezoidal step, unless both values are given; Numerov's method at rest. */
static mat initial_state(block *b, int part) {
    const pint_corner *c = b->c;
    const mat state = states_of(b, &c->inputs->initial, part, 0, 1);
    if (!c->ladder.paired || c->inputs->initial.count > 1)
        return state;
    const int n = b->n / 2;
    const pint_method *method = c->ladder.rungs[0].method;
    multiply_add(rows_of(state, n, n), 1, one_step(&b->s, method, c->dt), rows_of(state, 0, n),
                 PLAIN);
    if (b->extra)
        multiply_add(rows_of(state, n, n), 1, response_of_step(&b->s, method, c->dt),
                     rows_of(states_of(b, forcing_of(b), part, 0, 1), n, n), PLAIN);
    return state;
}

/* gram += (I + power)ᵀ·later·(I + power), and power takes in the step `by`. */
static void extend(const block *b, mat power, mat gram, mat by, mat later) {
    const pint_stack mark = *b->stack;
    const mat step = shifted(b->stack, 1, power);
    multiply_add(gram, 1, step, product(b->stack, later, step, PLAIN), FIRST_TRANSPOSED);
    set(power, 1, compound(b->stack, by, power));
    pint_stack_rewind(b->stack, &mark);
}

/* A forcing that changes is stepped through: y_j from zero, and then Σ (Φ^j)ᵀ·y_j backwards. */
static void add_changing_forcing(block *b, mat increment, mat power, mat gram) {
    const mat step = shifted(b->stack, 1, increment);
    mat runs[2];
    for (int k = 0; k < b->extra; k++) {
        runs[k] = additions(b, k, b->steps);
        recur(step, runs[k], PLAIN);
        set(part(power, 0, b->n + k, b->n, 1), 1, every(runs[k], b->steps - 1, 1, 1));
        for (int l = 0; l <= k; l++)
            CELL(gram, b->n + k, b->n + l) = CELL(gram, b->n + l, b->n + k) =
                cblas_ddot(b->n * (int)b->steps, runs[k].at, 1, runs[l].at, 1);
    }
    for (int k = 0; k < b->extra; k++) {
        recur(step, runs[k], FIRST_TRANSPOSED);
        const mat cross = product(b->stack, step, every(runs[k], 0, 1, 1), FIRST_TRANSPOSED);
        for (int i = 0; i < b->n; i++)
            CELL(gram, i, b->n + k) = CELL(gram, b->n + k, i) = cross.at[i];
    }
}

/* The state is joined by the weight of the forcing, which a step keeps. Gives P − I, and keeps the
 * root of H, for which x*Hx is the squared norm of the whole run from x. */
static mat follow_run(block *b, mat increment) {
    const int m = b->n + b->extra;
    const bool changes = b->extra && forcing_of(b)->count > 1;
    const mat wide = zeros(b->stack, m, m);
    set(part(wide, 0, 0, b->n, b->n), 1, increment);
    for (int k = 0; k < b->extra && !changes; k++)
        set(part(wide, 0, b->n + k, b->n, 1), 1, additions(b, k, 1));
    const mat output = rows_of(shifted(b->stack, 1, wide), 0, b->n);
    const mat first = product(b->stack, output, output, FIRST_TRANSPOSED);
    const mat power = copy(b->stack, wide);
    const mat gram = copy(b->stack, first);
    for (int bit = 62 - __builtin_clzll((uint64_t)b->steps); bit >= 0; bit--) {
        extend(b, power, gram, power, gram);
        if (b->steps >> bit & 1)
            extend(b, power, gram, wide, first);
    }
    if (changes)
        add_changing_forcing(b, increment, power, gram);
    const mat root = cholesky_factor(b->stack, gram);
    set(part(kept(b, PINT_GRAM_ROOT), 0, 0, m, root.columns), 1, root);
    return power;
}

/* The first residual is the preconditioned matrix times the solution. */
static void keep_start(block *b) {
    const int parts = pint_corner_parts(b->c);
    const int m = b->n + b->extra;
    const mat solution = zeros(b->stack, parts, m);
    double *start = b->c->start + b->c->vector_at[b->index] * parts;
    for (int k = 0; k < parts; k++) {
        set(part(solution, k, 0, 1, b->n), 1, transposed(b->stack, initial_state(b, k)));
        if (b->extra)
            CELL(solution, k, b->n + k) = 1;
    }
    memcpy(start, solution.at, (size_t)(m * parts) * sizeof *start);
    pint_block_product(m, parts, 1, kept(b, PINT_EXCESS).at, false, solution.at, start);
}

/* right ← αT·right */
static bool pull(const block *b, mat power, mat right) {
    const mat system = scaled(b->stack, -b->c->alpha, part(power, 0, 0, b->n, b->n));
    add_identity(system, 1 - b->c->alpha);
    set(right, b->c->alpha, right);
    return solve(b->stack, system, right) &&
           squares(part(right, 0, 0, b->n, b->n)) < SINGULAR * SINGULAR;
}

static bool keep_constant(block *b, mat increment) {
    const mat power =
        b->c->inputs ? follow_run(b, increment) : compound_power(b->stack, increment, b->steps);
    const mat excess = rows_of(kept(b, PINT_EXCESS), 0, b->n);
    set(excess, 1, shifted(b->stack, 1, power));
    const bool regular = pull(b, power, excess);
    if (b->c->inputs)
        keep_start(b);
    return regular;
}

static bool keep_mean(block *b, mat increment) {
    const double theta = pint_theta_of(b->c->ladder.rungs[0].method);
    const mat inverse = identity(b->stack, b->n);
    resolve(&b->s, theta * b->c->dt, b->s.sum, inverse);
    set(kept(b, PINT_INVERSE), 1, inverse);
    set(kept(b, PINT_MEAN_STEP), 1, shifted(b->stack, 1, increment));
    set(kept(b, PINT_OWN_RATE), 1, b->s.sum);
    set(kept(b, PINT_PULL), 1, identity(b->stack, b->n));
    return pull(b, compound_power(b->stack, increment, b->steps), kept(b, PINT_PULL));
}

static double growth_of(const block *b, mat increment) {
    const mat power = shifted(b->stack, 1, compound_power(b->stack, increment, b->steps));
    const double norm =
        pint_block_norm(b->n, power.at, PINT_PUSH(b->stack, double, b->n *(b->n + 6)));
    return isnan(norm) ? INFINITY : norm;
}

static void work(pint_frame *frame) {
    pint_batch *batch = frame->batch;
    pint_stack *stack = &frame->stacks[PINT_SCRATCH];
    for (int i = 0; i < batch->count; i++) {
        const pint_stack mark = *stack;
        block b = {frame->scan->analysis->context, stack, .index = batch->block[i]};
        const mat increment = load_increment(&b);
        batch->values[0][i] = 0;
        if (!b.s.regular) {
            pint_note_fault(batch, i, SINGULAR_STEP);
        } else if (!b.c->matrices[0]) {
            b.c->order[b.index] = b.n + b.extra;
            batch->values[0][i] = growth_of(&b, increment);
        } else if (!(b.c->p->spectrum->schedule ? keep_mean : keep_constant)(&b, increment)) {
            pint_note_fault(batch, i, SINGULAR_CORNER);
        }
        pint_stack_rewind(stack, &mark);
    }
}

static bool evaluate(const pint_scan *scan, pint_batch *batch) {
    return pint_run_in_frame(scan, batch, work);
}

static pint_status explain(const pint_scan *scan, int64_t index, int fault, pint_error *error) {
    const pint_corner *c = scan->analysis->context;
    (void)index;
    if (fault == SINGULAR_CORNER)
        return pint_bad_data(error,
                             "with alpha = %s the circulant matrix is singular, as a mode comes "
                             "back to 1/alpha times itself; use a smaller --alpha",
                             pint_short(c->alpha));
    return pint_bad_data(error, "a step is singular, so it cannot be solved; change the step or "
                                "the method, or check the sign (--negate)");
}

/* Each rank needs all blocks. */
static pint_status scan_blocks(const pint_corner *c, pint_peak *peak) {
    static const pint_block_kind kind = {0, NULL, evaluate, explain};
    const pint_analysis analysis = {.kind = &kind,
                                    .figures = 1,
                                    .context = c,
                                    .workspace = pint_frame_workspace(1),
                                    .costly = true};
    pint_run run = c->p->quiet;
    run.largest_across = NULL;
    return pint_scan_maximum(
        &(pint_scan){c->p->spectrum, c->dt, &c->ladder, &analysis, .run = &run}, peak, NULL,
        c->p->error);
}

pint_status pint_measure_corner(pint_corner *c) {
    pint_prediction *p = c->p;
    const pint_blocks *blocks = p->spectrum->blocks;
    if (c->inputs && (c->inputs->forcing.count > 1 || c->inputs->offsets) &&
        (double)c->steps * blocks->order[0] > MOST_FORCED)
        return pint_bad_usage(p->error, "a forcing that changes takes at most 2^26 steps times the "
                                        "unknowns of a block; use fewer --steps");
    if ((double)blocks->count * blocks->order[0] > PINT_MAX_SPARSE_ORDER)
        return pint_bad_usage(p->error, "GMRES takes at most %d unknowns; use a coarser mesh",
                              PINT_MAX_SPARSE_ORDER);
    c->order = PINT_NEW(&p->arena, int, blocks->count);
    c->vector_at = PINT_NEW(&p->arena, int64_t, blocks->count + 1);
    c->matrix_at = PINT_NEW(&p->arena, int64_t, blocks->count + 1);
    pint_peak peak;
    PINT_TRY(p->arena.failed ? pint_no_memory(p->error) : scan_blocks(c, &peak));
    c->growth = peak.value;
    for (int64_t i = 0; i < blocks->count; i++) {
        c->vector_at[i + 1] = c->vector_at[i] + c->order[i];
        c->matrix_at[i + 1] = c->matrix_at[i] + (int64_t)c->order[i] * c->order[i];
    }
    return PINT_OK;
}

pint_status pint_fill_corner(pint_corner *c) {
    pint_prediction *p = c->p;
    const int64_t count = p->spectrum->blocks->count;
    const int wanted = p->spectrum->schedule ? PINT_OWN_RATE + 1 : 1 + !!c->inputs;
    for (int k = 0; k < wanted && !c->matrices[k]; k++)
        c->matrices[k] = PINT_NEW(&p->arena, double, c->matrix_at[count]);
    if (c->inputs && !c->start)
        c->start = PINT_NEW(&p->arena, double, 2 * c->vector_at[count]);
    return p->arena.failed ? pint_no_memory(p->error) : scan_blocks(c, &(pint_peak){0});
}
