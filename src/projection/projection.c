#include "projection/projection.h"

#include "core/lapack.h"

#include <string.h>

typedef struct pint_stand_in {
    int wanted;
    pint_small_problem problem;
    pint_run_data data;
    pint_spectrum *spectrum;
    struct pint_stand_in *next;
} pint_stand_in;

static void release(void *thing) {
    pint_projection *p = thing;
    for (pint_subspace *s = p->spaces; s; s = s->next) {
        for (const pint_stand_in *made = s->made; made; made = made->next)
            pint_spectrum_free(made->spectrum);
        pint_arena_free(&s->g.arena);
    }
    if (p->sampler)
        pint_arena_free(&p->sampler->g.arena);
    pint_arena_free(&p->arena);
}

pint_status pint_projection_open(pint_arena *arena, const pint_spectrum *problem,
                                 const pint_run *run, pint_projection **opened, pint_error *error) {
    pint_projection *p = *opened = PINT_NEW(arena, pint_projection, 1);
    if (!p || !pint_arena_own(arena, p, release))
        return pint_no_memory(error);
    p->problem = *problem;
    p->problem.projected = (pint_projected){.cache = p};
    if (!problem->source.step)
        return PINT_OK;
    p->sampler = PINT_NEW(&p->arena, pint_sampler, 1);
    if (!p->sampler)
        return pint_no_memory(error);
    p->sampler->problem = &p->problem;
    p->sampler->caller = (pint_step_caller){&p->sampler->g.arena, &p->problem.given, .run = run};
    return PINT_OK;
}

static pint_status find_resolvent(pint_projection *p, pint_subspace *s, const pint_run *run) {
    const int parts = 1 + (pint_pencil_is_complex(&p->problem) || !pint_run_data_is_real(&s->data));
    for (s->resolvent = p->resolvents; s->resolvent; s->resolvent = s->resolvent->next)
        if (s->resolvent->parts == parts && s->resolvent->split == s->question.split)
            return PINT_OK;
    pint_resolvent *r = PINT_NEW(&p->arena, pint_resolvent, 1);
    if (!r)
        return pint_no_memory(s->g.error);
    *r = (pint_resolvent){.parts = parts,
                          .split = s->question.split,
                          .step = p->step,
                          .solves = &p->solves,
                          .next = p->resolvents};
    PINT_TRY(pint_resolvent_open(&p->arena, &p->problem, run, r, s->g.error));
    s->resolvent = p->resolvents = r;
    return PINT_OK;
}

static bool is_damped(const pint_subspace *s) { return s->problem->structure.damping.order; }

/* Without what S does not read. If it `lifts`, as S⁻¹x = x − σM⁻¹Lx, so that x is the next vector.
 */
static pint_status seed(pint_subspace *s, pint_array vectors, bool lifts, pint_lu *mass) {
    const pint_resolvent *r = s->resolvent;
    pint_basis *b = &s->krylov.basis;
    const int n = (int)pint_basis_length(b);
    double *x = s->krylov.image;
    for (size_t at = 0; at < (size_t)vectors.rows * (size_t)vectors.columns;
         at += (size_t)b->order) {
        pint_to_numbers(b->order, b->parts, vectors.at + at, x);
        for (int i = 0; r->massless && i < n; i++)
            x[i] = r->massless[i / b->parts] ? 0 : x[i];
        if (is_damped(s)) {
            cblas_dscal(n / 2, r->step, x + n / 2, 1);
        } else if (lifts) {
            pint_matrix_times(&r->grids->implicit_part, b->parts, (size_t)n, x, b->work);
            PINT_TRY(pint_lu_solve(mass, b->work, s->g.error));
            *r->solves += mass != NULL;
            cblas_daxpy(n, -r->shift, b->work, 1, x, 1);
        }
        PINT_TRY(pint_basis_extend(b, x, 1e-13, NULL, s->g.error));
    }
    return PINT_OK;
}

static pint_status seed_forcing(pint_subspace *s, pint_lu *mass) {
    const pint_resolvent *r = s->resolvent;
    const int n = r->grids->order;
    s->forcing = pint_compress(&s->g, s->data.forcing, n, r->parts);
    const pint_array state = pint_array_zeros(&s->g, s->krylov.basis.order, 1);
    PINT_TRY(s->g.status);
    for (int k = 0; k < s->forcing.basis.columns; k++) {
        double complex *column = pint_entry(s->forcing.basis, 0, k);
        double *x = s->krylov.image;
        pint_to_numbers(n, r->parts, column, x);
        PINT_TRY(s->lifts ? pint_lu_solve(mass, x, s->g.error)
                          : pint_resolvent_solve(r, 0, x, s->g.error));
        *r->solves += mass != NULL;
        pint_from_numbers(n, r->parts, x, column);
        memcpy(state.at + state.rows - n, column, (size_t)n * sizeof *column);
        PINT_TRY(seed(s, state, false, NULL));
    }
    return PINT_OK;
}

static pint_status seed_with_data(pint_arena *scratch, pint_subspace *s) {
    const pint_pencil *pencil = &s->problem->pencil;
    pint_run_data *data = &s->data;
    pint_lu *mass = NULL;
    s->lifts = (s->question.rough || s->problem->source.stiffness) && !pencil->singular;
    if (s->lifts && pencil->mass.order)
        PINT_TRY(pint_lu_open(scratch, &pencil->mass, s->resolvent->parts, pencil->mass.name, &mass,
                              s->g.error));
    if (!s->question.uses_guess) {
        data->guess = (pint_array){0};
        data->guesses_randomly = false;
    }
    if (data->guesses_randomly)
        pint_add_probes(&s->g, data);
    /* The sum of several operators does not lead back from S⁻¹x to x. */
    const bool coupled = s->resolvent->split || s->resolvent->levels > 1;
    const pint_array states[] = {data->initial, data->guess, data->probes};
    for (size_t i = 0; i < PINT_COUNT(states); i++) {
        PINT_TRY(seed(s, states[i], s->lifts, mass));
        if (s->lifts && coupled)
            PINT_TRY(seed(s, states[i], false, NULL));
    }
    return seed_forcing(s, mass);
}

static pint_status begin(pint_projection *p, pint_subspace *s, const pint_run *run) {
    const pint_pencil *pencil = &p->problem.pencil;
    pint_error *error = s->g.error;
    if (s->question.follows)
        PINT_TRY(pint_read_run_data(&s->g, &p->problem, run, s->question.run, &s->data));
    PINT_TRY(find_resolvent(p, s, run));
    const bool weighs =
        pencil->weighs && !is_damped(s) && (p->problem.source.stiffness || !s->question.euclidean);
    PINT_TRY(pint_krylov_begin(&s->g.arena, weighs ? pencil->mass : (pint_matrix){0},
                               pencil->matrix.order << is_damped(s), s->resolvent->parts,
                               &s->krylov, error));
    s->krylov.context = s;
    pint_arena scratch = {0};
    if (s->question.follows)
        PINT_TRY(pint_leave(&scratch, seed_with_data(&scratch, s)));
    if (s->krylov.basis.count == 0)
        PINT_TRY(pint_krylov_seed_randomly(&s->krylov, error));
    s->seeds = s->krylov.basis.count;
    return PINT_OK;
}

static bool is_same_text(const char *a, const char *b) { return a && b ? !strcmp(a, b) : a == b; }

static bool is_same(const pint_question *a, const pint_question *b) {
    return a->follows == b->follows && a->uses_guess == b->uses_guess &&
           a->euclidean == b->euclidean && a->rough == b->rough && a->split == b->split &&
           a->run.paired == b->run.paired && is_same_text(a->run.initial, b->run.initial) &&
           is_same_text(a->run.guess, b->run.guess) &&
           is_same_text(a->run.forcing, b->run.forcing) &&
           (!a->run.forcing || (a->run.steps == b->run.steps && a->run.nodes == b->run.nodes));
}

pint_status pint_find_subspace(pint_projection *p, const pint_question *question, double dt,
                               double horizon, const pint_run *run, pint_subspace **space,
                               pint_error *error) {
    for (*space = p->spaces; *space; *space = (*space)->next)
        if ((*space)->seeds && is_same(&(*space)->question, question))
            return PINT_OK;
    /* One shift between the step and the run takes fewer solves than one for each level. */
    if (p->step == 0)
        p->step = sqrt(dt * horizon) / 4;
    pint_subspace *s = *space = PINT_NEW(&p->arena, pint_subspace, 1);
    if (!s)
        return pint_no_memory(error);
    *s = (pint_subspace){
        .g.error = error, .question = *question, .problem = &p->problem, .next = p->spaces};
    p->spaces = s;
    const char **texts[] = {&s->question.run.initial, &s->question.run.forcing,
                            &s->question.run.guess};
    for (size_t i = 0; i < PINT_COUNT(texts); i++)
        if (*texts[i])
            *texts[i] = pint_printf(&p->arena, "%s", *texts[i]);
    return p->arena.failed ? pint_no_memory(error) : begin(p, s, run);
}

/* As M⁻¹f, which is (I − σL)·(M − σL)⁻¹f. */
static pint_array small_forcing(pint_subspace *s, const pint_small_problem *small) {
    pint_algebra *g = &s->g;
    if (!s->forcing.basis.at)
        return (pint_array){0};
    pint_array f = pint_reduce(g, &small->reduction, s->forcing.basis);
    if (!s->lifts)
        f = pint_array_sum(g, f, -s->resolvent->shift,
                           pint_array_product(g, small->implicit_part, f));
    f = pint_array_product(g, f, s->forcing.weights);
    const pint_array fields = pint_array_zeros(g, s->data.fields * f.rows, f.columns);
    for (int j = 0; j < fields.columns; j++)
        memcpy(pint_entry(fields, fields.rows - f.rows, j), pint_entry(f, 0, j),
               (size_t)f.rows * sizeof *f.at);
    return fields;
}

static pint_status make(pint_subspace *s, const pint_run *run, pint_stand_in *made) {
    pint_small_problem *small = &made->problem;
    if (is_damped(s))
        PINT_TRY(pint_project_damped(s, made->wanted, run, small));
    else if (s->problem->changes.snapshots)
        PINT_TRY(pint_project_snapshots(s, made->wanted, run, small));
    else if (s->resolvent->split || s->resolvent->levels > 1)
        PINT_TRY(pint_project_coupled(s, made->wanted, run, small));
    else
        PINT_TRY(pint_project_plain(s, made->wanted, run, small));
    made->data = s->data;
    pint_reduce_data(&s->g, &small->reduction, &made->data);
    made->data.forcing = small_forcing(s, small);
    if (s->question.rough)
        pint_measure_reach(&small->reduction);
    PINT_TRY(s->g.status);
    PINT_TRY(pint_spectrum_stand_in(s->problem, small->matrices, small->levels, run,
                                    &made->spectrum, s->g.error));
    made->spectrum->projected = (pint_projected){.vectors = small->reduction.size,
                                                 .full = s->problem,
                                                 .reduction = &small->reduction,
                                                 .data = s->question.follows ? &made->data : NULL};
    return PINT_OK;
}

pint_status pint_project(pint_subspace *s, int wanted, const pint_run *run,
                         const pint_spectrum **small, pint_error *error) {
    pint_stand_in *made = s->made;
    while (made && made->wanted != wanted)
        made = made->next;
    s->g.error = error;
    s->g.status = PINT_OK;
    if (!made) {
        made = PINT_NEW(&s->g.arena, pint_stand_in, 1);
        if (!made)
            return pint_no_memory(error);
        *made = (pint_stand_in){wanted, .next = s->made};
        PINT_TRY(make(s, run, made));
        s->made = made;
    }
    *small = made->spectrum;
    return PINT_OK;
}
