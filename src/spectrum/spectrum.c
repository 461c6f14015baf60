#include "spectrum/spectrum.h"

void pint_spectrum_free(pint_spectrum *spectrum) {
    if (spectrum)
        pint_arena_free(&spectrum->arena);
}

pint_spectrum pint_spectrum_view(int64_t count, double *re, double *im) {
    return (pint_spectrum){.kind = PINT_LIST,
                           .scaled = true,
                           .count = count,
                           .levels = 1,
                           .re = re,
                           .im = im,
                           .condition = NAN,
                           .range_factor = 1,
                           .norm = "modal"};
}

static double between(double from, double to, int64_t index, int64_t count) {
    const double share = count > 1 ? (double)index / (double)(count - 1) : 0;
    return from * (1 - share) + to * share;
}

double complex pint_spectrum_mode(const pint_spectrum *s, int64_t index) {
    const pint_box *box = &s->box;
    if (s->kind == PINT_BLOCKS)
        return s->label(s->blocks, index);
    if (s->kind == PINT_MODEL)
        return pint_model_mode(&s->model, index);
    if (s->kind == PINT_BOX)
        return pint_complex(between(box->left, box->right, index % box->width, box->width),
                            between(box->bottom, box->top, index / box->width, box->height));
    return pint_complex(s->re[index * s->levels], s->im ? s->im[index * s->levels] : 0);
}

double complex pint_spectrum_explicit(const pint_spectrum *s, int64_t index) {
    if (s->kind == PINT_MODEL && pint_model_advects(&s->model))
        return pint_model_advection(&s->model, index);
    return s->explicit_modes ? s->explicit_modes[index] : 0;
}

void pint_spectrum_modes(const pint_spectrum *s, int64_t first, int count, double scale, double *re,
                         double *im) {
    const pint_box *box = &s->box;
    for (int i = 0; i < count;) {
        const double complex mode = pint_spectrum_mode(s, first + i);
        re[i] = scale * creal(mode);
        im[i++] = scale * cimag(mode);
        if (s->kind != PINT_BOX)
            continue;
        for (int64_t column = (first + i - 1) % box->width + 1; column < box->width && i < count;
             column++) {
            re[i] = scale * between(box->left, box->right, column, box->width);
            im[i++] = scale * cimag(mode);
        }
    }
}

pint_spectrum pint_spectrum_listed(const pint_spectrum *s) {
    pint_spectrum list = *s;
    if (s->kind == PINT_REGION && s->re) {
        list.kind = PINT_LIST;
        list.range_factor = 1;
        list.estimate = true;
    }
    return list;
}

bool pint_spectrum_is_sharp(const pint_spectrum *s) {
    return s->range_factor == 1 && !s->estimate && (s->kind != PINT_REGION || !s->matrix.order);
}
