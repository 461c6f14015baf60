#include "scan/conjugates.h"
#include "core/hash_table.h"
#include "core/host.h"
#include "core/random.h"
#include "spectrum/blocks.h"

#include <string.h>

enum { LEAST_MODES_PER_THREAD = 1 << 14 };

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

static uint64_t mixed(uint64_t hash, double part) {
    uint64_t bits = 0;
    memcpy(&bits, &part, sizeof bits);
    return pint_scramble(hash ^ bits);
}

static uint64_t hash_of(const pint_spectrum *s, int64_t mode) {
    const double complex value = upper_mode(s, mode);
    const uint64_t hash = mixed(mixed(0, creal(value)), cimag(value));
    if (s->explicit_modes)
        return mixed(hash, cabs(pint_spectrum_explicit(s, mode)));
    return s->levels > 1 ? mixed(hash, s->re[mode * s->levels + 1]) : hash;
}

static int part_of(uint64_t hash, int parts) { return (int)((hash >> 32) * (uint64_t)parts >> 32); }

/* Equal modes have one hash, and so one part. Each group's size goes to copies[its first mode]. */
static bool count_copies(const pint_spectrum *s, const uint64_t *hashes, int part, int parts,
                         const pint_distinct *distinct) {
    pint_arena scratch = {0};
    pint_hash_table firsts = {0};
    pint_hash_table_reserve(&scratch, &firsts, (size_t)(s->count / parts));
    for (int32_t mode = 0; mode < s->count && !scratch.failed; mode++) {
        if (part_of(hashes[mode], parts) != part)
            continue;
        int64_t first = pint_hash_table_add(&scratch, &firsts, hashes[mode], mode);
        if (first < 0 || (first != mode && !are_same(s, first, mode)))
            first = mode;
        distinct->copies[first]++;
        if (distinct->stand_in)
            distinct->stand_in[mode] = (int32_t)first;
    }
    const bool failed = scratch.failed;
    pint_arena_free(&scratch);
    return !failed;
}

/* From copies[the first of each group]. */
static void list_firsts(int64_t count, pint_distinct *distinct) {
    for (int32_t mode = 0; mode < count; mode++)
        if (distinct->copies[mode]) {
            distinct->mode[distinct->count] = mode;
            distinct->copies[distinct->count++] = distinct->copies[mode];
        }
}

pint_status pint_find_distinct(pint_arena *arena, const pint_spectrum *spectrum, int threads,
                               pint_distinct *distinct, pint_error *error) {
    const int parts = (int)pint_max(1, pint_min(threads, spectrum->count / LEAST_MODES_PER_THREAD));
    pint_arena scratch = {0};
    uint64_t *hashes = PINT_NEW(&scratch, uint64_t, spectrum->count);
    *distinct = (pint_distinct){0, PINT_NEW(arena, int64_t, spectrum->count),
                                PINT_NEW(arena, int32_t, spectrum->count), distinct->stand_in};
    if (!hashes || !distinct->mode || !distinct->copies)
        return pint_leave(&scratch, pint_no_memory(error));
    int starved = 0;
#pragma omp parallel num_threads(parts) reduction(+ : starved)
    {
        const fenv_t arithmetic = pint_hold_arithmetic();
#pragma omp for
        for (int64_t mode = 0; mode < spectrum->count; mode++)
            hashes[mode] = hash_of(spectrum, mode);
#pragma omp for
        for (int part = 0; part < parts; part++)
            starved += !count_copies(spectrum, hashes, part, parts, distinct);
        fesetenv(&arithmetic);
    }
    list_firsts(spectrum->count, distinct);
    return pint_leave(&scratch, starved ? pint_no_memory(error) : PINT_OK);
}

static pint_status merge_twins(pint_arena *arena, const pint_blocks *blocks,
                               pint_distinct *distinct, pint_error *error) {
    *distinct = (pint_distinct){0, PINT_NEW(arena, int64_t, blocks->count),
                                PINT_NEW(arena, int32_t, blocks->count), NULL};
    if (!distinct->mode || !distinct->copies)
        return pint_no_memory(error);
    for (int64_t index = 0; index < blocks->count; index++)
        distinct->copies[blocks->first_twin(blocks, index)]++;
    list_firsts(blocks->count, distinct);
    return PINT_OK;
}

/* Between the ends of a line, no two modes of heat are equal or conjugate. */
static bool may_repeat(const pint_spectrum *s) {
    return s->kind != PINT_MODEL || s->model.dim > 1 || s->model.equation != PINT_HEAT ||
           s->model.boundary == PINT_PERIODIC;
}

pint_status pint_merge_blocks(pint_arena *arena, const pint_spectrum *spectrum, int threads,
                              pint_distinct *distinct, pint_error *error) {
    const pint_blocks *blocks = spectrum->blocks;
    if (!blocks)
        return may_repeat(spectrum) ? pint_find_distinct(arena, spectrum, threads, distinct, error)
                                    : PINT_OK;
    if (blocks->first_twin && spectrum->count == blocks->count)
        return merge_twins(arena, blocks, distinct, error);
    return blocks->by_mode && may_repeat(blocks->source) && spectrum->count == blocks->count
               ? pint_find_distinct(arena, blocks->source, threads, distinct, error)
               : PINT_OK;
}
