#include "spectrum/blocks.h"

static double complex label(const pint_blocks *self, int64_t index) {
    return pint_spectrum_mode(self->source, index);
}

static pint_real_matrix one_entry(const pint_blocks *self, pint_stack *stack,
                                  double complex value) {
    const pint_real_matrix m = {self->order[0], self->order[0], PINT_PUSH(stack, double, 4)};
    pint_put_entry(m, self->is_complex, 0, 0, value);
    return m;
}

static void load(const pint_blocks *self, int64_t index, int levels, pint_stack *stack,
                 pint_tier *tiers) {
    const pint_spectrum *s = self->source;
    tiers[0] = (pint_tier){.matrix = one_entry(self, stack, pint_spectrum_mode(s, index))};
    if (s->explicit_modes)
        tiers[0].explicit_part = one_entry(self, stack, s->explicit_modes[index]);
    for (int l = 1; l < levels; l++) {
        tiers[l] = tiers[0];
        if (s->kind == PINT_STEPPERS)
            tiers[l].matrix = one_entry(self, stack, pint_spectrum_level(s, index, l));
    }
}

static pint_status express(const pint_blocks *self, pint_algebra *g, pint_array vectors,
                           double *own) {
    (void)g;
    for (int64_t i = 0; i < self->count * vectors.columns; i++)
        pint_put_value(own, self->is_complex, i, vectors.at[i]);
    return PINT_OK;
}

static pint_status recover(const pint_blocks *self, pint_algebra *g, const double *own,
                           double complex *vector) {
    (void)g;
    for (int64_t i = 0; i < self->count; i++)
        vector[i] = pint_value_at(own, self->is_complex, i);
    return PINT_OK;
}

pint_blocks pint_blocks_of_modes(const pint_spectrum *s) {
    pint_blocks blocks = {.count = s->count,
                          .by_mode = s->kind != PINT_STEPPERS,
                          .source = s,
                          .load = load,
                          .label = label,
                          .express = express,
                          .recover = recover,
                          .reach = INFINITY};
    blocks.is_complex = s->kind == PINT_BOX;
    for (int64_t i = 0; s->kind != PINT_BOX && i < s->count * s->levels; i++)
        blocks.is_complex |=
            (s->im && s->im[i] != 0) || (s->explicit_modes && cimag(s->explicit_modes[i]) != 0);
    for (int l = 0; l < PINT_MAX_LEVELS; l++)
        blocks.order[l] = 1 + blocks.is_complex;
    return blocks;
}

pint_spectrum pint_spectrum_of_blocks(const pint_blocks *blocks) {
    pint_spectrum view = *blocks->source;
    view.kind = PINT_BLOCKS;
    view.blocks = blocks;
    view.label = blocks->label;
    view.count = blocks->count;
    return view;
}
