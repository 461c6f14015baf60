#include "methods/mgrit/fitted/minimax.h"

#include "core/lapack.h"
#include "methods/mgrit/fitted/family.h"

#include <string.h>

enum { ROUNDS = 12 };

typedef struct fitter {
    pint_minimax m;
    double *system, *right, *work;
    lapack_int *pivots;
    int room;
    double *emphasis; /* Lawson's weights */
    double complex *values, *denominators;
} fitter;

static double weight_at(const fitter *f, int i) {
    return f->m.weights ? f->m.weights[i]
                        : 1 / (fmax(0, 1 - cabs(f->m.target[i])) + 1 / (double)f->m.steps);
}

/* Minimises Σ emphasis·weight²·|A − target·Q|²/|Q of the round before|². */
static void solve_round(const fitter *f) {
    const int points = f->m.basis.rows;
    const int columns = f->m.basis.columns;
    for (int i = 0; i < points; i++) {
        const double scale = sqrt(f->emphasis[i]) * weight_at(f, i) / cabs(f->denominators[i]);
        const double complex target = scale * f->m.target[i];
        for (ptrdiff_t j = 0; j <= columns; j++) {
            double *to = j < columns ? f->system + 2 * j * points : f->right;
            double complex entry = target;
            if (j < columns)
                entry = *pint_entry(f->m.basis, i, (int)j) * (j < f->m.width ? scale : -target);
            to[i] = creal(entry);
            to[points + i] = cimag(entry);
        }
    }
    lapack_int rank = 0;
    memset(f->pivots, 0, (size_t)columns * sizeof *f->pivots);
    LAPACKE_dgelsy_work(LAPACK_COL_MAJOR, 2 * points, columns, 1, f->system, 2 * points, f->right,
                        2 * points + columns, f->pivots, 1e-15, &rank, f->work, f->room);
}

/* Returns the quality. */
static double reweigh(const fitter *f) {
    double quality = 0;
    double total = 0;
    for (int i = 0; i < f->m.basis.rows; i++) {
        double complex parts[2] = {0, 1};
        for (int j = 0; j < f->m.basis.columns; j++)
            parts[j >= f->m.width] += f->right[j] * *pint_entry(f->m.basis, i, j);
        f->denominators[i] = parts[1];
        f->values[i] = parts[0] / parts[1];
        quality = fmax(quality, pint_quality_at(f->values[i], f->m.target[i], f->m.steps));
        total += f->emphasis[i] *= weight_at(f, i) * cabs(f->values[i] - f->m.target[i]);
    }
    for (int i = 0; i < f->m.basis.rows; i++)
        f->emphasis[i] = fmax(1e-14, f->emphasis[i] / total);
    return total > 0 && total < INFINITY ? quality : -quality;
}

pint_status pint_fit_minimax(pint_minimax m, double *coefficients, double complex *values,
                             pint_error *error) {
    pint_arena arena = {0};
    const size_t points = (size_t)m.basis.rows;
    const size_t columns = (size_t)m.basis.columns;
    const int room = 80 * (m.basis.columns + 2);
    const fitter f = {m,
                      PINT_NEW(&arena, double, 2 * points * (columns + 1)),
                      PINT_NEW(&arena, double, 2 * points + columns),
                      PINT_NEW(&arena, double, room),
                      PINT_NEW(&arena, lapack_int, columns),
                      room,
                      PINT_NEW(&arena, double, points),
                      PINT_NEW(&arena, double complex, points),
                      PINT_NEW(&arena, double complex, points)};
    if (arena.failed)
        return pint_leave(&arena, pint_no_memory(error));
    for (size_t i = 0; i < points; i++)
        f.denominators[i] = f.emphasis[i] = 1;
    double best = INFINITY;
    for (int round = 0; round < (m.weights ? 1 : ROUNDS); round++) {
        solve_round(&f);
        const double quality = reweigh(&f);
        if (round == 0 || fabs(quality) < best) {
            best = fabs(quality);
            memcpy(coefficients, f.right, columns * sizeof *coefficients);
            memcpy(values, f.values, points * sizeof *values);
        }
        /* Reweighting gains a small factor, so it cannot save a fit that is far off. */
        if (!(quality > 1e-11) || (round >= 2 && best > 300))
            break;
    }
    return pint_leave(&arena, PINT_OK);
}
