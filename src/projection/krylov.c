#include "projection/krylov.h"

#include "core/host.h"
#include "core/random.h"

pint_status pint_krylov_begin(pint_arena *arena, pint_matrix gram, int order, int parts,
                              pint_krylov *k, pint_error *error) {
    *k = (pint_krylov){
        .generators = 1, .least = 1e-14, .image = PINT_NEW(arena, double, order *parts)};
    return k->image ? pint_basis_begin(arena, gram, order, parts, &k->basis, error)
                    : pint_no_memory(error);
}

pint_status pint_krylov_seed(pint_krylov *k, pint_array seeds, pint_error *error) {
    pint_basis *b = &k->basis;
    for (size_t at = 0; at < (size_t)seeds.rows * (size_t)seeds.columns; at += (size_t)b->order) {
        pint_to_numbers(b->order, b->parts, seeds.at + at, k->image);
        PINT_TRY(pint_basis_extend(b, k->image, 10 * k->least, NULL, error));
    }
    return PINT_OK;
}

pint_status pint_krylov_seed_randomly(pint_krylov *k, pint_error *error) {
    pint_basis *b = &k->basis;
    const int before = b->count;
    for (size_t i = 0; i < pint_basis_length(b); i++)
        k->image[i] = pint_random(pint_scramble((uint64_t)before + 1), (int64_t)i);
    PINT_TRY(pint_basis_extend(b, k->image, 1e-10, NULL, error));
    k->complete = b->count == before;
    return PINT_OK;
}

static pint_status take_image(pint_krylov *k, int from, double least, pint_error *error) {
    pint_basis *b = &k->basis;
    if (k->generators == 1) {
        k->heights[from] = b->count + 1;
        k->columns[from] = PINT_NEW(b->arena, double, b->count + 1);
        if (!k->columns[from])
            return pint_no_memory(error);
    }
    PINT_TRY(k->apply(k->context, k->taken++ % k->generators, from, k->image, error));
    return pint_basis_extend(b, k->image, least, k->columns[from], error);
}

/* Several functions of one operator give many images that are nearly in the space, and what is left
 * of those is mostly the error of the earlier vectors. So only a large new part is taken. Early
 * vectors weigh most in a run, and are held to more. */
static double least_new(const pint_krylov *k, int from, int wanted, double leniency) {
    if (k->generators == 1)
        return k->least;
    return fmax(k->least, leniency * fmin(1, pow(4.0 * (from + 1) / wanted, 2)));
}

pint_status pint_krylov_grow(pint_krylov *k, int wanted, const pint_run *run, pint_error *error) {
    pint_basis *b = &k->basis;
    double leniency = 0.1;
    if (k->generators > 1)
        k->taken = 0;
    while (pint_krylov_size(k) < wanted && !k->complete) {
        const int from = k->taken / k->generators;
        const double least = least_new(k, from, wanted, leniency);
        if (from == b->count && least > k->least) {
            leniency /= 10;
            k->taken = 0;
        } else if (from == b->count) {
            PINT_TRY(pint_krylov_seed_randomly(k, error));
        } else {
            PINT_TRY(pint_report_progress(run, (double)pint_krylov_size(k) / wanted, error));
            PINT_TRY(take_image(k, from, least, error));
        }
    }
    return PINT_OK;
}

pint_array pint_krylov_matrix(pint_algebra *g, const pint_krylov *k, int size) {
    const pint_array h = pint_array_zeros(g, size, size);
    for (int j = 0; j < h.columns; j++)
        for (int i = 0; i < pint_min(size, k->heights[j]); i++)
            *pint_entry(h, i, j) = k->columns[j][i];
    return h;
}
