#include "spectrum/open_matrices.h"

#include "core/limits.h"
#include "core/names.h"
#include "read/eigenvalue_file.h"
#include "spectrum/extreme.h"
#include "spectrum/operator.h"
#include "spectrum/oscillators.h"
#include "spectrum/step_files.h"
#include "spectrum/symmetry.h"
#include "spectrum/user_step.h"

#include <inttypes.h>
#include <unistd.h>

typedef struct opening {
    pint_spectrum *s;
    pint_reading how;
    pint_error *error;
} opening;

static pint_status read_one(const opening *o, const char *path, bool negated, pint_matrix *m) {
    PINT_TRY(pint_matrix_read(&o->s->arena, path, o->how, m, &o->s->warnings, o->error));
    const pint_spectrum_source *from = &o->s->source;
    if (!from->layout && !o->how.oblong)
        PINT_TRY(pint_refuse_triangle(m, path == from->mass || path == from->stiffness, o->error));
    for (int32_t k = 0; negated && k < m->start[m->order]; k++) {
        m->re[k] = 0 - m->re[k];
        if (m->im)
            m->im[k] = 0 - m->im[k];
    }
    return PINT_OK;
}

/* A mass or a damping may be a vector. */
static pint_status read_beside(opening o, const char *option, const char *path, bool negated,
                               const pint_matrix *first, pint_matrix *m) {
    if (!path)
        return PINT_OK;
    o.how.lumped = (size_t)first->order;
    PINT_TRY(read_one(&o, path, negated, m));
    if (m->order != first->order)
        return pint_bad_data(o.error, "%s: %s has %d rows and %s has %d; give matrices of one size",
                             option, m->name, m->order, first->name, first->order);
    return PINT_OK;
}

static pint_status read_list(opening o, const char *text, bool oblong, bool negated,
                             pint_matrix **list, int *count) {
    if (!text)
        return PINT_OK;
    const pint_strings names = access(text, F_OK) == 0 ? (pint_strings){&text, .count = 1}
                                                       : pint_split(&o.s->arena, text, ',');
    *list = PINT_NEW(&o.s->arena, pint_matrix, names.count);
    if (o.s->arena.failed)
        return pint_no_memory(o.error);
    if (names.count > PINT_MAX_LEVELS)
        return pint_bad_usage(o.error, "'%.80s' lists more than %d levels", text, PINT_MAX_LEVELS);
    o.how.oblong = oblong;
    for (*count = 0; *count < (int)names.count; ++*count) {
        const char *name = pint_skip_blanks(names.items[*count]);
        pint_matrix *own = &(*list)[*count];
        pint_matrix q = {0};
        PINT_TRY(read_one(&o, name, negated, own));
        if (list == &o.s->given.steps)
            PINT_TRY(pint_read_solve(&o.s->arena, name, own, o.how, &q, o.error));
        PINT_TRY(pint_divide_step(&o.s->arena, own, &q, o.error));
    }
    return PINT_OK;
}

static pint_status read_levels(const opening *o) {
    const pint_spectrum_source *from = &o->s->source;
    pint_given_levels *given = &o->s->given;
    int restrictions = 0;
    PINT_TRY(read_list(*o, from->stepper_matrix, false, false, &given->steps, &given->step_count));
    PINT_TRY(read_list(*o, from->coarse_matrix, false, from->negate, &given->coarse,
                       &given->coarse_count));
    PINT_TRY(read_list(*o, from->prolong, true, false, &given->prolong, &given->transfer_count));
    PINT_TRY(read_list(*o, from->restriction, true, false, &given->restriction, &restrictions));
    if (restrictions != given->transfer_count)
        return pint_bad_usage(
            o->error, "--prolong lists %d file(s) and --restrict %d; give both for each level",
            given->transfer_count, restrictions);
    return PINT_OK;
}

/* The user's matrix for the next level, or else R·(that of this one)·P. */
static pint_status coarsen_part(const opening *o, int level, const pint_matrix *own,
                                pint_matrix *part) {
    const pint_given_levels *given = &o->s->given;
    const bool transfers = level < given->transfer_count;
    const int order = transfers ? given->prolong[level].width : part->order;
    if (transfers && (given->prolong[level].order != part->order ||
                      given->restriction[level].width != part->order ||
                      given->restriction[level].order != order))
        return pint_bad_data(o->error, "%s and %s must fit the %d unknowns of level %d",
                             given->prolong[level].name, given->restriction[level].name,
                             part->order, level);
    if (own && own->order != order)
        return pint_bad_data(o->error, "%s has %d rows, but level %d has %d unknowns", own->name,
                             own->order, level + 1, order);
    if (own)
        *part = *own;
    return own || !transfers ? PINT_OK
                             : pint_matrix_galerkin(&o->s->arena, &given->restriction[level], part,
                                                    &given->prolong[level], o->error);
}

/* Makes each coarse matrix the sum of both parts. */
static pint_status add_coarse_explicit(const opening *o) {
    pint_spectrum *s = o->s;
    pint_given_levels *given = &s->given;
    pint_matrix *lists[] = {given->coarse, NULL};
    int counts[] = {given->coarse_count, 0};
    pint_matrix parts[] = {s->as_read.matrix, s->as_read.companion};
    PINT_TRY(
        read_list(*o, s->source.coarse_explicit, false, s->source.negate, &lists[1], &counts[1]));
    const int count = given->coarse_count = (int)pint_max(counts[0], counts[1]);
    if (count == 0)
        return PINT_OK;
    given->coarse = PINT_NEW(&s->arena, pint_matrix, 2 * count);
    if (!given->coarse)
        return pint_no_memory(o->error);
    given->coarse_explicit = given->coarse + count;
    for (int l = 0; l < count; l++) {
        for (int k = 0; k < 2; k++)
            PINT_TRY(coarsen_part(o, l, l < counts[k] ? &lists[k][l] : NULL, &parts[k]));
        given->coarse_explicit[l] = parts[1];
        PINT_TRY(pint_matrix_sum(&s->arena, 1, parts, 1, &parts[1], &given->coarse[l], o->error));
    }
    return PINT_OK;
}

static pint_status open_steps(const opening *o) {
    pint_spectrum *s = o->s;
    bool definite = true;
    if (s->source.step)
        PINT_TRY(pint_open_user_steps(s, o->how.run, o->error));
    const pint_matrix first =
        s->source.step
            ? (pint_matrix){s->given.functions->name, .order = (int32_t)s->given.functions->rows}
            : s->given.steps[0];
    PINT_TRY(read_beside(*o, "--mass", s->source.mass, false, &first, &s->mass));
    PINT_TRY(pint_symmetrise_mass(s, o->error));
    if (s->mass.order)
        PINT_TRY(pint_is_definite(&s->mass, &definite, o->error));
    if (!definite)
        return pint_bad_data(o->error,
                             "--mass: %s sets the norm, so it must be symmetric positive definite",
                             s->mass.name);
    s->changes.along_trajectory |= s->source.step && s->given.functions->epsilon > 0 &&
                                   s->given.functions->real && !s->source.about;
    s->kind = PINT_MATRICES;
    s->count = first.order;
    s->norm = s->mass.order ? "mass" : "euclidean";
    return PINT_OK;
}

static pint_status analyse_second_order(pint_spectrum *s, const pint_run *run, pint_error *error) {
    pint_structure *own = &s->structure;
    double *rayleigh = own->rayleigh;
    const pint_strings list =
        pint_split(&s->arena, s->source.rayleigh ? s->source.rayleigh : "0,0", ',');
    for (size_t i = 0; list.count == 2 && i < 2; i++)
        PINT_TRY(pint_parse_real("--rayleigh", list.items[i], &rayleigh[i], error));
    if (!s->arena.failed && (list.count != 2 || rayleigh[0] < 0 || rayleigh[1] < 0))
        return pint_bad_usage(error,
                              "--rayleigh takes A,B, both at least 0, for the damping A*M + B*K");
    own->damping = s->as_read.companion;
    PINT_TRY(pint_reduce_operator(s, &own->damping, error));
    if (s->constraints && rayleigh[1] > 0) {
        s->estimate = true;
        pint_spectrum_note(s, "Under damping by the stiffness, unknowns without mass also relax by "
                              "themselves. That is left out, so the figures are estimates.");
    }
    PINT_TRY(
        pint_matrix_sum(&s->arena, -1, &s->matrix, 0, &(pint_matrix){0}, &own->stiffness, error));
    own->mass = s->mass;
    s->notes_on_input = s->notes.count;
    PINT_TRY(pint_find_oscillators(s, run, error));
    PINT_TRY(pint_analyse_operator(s, run, error));
    s->norm = s->source.modal && s->estimate ? "modal" : "energy";
    return PINT_OK;
}

static pint_status analyse_first_order(pint_spectrum *s, const pint_run *run, pint_error *error) {
    s->explicit_part = s->as_read.companion;
    if (s->explicit_part.order)
        PINT_TRY(
            pint_matrix_sum(&s->arena, 1, &s->matrix, 1, &s->explicit_part, &s->matrix, error));
    PINT_TRY(pint_reduce_operator(s, &s->explicit_part, error));
    return pint_analyse_operator(s, run, error);
}

pint_status pint_analyse_matrices(pint_spectrum *s, const pint_run *run, pint_error *error) {
    s->matrix = s->as_read.matrix;
    s->mass = s->as_read.mass;
    s->warnings = (pint_strings){0};
    for (size_t i = 0; i < s->as_read.warnings.count; i++)
        pint_strings_add(&s->arena, &s->warnings, s->as_read.warnings.items[i]);
    const pint_status status =
        (s->source.stiffness ? analyse_second_order : analyse_first_order)(s, run, error);
    if (status != PINT_BAD_DATA || !s->doubtful_rows || !error)
        return status;
    const pint_error first = *error;
    return pint_bad_data(error,
                         "%s. That is with %" PRId64 " row(s) that may be Dirichlet rows; if they "
                         "are, give --remove-boundary-rows",
                         first.message, s->doubtful_rows);
}

pint_status pint_open_matrices(pint_spectrum *s, const pint_run *run, pint_error *error) {
    const pint_spectrum_source *from = &s->source;
    pint_as_read *read = &s->as_read;
    opening o = {s, .error = error};
    PINT_TRY(pint_reading_of(from, run, &o.how, error));
    PINT_TRY(read_levels(&o));
    if (from->stepper_matrix || from->step)
        return open_steps(&o);
    if (!from->snapshots)
        PINT_TRY(read_one(&o, from->stiffness ? from->stiffness : from->matrix,
                          from->stiffness || from->negate, &read->matrix));
    PINT_TRY(read_beside(o, "--mass", from->mass, false, &read->matrix, &read->mass));
    PINT_TRY(read_beside(o, "--damping-matrix", from->damping_matrix, false, &read->matrix,
                         &read->companion));
    PINT_TRY(read_beside(o, "--explicit", from->explicit_part, from->negate, &read->matrix,
                         &read->companion));
    if (from->explicit_part)
        PINT_TRY(add_coarse_explicit(&o));
    read->warnings = s->warnings;
    return pint_analyse_matrices(s, run, error);
}
