#include "spectrum/tiers.h"

#include "core/names.h"
#include "core/number_text.h"

#include <string.h>

pint_status pint_model_tier(pint_arena *arena, const pint_model *model, pint_matrix *matrix,
                            pint_matrix *advection, pint_error *error) {
    const pint_model alone = pint_model_without_diffusion(model);
    PINT_TRY(pint_model_matrix(arena, model, matrix, error));
    return pint_model_advects(model) ? pint_model_matrix(arena, &alone, advection, error) : PINT_OK;
}

pint_status pint_parse_halvings(pint_arena *arena, const pint_spectrum *s, const char *text,
                                int levels, uint32_t *halvings, pint_error *error) {
    *halvings = 0;
    if (!text)
        return PINT_OK;
    if (!s->source.model || s->model.boundary == PINT_NEUMANN || s->given.transfer_count ||
        s->given.coarse_count)
        return pint_bad_usage(error,
                              "--coarsen-space is for a --model with bc=dirichlet or periodic; for "
                              "another problem give --matrix with --prolong and --restrict");
    const pint_strings list = pint_split(arena, text, ',');
    if (arena->failed)
        return pint_no_memory(error);
    pint_model grid = s->model;
    for (size_t l = 0; (int)l + 1 < levels || l < list.count; l++) {
        int64_t factor = 0;
        PINT_TRY(pint_parse_count("--coarsen-space",
                                  list.items[l < list.count ? l : list.count - 1], 1, 2, &factor,
                                  error));
        if ((int)l + 1 < levels && factor == 2 && pint_model_halve(&grid, &grid))
            *halvings |= 1U << l;
    }
    return PINT_OK;
}

pint_status pint_require_halvings(const char *text, uint32_t halvings, pint_error *error) {
    if (text && strchr(text, '2') && !halvings)
        return pint_bad_usage(
            error, "--coarsen-space halves no grid here: that needs a coarse level, and an odd "
                   "n between walls or an even one on a circle; change n, or leave it out");
    return PINT_OK;
}

static pint_status of_model(pint_arena *arena, pint_model model, int levels, uint32_t halvings,
                            pint_sparse_tier *tiers, pint_error *error) {
    for (int l = 0; l < levels; l++) {
        tiers[l].order = (int)model.points;
        if (l == 0 || tiers[l - 1].prolong.order)
            PINT_TRY(
                pint_model_tier(arena, &model, &tiers[l].matrix, &tiers[l].explicit_part, error));
        if (l + 1 < levels && halvings >> l & 1) {
            PINT_TRY(pint_model_transfers(arena, &model, &tiers[l].prolong, &tiers[l].restriction,
                                          error));
            pint_model_halve(&model, &model);
        }
    }
    return PINT_OK;
}

static pint_status check_size(const pint_matrix *m, int rows, int columns, const char *option,
                              int level, pint_error *error) {
    if (m->order == rows && m->width == columns)
        return PINT_OK;
    return pint_bad_data(error,
                         "%s: %s is %d by %d, but on level %d it must be %d by %d; a level's size "
                         "changes only through --prolong and --restrict",
                         option, m->name, m->order, m->width, level, rows, columns);
}

static pint_status add_transfers(const pint_given_levels *given, int l, pint_sparse_tier *tier,
                                 pint_error *error) {
    tier->prolong = given->prolong[l];
    tier->restriction = given->restriction[l];
    PINT_TRY(check_size(&tier->prolong, tier->order, tier->prolong.width, "--prolong", l, error));
    return check_size(&tier->restriction, tier->prolong.width, tier->order, "--restrict", l, error);
}

pint_status pint_gather_tiers(pint_arena *arena, const pint_spectrum *s, int levels,
                              uint32_t halvings, pint_sparse_tier *tiers, pint_error *error) {
    const pint_given_levels *given = &s->given;
    for (int l = 0; l < levels; l++)
        tiers[l] = (pint_sparse_tier){0};
    if (s->source.model)
        return of_model(arena, s->model, levels, halvings, tiers, error);
    if (given->step_count && given->step_count < levels)
        return pint_bad_usage(error,
                              "--stepper-matrix lists %d file(s), but %d levels need one each; add "
                              "more, or use fewer levels",
                              given->step_count, levels);
    tiers[0] = (pint_sparse_tier){.matrix = given->step_count ? given->steps[0] : s->matrix,
                                  .explicit_part = s->explicit_part};
    tiers[0].order = tiers[0].matrix.order;
    for (int l = 1; l < levels; l++) {
        if (l <= given->transfer_count)
            PINT_TRY(add_transfers(given, l - 1, &tiers[l - 1], error));
        const int order = tiers[l].order =
            l <= given->transfer_count ? tiers[l - 1].prolong.width : tiers[l - 1].order;
        if (!given->step_count && l > given->coarse_count)
            continue;
        tiers[l].matrix = given->step_count ? given->steps[l] : given->coarse[l - 1];
        if (given->coarse_explicit)
            tiers[l].explicit_part = given->coarse_explicit[l - 1];
        PINT_TRY(check_size(&tiers[l].matrix, order, order,
                            given->step_count ? "--stepper-matrix" : "--coarse-matrix", l, error));
    }
    return PINT_OK;
}
