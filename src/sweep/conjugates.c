#include "sweep/conjugates.h"
#include "spectrum/blocks.h"

#include <string.h>

static double imaginary_sign(const pint_spectrum *s, int64_t mode) {
    for (int l = 0; s->im && l < s->levels; l++)
        if (s->im[mode * s->levels + l] != 0)
            return copysign(1, s->im[mode * s->levels + l]);
    return 1;
}

static double complex upper_mode(const pint_spectrum *s, int64_t mode) {
    const double complex value = pint_spectrum_mode(s, mode);
    return pint_complex(creal(value), fabs(cimag(value)));
}

static bool are_same(const pint_spectrum *s, int64_t a, int64_t b) {
    if (upper_mode(s, a) != upper_mode(s, b))
        return false;
    const double complex own = pint_spectrum_explicit(s, a);
    const double complex other = pint_spectrum_explicit(s, b);
    if (own !=
        (cimag(pint_spectrum_mode(s, a)) == cimag(pint_spectrum_mode(s, b)) ? other : conj(other)))
        return false;
    for (int l = 1; l < s->levels; l++)
        if (s->re[a * s->levels + l] != s->re[b * s->levels + l] ||
            (s->im && imaginary_sign(s, a) * s->im[a * s->levels + l] !=
                          imaginary_sign(s, b) * s->im[b * s->levels + l]))
            return false;
    return true;
}

static uint64_t hash_of(const pint_spectrum *s, int64_t mode) {
    const uint64_t golden = UINT64_C(0x9E3779B97F4A7C15);
    const double complex value = upper_mode(s, mode);
    const double parts[3] = {creal(value), cimag(value),
                             s->levels > 1 ? s->re[mode * s->levels + 1] : 0};
    uint64_t hash = 0;
    for (int i = 0; i < 3; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &parts[i], sizeof bits);
        hash = (hash ^ bits ^ (bits >> 32)) * golden;
    }
    return hash >> 32;
}

pint_status pint_find_distinct(pint_arena *arena, const pint_spectrum *spectrum,
                               pint_distinct *distinct, pint_error *error) {
    const uint64_t slots = 2 * (uint64_t)spectrum->count + 1;
    pint_arena scratch = {0};
    int32_t *table = PINT_NEW(&scratch, int32_t, slots); /* 1 + the position in the list */
    *distinct = (pint_distinct){0, PINT_NEW(arena, int32_t, spectrum->count),
                                PINT_NEW(arena, int32_t, spectrum->count)};
    if (!table || !distinct->mode || !distinct->copies)
        return pint_leave(&scratch, pint_no_memory(error));
    for (int32_t mode = 0; mode < spectrum->count; mode++) {
        uint64_t slot = hash_of(spectrum, mode) % slots;
        while (table[slot] && !are_same(spectrum, distinct->mode[table[slot] - 1], mode))
            slot = (slot + 1) % slots;
        if (!table[slot]) {
            distinct->mode[distinct->count] = mode;
            table[slot] = (int32_t)++distinct->count;
        }
        distinct->copies[table[slot] - 1]++;
    }
    return pint_leave(&scratch, PINT_OK);
}

pint_status pint_merge_blocks(pint_arena *arena, const pint_spectrum *spectrum,
                              pint_distinct *distinct, pint_error *error) {
    const pint_blocks *blocks = spectrum->blocks;
    if (!blocks)
        return pint_find_distinct(arena, spectrum, distinct, error);
    const bool repeats = blocks->source->kind != PINT_MODEL || blocks->source->model.dim > 1;
    return blocks->by_mode && repeats && spectrum->count == blocks->count
               ? pint_find_distinct(arena, blocks->source, distinct, error)
               : PINT_OK;
}
