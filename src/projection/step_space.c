#include "projection/step_space.h"

#include "core/lapack.h"
#include "core/random.h"
#include "projection/reconcile.h"
#include "projection/resolvent.h"

#include <string.h>

typedef struct pint_projected_steps {
    int wanted, count;
    pint_matrix matrices[PINT_MOST_SAMPLED];
    pint_reduction reduction;
    struct pint_projected_steps *next;
} pint_projected_steps;

static pint_status apply_step(pint_sampler *s, const pint_sampled_step *own, const double *x,
                              double *y) {
    const pint_basis *b = &s->krylov.basis;
    pint_arena scratch = {0};
    double complex *given = PINT_NEW(&scratch, double complex, 2 * (size_t)b->order);
    if (!given)
        return pint_no_memory(s->g.error);
    pint_from_numbers(b->order, b->parts, x, given);
    const pint_status status =
        pint_user_step_apply(&s->caller, &own->step, given, given + b->order);
    pint_to_numbers(b->order, b->parts, given + b->order, y);
    return pint_leave(&scratch, status);
}

static pint_status find_images(pint_sampler *s, pint_sampled_step *own, int count) {
    const pint_basis *b = &s->krylov.basis;
    if (!own->images)
        own->images = PINT_NEW(&s->g.arena, double *, PINT_MOST_VECTORS);
    for (int *k = &own->imaged; own->images && *k < count; ++*k) {
        own->images[*k] = PINT_NEW(&s->g.arena, double, pint_basis_length(b));
        s->caller.done = (double)*k / count;
        PINT_TRY(own->images[*k] ? apply_step(s, own, pint_basis_vector(b, *k), own->images[*k])
                                 : pint_no_memory(s->g.error));
    }
    return own->images ? PINT_OK : pint_no_memory(s->g.error);
}

/* Steps that commute are functions of one operator, so each on its own makes a rational Krylov
 * space. For others that would stay shallow, so their sum is taken. */
static pint_status apply(void *context, int generator, int from, double *y, pint_error *error) {
    pint_sampler *s = context;
    const size_t n = pint_basis_length(&s->krylov.basis);
    const bool apart = s->krylov.generators > 1;
    (void)error;
    memset(y, 0, n * sizeof *y);
    for (int l = generator; l < (apart ? generator + 1 : s->count); l++) {
        PINT_TRY(find_images(s, &s->steps[l], from + 1));
        cblas_daxpy((int)n, 1, s->steps[l].images[from], 1, y, 1);
    }
    return PINT_OK;
}

/* Whether the finest and the coarsest step commute on a random vector. */
static pint_status test_commuting(pint_sampler *s) {
    const int n = (int)pint_basis_length(&s->krylov.basis);
    const pint_sampled_step *const ends[] = {s->steps, &s->steps[s->count - 1]};
    double *x = PINT_NEW(&s->g.arena, double, 3 * (size_t)n);
    if (!x)
        return pint_no_memory(s->g.error);
    double *const both[] = {x + n, x + 2 * (ptrdiff_t)n};
    for (int i = 0; i < n; i++)
        x[i] = pint_random(2, i);
    for (int i = 0; i < 2; i++) {
        PINT_TRY(apply_step(s, ends[i], x, both[i]));
        PINT_TRY(apply_step(s, ends[1 - i], both[i], both[i]));
    }
    const double size = cblas_dnrm2(2 * n, x, 1);
    cblas_daxpy(n, -1, both[0], 1, both[1], 1);
    s->commute = cblas_dnrm2(n, both[1], 1) <= fmax(1e-11, 100 * s->caller.noise) * size;
    return PINT_OK;
}

static pint_status seed_with_data(pint_sampler *s, const pint_run_request *run) {
    const pint_basis *b = &s->krylov.basis;
    pint_run_data data;
    PINT_TRY(pint_read_run_data(&s->g, s->problem, s->caller.run, *run, &data));
    if (data.guesses_randomly)
        pint_add_probes(&s->g, &data);
    const pint_low_rank offsets = pint_compress(&s->g, s->steps->offsets, b->order, b->parts);
    s->left_out = offsets.left_out;
    PINT_TRY(s->g.status);
    const pint_array seeds[] = {data.initial, data.guess, data.probes, offsets.basis};
    for (size_t i = 0; i < PINT_COUNT(seeds); i++)
        PINT_TRY(pint_krylov_seed(&s->krylov, seeds[i], s->g.error));
    return PINT_OK;
}

pint_status pint_begin_step_space(pint_sampler *s, const pint_run_request *run, bool worst_case) {
    pint_krylov *k = &s->krylov;
    const pint_user_step *first = &s->steps->step;
    PINT_TRY(pint_krylov_begin(&s->g.arena, s->euclidean ? (pint_matrix){0} : s->problem->mass,
                               first->order, 1 + (first->function->is_complex != 0), k,
                               s->g.error));
    k->apply = apply;
    k->context = s;
    k->least = fmax(1e-12, 100 * s->caller.noise);
    PINT_TRY(test_commuting(s));
    if (run)
        PINT_TRY(seed_with_data(s, run));
    if (worst_case || k->basis.count == 0)
        PINT_TRY(pint_krylov_seed_randomly(k, s->g.error));
    k->generators = s->commute ? s->count : 1;
    s->seeds = k->basis.count;
    s->projected = true;
    return PINT_OK;
}

static pint_status make(pint_sampler *s, pint_projected_steps *made) {
    const pint_basis *b = &s->krylov.basis;
    PINT_TRY(pint_krylov_grow(&s->krylov, made->wanted, NULL, s->g.error));
    const int size = (int)pint_min(made->wanted, pint_krylov_size(&s->krylov));
    pint_array small[PINT_MOST_SAMPLED] = {{0}};
    double along[PINT_MOST_VECTORS] = {0};
    for (int l = 0; l < s->count; l++) {
        small[l] = pint_array_zeros(&s->g, size, size);
        PINT_TRY(find_images(s, &s->steps[l], size));
        for (int j = 0; j < small[l].columns; j++) {
            pint_basis_coordinates(b, size, s->steps[l].images[j], along);
            pint_from_numbers(size, 1, along, pint_entry(small[l], 0, j));
        }
    }
    PINT_TRY(s->g.status);
    made->reduction = (pint_reduction){
        b, size,
        pint_reconcile(&s->g, small, s->count, fmax(1e-9, 1e3 * s->caller.noise), s->commute), 0};
    for (int l = 0; l < s->count; l++)
        made->matrices[l] = pint_small_matrix(&s->g, s->steps[l].step.function->name, small[l]);
    return s->g.status;
}

pint_status pint_project_steps(pint_sampler *s, int wanted) {
    pint_projected_steps *made = s->made;
    while (made && (made->wanted != wanted || made->count != s->count))
        made = made->next;
    if (!made) {
        made = PINT_NEW(&s->g.arena, pint_projected_steps, 1);
        if (!made)
            return pint_no_memory(s->g.error);
        *made = (pint_projected_steps){wanted, s->count, .next = s->made};
        PINT_TRY(make(s, made));
        s->made = made;
    }
    for (int l = 0; l < s->count; l++)
        s->steps[l].matrix = made->matrices[l];
    s->reduction = &made->reduction;
    return PINT_OK;
}
