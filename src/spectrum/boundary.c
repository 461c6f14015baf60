/* Keeping a row only adds a mode, while removing a true one hides it: in doubt a row stays. */
#include "spectrum/boundary.h"

#include <inttypes.h>

/* How far a penalty exceeds all ordinary entries; a row on its own might be a true stiff mode. */
static const double PENALTY_GAP = 0.99e8;
static const double LONE_PENALTY_GAP = 1e15;

/* The moduli of one unknown's entries: on the diagonal, and summed beside it. */
typedef struct cross {
    double diagonal, row, column;
} cross;

typedef struct survey {
    cross *at;
    double ordinary; /* the largest entry in a row that its diagonal does not swamp */
    double largest_diagonal;
    bool coupled, all_ones;
} survey;

static bool swamps(const cross *c) { return PENALTY_GAP * (c->row + c->column) <= 8 * c->diagonal; }

/* A matrix of order 0 is the identity. */
static survey survey_of(pint_arena *arena, const pint_matrix *a, int32_t order) {
    survey s = {.at = PINT_NEW(arena, cross, order), .all_ones = true};
    for (int32_t i = 0; s.at && i < a->order; i++)
        for (int32_t k = a->start[i]; k < a->start[i + 1]; k++)
            if (a->column[k] != i) {
                s.at[i].row += cabs(pint_matrix_value(a, k));
                s.at[a->column[k]].column += cabs(pint_matrix_value(a, k));
            }
    for (int32_t i = 0; s.at && i < order; i++) {
        cross *c = &s.at[i];
        c->diagonal = a->order ? cabs(pint_matrix_at(a, i, i)) : 1;
        s.coupled |= c->row > 0;
        s.all_ones &= c->diagonal == 1;
        s.largest_diagonal = fmax(s.largest_diagonal, c->diagonal);
        if (!swamps(c))
            s.ordinary = fmax(s.ordinary, fmax(c->diagonal, c->row / 2));
    }
    return s;
}

static bool is_penalised(const survey *s, int32_t i) {
    const cross *c = &s->at[i];
    const double gap = c->row + c->column > 0 ? PENALTY_GAP : LONE_PENALTY_GAP;
    return s->ordinary > 0 && swamps(c) && c->diagonal >= gap * s->ordinary;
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

typedef enum finding { ORDINARY, DIRICHLET, DIRICHLET_ON_A_MESH, DOUBTFUL } finding;

static finding examine(const pint_spectrum *s, const survey *stiffness, const survey *mass,
                       int32_t i) {
    const cross *k = &stiffness->at[i];
    const cross *m = &mass->at[i];
    const bool unit_mass = m->row == 0 && m->diagonal == 1 && !mass->all_ones;
    if (is_penalised(stiffness, i) || is_penalised(mass, i))
        return DIRICHLET;
    if (k->row > 0)
        return mass->coupled && unit_mass && k->diagonal > 0 && is_balanced(&s->matrix, i)
                   ? DIRICHLET
                   : ORDINARY;
    if (m->diagonal + m->row == 0)
        return DIRICHLET;
    if (!stiffness->coupled)
        return ORDINARY;
    if (LONE_PENALTY_GAP * (m->diagonal + m->row) <= mass->largest_diagonal)
        return DIRICHLET;
    if (mass->coupled)
        return k->diagonal > 0 || m->row == 0 ? DIRICHLET : ORDINARY;
    if (unit_mass && k->diagonal == 1)
        return DIRICHLET;
    if (k->diagonal == 0 || k->diagonal == 1 || (s->mass.order && k->column > 0))
        return DIRICHLET_ON_A_MESH;
    return DOUBTFUL;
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

static pint_status remove_rows(pint_spectrum *s, pint_arena *scratch, pint_error *error) {
    const int32_t n = s->matrix.order;
    const survey stiffness = survey_of(scratch, &s->matrix, n);
    const survey mass = survey_of(scratch, &s->mass, n);
    finding *found = PINT_NEW(scratch, finding, n);
    bool *dropped = PINT_NEW(&s->arena, bool, n);
    if (!stiffness.at || !mass.at || !found || !dropped)
        return pint_no_memory(error);
    for (int32_t i = 0; i < n; i++)
        found[i] = examine(s, &stiffness, &mass, i);
    const bool mesh = is_mesh(&s->matrix, found);
    int64_t count = 0;
    int64_t doubtful = 0;
    for (int32_t i = 0; i < n; i++) {
        dropped[i] = found[i] == DIRICHLET || (mesh && found[i] == DIRICHLET_ON_A_MESH);
        count += dropped[i];
        doubtful += mesh && found[i] == DOUBTFUL;
    }
    if (doubtful)
        pint_spectrum_note(s,
                           "%" PRId64
                           " row(s) of %s have only a diagonal entry, and were kept. If they are "
                           "Dirichlet rows, put 1 there, and they will be removed.",
                           doubtful, s->matrix.name);
    if (count == 0 || count == n)
        return PINT_OK;
    s->boundary_rows = count;
    s->dropped = dropped;
    pint_spectrum_note(s,
                       "Removed %" PRId64 " Dirichlet row(s) of %d, as those unknowns have no "
                       "error; --keep-boundary-rows keeps them.",
                       count, n);
    PINT_TRY(pint_matrix_drop(&s->arena, &s->matrix, dropped, error));
    return pint_matrix_drop(&s->arena, &s->mass, dropped, error);
}

pint_status pint_remove_boundary_rows(pint_spectrum *s, pint_error *error) {
    pint_arena scratch = {0};
    return pint_leave(&scratch, remove_rows(s, &scratch, error));
}
