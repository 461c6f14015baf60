#include "core/dense.h"
#include "spectrum/blocks.h"
#include "spectrum/normal_modes.h"
#include "spectrum/parts.h"
#include "spectrum/rotation.h"
#include "spectrum/triangle.h"

#include <string.h>

/* Below this order a block is cheap as it is, unless each step needs one of its own. */
enum { LEAST_ROTATED = 49, LEAST_ROTATED_IF_CHANGING = 3 };

typedef struct store {
    pint_arena *arena;
    int levels;
    pint_sparse_tier sparse[PINT_MAX_LEVELS];
    pint_matrix mass;
    pint_splitting how;
    pint_array basis; /* of the rotation; or empty */
    pint_array back;  /* from the blocks' unknowns to the user's, once it is needed */
    pint_parts parts;
    pint_tier *tiers;  /* [parts][levels] */
    pint_array *turns; /* [parts], each to its Schur form or empty; NULL if all are */
} store;

static void load(const pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers) {
    const store *s = self->context;
    (void)stack;
    for (int l = 0; l < levels; l++)
        tiers[l] = s->tiers[index * s->levels + l + self->skipped[l]];
}

static double complex label(const pint_blocks *self, int64_t index) {
    const pint_real_matrix *a = &((const store *)self->context)
                                     ->tiers[index * ((const store *)self->context)->levels]
                                     .matrix;
    if (self->second_order && a->rows == 2)
        return a->at[3] / 2 + csqrt(a->at[3] * a->at[3] / 4 + a->at[1] * a->at[2]);
    if (a->rows != 1 + self->is_complex)
        return pint_complex(NAN, NAN);
    return pint_complex(a->at[0], self->is_complex ? a->at[1] : 0);
}

static pint_array as_oscillators(pint_algebra *g, const pint_structure *structure,
                                 pint_array both) {
    const int n = structure->modes.rows;
    const pint_array own =
        pint_array_product(g, structure->modes, (pint_array){n, 2 * both.columns, both.at});
    for (int j = 0; j < own.columns; j += 2)
        for (int i = 0; i < n; i++)
            *pint_entry(own, i, j) *= structure->frequencies[i];
    return own.at ? (pint_array){2 * n, both.columns, own.at} : own;
}

static void turn_part(const store *s, pint_algebra *g, int part, pint_array all) {
    const pint_members members = pint_members_of(&s->parts, part, 0, s->sparse[0].order);
    const pint_array own = pint_array_zeros(g, members.count, all.columns);
    for (int j = 0; j < own.columns; j++)
        for (int i = 0; i < own.rows; i++)
            *pint_entry(own, i, j) = *pint_entry(all, members.at[i], j);
    const pint_array turned = pint_array_product(g, s->turns[part], own);
    for (int j = 0; j < turned.columns; j++)
        for (int i = 0; i < turned.rows; i++)
            *pint_entry(all, members.at[i], j) = *pint_entry(turned, i, j);
}

/* Replaces columns of the user's unknowns by those of the blocks, each still in its place. */
static pint_array in_own_unknowns(const pint_blocks *self, pint_algebra *g, pint_array all) {
    const store *s = self->context;
    if (self->second_order)
        all = as_oscillators(g, &self->source->structure, all);
    if (s->basis.at)
        all = pint_array_product(g, s->basis, all);
    for (int part = 0;
         s->mass.order && !s->how.euclidean && part < s->parts.count && g->status == PINT_OK;
         part++) {
        const pint_members members = pint_members_of(&s->parts, part, 0, s->sparse[0].order);
        const pint_array root = pint_root_of(g, pint_submatrix(g, &s->mass, members, members));
        for (int j = 0; j < all.columns; j++)
            for (int i = 0; i < root.rows; i++) {
                double complex value = 0;
                for (int k = i; k < root.rows; k++)
                    value += conj(*pint_entry(root, k, i)) * *pint_entry(all, members.at[k], j);
                *pint_entry(all, members.at[i], j) = value;
            }
    }
    for (int part = 0; s->turns && part < s->parts.count && g->status == PINT_OK; part++)
        if (s->turns[part].at)
            turn_part(s, g, part, all);
    return all;
}

static pint_status express(const pint_blocks *self, pint_algebra *g, pint_array vectors,
                           double *own) {
    const store *s = self->context;
    const pint_array all = in_own_unknowns(self, g, pint_array_copy(g, vectors));
    PINT_TRY(g->status);
    for (int j = 0; j < all.columns; j++)
        for (int part = 0; part < s->parts.count; part++, own += self->order[0]) {
            const pint_members members = pint_members_of(&s->parts, part, 0, s->sparse[0].order);
            for (int i = 0; i < members.count; i++)
                pint_put_value(own, self->is_complex, i, *pint_entry(all, members.at[i], j));
        }
    return PINT_OK;
}

static pint_status find_way_back(const pint_blocks *self, pint_algebra *g) {
    store *s = self->context;
    const int n = s->sparse[0].order;
    const pint_array one = pint_array_identity(g, n);
    const pint_array back =
        pint_array_solve(g, in_own_unknowns(self, g, pint_array_copy(g, one)), one);
    PINT_TRY(g->status);
    s->back = pint_array_keep(s->arena, back);
    return s->back.at ? PINT_OK : pint_no_memory(g->error);
}

static pint_status recover(const pint_blocks *self, pint_algebra *g, const double *own,
                           double complex *vector) {
    const store *s = self->context;
    const bool changed =
        self->second_order || s->basis.at || s->turns || (s->mass.order && !s->how.euclidean);
    if (changed && !s->back.at)
        PINT_TRY(find_way_back(self, g));
    pint_array all = pint_array_zeros(g, s->sparse[0].order, 1);
    for (int part = 0; all.at && part < s->parts.count; part++, own += self->order[0]) {
        const pint_members members = pint_members_of(&s->parts, part, 0, s->sparse[0].order);
        for (int i = 0; i < members.count; i++)
            all.at[members.at[i]] = pint_value_at(own, self->is_complex, i);
    }
    all = changed ? pint_array_product(g, s->back, all) : all;
    if (all.at)
        memcpy(vector, all.at, (size_t)all.rows * sizeof *vector);
    return g->status;
}

static pint_real_matrix keep(const pint_blocks *blocks, pint_array a) {
    const store *s = blocks->context;
    const int parts = 1 + blocks->is_complex;
    const pint_real_matrix m = {parts * a.rows, parts * a.columns,
                                a.at ? PINT_NEW(s->arena, double, parts *parts *a.rows *a.columns)
                                     : NULL};
    for (int j = 0; m.at && j < a.columns; j++)
        for (int i = 0; i < a.rows; i++)
            pint_put_entry(m, blocks->is_complex, i, j, *pint_entry(a, i, j));
    return m;
}

/* One level of one part, in the user's unknowns. */
typedef struct dense_tier {
    pint_array matrix, explicit_part, mass;
} dense_tier;

static pint_array galerkin(pint_algebra *g, pint_array r, pint_array a, pint_array p) {
    return a.at ? pint_array_product(g, r, pint_array_product(g, a, p)) : a;
}

/* Until the first transfer the unknowns are C*·u, for the mass C·C*; below it they are the user's.
 */
static pint_array as_block(pint_algebra *g, const dense_tier *t, pint_array a, pint_array root,
                           bool is_step) {
    if (root.at || !a.at || !t->mass.at || is_step)
        return pint_in_norm(g, a, root, is_step);
    return pint_array_solve(g, t->mass, a);
}

/* One level of one part, as the block has it. Without a matrix it has that of the level above. */
typedef struct block_tier {
    pint_array matrix, explicit_part, prolong, restriction;
} block_tier;

static void gather_part(const pint_blocks *blocks, pint_algebra *g, int part, block_tier *tiers) {
    const store *s = blocks->context;
    const bool steps = blocks->source->given.step_count;
    pint_members own = pint_members_of(&s->parts, part, 0, s->sparse[0].order);
    dense_tier t = {.mass = pint_submatrix(g, &s->mass, own, own)};
    pint_array root = s->how.euclidean ? (pint_array){0} : pint_root_of(g, t.mass);
    for (int l = 0; l < s->levels; l++) {
        const pint_sparse_tier *sparse = &s->sparse[l];
        if (sparse->matrix.order) {
            t.matrix = pint_submatrix(g, &sparse->matrix, own, own);
            t.explicit_part = pint_submatrix(g, &sparse->explicit_part, own, own);
        }
        if (l == 0 || sparse->matrix.order || sparse[-1].prolong.order)
            tiers[l] = (block_tier){as_block(g, &t, t.matrix, root, steps),
                                    .explicit_part = as_block(g, &t, t.explicit_part, root, false)};
        if (!sparse->prolong.order)
            continue;
        const pint_members next = pint_members_of(&s->parts, part, l + 1, sparse[1].order);
        const pint_array p = pint_submatrix(g, &sparse->prolong, own, next);
        const pint_array r = pint_submatrix(g, &sparse->restriction, next, own);
        tiers[l].prolong = root.at ? pint_array_product(g, pint_array_adjoint(g, root), p) : p;
        tiers[l].restriction =
            root.at ? pint_array_adjoint(g, pint_array_solve(g, root, pint_array_adjoint(g, r)))
                    : r;
        t = (dense_tier){galerkin(g, r, t.matrix, p), galerkin(g, r, t.explicit_part, p),
                         galerkin(g, r, t.mass, p)};
        root = (pint_array){0};
        own = next;
    }
}

/* Of levels first to last, which share their unknowns. Returns the turn, or nothing. */
static pint_array turn_grid(pint_blocks *blocks, pint_algebra *g, block_tier *tiers, int first,
                            int last) {
    const store *s = blocks->context;
    pint_array members[2 * PINT_MAX_LEVELS];
    pint_array *places[2 * PINT_MAX_LEVELS];
    pint_family family = {members, 0, blocks->source->given.step_count ? 0 : s->how.dt,
                          s->how.steps, !blocks->second_order};
    for (int k = 2 * first; k < 2 * (last + 1); k++) {
        places[family.count] = k % 2 ? &tiers[k / 2].explicit_part : &tiers[k / 2].matrix;
        members[family.count] = *places[family.count];
        family.count += members[family.count].rows > 0;
    }
    double margin = 0;
    const pint_array turn = pint_triangularise(g, &family, &margin);
    blocks->margin = fmax(blocks->margin, margin);
    for (int k = 0; k < family.count; k++)
        *places[k] = members[k];
    for (int side = first == 0; turn.at && side < 2; side++) {
        block_tier *t = side ? &tiers[last] : &tiers[first - 1];
        pint_array *into = side ? &t->prolong : &t->restriction;
        pint_array *from = side ? &t->restriction : &t->prolong;
        *into = into->at ? pint_array_product(g, turn, *into) : *into;
        *from = from->at ? pint_array_product(g, *from, pint_array_adjoint(g, turn)) : *from;
    }
    return turn;
}

static pint_status build_part(pint_blocks *blocks, pint_algebra *g, int part) {
    store *s = blocks->context;
    block_tier dense[PINT_MAX_LEVELS] = {0};
    gather_part(blocks, g, part, dense);
    for (int first = 0, last = 0; last < s->levels && g->status == PINT_OK; last++) {
        if (last + 1 < s->levels && !s->sparse[last].prolong.order)
            continue;
        const pint_array turn = turn_grid(blocks, g, dense, first, last);
        if (turn.at && first == 0 && !s->turns)
            s->turns = PINT_NEW(s->arena, pint_array, s->parts.count);
        if (turn.at && first == 0 && s->turns)
            s->turns[part] = pint_array_keep(s->arena, turn);
        first = last + 1;
    }
    for (int l = 0; l < s->levels; l++) {
        pint_tier *tier = &s->tiers[(ptrdiff_t)part * s->levels + l];
        *tier = l == 0 || dense[l].matrix.at
                    ? (pint_tier){keep(blocks, dense[l].matrix),
                                  .explicit_part = keep(blocks, dense[l].explicit_part)}
                    : tier[-1];
        tier->prolong = keep(blocks, dense[l].prolong);
        tier->restriction = keep(blocks, dense[l].restriction);
    }
    return s->arena->failed ? pint_no_memory(g->error) : g->status;
}

static pint_status measure(pint_blocks *blocks, pint_error *error) {
    store *s = blocks->context;
    PINT_TRY(pint_find_parts(s->arena, s->sparse, s->levels, &s->mass, blocks->second_order,
                             &s->parts, error));
    blocks->ragged = false;
    for (int l = 0; l < s->levels; l++)
        for (int part = 0; part < s->parts.count; part++) {
            const int order = pint_members_of(&s->parts, part, l, s->sparse[l].order).count
                              << blocks->is_complex;
            blocks->ragged |= part > 0 && order != blocks->order[l];
            blocks->order[l] = part ? (int)pint_max(blocks->order[l], order) : order;
        }
    return PINT_OK;
}

/* One matrix that is not normal seldom falls apart, and the halves of an oscillator must stay. */
static bool may_fall_apart(const pint_blocks *blocks) {
    const pint_spectrum *s = blocks->source;
    const bool several = s->explicit_part.order || s->given.step_count || s->given.coarse_count;
    return (several || s->condition == 1) && !s->source.step && !blocks->transfers &&
           !blocks->second_order &&
           blocks->order[0] >= (pint_changes(s) ? LEAST_ROTATED_IF_CHANGING : LEAST_ROTATED) &&
           ((const store *)blocks->context)->sparse[0].order <= PINT_MAX_DENSE_ORDER;
}

pint_status pint_blocks_of_matrices(pint_arena *arena, const pint_spectrum *spectrum,
                                    pint_splitting how, pint_blocks *blocks, pint_error *error) {
    store *s = PINT_NEW(arena, store, 1);
    if (!s)
        return pint_no_memory(error);
    *s = (store){arena, how.levels, .mass = spectrum->mass, .how = how};
    *blocks = (pint_blocks){.second_order = spectrum->source.stiffness,
                            .is_complex = s->mass.im,
                            .source = spectrum,
                            .context = s,
                            .load = load,
                            .label = label,
                            .express = express,
                            .recover = recover,
                            .reach = INFINITY};
    PINT_TRY(pint_gather_tiers(arena, spectrum, how.levels, how.halvings, s->sparse, error));
    for (int l = 0; l < how.levels; l++) {
        const pint_sparse_tier *t = &s->sparse[l];
        blocks->is_complex |=
            t->matrix.im || t->explicit_part.im || t->prolong.im || t->restriction.im;
        blocks->transfers |= (t->prolong.order ? 1U : 0U) << l;
    }
    PINT_TRY(measure(blocks, error));
    if (!how.euclidean && may_fall_apart(blocks)) {
        const bool steps = spectrum->given.step_count;
        const pint_rotation rotation = {steps, .horizon = how.steps * (steps ? 1 : how.dt)};
        PINT_TRY(
            pint_rotate_tiers(arena, &s->mass, &rotation, how.levels, s->sparse, &s->basis, error));
    }
    if (s->basis.at) {
        s->mass = (pint_matrix){0};
        PINT_TRY(measure(blocks, error));
    }
    for (int l = 0; l < how.levels; l++)
        if (blocks->order[l] > how.most_order) {
            blocks->order[0] = blocks->order[l];
            return PINT_OK;
        }
    s->tiers = PINT_NEW(arena, pint_tier, (size_t)s->parts.count * (size_t)how.levels);
    for (int part = 0; s->tiers && part < s->parts.count; part++) {
        pint_algebra g = {.error = error};
        PINT_TRY(pint_leave(&g.arena, build_part(blocks, &g, part)));
    }
    blocks->count = s->parts.count;
    return s->tiers ? PINT_OK : pint_no_memory(error);
}
