#include "spectrum/krylov.h"

#include "core/lapack.h"
#include "core/random.h"
#include "spectrum/arnoldi.h"
#include "spectrum/reconcile.h"

static void extend(pint_sampler *s, const double complex *x, double least) {
    pint_extend_basis(s->euclidean ? NULL : &s->problem->mass, &s->basis, &s->weighted, x, least);
}

static void extend_at_random(pint_sampler *s) {
    double complex *x = s->steps->step.scratch;
    for (int i = 0; i < s->basis.rows; i++)
        x[i] = pint_random(0, i + (int64_t)s->basis.columns * s->basis.rows % 1000003);
    extend(s, x, 0);
}

pint_status pint_krylov_begin(pint_sampler *s, pint_array seeds) {
    enum { MOST_SEEDS = 6 };
    const int n = s->steps->step.order;
    s->basis = pint_array_zeros(&s->g, n, PINT_MOST_KRYLOV_VECTORS);
    s->weighted = pint_array_zeros(&s->g, n, PINT_MOST_KRYLOV_VECTORS);
    PINT_TRY(s->g.status);
    s->basis.columns = s->weighted.columns = 0;
    for (int j = 0; j < seeds.columns && s->basis.columns + 1 < MOST_SEEDS; j++)
        extend(s, pint_entry(seeds, 0, j), 1e-6);
    extend_at_random(s);
    s->seeds = s->basis.columns;
    s->projected = true;
    for (int i = 0; i < s->count; i++)
        s->steps[i].images = (pint_array){0};
    return PINT_OK;
}

static pint_status find_images(pint_sampler *s, pint_sampled_step *own, int count) {
    if (!own->images.at) {
        own->images = pint_array_zeros(&s->g, s->basis.rows, PINT_MOST_KRYLOV_VECTORS);
        own->images.columns = 0;
    }
    PINT_TRY(s->g.status);
    for (int *k = &own->images.columns; *k < count; ++*k)
        PINT_TRY(pint_user_step_apply(&s->caller, &own->step, pint_entry(s->basis, 0, *k),
                                      pint_entry(own->images, 0, *k)));
    return PINT_OK;
}

/* Whether the finest and the coarsest step commute on the random vector. */
static pint_status test_commuting(pint_sampler *s) {
    pint_sampled_step *const ends[] = {s->steps, &s->steps[s->count - 1]};
    const pint_array both = pint_array_zeros(&s->g, s->basis.rows, 2);
    PINT_TRY(s->g.status);
    for (int i = 0; i < 2; i++) {
        PINT_TRY(find_images(s, ends[i], s->seeds));
        PINT_TRY(pint_user_step_apply(&s->caller, &ends[1 - i]->step,
                                      pint_entry(ends[i]->images, 0, s->seeds - 1),
                                      pint_entry(both, 0, i)));
    }
    const double size =
        pint_array_norm(both) + pint_array_norm(pint_array_columns(s->basis, s->seeds - 1, 1));
    s->commute = pint_array_norm(pint_array_sum(&s->g, pint_array_columns(both, 0, 1), -1,
                                                pint_array_columns(both, 1, 1))) <=
                 fmax(1e-11, 100 * s->caller.noise) * size;
    return s->g.status;
}

/* Breadth first: each step of each vector in turn. Steps that commute are functions of one
 * operator, so many of these are in the space already, and it becomes a rational Krylov space. For
 * others that would stay shallow, so their sum is taken. */
static pint_status grow(pint_sampler *s) {
    const int n = s->basis.rows;
    double complex *next = pint_array_zeros(&s->g, n, 1).at;
    PINT_TRY(s->g.status);
    for (; s->basis.columns < s->wanted; s->taken++) {
        const int from = s->taken / s->generators;
        const int level = s->taken % s->generators;
        if (from == s->basis.columns)
            extend_at_random(s);
        s->caller.done = (double)s->basis.columns / s->wanted;
        memset(next, 0, (size_t)n * sizeof *next);
        for (int l = level; l < (s->commute ? level + 1 : s->count); l++) {
            PINT_TRY(find_images(s, &s->steps[l], from + 1));
            cblas_zaxpy(n, &(double complex){1}, pint_entry(s->steps[l].images, 0, from), 1, next,
                        1);
        }
        if (s->basis.columns < s->wanted)
            extend(s, next, fmax(1e-7, 100 * s->caller.noise));
    }
    return PINT_OK;
}

pint_status pint_krylov_project(pint_sampler *s) {
    if (!s->generators) {
        PINT_TRY(test_commuting(s));
        s->generators = s->commute ? s->count : 1;
    }
    PINT_TRY(grow(s));
    const int n = s->basis.rows;
    const int k = s->basis.columns;
    pint_array small[PINT_MOST_SAMPLED] = {{0}};
    for (int l = 0; l < s->count; l++) {
        small[l] = pint_array_zeros(&s->g, k, k);
        PINT_TRY(find_images(s, &s->steps[l], k));
        cblas_zgemm(CblasColMajor, CblasConjTrans, CblasNoTrans, k, k, n, &(double complex){1},
                    s->weighted.at, n, s->steps[l].images.at, n, &(double complex){0}, small[l].at,
                    k);
    }
    const pint_array turn =
        pint_reconcile(&s->g, small, s->count, fmax(1e-9, 1e3 * s->caller.noise), s->commute);
    s->diagonal = turn.at;
    s->reduction = pint_array_adjoint(&s->g, s->weighted);
    if (turn.at)
        s->reduction = pint_array_product(&s->g, turn, s->reduction);
    PINT_TRY(s->g.status);
    for (int l = 0; l < s->count; l++)
        PINT_TRY(pint_matrix_replace(&s->g.arena, &s->steps[l].matrix, k, small[l].at,
                                     pint_array_is_real(small[l]), s->g.error));
    return PINT_OK;
}
