#include "methods/pfasst/description.h"

#include "core/number_text.h"

typedef enum listed { NODES, SWEEPS, SWEEPERS, EXPLICIT_SWEEPERS } listed;

static const char *entry_of(pint_arena *arena, const pint_sdc_level *level, listed what) {
    static const char *const sweepers[] = {"'IE'",        "'LU'",          "'MIN-SR-S'",
                                           "'MIN-SR-NS'", "'MIN-SR-FLEX'", "'PIC'",
                                           "'TRAP'",      "'EE'",          "your_QI"};
    if (what >= SWEEPERS)
        return sweepers[what == SWEEPERS ? level->sweeper : level->explicit_sweeper];
    return pint_text(arena, "%d", what == NODES ? level->nodes : level->sweeps);
}

/* The nodes are always a list if there are levels, since that is what makes them. */
static const char *by_level(pint_arena *arena, const pint_sdc_setting *s, listed what) {
    const char *first = entry_of(arena, s->level, what);
    const char *list = first;
    bool same = what >= SWEEPERS;
    for (int l = 1; l < s->levels; l++) {
        const char *own = entry_of(arena, &s->level[l], what);
        same &= own == first;
        list = pint_text(arena, "%s, %s", list, own);
    }
    return same || s->levels == 1 ? first : pint_text(arena, "[%s]", list);
}

static const char *transfer_lines(pint_arena *arena, const pint_pysdc_run *run,
                                  const pint_spectrum *problem) {
    if (run->setting.levels == 1)
        return "";
    if (problem->given.transfer_count)
        return "    # Add the 'space_transfer_class' that applies your --prolong and --restrict.\n";
    if (!run->halved)
        return "    'space_transfer_class': mesh_to_mesh,\n";
    return pint_text(arena,
                     "    'space_transfer_class': mesh_to_mesh,  # give nvars for each grid\n    "
                     "'space_transfer_params': {'rorder': %d, 'iorder': %d, 'periodic': %s},\n",
                     run->setting.orders.restriction, run->setting.orders.interpolation,
                     problem->model.boundary == PINT_PERIODIC ? "True" : "False");
}

static const char *sweeper_params(pint_arena *arena, const pint_pysdc_run *run) {
    static const char *const kinds[] = {"RADAU-RIGHT", "LOBATTO", "GAUSS"};
    static const char *const guesses[] = {"", ", 'initial_guess': 'copy'",
                                          ", 'initial_guess': 'zero'"};
    const pint_sdc_setting *s = &run->setting;
    return pint_text(arena, "{'num_nodes': %s, 'quad_type': '%s', 'QI': %s%s%s}",
                     by_level(arena, s, NODES), kinds[s->quadrature], by_level(arena, s, SWEEPERS),
                     s->imex ? pint_text(arena, ", 'QE': %s", by_level(arena, s, EXPLICIT_SWEEPERS))
                             : "",
                     guesses[run->control.guess]);
}

const char *pint_pysdc_description(pint_arena *arena, const pint_pysdc_run *run,
                                   const pint_spectrum *problem) {
    static const char *const predictors[] = {"None", "'fine_only'", "'pfasst_burnin'"};
    static const char *const residuals[] = {"", ", 'residual_type': 'last_abs'",
                                            ", 'residual_type': 'full_rel'",
                                            ", 'residual_type': 'last_rel'"};
    const pint_sdc_setting *s = &run->setting;
    const char *sweeper = s->imex ? "imex_1st_order" : "generic_implicit";
    const char *import = pint_text(
        arena, "from pySDC.implementations.transfer_classes.TransferMesh%s import mesh_to_mesh\n",
        run->halved ? "" : "_NoCoarse");
    const char *nodes = pint_text(arena,
                                  "# The speed-up needs %s_MPI, with a 'comm' of %d ranks in "
                                  "'sweeper_params'.\n# Its iterations are the same.\n",
                                  sweeper, s->level->nodes);
    return pint_text(
        arena,
        "# pySDC. Add your 'problem_class' and 'problem_params', and give the controller "
        "num_procs.\n%s"
        "from pySDC.implementations.sweeper_classes.%s import %s\n%s"
        "description = {\n"
        "    'sweeper_class': %s,\n"
        "    'sweeper_params': %s,\n"
        "    'level_params': {'dt': %s, 'restol': %s, 'nsweeps': %s%s},\n"
        "    'step_params': {'maxiter': %d},\n%s}\n"
        "controller_params = {'predict_type': %s, 'mssdc_jac': %s%s}\n"
        "num_procs = %d\n",
        run->over_nodes ? nodes : "", sweeper, sweeper, s->levels > 1 ? import : "", sweeper,
        sweeper_params(arena, run), pint_exact_text(run->dt).text, pint_exact_text(run->tol).text,
        by_level(arena, s, SWEEPS), residuals[run->control.last_node + 2 * run->control.relative],
        (int)run->max_iterations, transfer_lines(arena, run, problem),
        predictors[run->control.predictor], s->variant == PINT_GAUSS_SEIDEL ? "False" : "True",
        run->control.all_to_done ? ", 'all_to_done': True" : "", (int)s->block_steps);
}
