/* Halving a grid makes two waves look alike. A block is a wave of the coarsest grid with all that
 * look like it, in every direction. Between walls each grid also has a middle wave that the next
 * cannot see, and that starts a smaller block. */
#include "spectrum/blocks.h"
#include "spectrum/transform.h"

#include <string.h>

enum { MOST_GRIDS = 12 };

typedef struct aliases {
    pint_model grid[MOST_GRIDS];
    int coarsest;
    int64_t roots; /* in one direction */
    pint_arena *arena;
    pint_transform_plan *plan; /* once it is needed */
    int64_t *wave_of;          /* the mode of each of the own unknowns, or −1 */
    double *scale;             /* by mode: its frequency, for waves */
} aliases;

/* Where a block starts, in each direction. */
typedef struct family {
    const aliases *all;
    int dim, grid[3];
    int64_t wave[3];
} family;

static family family_of(const pint_blocks *self, int64_t index) {
    const aliases *a = self->context;
    family f = {a, .dim = a->grid[0].dim};
    for (int d = 0; d < f.dim; d++) {
        const int64_t root = d + 1 < f.dim ? index % a->roots : index;
        const int64_t orphan = root - a->grid[a->coarsest].n;
        f.grid[d] = orphan < 0 ? a->coarsest : a->coarsest - 1 - (int)orphan;
        f.wave[d] = orphan < 0 ? root : a->grid[f.grid[d]].n / 2;
        index = d + 1 < f.dim ? index / a->roots : 0;
    }
    return f;
}

static int members_on(const family *f, int grid) {
    int count = 1;
    for (int d = 0; d < f->dim; d++)
        count = f->grid[d] < grid ? 0 : count << (f->grid[d] - grid);
    return count;
}

typedef struct member {
    int64_t wave[3];
    int parent;          /* on the next grid */
    double weight, back; /* of interpolation from it, and of restriction */
} member;

/* The share of a fine wave in the interpolant of its parent. */
static double symbol_of(int order, double half_angle) {
    if (order == 2)
        return pow(cos(half_angle), 2);
    double symbol = order ? 0.5 : 1;
    for (int j = 0; j < order; j++)
        symbol += pint_interpolation_weight(order, j, (order - 1) / 2.0) *
                  cos((2 * j + 1 - order) * 2 * half_angle) / 2;
    return symbol;
}

/* Each direction has bits in `number`, the lowest of which tells the wave from its alias. */
static member member_of(const family *f, int grid, int number) {
    member m = {{0, 0, 0}, 0, 1, 1};
    for (int d = 0, shift = 0; d < f->dim; d++) {
        const int bits = f->grid[d] - grid;
        const pint_model *own = &f->all->grid[grid];
        const bool walls = own->boundary == PINT_DIRICHLET;
        m.wave[d] = f->wave[d];
        for (int finer = f->grid[d] - 1; finer >= grid; finer--) {
            const int64_t n = f->all->grid[finer].n;
            if (number >> (finer - grid) & 1)
                m.wave[d] = walls ? n - 1 - m.wave[d] : m.wave[d] + n / 2;
        }
        if (bits > 0) {
            const double half_angle =
                PINT_PI * (double)(m.wave[d] + walls) / (double)((own->n + walls) << walls);
            const double scale = walls && number & 1 ? -sqrt(2) : sqrt(2);
            m.weight *= scale * symbol_of(own->orders.interpolation, half_angle);
            m.back *= scale / 2 * symbol_of(own->orders.restriction, half_angle);
            m.parent |= (number & ((1 << bits) - 1)) >> 1 << shift;
            shift += bits - 1;
        }
        number >>= bits;
    }
    return m;
}

static double complex eigenvalue_of(const pint_model *model, const member *m) {
    double complex sum = 0;
    for (int d = 0; d < model->dim && d < 3; d++)
        sum += model->lines ? model->lines[d * model->n + m->wave[d]]
                            : pint_model_line(model, d, m->wave[d]);
    return sum;
}

static double frequency_of(const pint_model *model, const member *m) {
    return sqrt(fabs(creal(eigenvalue_of(model, m))));
}

static void load_operator(const pint_blocks *self, const family *f, int grid, pint_stack *stack,
                          pint_tier *tier) {
    const pint_model *model = &f->all->grid[grid];
    const int count = members_on(f, grid);
    const int order = count * (1 + (self->is_complex || self->second_order));
    *tier = (pint_tier){.matrix = pint_real_zeros(stack, order, order)};
    if (self->is_complex)
        tier->explicit_part = pint_real_zeros(stack, order, order);
    for (int i = 0; i < count; i++) {
        const member m = member_of(f, grid, i);
        if (self->second_order) {
            const double frequency = frequency_of(model, &m);
            pint_put_entry(tier->matrix, false, i, count + i, frequency);
            pint_put_entry(tier->matrix, false, count + i, i, -frequency);
        } else {
            pint_put_entry(tier->matrix, self->is_complex, i, i, eigenvalue_of(model, &m));
        }
        if (self->is_complex) {
            const pint_model advection = pint_model_without_diffusion(model);
            pint_put_entry(tier->explicit_part, true, i, i, eigenvalue_of(&advection, &m));
        }
    }
}

/* For waves the transfers act on u, and the unknown is ωu. A constant has ω = 0 on both grids. */
static void load_transfers(const pint_blocks *self, const family *f, int grid, pint_stack *stack,
                           pint_tier *tier) {
    const int fine = members_on(f, grid);
    const int coarse = members_on(f, grid + 1);
    const int parts = 1 + (self->is_complex || self->second_order);
    tier->prolong = pint_real_zeros(stack, parts * fine, parts * coarse);
    tier->restriction = pint_real_zeros(stack, parts * coarse, parts * fine);
    for (int i = 0; tier->prolong.at && tier->restriction.at && coarse && i < fine; i++) {
        const member m = member_of(f, grid, i);
        const double back = m.back;
        double ratio = 1;
        if (self->second_order) {
            const member parent = member_of(f, grid + 1, m.parent);
            const double slower = frequency_of(&f->all->grid[grid + 1], &parent);
            ratio = slower > 0 ? frequency_of(&f->all->grid[grid], &m) / slower : 1;
            pint_put_entry(tier->prolong, false, fine + i, coarse + m.parent, m.weight);
            pint_put_entry(tier->restriction, false, coarse + m.parent, fine + i, back);
        }
        pint_put_entry(tier->prolong, self->is_complex, i, m.parent, m.weight * ratio);
        pint_put_entry(tier->restriction, self->is_complex, m.parent, i, back / ratio);
    }
}

static void load(const pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers) {
    const family f = family_of(self, index);
    for (int l = 0, grid = 0; l < levels; l++) {
        if (l == 0 || tiers[l - 1].prolong.at)
            load_operator(self, &f, grid, stack, &tiers[l]);
        else
            tiers[l] = tiers[l - 1];
        if (self->transfers >> l & 1)
            load_transfers(self, &f, grid++, stack, &tiers[l]);
    }
}

static double complex label(const pint_blocks *self, int64_t index) {
    const family f = family_of(self, index);
    const member first = member_of(&f, 0, 0);
    return self->second_order ? I * frequency_of(f.all->grid, &first)
                              : eigenvalue_of(f.all->grid, &first);
}

/* Of those that differ by an exchange of directions with the same diffusion. */
static int64_t first_exchanged(const aliases *a, int64_t *roots) {
    const pint_model *model = a->grid;
    int64_t index = 0;
    for (int d = model->dim - 1; d >= 0; d--) {
        for (int other = 0; other < d; other++)
            if (model->nu[other] == model->nu[d] && roots[other] < roots[d]) {
                const int64_t larger = roots[d];
                roots[d] = roots[other];
                roots[other] = larger;
            }
        index = index * a->roots + roots[d];
    }
    return index;
}

/* On a circle a wave has a mirror image. With advection all directions are mirrored at once. */
static int64_t first_twin(const pint_blocks *self, int64_t index) {
    const aliases *a = self->context;
    int64_t own[3] = {0};
    int64_t mirrored[3] = {0};
    for (int d = 0; d < a->grid->dim && d < 3; d++, index /= a->roots) {
        own[d] = mirrored[d] = index % a->roots;
        if (a->grid->boundary == PINT_PERIODIC)
            mirrored[d] = (a->roots - own[d]) % a->roots;
        if (!self->is_complex)
            own[d] = mirrored[d] = pint_min(own[d], mirrored[d]);
    }
    return pint_min(first_exchanged(a, own), first_exchanged(a, mirrored));
}

static pint_status prepare_vectors(const pint_blocks *self, pint_error *error) {
    aliases *a = self->context;
    const pint_model *model = a->grid;
    const int width = self->order[0] >> self->is_complex;
    if (a->plan)
        return PINT_OK;
    a->wave_of = PINT_NEW(a->arena, int64_t, self->count * width);
    a->scale = PINT_NEW(a->arena, double, model->modes);
    if (!a->wave_of || !a->scale)
        return pint_no_memory(error);
    for (int64_t index = 0; index < self->count; index++) {
        const family f = family_of(self, index);
        const int count = members_on(&f, 0);
        for (int i = 0; count > 0 && i < width; i++) {
            const member m = member_of(&f, 0, i % count);
            const int64_t at = m.wave[0] + model->n * (m.wave[1] + model->n * m.wave[2]) +
                               i / count * model->points;
            const bool present = i < count << self->second_order;
            a->wave_of[index * width + i] = present ? at : -1;
            if (present)
                a->scale[at] = self->second_order && i < count ? frequency_of(model, &m) : 1;
        }
    }
    return pint_plan_transform(a->arena, model, &a->plan, error);
}

static pint_status express(const pint_blocks *self, pint_algebra *g, pint_array vectors,
                           double *own) {
    const aliases *a = self->context;
    const int64_t unknowns = self->count * self->order[0] >> self->is_complex;
    const pint_array modes = pint_array_copy(g, vectors);
    PINT_TRY(g->status == PINT_OK ? prepare_vectors(self, g->error) : g->status);
    for (int j = 0; j < modes.columns; j++) {
        for (int first = 0; first < modes.rows; first += (int)a->grid->points)
            pint_model_transform(a->plan, false, pint_entry(modes, first, j));
        for (int64_t i = 0; i < unknowns; i++)
            if (a->wave_of[i] >= 0)
                pint_put_value(own, self->is_complex, j * unknowns + i,
                               a->scale[a->wave_of[i]] * *pint_entry(modes, (int)a->wave_of[i], j));
    }
    return PINT_OK;
}

static pint_status recover(const pint_blocks *self, pint_algebra *g, const double *own,
                           double complex *vector) {
    const aliases *a = self->context;
    PINT_TRY(prepare_vectors(self, g->error));
    for (int64_t i = 0; i < self->count * self->order[0] >> self->is_complex; i++)
        if (a->wave_of[i] >= 0)
            vector[a->wave_of[i]] =
                pint_value_at(own, self->is_complex, i) / a->scale[a->wave_of[i]];
    for (int64_t first = 0; first < a->grid->modes; first += a->grid->points)
        pint_model_transform(a->plan, true, vector + first);
    return PINT_OK;
}

pint_status pint_blocks_of_aliases(pint_arena *arena, const pint_spectrum *s, uint32_t halvings,
                                   pint_blocks *blocks, pint_error *error) {
    const pint_model *model = &s->model;
    aliases *a = PINT_NEW(arena, aliases, 1);
    if (!a)
        return pint_no_memory(error);
    a->arena = arena;
    a->coarsest = __builtin_popcount(halvings);
    *blocks = (pint_blocks){.count = 1,
                            .transfers = halvings,
                            .ragged = halvings && model->boundary == PINT_DIRICHLET,
                            .second_order = model->equation == PINT_WAVE,
                            .is_complex = pint_model_advects(model),
                            .sparse = true,
                            .by_mode = !halvings && model->equation != PINT_WAVE,
                            .source = s,
                            .context = a,
                            .load = load,
                            .label = label,
                            .express = express,
                            .recover = recover,
                            .reach = pow(2 / (double)model->n, model->dim / 2.0)};
    /* u is Ωu over a frequency, and the first mode has the least. */
    if (blocks->second_order)
        blocks->reach /= fmin(1, cabs(pint_model_mode(model, 0)));
    if (!blocks->by_mode && (model->dim > 1 || model->boundary == PINT_PERIODIC))
        blocks->first_twin = first_twin;
    const int parts = 1 + (blocks->is_complex || blocks->second_order);
    if (ldexp(parts, a->coarsest * model->dim) > PINT_MAX_BLOCK_ORDER)
        return pint_bad_usage(error,
                              "--coarsen-space: %d halvings couple more than %d real unknowns on "
                              "level 0; halve the grid on fewer levels",
                              a->coarsest, PINT_MAX_BLOCK_ORDER);
    a->grid[0] = *model;
    for (int grid = 0; grid < a->coarsest; grid++)
        pint_model_halve(&a->grid[grid], &a->grid[grid + 1]);
    a->roots = a->grid[a->coarsest].n + (blocks->ragged ? a->coarsest : 0);
    for (int d = 0; d < model->dim; d++)
        blocks->count *= a->roots;
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        blocks->order[l] = parts << (__builtin_popcount(halvings >> l) * model->dim);
    return PINT_OK;
}
