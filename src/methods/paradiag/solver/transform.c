#include "methods/paradiag/solver/transform.h"

static int first_unknown(int n, int rank) { return (int)((int64_t)n * rank / pint_rank_count()); }

pint_status pint_transform_open(pint_arena *arena, pint_timeline *line, pint_transform *t,
                                pint_error *error) {
    const int ranks = pint_rank_count();
    const int64_t points = line->end - pint_max(line->first, 1);
    *t = (pint_transform){.line = line,
                          .columns = first_unknown(line->n, pint_rank() + 1) -
                                     first_unknown(line->n, pint_rank())};
    if (points * line->n > INT32_MAX || line->steps * t->columns > INT32_MAX)
        return pint_bad_usage(
            error, "a rank's share is too large for MPI's 32-bit counts; use more ranks");
    t->packed = PINT_NEW(arena, double complex, points * line->n);
    t->columns_by_time = PINT_NEW(arena, double complex, line->steps * t->columns);
    t->work = PINT_NEW(arena, double complex, line->steps);
    t->counts = PINT_NEW(arena, int, 4 * ranks);
    t->wavetable = gsl_fft_complex_wavetable_alloc((size_t)line->steps);
    t->workspace = gsl_fft_complex_workspace_alloc((size_t)line->steps);
    if (arena->failed || !t->counts || !t->wavetable || !t->workspace)
        return pint_no_memory(error);
    for (int r = 0; r < ranks; r++) {
        const int64_t start = pint_max(pint_first_point(line, r), 1);
        t->counts[r] = (int)points * (first_unknown(line->n, r + 1) - first_unknown(line->n, r));
        t->counts[ranks + r] = (int)points * first_unknown(line->n, r);
        t->counts[2 * ranks + r] = (int)(pint_first_point(line, r + 1) - start) * t->columns;
        t->counts[3 * ranks + r] = (int)(start - 1) * t->columns;
    }
    return PINT_OK;
}

void pint_transform_close(pint_transform *t) {
    gsl_fft_complex_wavetable_free(t->wavetable);
    gsl_fft_complex_workspace_free(t->workspace);
}

static void swap_shares(const pint_transform *t, bool back) {
    const pint_timeline *line = t->line;
    const int ranks = pint_rank_count();
    const int *by_time = t->counts;
    const int *by_space = t->counts + 2 * ranks;
    if (back)
        MPI_Alltoallv(t->columns_by_time, by_space, by_space + ranks, MPI_C_DOUBLE_COMPLEX,
                      t->packed, by_time, by_time + ranks, MPI_C_DOUBLE_COMPLEX, MPI_COMM_WORLD);
    double complex *packed = t->packed;
    for (int r = 0; r < ranks; r++) {
        const int start = first_unknown(line->n, r);
        const int width = first_unknown(line->n, r + 1) - start;
        for (int64_t i = pint_max(line->first, 1); i < line->end; i++, packed += width)
            pint_copy(width, back ? packed : pint_at(line, i) + start,
                      back ? pint_at(line, i) + start : packed);
    }
    if (!back)
        MPI_Alltoallv(t->packed, by_time, by_time + ranks, MPI_C_DOUBLE_COMPLEX, t->columns_by_time,
                      by_space, by_space + ranks, MPI_C_DOUBLE_COMPLEX, MPI_COMM_WORLD);
}

void pint_transform_by(const pint_transform *t, const double complex *matrix) {
    const int steps = (int)t->line->steps;
    swap_shares(t, false);
    for (int c = 0; c < t->columns; c++) {
        for (int i = 0; i < steps; i++)
            t->work[i] = 0;
        for (int64_t j = 0; j < steps; j++)
            pint_add(steps, t->columns_by_time[j * t->columns + c], matrix + j * steps, t->work);
        for (int64_t i = 0; i < steps; i++)
            t->columns_by_time[i * t->columns + c] = t->work[i];
    }
    swap_shares(t, true);
}

double complex pint_circulant_shift(double alpha, int64_t order, int64_t point) {
    return cexp((log(alpha) - 2 * PINT_PI * I * (double)(point - 1)) / (double)order);
}

static void scale(const pint_timeline *line, double alpha, double sign) {
    for (int64_t i = pint_max(line->first, 1); i < line->end; i++) {
        const double weight = pow(alpha, sign * (double)(i - 1) / (double)line->steps);
        for (int k = 0; k < line->n; k++)
            pint_at(line, i)[k] *= weight;
    }
}

void pint_transform_circulant(const pint_transform *t, double alpha, bool back) {
    if (!back)
        scale(t->line, alpha, 1);
    swap_shares(t, false);
    for (int c = 0; c < t->columns; c++)
        (back ? gsl_fft_complex_inverse
              : gsl_fft_complex_forward)((double *)(t->columns_by_time + c), (size_t)t->columns,
                                         (size_t)t->line->steps, t->wavetable, t->workspace);
    swap_shares(t, true);
    if (back)
        scale(t->line, alpha, -1);
}
