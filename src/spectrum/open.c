/* From a source, or from arrays, to a spectrum. */
#include "core/host.h"
#include "core/limits.h"
#include "read/eigenvalue_file.h"
#include "spectrum/large.h"
#include "spectrum/open_changes.h"
#include "spectrum/open_matrices.h"
#include "spectrum/operator.h"
#include "spectrum/symmetry.h"
#include "spectrum/tiers.h"

#include <inttypes.h>

static pint_spectrum *create(void) {
    pint_arena arena = {0};
    pint_spectrum *s = PINT_NEW(&arena, pint_spectrum, 1);
    if (s)
        *s = (pint_spectrum){
            .arena = arena, .levels = 1, .condition = NAN, .range_factor = 1, .norm = "modal"};
    return s;
}

static void suggest_negating(pint_spectrum *s) {
    int64_t growing = 0;
    for (int64_t i = 0; s->kind == PINT_LIST && i < s->count; i++)
        growing += s->re[i] > (s->im ? 1e-8 * fabs(s->im[i]) : 0);
    if (2 * growing > s->count)
        pint_spectrum_warn(s,
                           "%" PRId64 " of %" PRId64
                           " eigenvalues have a positive real part, so they grow in u' = Lu; %s",
                           growing, s->count,
                           s->source.negate
                               ? "if the data is for u' = Lu already, leave out --negate"
                               : "if the data is for u' + Au = 0, give --negate");
}

static void measure_list(pint_spectrum *s) {
    s->least_growth = INFINITY;
    for (int64_t i = 0; s->kind == PINT_LIST && i < s->count; i++) {
        const double size = fabs(s->re[i]) + (s->im ? fabs(s->im[i]) : 0);
        if (size > s->radius)
            s->radius = fmax(s->radius, cabs(pint_spectrum_mode(s, i)));
        if (s->re[i] > 0 && s->re[i] < s->least_growth)
            s->least_growth = s->re[i];
    }
}

static pint_status finish(pint_spectrum *s, pint_status status, pint_spectrum **out,
                          pint_error *error) {
    if (status == PINT_OK) {
        suggest_negating(s);
        measure_list(s);
    }
    if (status == PINT_OK && s->arena.failed)
        status = pint_no_memory(error);
    if (status != PINT_OK)
        pint_spectrum_free(s);
    *out = status == PINT_OK ? s : NULL;
    return status;
}

static void negate(double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        values[i] = 0 - values[i];
}

static pint_status add_explicit_modes(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_spectrum_source source = s->source;
    source.eigenvalues = source.explicit_part;
    source.imag = NULL;
    pint_grid grid;
    PINT_TRY(pint_read_modes(&s->arena, &source, run, &grid, error));
    if ((int64_t)grid.rows != s->count)
        return pint_bad_data(error,
                             "--explicit: %s has %zu eigenvalues and --eigenvalues %" PRId64
                             "; they are paired by position",
                             grid.name, grid.rows, s->count);
    s->explicit_modes = PINT_NEW(&s->arena, double complex, s->count);
    s->im = s->im ? s->im : PINT_NEW(&s->arena, double, s->count);
    if (!s->explicit_modes || !s->im)
        return pint_no_memory(error);
    for (int64_t i = 0; i < s->count; i++) {
        s->explicit_modes[i] =
            (source.negate ? -1 : 1) * pint_complex(grid.re[i], grid.im ? grid.im[i] : 0);
        s->re[i] += creal(s->explicit_modes[i]);
        s->im[i] += cimag(s->explicit_modes[i]);
    }
    for (size_t i = 0; i < grid.warnings.count; i++)
        pint_strings_add(&s->arena, &s->warnings, grid.warnings.items[i]);
    return PINT_OK;
}

static pint_status open_list(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_grid grid;
    PINT_TRY(pint_read_modes(&s->arena, &s->source, run, &grid, error));
    if (grid.columns > INT32_MAX)
        return pint_bad_data(error, "%s: too many columns; give one per level", grid.name);
    s->kind = s->source.eigenvalues ? PINT_LIST : PINT_STEPPERS;
    s->count = (int64_t)grid.rows;
    s->levels = (int)grid.columns;
    s->re = grid.re;
    s->im = grid.im;
    for (size_t i = 0; i < grid.warnings.count; i++)
        pint_strings_add(&s->arena, &s->warnings, grid.warnings.items[i]);
    /* Whole numbers, and eigenvalues such as -0.5, were typed rather than rounded. */
    if (grid.precision.last_place != 0 && (s->kind == PINT_STEPPERS || grid.precision.digits > 2))
        s->precision = grid.precision;
    if (s->source.negate) {
        negate(s->re, grid.count);
        negate(s->im, grid.count);
    }
    return s->source.explicit_part ? add_explicit_modes(s, run, error) : PINT_OK;
}

static pint_status open_model(pint_spectrum *s, const pint_run *run, pint_error *error) {
    PINT_TRY(pint_model_parse(&s->arena, s->source.model, &s->model, error));
    if (!pint_model_has_modes(&s->model)) {
        PINT_TRY(pint_model_tier(&s->arena, &s->model, &s->matrix, &s->explicit_part, error));
        PINT_TRY(pint_symmetrise(&s->arena, &s->matrix, 1, 0, NULL, error));
        s->pencil = (pint_pencil){s->matrix, .companion = s->explicit_part};
        PINT_TRY(pint_measure_pencil(s, error));
        return pint_analyse_operator(s, run, error);
    }
    if (s->source.enclosure)
        return pint_bad_usage(error, "--enclosure: this model is normal, so its eigenvalues give "
                                     "the norm exactly; leave it out");
    s->kind = PINT_MODEL;
    s->count = s->model.modes;
    s->condition = 1;
    s->norm = s->model.equation == PINT_WAVE ? "energy" : "euclidean";
    if (s->model.equation == PINT_WAVE)
        pint_spectrum_note(s, "For the wave model the bounds hold in the energy norm, sqrt(|u_t|^2 "
                              "+ c^2 |grad u|^2).");
    return PINT_OK;
}

static pint_status check_source(const pint_spectrum_source *from, pint_error *error) {
    const bool listed = from->eigenvalues || from->stepper_eigenvalues;
    const bool operators = from->matrix || from->stiffness || from->snapshots;
    const bool steps = from->stepper_matrix || from->step;
    const bool files = listed || operators || steps;
    const bool transferable = from->matrix || steps;
    if (!!from->eigenvalues + !!from->stepper_eigenvalues + !!from->matrix + !!from->model +
            !!from->region + !!from->stiffness + !!from->stepper_matrix + !!from->step +
            !!from->snapshots + !!from->system !=
        1)
        return pint_bad_usage(error, "give exactly one of " PINT_SOURCES);
    const struct {
        bool misplaced;
        const char *option, *needs;
    } rules[] = {
        {from->imag && !listed, "--imag", "--eigenvalues or --stepper-eigenvalues"},
        {from->layout && !files, "--layout", "a file"},
        {from->about && !from->step, "--about", "--step"},
        {from->snapshot_times && !from->snapshots, "--snapshot-times", "--snapshots"},
        {from->times && (from->region || from->stepper_eigenvalues || from->stepper_matrix),
         "--times", "a problem that does not hold its steps already"},
        {from->about && from->times, "--about", "equal steps; give the initial value"},
        {(from->times || from->snapshots) && (from->modal || from->enclosure),
         from->modal ? "--modal" : "--enclosure", "equal steps and a constant L"},
        {from->whole && from->system, "--whole", "--matrix or --model"},
        {from->columns && !from->eigenvalues && !from->snapshots, "--columns", "--eigenvalues"},
        {from->mass && !operators && !steps, "--mass", "--matrix, --stiffness or --stepper-matrix"},
        {from->negate && !from->eigenvalues && !from->matrix && !from->snapshots, "--negate",
         "--eigenvalues or --matrix"},
        {from->enclosure && !operators && !from->model, "--enclosure", "--matrix"},
        {from->modal && !operators && !from->model, "--modal", "--matrix or --model"},
        {from->whole && (listed || from->region), "--whole", "--matrix or --model"},
        {from->keep_boundary_rows && !operators, "--keep-boundary-rows", "--matrix"},
        {from->remove_boundary_rows && (!operators || from->prolong || from->coarse_matrix),
         "--remove-boundary-rows", "--matrix, without matrices for other levels"},
        {from->remove_boundary_rows && from->keep_boundary_rows, "--remove-boundary-rows",
         "no --keep-boundary-rows"},
        {(from->damping_matrix || from->rayleigh) && !from->stiffness,
         from->rayleigh ? "--rayleigh" : "--damping-matrix", "--stiffness"},
        {from->damping_matrix && from->rayleigh, "--rayleigh", "no --damping-matrix"},
        {from->explicit_part && !from->matrix && !from->eigenvalues, "--explicit",
         "--matrix or --eigenvalues; of a model it is the advection"},
        {(from->prolong || from->restriction) && !transferable,
         from->prolong ? "--prolong" : "--restrict", "--matrix or --stepper-matrix"},
        {from->coarse_matrix && !from->matrix, "--coarse-matrix", "--matrix"},
        {from->coarse_explicit && !(from->matrix && from->explicit_part), "--coarse-explicit",
         "--matrix and --explicit"}};
    if (!!from->modal + !!from->enclosure + !!from->whole > 1)
        return pint_bad_usage(
            error, "--whole, --enclosure and --modal are three ways to analyse a matrix; give one");
    for (size_t i = 0; i < PINT_COUNT(rules); i++)
        if (rules[i].misplaced)
            return pint_bad_usage(error, "%s goes only with %s; leave it out", rules[i].option,
                                  rules[i].needs);
    return PINT_OK;
}

static pint_status open_region(pint_spectrum *s, pint_error *error) {
    PINT_TRY(pint_region_parse(&s->arena, s->source.region, &s->region, &s->box, error));
    s->count = s->box.width * s->box.height;
    s->kind = s->count ? PINT_BOX : PINT_REGION;
    s->scaled = true;
    return PINT_OK;
}

static pint_status open_source(pint_spectrum *s, const pint_spectrum_source *source,
                               const pint_run *run, pint_error *error) {
    pint_spectrum_source *own = &s->source;
    PINT_TRY(pint_adopt(own, sizeof *own, source, error));
    PINT_TRY(check_source(own, error));
    const char **texts[] = {&own->eigenvalues,    &own->stepper_eigenvalues,
                            &own->matrix,         &own->model,
                            &own->region,         &own->imag,
                            &own->mass,           &own->columns,
                            &own->layout,         &own->decimal,
                            &own->header,         &own->stiffness,
                            &own->damping_matrix, &own->rayleigh,
                            &own->explicit_part,  &own->stepper_matrix,
                            &own->prolong,        &own->restriction,
                            &own->coarse_matrix,  &own->step,
                            &own->about,          &own->times,
                            &own->snapshots,      &own->snapshot_times,
                            &own->system,         &own->coarse_explicit};
    for (size_t i = 0; i < PINT_COUNT(texts); i++)
        if (*texts[i])
            *texts[i] = pint_printf(&s->arena, "%s", *texts[i]);
    if (s->arena.failed)
        return pint_no_memory(error);
    if (own->times)
        PINT_TRY(pint_open_times(s, run, error));
    if (own->system)
        return pint_open_system(s, run, error);
    if (own->snapshots)
        PINT_TRY(pint_open_snapshots(s, run, error));
    if (s->changes.modes)
        return PINT_OK;
    if (own->region)
        return open_region(s, error);
    if (own->model)
        return open_model(s, run, error);
    return own->eigenvalues || own->stepper_eigenvalues ? open_list(s, run, error)
                                                        : pint_open_matrices(s, run, error);
}

pint_status pint_spectrum_open_as(const pint_spectrum_source *source, pint_treatment treatment,
                                  const pint_run *run, pint_spectrum **spectrum,
                                  pint_error *error) {
    if (!spectrum)
        return pint_bad_usage(error, "give a place for the spectrum");
    *spectrum = NULL;
    pint_run own;
    PINT_TRY(pint_run_adopt(&own, run, error));
    const pint_host_state host = pint_host_save(own.threads);
    pint_spectrum *s = create();
    if (s)
        s->treatment = treatment;
    const pint_status status = s ? open_source(s, source, &own, error) : pint_no_memory(error);
    return pint_host_restore(&host, finish(s, status, spectrum, error));
}

pint_status pint_spectrum_open_with(const pint_spectrum_source *source, const pint_run *run,
                                    pint_spectrum **spectrum, pint_error *error) {
    return pint_spectrum_open_as(source, (pint_treatment){0}, run, spectrum, error);
}

pint_status pint_spectrum_stand_in(const pint_spectrum *full, pint_as_read matrices,
                                   pint_given_levels levels, const pint_run *run,
                                   pint_spectrum **small, pint_error *error) {
    pint_spectrum *s = create();
    if (!s)
        return pint_no_memory(error);
    s->source = full->source;
    s->source.model = NULL;
    s->source.enclosure = false;
    if (matrices.companion.order && full->source.model)
        s->source.explicit_part = full->source.model;
    s->given = levels;
    s->changes = full->changes;
    s->as_read = matrices;
    s->projected.full = full;
    const pint_status status = pint_analyse_matrices(s, run, error);
    s->estimate = true;
    s->has_rival = false;
    s->doubt = (pint_doubt){0};
    s->norm = full->norm;
    s->caution = s->remark = NULL;
    return finish(s, status, small, error);
}

pint_status pint_spectrum_reread(const pint_spectrum *spectrum, pint_treatment treatment,
                                 const pint_run *run, pint_spectrum **other, pint_error *error) {
    pint_spectrum *s = create();
    if (!s)
        return pint_no_memory(error);
    s->source = spectrum->source;
    s->given = spectrum->given;
    s->changes = spectrum->changes;
    s->as_read = spectrum->as_read;
    s->treatment = treatment;
    const pint_host_state host = pint_host_save(run->threads);
    return pint_host_restore(&host, finish(s, pint_analyse_matrices(s, run, error), other, error));
}

pint_status pint_spectrum_open(const pint_spectrum_source *source, pint_spectrum **spectrum,
                               pint_error *error) {
    return pint_spectrum_open_with(source, NULL, spectrum, error);
}

static pint_status copy_values(pint_spectrum *s, size_t count, size_t levels, const double *real,
                               const double *imag, pint_error *error) {
    if (!real || count == 0 || count > PINT_MAX_MODES || levels == 0 || levels > PINT_MAX_LIST)
        return pint_bad_usage(
            error, "a spectrum needs the real parts of 1 to 1e12 modes, on 1 to %d levels",
            PINT_MAX_LIST);
    s->count = (int64_t)count;
    s->levels = (int)levels;
    s->re = PINT_NEW(&s->arena, double, count *levels);
    s->im = PINT_NEW(&s->arena, double, count *levels);
    if (!s->re || !s->im)
        return pint_no_memory(error);
    for (size_t i = 0; i < count * levels; i++) {
        s->re[i] = real[i];
        s->im[i] = imag ? imag[i] : 0;
        if (!isfinite(s->re[i]) || !isfinite(s->im[i]))
            return pint_bad_data(error, "mode %zu is not finite", i / levels);
    }
    return PINT_OK;
}

static pint_status from_arrays(pint_spectrum_kind kind, size_t count, size_t levels,
                               const double *real, const double *imag, pint_spectrum **spectrum,
                               pint_error *error) {
    if (!spectrum)
        return pint_bad_usage(error, "give a place for the spectrum");
    const pint_host_state host = pint_host_save(1);
    pint_spectrum *s = create();
    if (s)
        s->kind = kind;
    const pint_status status =
        s ? copy_values(s, count, levels, real, imag, error) : pint_no_memory(error);
    return pint_host_restore(&host, finish(s, status, spectrum, error));
}

pint_status pint_spectrum_from_eigenvalues(size_t count, const double *real, const double *imag,
                                           pint_spectrum **spectrum, pint_error *error) {
    return from_arrays(PINT_LIST, count, 1, real, imag, spectrum, error);
}

pint_status pint_spectrum_from_steppers(size_t count, size_t levels, const double *real,
                                        const double *imag, pint_spectrum **spectrum,
                                        pint_error *error) {
    return from_arrays(PINT_STEPPERS, count, levels, real, imag, spectrum, error);
}
