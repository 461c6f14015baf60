#include "methods/mgrit/norm/figures.h"

#include "methods/mgrit/limits.h"
#include "methods/mgrit/norm/search.h"
#include "methods/mgrit/propagator/dense.h"

#include <string.h>

const char *const pint_bound_keys[] = {"exact",      "inequality",  "approximation", "residual",
                                       "all_points", "tight_lower", "tight_upper",   "recursion"};

enum { LONGEST_PERIOD = 1 << 20 };
static const double WORK_OF_A_STEP = 10; /* of the realisation, for one mode */

static bool is_plain_v_cycle(const pint_hierarchy *h, int sweeps) {
    for (int l = 0; l + 1 < h->levels; l++)
        if (h->relax[l].sweeps != sweeps || h->relax[l].starts_with_c ||
            pint_is_weighted(&h->relax[l]))
            return false;
    return !h->f_cycle || h->levels == 2;
}

bool pint_has_closed_inequality(const pint_hierarchy *h) {
    return pint_is_plain(h) || is_plain_v_cycle(h, 0);
}

/* A tiny value may have lost its digits to underflow, but is still far below an ordinary incumbent.
 */
static bool needs_extended(const pint_modes *modes, int i, double value, double incumbent) {
    if (modes->beyond_double[i] || !(value <= PINT_MOST_ORDINARY))
        return true;
    return value >= 0 && value < PINT_LEAST_ORDINARY && incumbent < sqrt(PINT_LEAST_ORDINARY) &&
           (value > 0 || modes->level[0].defect_re[i] != 0 || modes->level[0].defect_im[i] != 0);
}

void pint_evaluate_formula(const pint_hierarchy *h, pint_formula formula, const pint_modes *modes,
                           double incumbent, double *values) {
    static PINT_FORMULA_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_formula_kernel);
    if (!kernels[modes->backend](h, formula, modes, 0, modes->count, values) &&
        !memchr(modes->beyond_double, true, (size_t)modes->count))
        return;
    for (int i = 0; i < modes->count; i++)
        if (needs_extended(modes, i, values[i], incumbent))
            pint_formula_kernel_extended(h, formula, modes, i, 1, values);
}

/* Whether the recursion puts these modes below the incumbent. Its bounds are then their values. */
static bool prune_impulses(const pint_recursion *r, int count, double incumbent, double *values) {
    for (int i = 0; i < count; i++) {
        values[i] = sqrt(pint_recursive_bound(&r[i], PINT_ONE_NORM)) *
                    sqrt(pint_recursive_bound(&r[i], PINT_MAX_NORM));
        if (!(values[i] < incumbent))
            return false;
    }
    return true;
}

static void evaluate_impulses(const pint_depths *d, const pint_modes *modes, double incumbent,
                              void *workspace, double *values) {
    static PINT_IMPULSE_KERNEL((*const kernels[2][PINT_BACKENDS])) = {
        PINT_BACKEND_TABLE(pint_impulse_kernel), PINT_BACKEND_TABLE(pint_impulse_kernel_real)};
    const int lanes = pint_backend_lanes(modes->backend);
    for (int first = 0; first < modes->count; first += lanes) {
        const int count = (int)pint_min(lanes, modes->count - first);
        pint_recursion r[PINT_MAX_LANES];
        for (int k = 0; k < count; k++)
            pint_recursion_of_mode(d->hierarchy, modes, first + k, &r[k]);
        if (prune_impulses(r, count, incumbent, values + first))
            continue;
        int depth = 0;
        bool real = true;
        for (int k = 0; k < count; k++) {
            real = real && pint_are_real(modes, &(int){first + k}, 1);
            if (depth + 1 < d->count)
                depth = (int)pint_max(depth, pint_depth_for(d, &r[k], PINT_ONE_NORM,
                                                            1e-14 * r[k].entry, &(double){0}));
        }
        kernels[real][modes->backend](&d->norms[depth], modes, first, count, workspace, values);
        for (int i = first; i < first + count; i++) {
            if (needs_extended(modes, i, values[i], incumbent))
                pint_impulse_kernel_extended(pint_deepest(d), modes, i, 1, workspace, values);
            /* Only overflow past 1e4932, with inf − inf, makes a NaN there. */
            if (isnan(values[i]))
                values[i] = INFINITY;
        }
    }
}

/* Every defect is zero, or relaxation leaves no error. */
bool pint_propagator_vanishes(const pint_hierarchy *h, const pint_modes *modes, int i) {
    const pint_level_batch *fine = modes->level;
    const bool relaxes = h->relax[0].sweeps > 0 && h->relax[0].weight == 1;
    const bool too_short = h->steps[1] <= h->relax[0].sweeps;
    if ((fine->defect_re[i] != 0 || fine->defect_im[i] != 0) &&
        !(relaxes && (too_short || (fine->power_re[i] == 0 && fine->power_im[i] == 0))))
        return false;
    /* A zero in double precision may be an underflow. */
    pint_level levels[PINT_MAX_LEVELS];
    pint_mode_levels(modes, i, levels);
    bool exact = true;
    for (int l = 0; l + 1 < h->levels; l++)
        exact &= levels[l].defect == 0;
    return exact || (relaxes && (too_short || levels[0].power == 0));
}

/* Two levels: the norm is f(θ) where sin((n+1)θ) = a·sin(nθ), that is (n+1)θ + arg(1 − a·e^(−iθ))
 * = π. The left side is concave, so Newton's method climbs to the root from the angle of
 * `upper`, and every iterate is an upper bound. */
static double two_level_norm(const pint_hierarchy *h, double a, double gap, double upper) {
    const double n = (double)(h->steps[1] - h->relax[0].sweeps);
    double theta = PINT_PI / (2 * n + 1);
    double first = 0;
    double distance = 1; /* |1 − a·e^(iθ)|² */
    for (int iteration = 0; iteration < 30; iteration++) {
        const double sine = sin(theta / 2);
        const double real = gap + 2 * a * sine * sine;
        distance = gap * gap + 4 * a * sine * sine;
        first = iteration ? first : distance;
        const double step =
            (PINT_PI - (n + 1) * theta - atan2(a * sin(theta), real)) / (n + real / distance);
        if (step < 1e-14 * theta)
            break;
        theta += step;
    }
    return upper * sqrt(first / distance);
}

/* Leaves in positions[] the modes that the closed form does not cover, and returns how many. */
static int evaluate_two_level(const pint_hierarchy *h, const pint_modes *modes,
                              const double *incumbent, int *positions, double *values) {
    double best = incumbent ? *incumbent : PINT_NO_FIGURE;
    pint_evaluate_formula(h, PINT_TIGHT_UPPER, modes, best, values);
    int count = 0;
    for (int i = 0; i < modes->count; i++) {
        const double gap = modes->level[1].gap[i];
        if (gap < 0 && (values[i] < 0 || gap * (double)h->steps[1] < -1e-9))
            positions[count++] = i;
        else if (values[i] < best)
            values[i] = PINT_NO_FIGURE;
        else if (values[i] > 0 && !pint_is_endless(h))
            values[i] = two_level_norm(h, modes->level[1].modulus[i], fmax(gap, 0), values[i]);
        if (incumbent && gap >= 0 && values[i] > best)
            best = values[i];
    }
    return count;
}

static void evaluate_norm(const pint_bounds *b, const pint_depths *norm, const pint_modes *modes,
                          const double *inequality, const double *incumbent, void *workspace,
                          double *values) {
    const pint_hierarchy *h = &b->hierarchy;
    int positions[PINT_BATCH];
    int count = modes->count;
    if (pint_is_plain(h) && norm != &b->all_points)
        count = evaluate_two_level(h, modes, incumbent, positions, values);
    else
        for (int i = 0; i < count; i++)
            positions[i] = i;
    int open = 0;
    for (int k = 0; k < count; k++) {
        values[positions[k]] = 0;
        if (!pint_propagator_vanishes(h, modes, positions[k]))
            positions[open++] = positions[k];
    }
    if (open == 0)
        return;
    double guesses[PINT_BATCH];
    if (!inequality)
        pint_evaluate_formula(h, PINT_F_INEQUALITY, modes, incumbent ? *incumbent : 0, guesses);
    const pint_search search = {norm,
                                modes,
                                inequality ? inequality : guesses,
                                norm == &b->error && (inequality || pint_has_closed_inequality(h)),
                                workspace,
                                b->per_octave};
    pint_search_norms(&search, positions, open, incumbent, values);
}

static bool has(const pint_bounds *b, pint_bound bound) {
    return b->figure[bound] >= 0 && !b->absent[bound];
}

static double incumbent_of(const pint_bounds *b, pint_bound bound, const double *incumbents) {
    return incumbents ? incumbents[b->figure[bound]] : 0;
}

static void evaluate_formulas(const pint_bounds *b, const pint_modes *modes,
                              const double *incumbents, double (*values)[PINT_BATCH]) {
    const pint_hierarchy *h = &b->hierarchy;
    for (int bound = 0; bound < PINT_BOUNDS; bound++)
        for (int i = 0; b->figure[bound] >= 0 && b->absent[bound] && i < modes->count; i++)
            values[b->figure[bound]][i] = PINT_NO_FIGURE;
    if (has(b, PINT_APPROXIMATION))
        pint_evaluate_formula(h, h->relax[0].sweeps ? PINT_APPROXIMATION_FCF : PINT_APPROXIMATION_F,
                              modes, incumbent_of(b, PINT_APPROXIMATION, incumbents),
                              values[b->figure[PINT_APPROXIMATION]]);
    for (int i = 0; has(b, PINT_RECURSION) && i < modes->count; i++) {
        pint_recursion r;
        pint_recursion_of_mode(h, modes, i, &r);
        values[b->figure[PINT_RECURSION]][i] = pint_recursive_power(&r, 1);
    }
    if (has(b, PINT_LOWER))
        pint_evaluate_formula(h, PINT_TIGHT_LOWER, modes, incumbent_of(b, PINT_LOWER, incumbents),
                              values[b->figure[PINT_LOWER]]);
    if (has(b, PINT_UPPER))
        pint_evaluate_formula(h, PINT_TIGHT_UPPER, modes, incumbent_of(b, PINT_UPPER, incumbents),
                              values[b->figure[PINT_UPPER]]);
}

static void evaluate_fast(const void *context, const pint_modes *modes, const double *incumbents,
                          void *workspace, double (*values)[PINT_BATCH]) {
    const pint_bounds *b = context;
    evaluate_formulas(b, modes, incumbents, values);
    double *inequality = has(b, PINT_INEQUALITY) ? values[b->figure[PINT_INEQUALITY]] : NULL;
    if (inequality && pint_has_closed_inequality(&b->hierarchy))
        pint_evaluate_formula(&b->hierarchy, PINT_F_INEQUALITY, modes,
                              incumbent_of(b, PINT_INEQUALITY, incumbents), inequality);
    else if (inequality)
        evaluate_impulses(&b->error, modes, incumbent_of(b, PINT_INEQUALITY, incumbents), workspace,
                          inequality);
    const pint_depths *const norms[PINT_BOUNDS] = {[PINT_EXACT] = &b->error,
                                                   [PINT_RESIDUAL] = &b->residual,
                                                   [PINT_ALL_POINTS] = &b->all_points};
    for (int bound = 0; bound < PINT_BOUNDS; bound++)
        if (norms[bound] && has(b, bound))
            evaluate_norm(b, norms[bound], modes, inequality,
                          incumbents ? incumbents + b->figure[bound] : NULL, workspace,
                          values[b->figure[bound]]);
}

static void evaluate_dense(const void *context, const pint_modes *modes, const double *incumbents,
                           void *workspace, double (*values)[PINT_BATCH]) {
    (void)workspace;
    const pint_bounds *b = context;
    evaluate_formulas(b, modes, incumbents, values);
    for (int i = 0; i < modes->count; i++) {
        pint_level levels[PINT_MAX_LEVELS];
        pint_mode_levels(modes, i, levels);
        double *to[PINT_BOUNDS];
        for (int bound = 0; bound < PINT_BOUNDS; bound++)
            to[bound] = has(b, bound) ? &values[b->figure[bound]][i] : NULL;
        if (to[PINT_EXACT] || to[PINT_INEQUALITY])
            pint_mgrit_dense_norms(&b->hierarchy, levels, PINT_AT_C_POINTS, to[PINT_EXACT],
                                   to[PINT_INEQUALITY]);
        if (to[PINT_RESIDUAL])
            pint_mgrit_dense_norms(&b->hierarchy, levels, PINT_OF_RESIDUAL, to[PINT_RESIDUAL],
                                   NULL);
        if (to[PINT_ALL_POINTS])
            pint_mgrit_dense_norms(&b->hierarchy, levels, PINT_AT_ALL_POINTS, to[PINT_ALL_POINTS],
                                   NULL);
    }
}

/* Why the impulse responses cannot be followed, or NULL. */
static const char *impulse_obstacle(const pint_hierarchy *h, double modes_to_afford) {
    const double period = (double)pint_span(h, h->levels - 1);
    const bool lingers = h->f_cycle && h->levels > 2;
    if (lingers && pint_is_endless(h))
        return "an F-cycle has no closed form for it in the long-time limit";
    if (period > LONGEST_PERIOD)
        return "it has no closed form for this cycle, and one coarsest step spans more than 2^20 "
               "steps of level 1";
    double per_column = lingers ? (double)h->steps[1] : 0;
    for (int l = 1; l + 1 < h->levels; l++)
        per_column += (double)h->factor[l] * (h->relax[l - 1].sweeps + 2);
    return modes_to_afford * period * per_column * WORK_OF_A_STEP > PINT_INEQUALITY_LIMIT
               ? "it would take long for this cycle; ask for it with --bound"
               : NULL;
}

static size_t workspace_for(const pint_depths *d, bool impulses) {
    if (d->count == 0)
        return 0;
    return impulses ? pint_impulse_workspace(pint_deepest(d))
                    : pint_bounded_real_workspace(pint_deepest(d));
}

static pint_status prepare_realisations(pint_arena *arena, pint_bounds_request request,
                                        pint_bounds *b, pint_error *error) {
    const pint_hierarchy *h = &b->hierarchy;
    bool impulses = has(b, PINT_INEQUALITY) && !pint_has_closed_inequality(h);
    const bool norms = has(b, PINT_EXACT) || has(b, PINT_RESIDUAL) || has(b, PINT_ALL_POINTS);
    const bool rough = request.per_octave > 0;
    b->per_octave = rough ? request.per_octave : PINT_FINE_GRID;
    if (impulses || has(b, PINT_EXACT) || has(b, PINT_ALL_POINTS)) {
        PINT_TRY(pint_depths_compile(arena, h, PINT_ERROR_PROPAGATOR, 1, rough, &b->error, error));
        if (has(b, PINT_ALL_POINTS))
            PINT_TRY(pint_depths_at_all_points(arena, &b->error, &b->all_points, error));
        if (impulses && !pint_is_complete(&b->error))
            b->absent[PINT_INEQUALITY] = "this cycle has too many states for it";
        impulses &= pint_is_complete(&b->error);
    }
    if (has(b, PINT_EXACT) && !pint_is_complete(&b->error)) {
        b->names[b->analysis.figures] = pint_bound_keys[PINT_RECURSION];
        b->figure[PINT_RECURSION] = b->analysis.figures++;
    }
    if (has(b, PINT_RESIDUAL))
        PINT_TRY(pint_depths_compile(
            arena, h, request.relaxed ? PINT_RELAXED_PROPAGATOR : PINT_RESIDUAL_PROPAGATOR, 1,
            rough, &b->residual, error));
    b->analysis.workspace =
        (size_t)pint_max(norms ? pint_max((int64_t)workspace_for(&b->error, false),
                                          (int64_t)workspace_for(&b->residual, false))
                               : 0,
                         impulses ? (int64_t)workspace_for(&b->error, true) : 0);
    b->analysis.costly = (h->levels > 2 && (norms || impulses)) ||
                         (norms && (!pint_is_plain(h) || has(b, PINT_ALL_POINTS)));
    b->analysis.prunes = norms || b->analysis.costly;
    return PINT_OK;
}

bool pint_bound_is_loose(const pint_bounds *b, pint_bound bound, const pint_level *levels) {
    const pint_depths *const norms[PINT_BOUNDS] = {[PINT_EXACT] = &b->error,
                                                   [PINT_RESIDUAL] = &b->residual,
                                                   [PINT_ALL_POINTS] = &b->all_points};
    const pint_depths *d = norms[bound];
    if (!d || !d->hierarchy || pint_is_complete(d) || !levels)
        return d && d->hierarchy && !pint_is_complete(d);
    pint_level_sizes sizes[PINT_MAX_LEVELS] = {0};
    for (int l = 0; l < b->hierarchy.levels; l++)
        sizes[l] =
            (pint_level_sizes){(double)levels[l].modulus, (double)levels[l].gap,
                               (double)cabsl(levels[l].power), (double)cabsl(levels[l].defect)};
    pint_recursion r;
    pint_recursion_of(&b->hierarchy, sizes, &r);
    return pint_is_out_of_reach(d, &r);
}

static pint_status refuse_long_norm(const pint_block_job *job, const pint_realisation *single,
                                    pint_error *error) {
    const double work = pint_block_work(job, single, (pint_task){PINT_NORM_TASK, .power = 1}, 1);
    if (work <= PINT_BLOCK_NORM_LIMIT || isinf(work) || job->blocks->source->source.whole)
        return PINT_OK;
    return pint_bad_usage(
        error,
        "with %d levels the norm of a block of %d unknowns would take about %.0f minutes; use "
        "fewer levels, --cycle V or a coarser mesh, or add --whole to wait for it",
        job->hierarchy.levels, job->blocks->order[0], work / 3e9 / 60);
}

static pint_status prepare_blocks(pint_arena *arena, pint_bounds_request request, pint_bounds *b,
                                  pint_error *error) {
    if (request.dense)
        return pint_bad_usage(error, "--engine dense is for modes, and this problem has blocks; "
                                     "leave it out, or give --modal");
    pint_block_job *job = &b->job;
    pint_block_job_begin(job, &b->hierarchy, request.blocks, request.paired);
    job->equation = request.equation;
    if (request.per_octave > 0)
        job->per_octave = request.per_octave;
    b->absent[PINT_APPROXIMATION] = b->absent[PINT_LOWER] = b->absent[PINT_UPPER] =
        "its formula needs each mode to be stepped on its own, and here some unknowns are stepped "
        "together";
    pint_realisation single;
    PINT_TRY(pint_realise(arena, &b->hierarchy, PINT_ERROR_PROPAGATOR, 1, &single, error));
    if (has(b, PINT_EXACT) || has(b, PINT_RESIDUAL) || has(b, PINT_ALL_POINTS))
        PINT_TRY(refuse_long_norm(job, &single, error));
    if (b->figure[PINT_INEQUALITY] >= 0) {
        const double work = pint_block_work(
            job, &single, (pint_task){PINT_IMPULSE_TASK, .power = 1}, (double)job->blocks->count);
        if (isinf(work))
            b->absent[PINT_INEQUALITY] =
                "one coarsest step spans more than 2048 unknowns of level 1";
        else if (request.modes_to_afford > 0 && work > PINT_INEQUALITY_LIMIT)
            b->absent[PINT_INEQUALITY] =
                "it would take long for these blocks; ask for it with --bound";
    }
    for (int bound = 0; bound < PINT_BOUNDS; bound++) {
        pint_task task = {bound == PINT_INEQUALITY ? PINT_IMPULSE_TASK : PINT_NORM_TASK, .power = 1,
                          .all_points = bound == PINT_ALL_POINTS};
        if (bound == PINT_RESIDUAL)
            task.measure = request.relaxed ? PINT_RELAXED_PROPAGATOR : PINT_RESIDUAL_PROPAGATOR;
        if (b->figure[bound] >= 0)
            PINT_TRY(pint_block_job_add(
                arena, job, b->absent[bound] ? (pint_task){PINT_NO_TASK, .power = 1} : task,
                error));
    }
    b->analysis = job->analysis;
    b->analysis.names = b->names;
    return PINT_OK;
}

pint_status pint_bounds_prepare(pint_arena *arena, const pint_hierarchy *h,
                                pint_bounds_request request, pint_bounds *b, pint_error *error) {
    memset(b, 0, sizeof *b);
    b->hierarchy = *h;
    b->analysis = (pint_analysis){.names = b->names,
                                  .context = b,
                                  .evaluate = request.dense ? evaluate_dense : evaluate_fast,
                                  .costly = true};
    for (int bound = 0; bound < PINT_BOUNDS; bound++) {
        b->figure[bound] = request.wanted & PINT_BOUND_BIT(bound) ? b->analysis.figures++ : -1;
        if (b->figure[bound] >= 0)
            b->names[b->figure[bound]] = pint_bound_keys[bound];
    }
    if (request.blocks)
        return prepare_blocks(arena, request, b, error);
    if (!is_plain_v_cycle(h, 0) && !is_plain_v_cycle(h, 1))
        b->absent[PINT_APPROXIMATION] =
            "it is for unweighted V-cycles with F or FCF on every level";
    if (!pint_is_plain(h))
        b->absent[PINT_LOWER] = b->absent[PINT_UPPER] = "it is for two levels without weights";
    if (request.dense)
        return h->steps[1] < PINT_MAX_DENSE_POINTS
                   ? PINT_OK
                   : pint_bad_usage(
                         error,
                         "--engine dense takes at most %d steps on level 1; use the fast engine",
                         PINT_MAX_DENSE_POINTS - 1);
    if (!pint_has_closed_inequality(h))
        b->absent[PINT_INEQUALITY] = impulse_obstacle(h, request.modes_to_afford);
    return prepare_realisations(arena, request, b, error);
}
