/* Keeping a row only adds a mode, while removing a true one hides it. So a row goes only if no
 * real unknown is written that way. Sizes are compared by ratios that no change of units moves. */
#include "spectrum/boundary.h"

#include <inttypes.h>

/* How far a diagonal exceeds all else: a possible penalty, and a certain one. */
static const double POSSIBLE_GAP = 1e7;
static const double CERTAIN_GAP = 1e14;

/* The same for its rate times the step. A step that resolves the row shows that it is real. */
static const double POSSIBLE_STIFFNESS = 1e4;
static const double CERTAIN_STIFFNESS = 1e12;

typedef enum finding { ORDINARY, MASSLESS, DIRICHLET, DOUBTFUL, DOUBTFUL_ON_A_MESH } finding;

/* The moduli of one unknown's entries: on the diagonal, and summed beside it. */
typedef struct cross {
    double diagonal, row, column;
    double isolation; /* the least a_ii·a_jj/(a_ij·a_ji) over its neighbours j */
} cross;

typedef struct survey {
    cross *at;
    bool coupled, all_ones;
    double ordinary; /* the largest diagonal of an unknown that no penalty isolates */
} survey;

typedef struct examiner {
    pint_spectrum *s;
    survey stiffness, mass;
    double ordinary_rate;
} examiner;

static void add_coupling(const pint_matrix *a, int32_t i, int32_t k, cross *at) {
    const int32_t j = a->column[k];
    const double size = cabs(pint_matrix_value(a, k));
    const double mirror = cabs(pint_matrix_at(a, j, i));
    at[i].row += size;
    at[j].column += size;
    for (int end = 0; end < 2 && size > 0; end++) {
        cross *own = &at[end ? j : i];
        const double other = at[end ? i : j].diagonal;
        own->isolation = fmin(own->isolation, own->diagonal / size *
                                                  (mirror > 0 && other > 0 ? other / mirror : 1));
    }
}

/* A matrix of order 0 is the identity. */
static survey survey_of(pint_arena *arena, const pint_matrix *a, int32_t order) {
    survey s = {.at = PINT_NEW(arena, cross, order), .all_ones = true};
    for (int32_t i = 0; s.at && i < order; i++) {
        s.at[i] = (cross){a->order ? cabs(pint_matrix_at(a, i, i)) : 1, .isolation = INFINITY};
        s.all_ones &= s.at[i].diagonal == 1;
    }
    for (int32_t i = 0; s.at && i < a->order; i++)
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
            if (a->column[k] != i) {
                add_coupling(a, i, k, s.at);
                s.coupled |= s.at[i].row > 0;
            }
    return s;
}

static void find_ordinary_sizes(examiner *e) {
    for (int32_t i = 0; i < e->s->matrix.order; i++) {
        const cross *k = &e->stiffness.at[i];
        const double mass = e->mass.at[i].diagonal;
        if (k->row == 0 || k->isolation >= POSSIBLE_GAP)
            continue;
        e->stiffness.ordinary = fmax(e->stiffness.ordinary, fmax(k->diagonal, k->row / 2));
        e->mass.ordinary = fmax(e->mass.ordinary, mass);
        e->ordinary_rate = fmax(e->ordinary_rate, mass > 0 ? k->diagonal / mass : 0);
    }
}

/* A penalty in L, or a tiny mass. */
static finding examine_stiffness(const examiner *e, int32_t i) {
    pint_spectrum *s = e->s;
    const cross *k = &e->stiffness.at[i];
    const double rate = k->diagonal / e->mass.at[i].diagonal;
    const bool alone = k->row == 0 && k->column <= 1e4 * e->stiffness.ordinary;
    const double gap = fmin(rate / e->ordinary_rate, alone ? INFINITY : k->isolation);
    if (!(e->ordinary_rate > 0 && rate > 0 && gap >= (alone ? CERTAIN_GAP : POSSIBLE_GAP)))
        return ORDINARY;
    const double power = s->source.stiffness ? 2 : 1;
    const double needed = gap >= CERTAIN_GAP ? CERTAIN_STIFFNESS : POSSIBLE_STIFFNESS;
    const double z = s->treatment.dt > 0 ? rate * pow(s->treatment.dt, power) : INFINITY;
    s->least_dt = fmax(s->least_dt, pow(needed / rate, 1 / power));
    if (z < POSSIBLE_STIFFNESS)
        return ORDINARY;
    return gap >= CERTAIN_GAP && z >= CERTAIN_STIFFNESS ? DIRICHLET : DOUBTFUL;
}

static finding examine_two_penalties(const examiner *e, int32_t i) {
    const cross *k = &e->stiffness.at[i];
    const cross *m = &e->mass.at[i];
    const double gap = fmin(fmin(k->isolation, k->diagonal / e->stiffness.ordinary),
                            fmin(m->isolation, m->diagonal / e->mass.ordinary));
    if (!(e->ordinary_rate > 0 && gap >= POSSIBLE_GAP) ||
        (k->row == 0 && k->diagonal != m->diagonal))
        return ORDINARY;
    return gap >= CERTAIN_GAP ? DIRICHLET : DOUBTFUL;
}

/* As a row of a Laplacian is, and that of an ordinary differential equation beside it is not. */
static bool is_balanced(const pint_matrix *a, int32_t i) {
    double complex sum = 0;
    double size = 0;
    double skew = 0;
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++) {
        sum += pint_matrix_value(a, k);
        size += cabs(pint_matrix_value(a, k));
        skew += cabs(pint_matrix_value(a, k) - conj(pint_matrix_at(a, a->column[k], i)));
    }
    return fmin(cabs(sum), skew) <= 1e-8 * size;
}

/* The row of L has only its diagonal. */
static finding examine_cleared_row(const examiner *e, const cross *k, const cross *m) {
    const bool unit = k->diagonal == 1;
    if (m->row > 0 && k->diagonal == 0)
        return ORDINARY;
    if (m->row > 0) /* its mass puts it on the mesh, and L does not */
        return unit ? DIRICHLET : DOUBTFUL;
    if (m->column > 0) /* no mass has a column without its row */
        return DIRICHLET;
    if (k->column == 0 && unit && m->diagonal == 1 && !e->mass.all_ones)
        return DIRICHLET;
    if (e->mass.coupled)
        return unit || k->diagonal == 0 || k->column == 0 ? DOUBTFUL : ORDINARY;
    return unit || k->diagonal == 0 ? DOUBTFUL_ON_A_MESH : ORDINARY;
}

/* A hanging node: both matrices have its interpolation as their row, and nothing in its column. */
static bool is_interpolated(const examiner *e, int32_t i) {
    const pint_matrix *a = &e->s->matrix;
    const pint_matrix *m = &e->s->mass;
    if (e->mass.at[i].row == 0 || e->mass.at[i].column > 0 || e->stiffness.at[i].column > 0 ||
        a->start[i + 1] - a->start[i] != m->start[i + 1] - m->start[i])
        return false;
    const double sign = pint_matrix_at(a, i, i) == pint_matrix_at(m, i, i) ? 1 : -1;
    for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
        if (pint_matrix_value(a, k) != sign * pint_matrix_at(m, i, a->column[k]))
            return false;
    return true;
}

static finding examine(const examiner *e, int32_t i) {
    const cross *k = &e->stiffness.at[i];
    const cross *m = &e->mass.at[i];
    if (k->row == 0 && m->diagonal + m->row == 0)
        return MASSLESS;
    if (is_interpolated(e, i))
        return DIRICHLET;
    finding found = examine_two_penalties(e, i);
    if (found == ORDINARY)
        found = examine_stiffness(e, i);
    if (found != ORDINARY || !e->stiffness.coupled)
        return found;
    if (k->row == 0)
        return examine_cleared_row(e, k, m);
    return e->mass.coupled && m->row == 0 && m->diagonal == 1 && k->diagonal > 0 &&
                   is_balanced(&e->s->matrix, i)
               ? DOUBTFUL
               : ORDINARY;
}

/* Whether the ordinary unknowns are coupled both ways, unlike those of upwinding or a cascade,
 * where a row with only its diagonal is the first true unknown. */
static bool is_mesh(const pint_matrix *a, const finding *found) {
    bool coupled = false;
    for (int32_t i = 0; i < a->order; i++)
        for (int32_t k = a->start[i]; found[i] == ORDINARY && k < a->start[i + 1]; k++) {
            const int32_t j = a->column[k];
            if (j == i || found[j] != ORDINARY)
                continue;
            if (pint_matrix_at(a, j, i) == 0)
                return false;
            coupled = true;
        }
    return coupled;
}

static int64_t choose_rows(pint_spectrum *s, const finding *found, bool *dropped) {
    const bool mesh = is_mesh(&s->matrix, found);
    const bool keeps = s->source.keep_boundary_rows;
    const bool removes = s->source.remove_boundary_rows || s->treatment.removes_doubtful;
    int64_t count = 0;
    for (int32_t i = 0; i < s->matrix.order; i++) {
        const bool doubtful = found[i] == DOUBTFUL || (mesh && found[i] == DOUBTFUL_ON_A_MESH);
        dropped[i] =
            found[i] == MASSLESS || (found[i] == DIRICHLET && !keeps) || (doubtful && removes);
        count += dropped[i];
        if (doubtful && !keeps && !removes && s->doubtful_rows++ == 0)
            s->first_doubtful = i;
    }
    if (keeps)
        s->least_dt = 0;
    return count;
}

static pint_status remove_rows(pint_spectrum *s, pint_arena *scratch, pint_error *error) {
    const int32_t n = s->matrix.order;
    examiner e = {s, survey_of(scratch, &s->matrix, n), survey_of(scratch, &s->mass, n), 0};
    finding *found = PINT_NEW(scratch, finding, n);
    bool *dropped = PINT_NEW(&s->arena, bool, n);
    if (!e.stiffness.at || !e.mass.at || !found || !dropped)
        return pint_no_memory(error);
    find_ordinary_sizes(&e);
    for (int32_t i = 0; i < n; i++)
        found[i] = examine(&e, i);
    const int64_t count = choose_rows(s, found, dropped);
    if (count == 0 || count == n) {
        if (s->source.remove_boundary_rows)
            pint_spectrum_note(s, "--remove-boundary-rows: no row of %s is written as one.",
                               s->matrix.name);
        return PINT_OK;
    }
    s->boundary_rows = count;
    s->dropped = dropped;
    pint_spectrum_note(
        s, "Removed %" PRId64 " Dirichlet row(s) of %d, as those unknowns have no %s.", count, n,
        s->source.keep_boundary_rows ? "mass, and cannot be kept"
                                     : "error; --keep-boundary-rows keeps them");
    PINT_TRY(pint_matrix_drop(&s->arena, &s->matrix, dropped, error));
    return pint_matrix_drop(&s->arena, &s->mass, dropped, error);
}

pint_status pint_remove_boundary_rows(pint_spectrum *s, pint_error *error) {
    pint_arena scratch = {0};
    return pint_leave(&scratch, remove_rows(s, &scratch, error));
}
