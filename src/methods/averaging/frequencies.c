#include "methods/averaging/frequencies.h"

#include <gsl/gsl_fft_complex.h>

enum { BINS = 4096, LARGE_SAMPLE_MODES = 40, GRID = 1 << 16 };

pint_status pint_frequencies_from(pint_arena *arena, size_t count, const double *omega,
                                  const double *weights, pint_frequencies *set, pint_error *error) {
    double highest = 0;
    double heaviest = 0;
    for (size_t i = 0; i < count; i++) {
        const double weight = weights ? weights[i] : 1;
        if (!(fabs(omega[i]) < 1e100) || !(weight >= 0 && weight < 1e100))
            return pint_bad_data(
                error, "frequency %zu must be below 1e100, and its weight from 0 to 1e100", i + 1);
        highest = weight > 0 ? fmax(highest, fabs(omega[i])) : highest;
        heaviest = fmax(heaviest, weight);
    }
    if (heaviest == 0)
        return pint_bad_data(
            error, "there are no frequencies with a weight above 0; give some with --frequencies");
    const size_t room = count < BINS ? count : BINS;
    *set = (pint_frequencies){0, PINT_NEW(arena, double, room), PINT_NEW(arena, double, room),
                              highest};
    if (!set->omega || !set->weight)
        return pint_no_memory(error);
    double most = 0;
    for (size_t i = 0; i < count; i++) {
        const double square = pow(weights ? weights[i] / heaviest : 1, 2);
        /* The root gives slow frequencies, which decide most, narrower bins. */
        const size_t by_size =
            square > 0 && highest > 0 ? (size_t)(sqrt(fabs(omega[i]) / highest) * (BINS - 1)) : 0;
        const size_t bin = count <= BINS ? i : by_size;
        set->omega[bin] += square * fabs(omega[i]);
        set->weight[bin] += square;
        most = fmax(most, set->weight[bin]);
    }
    for (size_t bin = 0; bin < room; bin++)
        if (set->weight[bin] > 0) {
            set->omega[set->count] = set->omega[bin] / set->weight[bin];
            set->weight[set->count++] = sqrt(set->weight[bin] / most);
        }
    return PINT_OK;
}

static pint_status convolve(pint_arena *arena, size_t count, const double *omega,
                            const double *amplitudes, double *mismatch, double *weights,
                            pint_error *error) {
    double complex *sources = PINT_NEW(arena, double complex, 2 * GRID);
    if (!sources)
        return pint_no_memory(error);
    double complex *targets = sources + GRID;
    double width = DBL_MIN;
    double largest = DBL_MIN;
    for (size_t i = 0; i < count; i++) {
        width = fmax(width, 6.1 * fabs(omega[i]) / GRID); /* no sum of three wraps round */
        largest = fmax(largest, amplitudes ? fabs(amplitudes[i]) : 1);
    }
    for (size_t i = 0; i < count; i++) {
        sources[(lround(omega[i] / width) + GRID) % GRID] +=
            amplitudes ? pow(amplitudes[i] / largest, 2) : 1;
        targets[(GRID - lround(omega[i] / width)) % GRID] += 1;
    }
    gsl_fft_complex_radix2_forward((double *)sources, 1, GRID);
    gsl_fft_complex_radix2_forward((double *)targets, 1, GRID);
    for (int k = 0; k < GRID; k++)
        sources[k] *= sources[k] * targets[k];
    const double noise = 1e-15 * creal(sources[0]);
    gsl_fft_complex_radix2_inverse((double *)sources, 1, GRID);
    for (int k = 0; k < GRID; k++) {
        mismatch[k] = width * (2 * k < GRID ? k : k - GRID);
        weights[k] = creal(sources[k]) > noise ? sqrt(creal(sources[k])) : 0;
    }
    return PINT_OK;
}

pint_status pint_frequencies_of_triads(pint_arena *arena, size_t count, const double *omega,
                                       const double *amplitudes, pint_frequencies *set,
                                       pint_error *error) {
    const size_t triads = count <= LARGE_SAMPLE_MODES ? count * count * count : GRID;
    double *mismatch = PINT_NEW(arena, double, 2 * triads);
    if (!mismatch)
        return pint_no_memory(error);
    double *weights = mismatch + triads;
    for (size_t i = 0; i < count; i++)
        if (!(fabs(omega[i]) < 1e99))
            return pint_bad_data(error, "mode %zu over --epsilon is above 1e99; check the units",
                                 i);
    if (count > LARGE_SAMPLE_MODES)
        PINT_TRY(convolve(arena, count, omega, amplitudes, mismatch, weights, error));
    for (size_t i = 0; count <= LARGE_SAMPLE_MODES && i < triads; i++) {
        const size_t j = i % count;
        const size_t k = i / count % count;
        mismatch[i] = omega[j] + omega[k] - omega[i / count / count];
        weights[i] = amplitudes ? fabs(amplitudes[j] * amplitudes[k]) : 1;
    }
    return pint_frequencies_from(arena, triads, mismatch, weights, set, error);
}
