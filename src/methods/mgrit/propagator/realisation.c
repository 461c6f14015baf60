/* From drafts to a realisation: dead states and operations go, and the rest is ordered by rate. */
#include "methods/mgrit/propagator/realisation.h"

enum { FIRST_DRAFT_RESULT = PINT_FIRST_STATE + PINT_DRAFT_STATES };

typedef struct compiler {
    pint_arena scratch;
    int top;
    pint_draft drafts[PINT_MAX_LEVELS];
    bool *needed[PINT_MAX_LEVELS]; /* by node of each draft */
    bool live[PINT_DRAFT_STATES];
    int place[PINT_DRAFT_STATES]; /* of a live state in the realisation */
} compiler;

/* Returns whether another state came alive. */
static bool mark_needed(compiler *c, int kind) {
    const pint_draft *d = &c->drafts[kind];
    bool *needed = c->needed[kind];
    for (int r = 0; r < d->states; r++)
        if (c->live[r] && d->drafted[r].rate <= kind)
            needed[d->drafted[r].result] = true;
    for (int k = d->operation_count - 1; k >= 0; k--)
        if (needed[FIRST_DRAFT_RESULT + k])
            needed[d->operations[k].sum] = needed[d->operations[k].term] = true;
    bool grew = false;
    for (int r = 0; r < d->states; r++) {
        grew |= needed[PINT_FIRST_STATE + r] && !c->live[r];
        c->live[r] |= needed[PINT_FIRST_STATE + r];
    }
    return grew;
}

static void place_states(compiler *c, pint_realisation *realisation) {
    const pint_draft *d = &c->drafts[c->top];
    c->live[d->output] = true;
    for (bool grew = true; grew;) {
        grew = false;
        for (int kind = 1; kind <= c->top; kind++)
            grew |= mark_needed(c, kind);
    }
    for (int rate = 1; rate <= c->top; rate++) {
        for (int r = 0; r < d->states; r++)
            if (c->live[r] && d->drafted[r].rate == rate) {
                c->place[r] = realisation->states++;
                realisation->space[c->place[r]] = d->drafted[r].space;
                realisation->solves[c->place[r]] = d->drafted[r].solves;
                realisation->interpolates[c->place[r]] = d->drafted[r].interpolates;
            }
        realisation->steps[rate].states = realisation->states;
    }
    realisation->output = c->place[d->output];
}

static void emit_step(compiler *c, int kind, int *renamed, pint_realisation *realisation) {
    const pint_draft *d = &c->drafts[kind];
    pint_step *step = &realisation->steps[kind];
    renamed[PINT_INPUT_NODE] = PINT_INPUT_NODE;
    for (int r = 0; r < d->states; r++) {
        renamed[PINT_FIRST_STATE + r] = PINT_FIRST_STATE + c->place[r];
        if (c->needed[kind][PINT_FIRST_STATE + r])
            realisation->last_reader[c->place[r]] = kind;
    }
    const int first_result = PINT_FIRST_STATE + realisation->states;
    for (int k = 0; k < d->operation_count; k++) {
        const pint_operation *op = &d->operations[k];
        if (!c->needed[kind][FIRST_DRAFT_RESULT + k])
            continue;
        renamed[FIRST_DRAFT_RESULT + k] = first_result + step->operation_count;
        step->operations[step->operation_count++] =
            (pint_operation){renamed[op->sum], op->coefficient, renamed[op->term]};
    }
    for (int r = 0; r < d->states; r++)
        if (c->live[r] && d->drafted[r].rate <= kind)
            step->result[c->place[r]] = renamed[d->drafted[r].result];
    realisation->nodes = (int)pint_max(realisation->nodes, first_result + step->operation_count);
}

/* Whether states a and b agree after every step from `kind` up; b = −1 stands for zero. */
static bool always_equal(const pint_realisation *realisation, int kind, int a, int b) {
    for (; kind <= realisation->top; kind++)
        if (realisation->steps[kind].result[a] !=
            (b < 0 ? PINT_ZERO_NODE : realisation->steps[kind].result[b]))
            return false;
    return true;
}

static void find_ports(pint_realisation *realisation, int kind) {
    pint_step *step = &realisation->steps[kind];
    for (int r = 0; r < step->states; r++) {
        int port = always_equal(realisation, kind, r, -1) ? -1 : 0;
        while (port >= 0 && port < step->ports &&
               !always_equal(realisation, kind, r, step->state_of[port]))
            port++;
        if (port == step->ports)
            step->state_of[step->ports++] = r;
        step->port_of[r] = port;
    }
}

static pint_status refuse_size(pint_error *error) {
    return pint_bad_usage(
        error,
        "this cycle needs more than %d states per mode; use fewer levels or sweeps, or --cycle V",
        PINT_MAX_STATES);
}

static pint_status compile(compiler *c, pint_arena *arena, pint_realisation *realisation,
                           pint_error *error) {
    const size_t drafted = (size_t)c->drafts[c->top].states;

    int most_operations = 0;
    for (int kind = 1; kind <= c->top; kind++) {
        const int operations = c->drafts[kind].operation_count;
        int *lists = PINT_NEW(arena, int, 3 * drafted);
        if (!lists)
            return pint_no_memory(error);
        realisation->steps[kind] =
            (pint_step){.operations = PINT_NEW(arena, pint_operation, operations),
                        .result = lists,
                        .port_of = lists + drafted,
                        .state_of = lists + 2 * drafted};
        c->needed[kind] = PINT_NEW(&c->scratch, bool, FIRST_DRAFT_RESULT + operations);
        most_operations = (int)pint_max(most_operations, operations);
    }
    int *renamed = PINT_NEW(&c->scratch, int, FIRST_DRAFT_RESULT + most_operations);
    realisation->space = PINT_NEW(arena, int, drafted);
    realisation->last_reader = PINT_NEW(arena, int, drafted);
    realisation->solves = PINT_NEW(arena, bool, drafted);
    realisation->interpolates = PINT_NEW(arena, bool, drafted);
    if (arena->failed || c->scratch.failed)
        return pint_no_memory(error);
    place_states(c, realisation);
    if (realisation->states > PINT_MAX_STATES)
        return refuse_size(error);
    for (int kind = 1; kind <= c->top; kind++)
        emit_step(c, kind, renamed, realisation);
    for (int kind = 1; kind <= c->top; kind++)
        find_ports(realisation, kind);
    return PINT_OK;
}

pint_status pint_realise(pint_arena *arena, const pint_hierarchy *hierarchy,
                         pint_error_measure propagator, int repeats, pint_realisation *realisation,
                         pint_error *error) {
    compiler c = {.top = hierarchy->levels - 1};
    *realisation = (pint_realisation){.top = c.top};
    for (int kind = 1; kind <= c.top; kind++) {
        /* Every kind has the states of the first, and fresh pages are slow to clear. */
        const int room = kind == 1 ? PINT_DRAFT_STATES : c.drafts[1].states;

        c.drafts[kind] =
            (pint_draft){.arena = &c.scratch,
                         .hierarchy = hierarchy,
                         .kind = kind,
                         .drafted = PINT_NEW(&c.scratch, struct pint_drafted_state, room)};
        if (c.scratch.failed)
            return pint_leave(&c.scratch, pint_no_memory(error));
        pint_draft_step(&c.drafts[kind], propagator, repeats);
        if (c.drafts[kind].states > PINT_DRAFT_STATES)
            return pint_leave(&c.scratch, refuse_size(error));
    }
    return pint_leave(&c.scratch, compile(&c, arena, realisation, error));
}
