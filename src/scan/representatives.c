#include "scan/representatives.h"

#include "scan/outline.h"

/* Within these sizes of z a method's behaviour changes, at some coarsening. */
static double band_position(double size) { return fmax(-16, fmin(6, log(size))); }

typedef struct pick {
    int64_t index;
    double size, damping; /* of z; the size is 0 for none */
} pick;

static pick pick_of(const pint_spectrum *all, int64_t index, double dt) {
    const double complex z = dt * pint_spectrum_mode(all, index);
    const double size = cimag(z) == 0 ? fabs(creal(z)) : cabs(z);
    return (pick){index, size, -creal(z) / size};
}

static void append(const pint_spectrum *all, int64_t index, pint_spectrum *sample) {
    const double complex mode = pint_spectrum_mode(all, index);
    for (int64_t k = 0; k < sample->count; k++)
        if (sample->re[k] == creal(mode) && fabs(sample->im[k]) == fabs(cimag(mode)) &&
            cabs(sample->explicit_modes[k]) == cabs(pint_spectrum_explicit(all, index)))
            return;
    sample->re[sample->count] = creal(mode);
    sample->im[sample->count] = cimag(mode);
    sample->explicit_modes[sample->count++] = pint_spectrum_explicit(all, index);
}

pint_status pint_pick_representatives(pint_arena *arena, const pint_scan *scan, int most,
                                      pint_spectrum *sample, pint_error *error) {
    enum { MOST_LOOKED_AT = 1 << 22 };
    pint_spectrum all = *scan->spectrum;
    if (all.kind == PINT_REGION)
        PINT_TRY(pint_list_region(arena, scan, &all, error));
    *sample =
        pint_spectrum_view(0, PINT_NEW(arena, double, most + 1), PINT_NEW(arena, double, most + 1));
    sample->explicit_modes = PINT_NEW(arena, double complex, most + 1);
    pick *chosen = PINT_NEW(arena, pick, 2 * most);
    if (!sample->re || !sample->im || !sample->explicit_modes || !chosen)
        return pint_no_memory(error);
    const int64_t stride = all.count / MOST_LOOKED_AT * 2 + 1;
    pick ends[2] = {{0}};
    bool on_ray = true;
    for (int64_t i = 0; i < all.count; i += stride) {
        const pick own = pick_of(&all, i, scan->dt);
        on_ray &= own.size == 0 || ends[0].size == 0 || fabs(own.damping - ends[0].damping) < 1e-9;
        ends[0] = own.size != 0 && (ends[0].size == 0 || own.size < ends[0].size) ? own : ends[0];
        ends[1] = own.size > ends[1].size ? own : ends[1];
    }
    const int bands = (most - 2) >> !on_ray;
    const double least = band_position(ends[0].size);
    const double width = band_position(ends[1].size) - least + 1e-9;
    for (int64_t i = 0; all.count > most && i < all.count; i += stride) {
        const pick own = pick_of(&all, i, scan->dt);
        if (own.size == 0)
            continue;
        pick *band = chosen + 2 * (ptrdiff_t)((band_position(own.size) - least) / width * bands);
        band[0] = band[0].size == 0 || own.damping < band[0].damping - 1e-9 ? own : band[0];
        band[1] = band[1].size == 0 || own.damping > band[1].damping + 1e-9 ? own : band[1];
    }
    for (int64_t i = 0; all.count <= most && i < all.count; i++)
        append(&all, i, sample);
    append(&all, ends[0].index, sample);
    for (int k = 0; k < 2 * bands && sample->count + 1 < most; k++)
        if (chosen[k].size != 0)
            append(&all, chosen[k].index, sample);
    append(&all, ends[1].index, sample);
    return PINT_OK;
}

typedef struct thinned {
    const pint_blocks *all;
    int64_t *index;
} thinned;

static void load(const pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers) {
    const thinned *t = self->context;
    t->all->load(t->all, t->index[index], levels, stack, tiers);
}

static double complex label(const pint_blocks *self, int64_t index) {
    const thinned *t = self->context;
    return t->all->label(t->all, t->index[index]);
}

pint_status pint_thin_blocks(pint_arena *arena, const pint_blocks *all, int most,
                             pint_blocks *sample, pint_error *error) {
    *sample = *all;
    if (all->count <= most)
        return PINT_OK;
    thinned *t = PINT_NEW(arena, thinned, 1);
    int64_t *index = PINT_NEW(arena, int64_t, most);
    if (!t || !index)
        return pint_no_memory(error);
    *t = (thinned){all, index};
    const int third = most / 3;
    for (int k = 0; k < most; k++) {
        const int64_t geometric =
            pint_max(k / 3, (int64_t)pow((double)all->count / 2, (double)(k - k % 3) / most) - 1);
        const int64_t choices[3] = {geometric, (k / 3 + 1) * all->count / (third + 2),
                                    all->count - 1 - geometric};
        index[k] = choices[k % 3];
    }
    sample->count = most;
    sample->by_mode = false;
    sample->context = t;
    sample->load = load;
    sample->label = label;
    sample->first_twin = NULL;
    sample->express = NULL;
    sample->recover = NULL;
    return PINT_OK;
}
