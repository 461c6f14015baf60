#include "methods/mgrit/power_analysis.h"

#include "methods/mgrit/bounds.h"
#include "methods/mgrit/search.h"

static int list_open(const pint_hierarchy *h, const pint_modes *modes, int *positions,
                     double *values) {
    int count = 0;
    for (int i = 0; i < modes->count; i++) {
        values[i] = 0;
        if (!pint_propagator_vanishes(h, modes, i))
            positions[count++] = i;
    }
    return count;
}

static void by_riccati(const void *context, const pint_modes *modes, const double *floors,
                       void *workspace, double (*values)[PINT_BATCH]) {
    const pint_power_job *job = context;
    int positions[PINT_BATCH];
    double guesses[PINT_BATCH];
    const double least = floors && job->limit > 0 ? fmax(*floors, job->limit) : 0;
    floors = least > 0 ? &least : floors;
    pint_evaluate_formula(job->whole.hierarchy, PINT_F_INEQUALITY, modes, floors ? *floors : 0,
                          guesses);
    for (int i = 0; i < modes->count; i++)
        guesses[i] =
            fmin(pow(guesses[i], job->whole.power), job->guess * (1 + 0.01 * atan(guesses[i])));
    int count = list_open(job->whole.hierarchy, modes, positions, values[0]);
    if (floors && *floors > PINT_LEAST_ORDINARY && job->single.count)
        count = pint_keep_above(
            &(pint_search){&job->single, modes, guesses, false, workspace, PINT_FINE_GRID},
            positions, count, pow(*floors, 1.0 / job->whole.power), false);
    pint_search_norms(
        &(pint_search){&job->whole, modes, guesses, false, workspace, job->per_octave}, positions,
        count, floors, values[0]);
}

/* One vector of the modes positions[count]; returns the largest of their norms. */
static double run_lanczos(const pint_power_job *job, pint_lanczos_aim aim, const pint_modes *modes,
                          const int *positions, int count, void *workspace, double *values) {
    static PINT_LANCZOS_KERNEL((*const kernels[])) = PINT_BACKEND_TABLE(pint_lanczos_kernel);
    const pint_depths *d = &job->single;
    int lanes[PINT_MAX_LANES];
    double norms[PINT_MAX_LANES];
    int depth = 0;
    count = (int)pint_min(count, pint_backend_lanes(modes->backend));
    for (int k = 0; k < PINT_MAX_LANES; k++)
        lanes[k] = positions[k % count];
    for (int k = 0; k < count; k++) {
        pint_recursion r;
        double error = 0;
        pint_recursion_of_mode(d->hierarchy, modes, lanes[k], &r);
        depth =
            (int)pint_max(depth, pint_depth_for(d, &r, PINT_TWO_NORM,
                                                (job->limit > 0 ? 1e-5 : 1e-11) * r.entry, &error));
    }
    kernels[modes->backend](d->norms[pint_min(depth, d->count - 1)].hierarchy, aim, modes, lanes,
                            pint_are_real(modes, lanes, count), workspace, norms);
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, values[lanes[k]] = norms[k]);
    return largest;
}

static void by_lanczos(const void *context, const pint_modes *modes, const double *floors,
                       void *workspace, double (*values)[PINT_BATCH]) {
    const pint_power_job *job = context;
    int positions[PINT_BATCH];
    const int count = list_open(job->single.hierarchy, modes, positions, values[0]);
    pint_lanczos_aim aim = job->lanczos;
    aim.floor = floors ? fmax(0, *floors) : PINT_NO_FIGURE;
    for (int k = 0; k < count; k += pint_backend_lanes(modes->backend)) {
        const double largest =
            run_lanczos(job, aim, modes, positions + k, count - k, workspace, values[0]);
        aim.floor = floors ? fmax(aim.floor, largest) : aim.floor;
    }
}

/* Those that the recursion does not excuse, the likeliest first. */
static int list_suspects(const pint_power_job *job, const pint_modes *modes, int *positions,
                         double *rates) {
    const pint_hierarchy *h = job->single.hierarchy;
    int count = 0;
    for (int i = 0; i < modes->count; i++) {
        pint_recursion r;
        pint_recursion_of_mode(h, modes, i, &r);
        if (pint_recursive_power(&r, job->lanczos.power) <= job->limit ||
            pint_propagator_vanishes(h, modes, i))
            continue;
        rates[i] = pint_recursive_bound(&r, PINT_MAX_NORM);
        int place = count++;
        for (; place > 0 && rates[positions[place - 1]] < rates[i]; place--)
            positions[place] = positions[place - 1];
        positions[place] = i;
    }
    return count;
}

/* The position of a mode that is not shown to pass, or −1. */
static int find_offender(const pint_power_job *job, const pint_modes *modes, void *workspace) {
    int positions[PINT_BATCH];
    double rates[PINT_BATCH];
    double norms[PINT_BATCH];
    const int power = job->lanczos.power;
    int count = list_suspects(job, modes, positions, rates);
    pint_lanczos_aim brief = job->lanczos;
    brief.most_steps = 4;
    if (count && job->lanczos.most_steps &&
        run_lanczos(job, brief, modes, positions, count, workspace, norms) > job->limit)
        return positions[0];
    pint_search search = {NULL, modes, rates, false, workspace, PINT_FINE_GRID};
    const pint_depths *const tests[] = {&job->single, &job->factor, &job->whole};
    for (int t = 0; t < 3 && count; t++) {
        search.depths = tests[t];
        if (tests[t]->count)
            count = pint_keep_above(&search, positions, count,
                                    pow(job->limit, (double)tests[t]->power / power), t == 2);
    }
    if (job->whole.count || !job->lanczos.most_steps)
        return count ? positions[0] : -1;
    for (int k = 0; k < count; k += pint_backend_lanes(modes->backend))
        if (run_lanczos(job, job->lanczos, modes, positions + k, count - k, workspace, norms) >
            job->limit)
            return positions[k];
    return -1;
}

static void decide(const void *context, const pint_modes *modes, const double *floors,
                   void *workspace, double (*values)[PINT_BATCH]) {
    const int offender = floors && *floors > 0 ? -1 : find_offender(context, modes, workspace);
    for (int i = 0; i < modes->count; i++)
        values[0][i] = i == offender;
}

static void prepare(pint_power_job *job) {
    int64_t workspace =
        job->lanczos.most_steps
            ? (int64_t)pint_lanczos_workspace(job->single.hierarchy, job->lanczos.points)
            : 0;
    const pint_depths *const all[] = {&job->single, &job->factor, &job->whole};
    for (int k = 0; k < 3; k++)
        workspace = pint_max(
            workspace, all[k]->count ? (int64_t)pint_riccati_workspace(pint_deepest(all[k])) : 0);
    job->analysis = (pint_analysis){.figures = 1,
                                    .context = job,
                                    .workspace = (size_t)workspace,
                                    .prunes = true,
                                    .costly = true,
                                    .very_costly = true};
}

void pint_ask_for_norm(pint_power_job *job) {
    prepare(job);
    job->lanczos.enough = INFINITY;
    job->analysis.evaluate = job->lanczos.most_steps ? by_lanczos : by_riccati;
}

void pint_ask_for_decision(pint_power_job *job) {
    prepare(job);
    job->lanczos.floor = job->lanczos.enough = job->limit;
    job->analysis.evaluate = decide;
    job->analysis.enough = 1;
}
