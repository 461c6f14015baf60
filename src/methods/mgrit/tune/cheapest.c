/* Dynamic programming from the deepest level up, over ranges of steps. */
#include "methods/mgrit/tune/cheapest.h"

enum { BITS = 5, PER_OCTAVE = 1 << (BITS - 1) };

/* Numbers of steps that agree in their leading bits share a cell. */
static int cell_of(int64_t steps) {
    const int shift = (int)pint_max(0, 64 - __builtin_clzll((uint64_t)steps) - BITS);
    return shift * PER_OCTAVE + (int)(steps >> shift);
}

static int64_t first_in(int cell) {
    const int shift = (int)pint_max(0, cell / PER_OCTAVE - 1);
    return (int64_t)(cell - shift * PER_OCTAVE) << shift;
}

static pint_least_cost cost_of(pint_path path, const pint_machine *machine) {
    return (pint_least_cost){path.stepping, path.stepping + path.messages * machine->message};
}

/* Steps are fewest at the start of the cell. Messages are fewest at its end, with no coarser level
 * after the next, and where intervals and processors align. */
static pint_least_cost coarsening(pint_hierarchy *h, const pint_machine *machine, int l, int cell,
                                  int next) {
    h->levels = l + 2;
    h->steps[l] = first_in(cell);
    h->steps[l + 1] = first_in(next);
    const double stepping = pint_level_path(h, machine, l).stepping;
    const int64_t last = first_in(cell + 1) - 1;
    const int64_t round = machine->processors;
    h->steps[l] = last / round < h->factor[l]
                      ? last
                      : pint_ceil_div(last, round * h->factor[l]) * round * h->factor[l];
    return cost_of((pint_path){stepping, pint_level_path(h, machine, l).messages}, machine);
}

static void fill_cell(const pint_space *space, pint_hierarchy *h, const pint_machine *machine,
                      int l, int cell, const pint_cheapest *table) {
    pint_least_cost *best = &table->below[l * table->cells + cell];
    h->levels = l + 1;
    h->steps[l] = first_in(cell);
    *best = cost_of(pint_level_path(h, machine, l), machine);
    if (l + 1 == space->most_levels)
        return;
    const int64_t least = space->fixed_factors ? space->fixed.factor[l] : 2;
    const int64_t most_left = (first_in(cell + 1) - 1) / least;
    for (int next = most_left ? cell_of(most_left) : 0; next > 0; next--) {
        h->factor[l] = pint_max(least, first_in(cell) / first_in(next + 1) + 1);
        if ((space->fixed_factors && h->factor[l] > least) ||
            (double)(h->factor[l] - 1) * machine->step[l] >= best->with_messages)
            break;
        const pint_least_cost own = coarsening(h, machine, l, cell, next);
        const pint_least_cost rest = table->below[(l + 1) * table->cells + next];
        best->stepping = fmin(best->stepping, own.stepping + rest.stepping);
        best->with_messages = fmin(best->with_messages, own.with_messages + rest.with_messages);
    }
}

pint_status pint_find_cheapest(pint_arena *arena, const pint_space *space,
                               const pint_steppers *steppers, bool f_cycle, pint_cheapest *table,
                               pint_error *error) {
    const int64_t steps = space->fixed.steps[0];
    table->cells = cell_of(steps) + 1;
    table->below = PINT_NEW(arena, pint_least_cost, table->cells * space->most_levels);
    if (!table->below)
        return pint_no_memory(error);
    /* The grid is halved as early as it may be, and F-relaxation is the cheapest. */
    pint_candidate c = {
        {space->most_levels, .f_cycle = f_cycle}, steppers, .halvings = space->halvings};
    const pint_machine machine = pint_machine_of(space, &c);
    for (int l = space->most_levels - 1; l > 0; l--) {
        c.hierarchy.relax[l] =
            space->fixed_relaxation ? space->fixed.relax[l] : (pint_relaxation){0};
        const int64_t most = space->fixed_factors ? steps : pint_max(1, steps >> l);
        for (int cell = 1; cell <= cell_of(most); cell++)
            fill_cell(space, &c.hierarchy, &machine, l, cell, table);
    }
    return PINT_OK;
}

double pint_least_cycle_time(const pint_cheapest *table, const pint_hierarchy *h,
                             const pint_machine *machine) {
    const int top = h->levels - 1;
    pint_least_cost sum = table->below[top * table->cells + cell_of(h->steps[top])];
    for (int l = 0; l < top; l++) {
        const pint_least_cost own = cost_of(pint_level_path(h, machine, l), machine);
        sum.stepping += own.stepping;
        sum.with_messages += own.with_messages;
    }
    const double capped = sum.stepping + (double)(machine->processors - 1) * machine->message;
    return fmin(sum.with_messages, capped) + pint_tree_depth(machine) * machine->message;
}
