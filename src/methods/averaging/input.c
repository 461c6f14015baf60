#include "methods/averaging/input.h"

#include "core/names.h"
#include "read/eigenvalue_file.h"
#include "read/memory.h"

#include <unistd.h>

enum { MOST_MODES = 10000000 };

/* A comma list as one column, or a file of up to `columns`. */
static pint_status read_numbers(pint_prediction *p, const char *option, const char *text,
                                size_t columns, pint_grid *grid) {
    pint_decimal first;
    if (access(text, F_OK) == 0 || pint_find_data(&p->run, text) ||
        !pint_scan_decimal(text, '.', 0, &first)) {
        PINT_TRY(pint_read_values(&p->arena, text, p->source, &p->run, PINT_OPEN, grid, p->error));
        PINT_TRY(pint_grid_require_even_rows(grid, p->error));
        pint_add_remarks(p->report, &grid->warnings, NULL);
        if (grid->rows == 1 && grid->columns > columns) {
            grid->rows = grid->columns;
            grid->columns = 1;
        }
        if (!grid->im && grid->columns <= columns)
            return PINT_OK;
        return pint_bad_data(p->error, "%s: %s must hold real numbers, in %s", option, grid->name,
                             columns > 1 ? "one column, or two with the weights" : "one column");
    }
    const pint_strings list = pint_split(&p->arena, text, ',');
    *grid = (pint_grid){
        .rows = list.count, .columns = 1, .re = PINT_NEW(&p->arena, double, list.count)};
    if (p->arena.failed)
        return pint_no_memory(p->error);
    for (size_t i = 0; i < list.count; i++)
        PINT_TRY(pint_parse_real(option, list.items[i], &grid->re[i], p->error));
    return PINT_OK;
}

static pint_status read_weights(pint_prediction *p, const char *text, size_t count,
                                const double **weights) {
    pint_grid grid;
    if (!text)
        return PINT_OK;
    PINT_TRY(read_numbers(p, "--weights", text, 1, &grid));
    if (*weights || grid.rows != count)
        return pint_bad_usage(
            p->error, "--weights: give one for each of the %zu frequencies or modes, and only once",
            count);
    pint_put_text(&p->report->input, "weights", text);
    *weights = grid.re;
    return PINT_OK;
}

static pint_status from_spectrum(pint_prediction *p, const pint_averaging_options *options,
                                 pint_frequencies *set) {
    const pint_spectrum listed = pint_spectrum_listed(p->spectrum);
    const pint_spectrum *s = &listed;
    if (s->scaled || s->kind == PINT_REGION || s->kind == PINT_STEPPERS || s->count > MOST_MODES)
        return pint_bad_usage(p->error,
                              "mismatches need a list of up to %d eigenvalues of L: give "
                              "--eigenvalues, --model or a small --matrix",
                              MOST_MODES);
    double epsilon = options->epsilon;
    const double *amplitudes = NULL;
    PINT_TRY(pint_positive("--epsilon", &epsilon, 1, p->error));
    PINT_TRY(read_weights(p, options->weights, (size_t)s->count, &amplitudes));
    double *omega = PINT_NEW(&p->arena, double, s->count);
    if (!omega)
        return pint_no_memory(p->error);
    double largest[2] = {0};
    for (int64_t i = 0; i < s->count; i++) {
        const double complex mode = pint_spectrum_mode(s, i);
        omega[i] = cimag(mode) / epsilon;
        largest[0] = fmax(largest[0], fabs(creal(mode)));
        largest[1] = fmax(largest[1], fabs(cimag(mode)));
    }
    if (largest[1] == 0)
        return pint_bad_data(p->error, "the eigenvalues are real, so L has no frequencies; give "
                                       "those of the skew-Hermitian operator");
    if (largest[0] > 1e-8 * largest[1])
        pint_warn(p->report,
                  "L is not skew-Hermitian; only the imaginary parts of its eigenvalues are used");
    pint_put_number(&p->report->input, "epsilon", epsilon);
    return pint_frequencies_of_triads(&p->arena, (size_t)s->count, omega, amplitudes, set,
                                      p->error);
}

pint_status pint_read_frequencies(pint_prediction *p, const pint_averaging_options *options,
                                  pint_frequencies *set) {
    if (!!p->spectrum + !!options->frequencies + !!options->frequency_values != 1)
        return pint_bad_usage(
            p->error,
            "give either a --system, or --frequencies, or the spectrum of L with --epsilon");
    if (p->spectrum)
        return from_spectrum(p, options, set);
    if (options->epsilon != 0 && !options->averaged_constants)
        return pint_bad_usage(
            p->error,
            "--epsilon goes with the spectrum of L; --frequencies are already divided by it");
    if (options->frequency_values)
        return pint_frequencies_from(&p->arena, options->frequency_count, options->frequency_values,
                                     options->weight_values, set, p->error);
    pint_grid grid;
    PINT_TRY(read_numbers(p, "--frequencies", options->frequencies, 2, &grid));
    double *second = grid.columns == 2 ? PINT_NEW(&p->arena, double, grid.rows) : NULL;
    for (size_t i = 0; second && i < grid.rows; i++) {
        second[i] = grid.re[2 * i + 1];
        grid.re[i] = grid.re[2 * i];
    }
    const double *weights = second;
    PINT_TRY(read_weights(p, options->weights, grid.rows, &weights));
    pint_put_text(&p->report->input, "frequencies", options->frequencies);
    return p->arena.failed
               ? pint_no_memory(p->error)
               : pint_frequencies_from(&p->arena, grid.rows, grid.re, weights, set, p->error);
}
