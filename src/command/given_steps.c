#include "command/given_steps.h"

#include "command/source.h"
#include "command/timing.h"
#include "core/host.h"
#include "core/names.h"
#include "core/random.h"
#include "read/memory.h"
#include "rehearsal/fitted_step.h"
#include "spectrum/blocks.h"
#include "spectrum/run_data.h"
#include "spectrum/steady.h"
#include "spectrum/step_files.h"

#include <string.h>

enum { MOST_MODES = 1 << 21 };

typedef struct converter {
    pint_algebra g;
    const pint_command *command;
    const pint_spectrum *problem;
    char *options; /* a copy */
    pint_run run;
    pint_timing timing;
    pint_report *remarks;
    int levels;
    pint_fitted_step steps[PINT_MAX_LEVELS];
    pint_blocks modes; /* of a model */
    pint_spectrum *given;
} converter;

/* NULL if the command has no such option, or the caller's struct ends before it. */
static void *field_of(const pint_command *command, const void *options, const char *name) {
    for (const pint_option *o = command->options; options && o && o->name; o++)
        if (strcmp(o->name, name) == 0 && o->offset < *(const size_t *)options)
            return (char *)(uintptr_t)options + o->offset; // NOLINT(performance-no-int-to-ptr)
    return NULL;
}

static const char *text_of(const converter *c, const char *name) {
    const char *const *field = field_of(c->command, c->options, name);
    return field ? *field : NULL;
}

static bool is_fitted(pint_arena *arena, const pint_run *run, const char *name) {
    const pint_data *data = pint_find_data(run, name);
    return data ? data->real && data->rows == data->columns
                : pint_starts_with(name, "poly:") || pint_starts_with(name, "stencil:") ||
                      pint_solve_name(arena, name);
}

bool pint_has_fitted_steps(const pint_request *request) {
    const pint_command *command = pint_predictor_of(request->command);
    const char *const *method = field_of(command, request->options, "method");
    pint_run run;
    if (!method || !*method || !strchr(*method, ',') || !request->spectrum ||
        !(command->takes & PINT_TAKES_MATRICES) || pint_run_adopt(&run, request->run, NULL))
        return false;
    pint_arena arena = {0};
    const pint_strings names = pint_split(&arena, *method, ',');
    bool found = false;
    for (size_t l = 1; l < names.count; l++)
        found |= is_fitted(&arena, &run, pint_skip_blanks(names.items[l]));
    pint_arena_free(&arena);
    return found;
}

static pint_status read_steps(converter *c, const pint_strings *names) {
    pint_arena *arena = &c->g.arena;
    pint_error *error = c->g.error;
    const pint_reading how = {&c->run, .matrix = true};
    if (names->count > PINT_MAX_LEVELS)
        return pint_bad_usage(error, "--method lists more than %d levels", PINT_MAX_LEVELS);
    for (c->levels = 1; c->levels < (int)names->count; c->levels++) {
        const char *name = pint_skip_blanks(names->items[c->levels]);
        pint_fitted_step *step = &c->steps[c->levels];
        if (!is_fitted(arena, &c->run, name))
            return pint_bad_usage(error,
                                  "--method: beside a stencil or a polynomial, every coarse "
                                  "level needs one, and %.40s is none",
                                  name);
        if (pint_starts_with(name, "poly:")) {
            PINT_TRY(pint_parse_polynomial(name, step, error));
            continue;
        }
        if (pint_starts_with(name, "stencil:")) {
            PINT_TRY(pint_parse_stencil(arena, name, c->problem, step, error));
            continue;
        }
        PINT_TRY(pint_matrix_read(arena, name, how, &step->a, &c->remarks->warnings, error));
        PINT_TRY(pint_read_solve(arena, name, &step->a, how, &step->q, error));
    }
    return PINT_OK;
}

/* Between a model's grid and a complex number for each mode. An oscillator's is Ωu − iv. */
static int64_t count_of(const converter *c) {
    return c->modes.count ? c->modes.count : c->problem->count;
}

static double complex number_at(const converter *c, const double *own, int64_t i) {
    const double complex value = pint_value_at(own, c->modes.order[0] == 2, i);
    return c->modes.second_order ? conj(value) : value;
}

/* What `a` multiplies the mode of each entry of `own` by. */
static pint_status find_ratios(converter *c, const pint_matrix *a, const double *own,
                               double complex *ratios) {
    const pint_array grid = pint_array_zeros(&c->g, a->order, 2);
    double *image = PINT_NEW(&c->g.arena, double, 2 * c->modes.count);
    PINT_TRY(image ? c->g.status : pint_no_memory(c->g.error));
    PINT_TRY(c->modes.recover(&c->modes, &c->g, own, grid.at));
    pint_matrix_apply(a, grid.at, pint_entry(grid, 0, 1));
    PINT_TRY(c->modes.express(&c->modes, &c->g, pint_array_columns(grid, 1, 1), image));
    for (int64_t i = 0; i < c->modes.count; i++)
        ratios[i] = number_at(c, image, i) / number_at(c, own, i);
    return PINT_OK;
}

/* *symbol is NULL unless the problem's modes are those of `a`, which two random vectors show. */
static pint_status find_symbol(converter *c, const pint_matrix *a, const double complex **symbol) {
    const int64_t count = count_of(c);
    double complex *ratios = PINT_NEW(&c->g.arena, double complex, 2 * count);
    double *own = PINT_NEW(&c->g.arena, double, 2 * count);
    *symbol = NULL;
    if (!ratios || !own)
        return pint_no_memory(c->g.error);
    if (a->order != c->problem->count || c->problem->matrix.order)
        return PINT_OK;
    for (int k = 0; c->modes.count && k < 2; k++) {
        for (int64_t i = 0; i < 2 * count; i++)
            own[i] = copysign(1, pint_random(k + 2, i)) + pint_random(k, i);
        PINT_TRY(find_ratios(c, a, own, ratios + k * count));
    }
    for (int i = 0; i < count; i++) {
        if (!c->modes.count && a->start[i + 1] - a->start[i] != (pint_matrix_at(a, i, i) != 0))
            return PINT_OK;
        if (!c->modes.count)
            ratios[i] = ratios[count + i] = pint_matrix_at(a, i, i);
        if (!(cabs(ratios[i] - ratios[count + i]) <= 1e-11 * (1 + cabs(ratios[i]))))
            return PINT_OK;
    }
    *symbol = ratios;
    return PINT_OK;
}

static double complex z_of(const converter *c, int64_t i) {
    return c->timing.dt *
           (c->modes.count ? c->modes.label(&c->modes, i) : pint_spectrum_mode(c->problem, i));
}

/* Leaves c->given NULL if a step couples the modes. */
static pint_status open_as_modes(converter *c) {
    const size_t count = (size_t)count_of(c);
    const size_t levels = (size_t)c->levels;
    double *re = PINT_NEW(&c->g.arena, double, 2 * count * levels);
    if (!re)
        return pint_no_memory(c->g.error);
    for (size_t l = 0; l < levels; l++) {
        const pint_fitted_step *step = &c->steps[l];
        const double complex *symbols[2] = {0};
        for (int k = 0; k < 2 && (k ? step->q : step->a).order; k++) {
            PINT_TRY(find_symbol(c, k ? &step->q : &step->a, &symbols[k]));
            if (!symbols[k])
                return PINT_OK;
        }
        for (size_t i = 0; i < count; i++) {
            const double complex z = z_of(c, (int64_t)i);
            pint_amplification fine = {.value = INFINITY};
            double complex value = symbols[0] ? symbols[0][i] : pint_polynomial_at(step, z);
            value /= symbols[1] ? symbols[1][i] : 1;
            if (l == 0)
                pint_stability_at(&c->timing.methods[0]->stability, z, &fine);
            re[i * levels + l] = creal(l ? value : (double complex)fine.value);
            re[(count + i) * levels + l] = cimag(l ? value : (double complex)fine.value);
        }
    }
    PINT_TRY(
        pint_spectrum_from_steppers(count, levels, re, re + count * levels, &c->given, c->g.error));
    c->given->norm = c->problem->norm;
    c->given->estimate = c->problem->estimate;
    return PINT_OK;
}

static pint_status offer(converter *c, pint_data data) {
    pint_data *kept = PINT_NEW(&c->g.arena, pint_data, 1);
    if (!kept || c->g.arena.failed)
        return pint_no_memory(c->g.error);
    *kept = data;
    return pint_add_data(&c->g.arena, &c->run, kept, c->g.error);
}

/* The Gram matrix of the wave model's energy: −L for u, and I for v. */
static pint_status offer_energy(converter *c, const pint_matrix *z, const char *name) {
    const int n = z->order / 2;
    pint_grid entries;
    pint_matrix gram;
    PINT_TRY(pint_entries_begin(&c->g.arena, name, (size_t)z->order, (size_t)z->start[z->order],
                                false, &entries, c->g.error));
    for (int i = 0; i < n; i++) {
        pint_entries_add(&entries, n + i, n + i, 1);
        for (int k = z->start[n + i]; k < z->start[n + i + 1]; k++)
            pint_entries_add(&entries, i, z->column[k], -z->re[k] / c->timing.dt);
    }
    PINT_TRY(pint_matrix_from_grid(&c->g.arena, &entries, &gram, c->g.error));
    return offer(c, pint_data_of_matrix(&c->g.arena, name, &gram));
}

static pint_status open_as_matrices(converter *c) {
    pint_arena *arena = &c->g.arena;
    pint_error *error = c->g.error;
    pint_spectrum_source source = {.size = sizeof source, .stepper_matrix = ""};
    pint_matrix z;
    PINT_TRY(pint_operator_matrix(arena, c->problem, c->timing.dt, &z, error));
    PINT_TRY(pint_step_matrix(arena, c->problem, c->timing.methods[0], c->timing.dt, &c->run,
                              &c->steps[0].a, error));
    for (int l = 0; l < c->levels; l++) {
        pint_fitted_step *step = &c->steps[l];
        if (!step->a.order)
            PINT_TRY(pint_polynomial_matrices(arena, &z, step, error));
        if (step->a.order != z.order)
            return pint_bad_data(error, "--method: %s has %d rows, but the problem has %d unknowns",
                                 step->a.name, step->a.order, z.order);
        PINT_TRY(pint_divide_step(arena, &step->a, &step->q, error));
        const char *name = pint_text(arena, "the step of level %d", l);
        PINT_TRY(offer(c, pint_data_of_matrix(arena, name, &step->a)));
        source.stepper_matrix =
            pint_text(arena, "%s%s%s", source.stepper_matrix, l ? "," : "", name);
    }
    const bool waves = pint_is_second_order(c->problem);
    source.mass = waves || c->problem->pencil.weighs ? "the norm of the problem" : NULL;
    if (waves)
        PINT_TRY(offer_energy(c, &z, source.mass));
    else if (source.mass && c->problem->pencil.mass.order)
        PINT_TRY(offer(c, pint_data_of_matrix(arena, source.mass, &c->problem->pencil.mass)));
    else
        source.mass = NULL;
    PINT_TRY(pint_spectrum_open_with(&source, &c->run, &c->given, error));
    c->given->norm = waves ? "energy" : c->given->norm;
    return PINT_OK;
}

/* A forecast starts from grid values, which the modes take as their coefficients. */
static pint_status offer_initial(converter *c, const char **initial, bool as_modes) {
    pint_run_data data;
    const int64_t count = count_of(c);
    PINT_TRY(pint_read_run_data(&c->g, c->problem, &c->run, (pint_run_request){.initial = *initial},
                                &data));
    for (int i = 0; !*initial && data.steady && i < data.initial.rows; i++)
        data.initial.at[i] = i == 0;
    if (!*initial && data.steady)
        pint_warn(c->remarks, "all ones is a steady state of this problem, so the counts are for a "
                              "u(0) that is 1 at the first unknown; give yours with --initial");
    const size_t n = as_modes ? (size_t)count : (size_t)data.initial.rows;
    double *values = PINT_NEW(&c->g.arena, double, 4 * n);
    if (!values)
        return pint_no_memory(c->g.error);
    if (as_modes)
        PINT_TRY(c->modes.express(&c->modes, &c->g, data.initial, values + 2 * n));
    for (size_t i = 0; i < n; i++) {
        const double complex value =
            as_modes ? number_at(c, values + 2 * n, (int64_t)i) : data.initial.at[i];
        values[i] = creal(value);
        values[n + i] = cimag(value);
    }
    *initial = "the initial value";
    const bool real = !as_modes && pint_array_is_real(data.initial);
    return offer(c, (pint_data){sizeof(pint_data), *initial, n, 1, values,
                                .imag = real ? NULL : values + n});
}

static pint_status open_timing(converter *c, const pint_strings *names) {
    double *dt = field_of(c->command, c->options, "dt");
    double *t_end = field_of(c->command, c->options, "t-end");
    const int64_t *steps = field_of(c->command, c->options, "steps");
    const pint_spectrum *s = c->problem;
    if (!dt || !t_end || !steps || pint_changes(s) || pint_holds_steps(s) ||
        s->source.explicit_part || s->given.transfer_count || s->given.coarse_count ||
        text_of(c, "coarsen-space"))
        return pint_bad_usage(c->g.error, "--method: a stencil or a polynomial is for one constant "
                                          "L on one grid, with equal steps");
    c->timing = (pint_timing){*steps, *dt, *t_end, names->items[0], .run = &c->run};
    *dt = *t_end = 0;
    *(const char **)field_of(c->command, c->options, "method") = NULL;
    return pint_timing_open(&c->timing, s, PINT_ALLOW_INFINITE, c->remarks, c->g.error);
}

static pint_status convert(converter *c, bool solves) {
    const pint_spectrum *s = c->problem;
    const pint_strings names = pint_split(&c->g.arena, text_of(c, "method"), ',');
    PINT_TRY(c->g.arena.failed ? pint_no_memory(c->g.error) : read_steps(c, &names));
    PINT_TRY(open_timing(c, &names));
    const char **initial = field_of(c->command, c->options, "initial");
    /* Only a solver's run has a default u(0). */
    if (initial && !*initial && !text_of(c, "solver") && !text_of(c, "log"))
        initial = NULL;
    const char *guess = initial ? text_of(c, "guess") : NULL;
    const bool on_grid =
        (solves && s->count <= PINT_MAX_DENSE_ORDER &&
         !(pint_is_second_order(s) && pint_steady_unknowns(s, true))) ||
        (initial && s->matrix.order) ||
        (guess && !pint_same_name(guess, "zero") && !pint_same_name(guess, "initial"));
    if (s->kind == PINT_MODEL && s->count <= MOST_MODES)
        PINT_TRY(pint_blocks_of_aliases(&c->g.arena, s, 0, &c->modes, c->g.error));
    const bool listed = s->kind == PINT_LIST || s->kind == PINT_BOX || c->modes.count;
    if (listed && s->count <= MOST_MODES && s->range_factor <= 1 &&
        !(on_grid && (s->source.model || s->source.matrix)))
        PINT_TRY(open_as_modes(c));
    const bool as_modes = c->given;
    if (!as_modes)
        PINT_TRY(open_as_matrices(c));
    c->given->fitted_levels = c->levels;
    return initial && (s->source.model || s->source.matrix) ? offer_initial(c, initial, as_modes)
                                                            : PINT_OK;
}

/* The report names what the user gave. */
static void restore_input(const converter *c, const pint_request *request, pint_report *report) {
    static const char *const ours[] = {"stepper_matrix", "mass", "initial"};
    pint_record *input = &report->input;
    size_t kept = 0;
    for (size_t i = 0; i < input->count; i++) {
        bool own = false;
        for (size_t k = 0; k < PINT_COUNT(ours); k++)
            own |= strcmp(input->cells[i].key, ours[k]) == 0;
        if (!own)
            input->cells[kept++] = input->cells[i];
    }
    input->count = kept;
    pint_record_source(c->problem, report);
    for (size_t k = 0; k < 2; k++) {
        const char *const *text = field_of(c->command, request->options, k ? "initial" : "method");
        if (text && *text)
            pint_put_text(input, k ? "initial" : "method", *text);
    }
    pint_put_number(input, "dt", c->timing.dt);
    pint_add_remarks(report, &c->remarks->warnings, NULL);
}

pint_status pint_with_fitted_steps(pint_attempt *attempt, const pint_request *request,
                                   pint_report **report, pint_error *error) {
    pint_arena arena = {0};
    const pint_command *command = pint_predictor_of(request->command);
    converter *c = PINT_NEW(&arena, converter, 1);
    char *options = pint_alloc(&arena, command->options_size, 1);
    pint_report *remarks = c && options ? pint_report_new("") : NULL;
    if (!remarks)
        return pint_leave(&arena, pint_no_memory(error));
    *c = (converter){{.error = error}, command, request->spectrum, options, .remarks = remarks};
    pint_status status = pint_run_adopt(&c->run, request->run, error);
    if (status == PINT_OK)
        status = pint_adopt(options, command->options_size, request->options, error);
    if (status == PINT_OK) {
        const pint_host_state host = pint_host_save(c->run.threads);
        status = pint_host_restore(&host, convert(c, request->command->solve));
    }
    pint_request own = *request;
    own.spectrum = c->given;
    own.options = options;
    own.run = &c->run;
    if (status == PINT_OK)
        status = attempt(&own, report, error);
    if (status == PINT_OK)
        restore_input(c, request, *report);
    pint_timing_close(&c->timing);
    pint_spectrum_free(c->given);
    pint_report_free(remarks);
    pint_arena_free(&c->g.arena);
    return pint_leave(&arena, status);
}
