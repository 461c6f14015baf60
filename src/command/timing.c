#include "command/timing.h"

#include "core/names.h"
#include "core/number_text.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static pint_status check_steps(pint_timing *t, int flags, pint_error *error) {
    if (t->steps == PINT_STEPS_INFINITE)
        return flags & PINT_ALLOW_INFINITE
                   ? PINT_OK
                   : pint_bad_usage(error, "--steps inf does not apply here; give a number");
    if (t->steps < !(flags & PINT_STEPS_OPTIONAL) || t->steps > PINT_MAX_STEPS)
        return pint_bad_usage(error, "give --steps, the number of fine time steps, from 1 to 2^53");
    return PINT_OK;
}

static const char *steps_option(const pint_spectrum *s) {
    if (s->source.step)
        return "--step";
    return s->given.step_count ? "--stepper-matrix" : "--stepper-eigenvalues";
}

static pint_status check_step_size(pint_timing *t, const pint_spectrum *spectrum,
                                   pint_error *error) {
    PINT_TRY(pint_positive("--dt", &t->dt, 0, error));
    PINT_TRY(pint_positive("--t-end", &t->t_end, 0, error));
    if (spectrum && pint_holds_dt(spectrum)) {
        if (t->dt > 0 || t->t_end > 0)
            return pint_bad_usage(error,
                                  "%s already holds the time step; leave out --dt and --t-end",
                                  spectrum->scaled ? "--region" : steps_option(spectrum));
        t->dt = 1;
        return PINT_OK;
    }
    if ((t->dt > 0) == (t->t_end > 0))
        return pint_bad_usage(error, "give either --dt or --t-end");
    if (t->t_end > 0 && (t->steps == 0 || t->steps == PINT_STEPS_INFINITE))
        return pint_bad_usage(error, "--t-end needs a finite number of --steps; give --dt");
    if (t->t_end > 0)
        t->dt = t->t_end / (double)t->steps;
    t->t_end = t->steps == PINT_STEPS_INFINITE ? INFINITY : t->dt * (double)t->steps;
    return PINT_OK;
}

/* dt becomes the mean step. */
static pint_status take_times(pint_timing *t, const pint_changes_in_time *changes,
                              pint_error *error) {
    if (t->steps || t->dt != 0 || t->t_end != 0)
        return pint_bad_usage(error, "--times sets the steps; leave out --steps, --dt and --t-end");
    t->steps = changes->steps;
    t->t_end = changes->times[changes->steps] - changes->times[0];
    return PINT_OK;
}

static pint_status open_methods(pint_timing *t, pint_arena *arena, pint_error *error) {
    if (t->handles && (t->method || t->method_count < 1 || t->method_count > PINT_MAX_LIST))
        return pint_bad_usage(error,
                              "give either method, or methods with a method_count from 1 to %d",
                              PINT_MAX_LIST);
    pint_strings names = {&t->method, .count = 1};
    if (!t->handles && !(t->method && strchr(t->method, ',') && access(t->method, F_OK) == 0))
        PINT_TRY(pint_parse_list(arena, "--method", t->method, "backward-euler", &names, error));
    t->method_count = t->handles ? t->method_count : names.count;
    for (size_t i = 0; i < t->method_count; i++) {
        const bool repeated =
            !t->handles && i > 0 && strcmp(names.items[i], names.items[i - 1]) == 0;
        if (!t->handles && !repeated)
            PINT_TRY(pint_method_find(names.items[i], t->run, &t->opened[i], error));
        t->methods[i] = t->handles ? t->handles[i] : t->opened[i];
        if (repeated)
            t->methods[i] = t->methods[i - 1];
        if (!t->methods[i])
            return pint_bad_usage(error, "methods[%zu] is NULL", i);
    }
    for (size_t i = t->method_count; i < PINT_MAX_LIST; i++)
        t->methods[i] = t->methods[i - 1];
    return PINT_OK;
}

pint_status pint_check_form(const pint_timing *t, const pint_method *m, const pint_spectrum *s,
                            pint_error *error) {
    if (m->form == PINT_BDF2 && pint_changes(s))
        return pint_bad_usage(error,
                              "--method bdf2 is modelled only for a linear problem with equal "
                              "steps and a constant L; give your own stepper from Python or C");
    if (m->tableau.stages == 0 && (s->changes.snapshots || s->changes.system))
        return pint_bad_usage(error, "--method %s is for a constant L; use radau-iia5", m->name);
    if (m->form == PINT_BDF2 && !pint_is_paired(t))
        return pint_bad_usage(error, "--method: bdf2 steps a pair of values, so a coarse level can "
                                     "use it only if the finest does");
    if (m->form == PINT_NEWMARK && (!pint_is_second_order(s) || pint_is_paired(t)))
        return pint_bad_usage(
            error, "--method %s is for --stiffness or --model wave, and not below bdf2", m->name);
    if (m->form == PINT_IMEX && !s->source.explicit_part &&
        !(s->source.model && pint_model_advects(&s->model)))
        return pint_bad_usage(error,
                              "--method %s is an IMEX pair; give the explicit part with "
                              "--explicit, or --model advection-diffusion",
                              m->name);
    return PINT_OK;
}

static pint_status check_forms(const pint_timing *t, const pint_spectrum *spectrum, int flags,
                               pint_error *error) {
    for (size_t i = 0; i < t->method_count; i++) {
        if (t->methods[i]->form != PINT_RUNGE_KUTTA && !(flags & PINT_ALLOW_FORMS))
            return pint_bad_usage(error,
                                  "--method %s: this needs a plain Runge-Kutta method; `pintbound "
                                  "mgrit` takes that one",
                                  t->methods[i]->name);
        if (spectrum)
            PINT_TRY(pint_check_form(t, t->methods[i], spectrum, error));
    }
    if (pint_is_paired(t) && t->steps != PINT_STEPS_INFINITE && t->steps % 2)
        return pint_bad_usage(error, "--steps counts BDF steps, two to a pair, so it must be even");
    return PINT_OK;
}

static void record_methods(const pint_timing *t, pint_report *report) {
    const char *names = NULL;
    for (size_t i = 0; i < t->method_count; i++) {
        const pint_method *method = t->methods[i];
        names =
            pint_printf(&report->arena, "%s%s%s", names ? names : "", i ? "," : "", method->name);
        if (method->from_user)
            pint_note(report, "%s has %s and order %d.", method->name,
                      pint_counted(&report->arena, method->tableau.stages, "stage"), method->order);
    }
    pint_put_text(&report->input, "method", names);
}

pint_status pint_timing_open(pint_timing *t, const pint_spectrum *spectrum, int flags,
                             pint_report *report, pint_error *error) {
    const bool given = spectrum && pint_holds_steps(spectrum);
    t->fitted_levels = given ? spectrum->fitted_levels : 0;
    if (t->fitted_levels && !(flags & PINT_ALLOW_STEPPERS))
        return pint_bad_usage(
            error, "--method: this takes no stencil or polynomial; `pintbound mgrit` does");
    if (given && !(flags & PINT_ALLOW_STEPPERS))
        return pint_bad_usage(
            error,
            "this needs L itself, not %s; give --eigenvalues or --matrix, or use `pintbound mgrit`",
            steps_option(spectrum));
    if (given && (t->method || t->handles))
        return pint_bad_usage(error, "%s already holds the method; leave out --method",
                              steps_option(spectrum));
    if (spectrum && spectrum->changes.times)
        PINT_TRY(take_times(t, &spectrum->changes, error));
    const bool changes = spectrum && pint_changes(spectrum);
    PINT_TRY(check_steps(t, changes ? flags & ~PINT_ALLOW_INFINITE : flags, error));
    PINT_TRY(check_step_size(t, spectrum, error));
    PINT_TRY(pint_positive("--tol", &t->tol, 1e-8, error));
    if (t->tol >= 1)
        return pint_bad_usage(error, "--tol is the reduction of the error, so it must be below 1");
    if (!given && !(flags & PINT_NO_METHOD)) {
        PINT_TRY(open_methods(t, &report->arena, error));
        PINT_TRY(check_forms(t, spectrum, flags, error));
        record_methods(t, report);
    }
    if (t->steps)
        pint_put_count(&report->input, "steps",
                       t->steps == PINT_STEPS_INFINITE ? INFINITY : (double)t->steps);
    if (!spectrum || !(pint_holds_dt(spectrum) || spectrum->changes.times))
        pint_put_number(&report->input, "dt", t->dt);
    pint_put_number(&report->input, "tol", t->tol);
    return PINT_OK;
}

void pint_timing_close(pint_timing *timing) {
    for (size_t i = 0; i < PINT_MAX_LIST; i++) {
        pint_method_free(timing->opened[i]);
        timing->opened[i] = NULL;
    }
}

pint_status pint_limit_methods(const pint_timing *timing, size_t most, const char *which,
                               pint_error *error) {
    return timing->method_count > most || (size_t)timing->fitted_levels > most
               ? pint_bad_usage(error, "--method takes %s here", which)
               : PINT_OK;
}

pint_status pint_parse_slices(const pint_timing *timing, const char *coarsen, pint_report *report,
                              int64_t *per_slice, int64_t *slices, pint_error *error) {
    PINT_TRY(pint_parse_count("--coarsen", coarsen ? coarsen : "2", 1, PINT_MAX_COARSENING,
                              per_slice, error));
    const bool endless = timing->steps == PINT_STEPS_INFINITE;
    *slices = endless ? PINT_STEPS_INFINITE : pint_finest_steps(timing) / *per_slice;
    if (!endless && pint_finest_steps(timing) % *per_slice)
        return pint_bad_usage(error,
                              "--steps %" PRId64 " does not fill slices of --coarsen %" PRId64
                              " steps; use a multiple, such as %" PRId64,
                              timing->steps, *per_slice,
                              (*slices + 1) * *per_slice * (1 + pint_is_paired(timing)));
    pint_put_count(&report->input, "coarsen", (double)*per_slice);
    pint_put_count(&report->summary, "slices", endless ? INFINITY : (double)*slices);
    return PINT_OK;
}
