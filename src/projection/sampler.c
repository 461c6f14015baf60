#include "projection/sampler.h"

#include "core/names.h"
#include "projection/step_space.h"
#include "read/eigenvalue_file.h"
#include "read/reader.h"
#include "spectrum/parts.h"
#include "spectrum/rotation.h"

/* A block of QUICK_ORDER takes seconds. Up to PROBED_ORDER the steps may yet fall apart. */
enum { QUICK_ORDER = 200, PROBED_ORDER = 1024, MOST_PROBES = 1 << 13, MOST_OFFSETS = 1 << 25 };
enum { ENDLESS_STEPS = 1000 }; /* that are tested of an endless run */

static pint_status find_step(pint_sampler *s, const pint_sampling *how, int level, int64_t span,
                             pint_sampled_step **found) {
    const int last_function = s->problem->given.function_count - 1;
    for (*found = s->steps; *found < s->steps + s->count; ++*found)
        if ((*found)->span == span &&
            pint_min((*found)->step.level, last_function) == pint_min(level, last_function))
            return PINT_OK;
    if (s->count == PINT_MOST_SAMPLED)
        return pint_bad_usage(s->g.error, "--step: at most %d lengths of step can be tried",
                              PINT_MOST_SAMPLED);
    const double dt = how->dt * (double)span;
    **found = (pint_sampled_step){.span = span};
    PINT_TRY(pint_user_step_begin(&s->caller, level, dt, &(*found)->step));
    (*found)->matrix.name = (*found)->step.function->name;
    s->count++;
    return PINT_OK;
}

/* One column serves until an offset differs from it. */
static pint_status keep_offset(pint_sampler *s, pint_sampled_step *own, int64_t k, int64_t steps,
                               const double complex *offset) {
    const pint_user_step *step = &own->step;
    const size_t bytes = (size_t)step->order * sizeof *offset;
    if (own->offsets.columns == 1 && memcmp(offset, step->offset, bytes) != 0) {
        /* Then the run is rehearsed, which keeps none of them. */
        s->caller.unsteady |= (double)steps * step->order > MOST_OFFSETS;
        if (s->caller.unsteady)
            return pint_bad_data(s->g.error,
                                 "--step: with --about, a forcing that changes with time can be "
                                 "followed for at most 2^25 steps times unknowns; use fewer");
        own->offsets = pint_array_zeros(&s->g, step->order, (int)steps + 1);
        PINT_TRY(s->g.status);
        for (int j = 1; j <= k; j++)
            memcpy(pint_entry(own->offsets, 0, j), step->offset, bytes);
    }
    if (own->offsets.columns > 1)
        memcpy(pint_entry(own->offsets, 0, (int)k + 1), offset, bytes);
    return PINT_OK;
}

/* A step that reads the time is tested at each of its own. A `driven` run keeps the offsets. */
static pint_status visit_times(pint_sampler *s, pint_sampled_step *own, int64_t steps,
                               bool with_inputs) {
    const pint_user_step *step = &own->step;
    const bool tests = !own->tested && !s->problem->given.about;
    const bool keeps = with_inputs && !own->offsets.at;
    if (!tests && !keeps)
        return PINT_OK;
    const pint_array offset = pint_array_zeros(&s->g, step->order, 1);
    PINT_TRY(s->g.status);
    if (keeps)
        own->offsets = (pint_array){step->order, 1, step->offset};
    for (int64_t k = 1; !step->function->steady && k < steps; k++) {
        const double t = (double)k * step->dt;
        s->caller.done = (double)k / (double)steps;
        PINT_TRY(pint_user_step_offset(&s->caller, step, t, offset.at));
        if (tests)
            PINT_TRY(pint_user_step_test_time(&s->caller, step, t, offset.at));
        if (keeps)
            PINT_TRY(keep_offset(s, own, k, steps, offset.at));
    }
    return PINT_OK;
}

/* Empty if the user gave none of this size. A file that does not fit is refused where it is used.
 */
static pint_status read_start(pint_sampler *s, const char *initial, const pint_data *function,
                              pint_array *start) {
    pint_grid grid = {0};
    if (initial)
        PINT_TRY(pint_read_values(&s->g.arena, initial, &s->problem->source, s->caller.run, PINT_NO,
                                  &grid, s->g.error));
    const bool fits = grid.count == function->rows && !grid.row_of;
    const double *re = fits ? grid.re : function->real;
    const double *im = fits ? grid.im : function->imag;
    *start = re ? pint_array_zeros(&s->g, (int)function->rows, 1) : (pint_array){0};
    for (int i = 0; re && i < start->rows; i++)
        start->at[i] = pint_complex(re[i], im && function->is_complex ? im[i] : 0);
    return s->g.status;
}

/* Each level takes a step from the initial value, and the coarsest goes through the whole run. */
static pint_status test_level(pint_sampler *s, const pint_sampling *how, pint_sampled_step *own,
                              bool coarsest) {
    const int64_t steps =
        how->steps == PINT_STEPS_INFINITE ? ENDLESS_STEPS : how->steps / own->span;
    PINT_TRY(visit_times(s, own, steps, how->run));
    pint_array start = {0};
    const char *initial = how->run ? how->run->initial : NULL;
    if (!own->tested && !s->problem->given.about)
        PINT_TRY(read_start(s, initial, own->step.function, &start));
    own->tested = true;
    if (!start.at)
        return PINT_OK;
    return pint_user_step_test_run(&s->caller, &own->step, start.at, coarsest ? steps : 1);
}

static pint_status probe(pint_sampler *s, pint_sampled_step *own) {
    const int n = own->step.order;
    const pint_array unit = pint_array_zeros(&s->g, n, 1);
    const pint_array images = own->probed.at ? own->probed : pint_array_zeros(&s->g, n, n);
    PINT_TRY(s->g.status);
    for (int j = 0; !own->probed.at && j < n; j++) {
        unit.at[j] = 1;
        s->caller.done = (double)j / n;
        PINT_TRY(pint_user_step_apply(&s->caller, &own->step, unit.at, pint_entry(images, 0, j)));
        unit.at[j] = 0;
    }
    own->probed = images;
    return pint_matrix_replace(&s->g.arena, &own->matrix, n, images.at, pint_array_is_real(images),
                               s->g.error);
}

/* Probes each step, and splits them if they commute. *largest is the order of the largest part. */
static pint_status take_whole(pint_sampler *s, int *largest) {
    pint_sparse_tier tiers[PINT_MAX_LEVELS];
    const int n = *largest = s->steps->step.order;
    s->reduction = NULL;
    for (int i = 0; i < s->count; i++)
        PINT_TRY(probe(s, &s->steps[i]));
    if (s->problem->given.transfer_count || s->count > PINT_MAX_LEVELS)
        return PINT_OK;
    for (int i = 0; i < s->count; i++)
        tiers[i] = (pint_sparse_tier){n, .matrix = s->steps[i].matrix};
    const pint_matrix none = {0};
    pint_parts parts;
    const pint_rotation how = {true, s->length == PINT_STEPS_INFINITE ? 1e4 : (double)s->length,
                               s->caller.noise, n > QUICK_ORDER && !s->problem->source.whole};
    pint_reduction *rotation = PINT_NEW(&s->g.arena, pint_reduction, 1);
    if (!rotation)
        return pint_no_memory(s->g.error);
    PINT_TRY(pint_rotate_tiers(&s->g.arena, s->euclidean ? &none : &s->problem->mass, &how,
                               s->count, tiers, &rotation->turn, s->g.error));
    if (!rotation->turn.at)
        return PINT_OK;
    s->reduction = rotation;
    PINT_TRY(pint_find_parts(&s->g.arena, tiers, s->count, &none, false, &parts, s->g.error));
    for (int i = 0; i < s->count; i++)
        s->steps[i].matrix = tiers[i].matrix;
    *largest = 0;
    for (int part = 0; part < parts.count; part++)
        *largest = (int)pint_max(*largest, parts.start[part + 1] - parts.start[part]);
    return PINT_OK;
}

static pint_status find_matrices(pint_sampler *s, const pint_sampling *how) {
    const int n = s->steps->step.order;
    const bool insist = s->problem->source.whole || s->problem->given.transfer_count;
    for (int i = 0; !s->problem->given.transfer_count && i < s->count; i++)
        if (s->steps[i].step.order != n)
            return pint_bad_data(s->g.error,
                                 "--step: level %d has %d unknowns and level 0 has %d; give "
                                 "--prolong and --restrict",
                                 s->steps[i].step.level, s->steps[i].step.order, n);
    if (insist && n > PINT_MAX_BLOCK_ORDER)
        return pint_bad_usage(
            s->g.error,
            "with --whole or --prolong, a --step may have at most %d unknowns; use a coarser mesh",
            PINT_MAX_BLOCK_ORDER);
    /* For one run, probing would take more calls than the run itself. */
    const bool worth_probing = how->worst_case && n <= PROBED_ORDER && n * s->count <= MOST_PROBES;
    if (!s->projected && (insist || n <= QUICK_ORDER || worth_probing)) {
        int largest = 0;
        PINT_TRY(take_whole(s, &largest));
        if (insist || largest <= QUICK_ORDER)
            return PINT_OK;
    }
    if (!s->projected)
        PINT_TRY(pint_begin_step_space(s, how->run, how->worst_case));
    return pint_project_steps(s, how->vectors);
}

static pint_status sample(pint_sampler *s, const pint_sampling *how, pint_sampled_step **levels) {
    const int known = s->count;
    const bool other_norm = s->euclidean != (how->euclidean && s->problem->mass.order);
    if (other_norm && s->projected)
        return pint_bad_usage(s->g.error, "--step: a projection has one norm; leave out --mass");
    s->euclidean ^= other_norm;
    s->length = how->steps;
    s->has_start |= s->problem->given.functions->real || (how->run && how->run->initial);
    for (int64_t l = 0, span = 1; l < how->levels;
         span *= l + 1 < how->levels ? how->factors[l] : 1, l++) {
        PINT_TRY(find_step(s, how, (int)l, span, &levels[l]));
        PINT_TRY(test_level(s, how, levels[l], l + 1 == how->levels));
    }
    return s->count > known || other_norm || s->projected ? find_matrices(s, how) : PINT_OK;
}

pint_status pint_sample_steps(pint_arena *arena, pint_sampler *s, const pint_sampling *how,
                              pint_spectrum *sampled, pint_error *error) {
    pint_sampled_step *levels[PINT_MAX_LEVELS] = {0};
    s->g.error = s->caller.error = error;
    PINT_TRY(sample(s, how, levels));
    *sampled = *s->problem;
    pint_given_levels *given = &sampled->given;
    given->steps = PINT_NEW(arena, pint_matrix, how->levels);
    given->offsets = PINT_NEW(arena, pint_array, how->levels);
    if (!given->steps || !given->offsets)
        return pint_no_memory(error);
    for (int l = 0; l < how->levels; l++) {
        given->steps[l] = levels[l]->matrix;
        given->offsets[l] = levels[l]->offsets;
    }
    given->step_count = how->levels;
    sampled->projected.reduction = s->reduction;
    if (s->reduction)
        sampled->mass = (pint_matrix){0};
    sampled->count = given->steps->order;
    sampled->estimate = true; /* no number of calls proves a function linear */
    return s->g.status;
}
