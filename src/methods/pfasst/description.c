#include "methods/pfasst/description.h"

#include "core/number_text.h"

#include <string.h>

static const char *transfer_lines(pint_arena *arena, const pint_pysdc_run *run,
                                  const pint_spectrum *problem) {
    if (run->setting.levels == 1)
        return "";
    if (problem->given.transfer_count)
        return "    # Add the 'space_transfer_class' that applies your --prolong and --restrict.\n";
    if (!run->halved)
        return "    'space_transfer_class': mesh_to_mesh,\n";
    return pint_text(arena,
                     "    'space_transfer_class': mesh_to_mesh,  # give nvars for both grids\n    "
                     "'space_transfer_params': {'rorder': 2, 'iorder': 2, 'periodic': %s},\n",
                     problem->model.boundary == PINT_PERIODIC ? "True" : "False");
}

const char *pint_pysdc_description(pint_arena *arena, const pint_pysdc_run *run,
                                   const pint_spectrum *problem, double dt, double tol) {
    static const char *const sweepers[] = {"IE", "LU", "MIN-SR-S", "MIN-SR-NS"};
    const pint_sdc_setting *s = &run->setting;
    const bool two = s->levels == 2;
    const char *predictor = strcmp(run->predict, "burnin") == 0 ? "'pfasst_burnin'" : "'fine_only'";
    const char *import = pint_text(
        arena, "from pySDC.implementations.transfer_classes.TransferMesh%s import mesh_to_mesh\n",
        run->halved ? "" : "_NoCoarse");
    return pint_text(
        arena,
        "# pySDC. Add your 'problem_class' and 'problem_params', and give the controller "
        "num_procs.\n"
        "from pySDC.implementations.sweeper_classes.generic_implicit import generic_implicit\n%s"
        "description = {\n"
        "    'sweeper_class': generic_implicit,\n"
        "    'sweeper_params': {'num_nodes': %s, 'quad_type': '%s', 'QI': '%s'},\n"
        "    'level_params': {'dt': %s, 'restol': %s, 'nsweeps': %s},\n"
        "    'step_params': {'maxiter': 100},\n%s}\n"
        "controller_params = {'predict_type': %s, 'mssdc_jac': %s}\n"
        "num_procs = %d\n",
        two ? import : "",
        two ? pint_text(arena, "[%d, %d]", s->nodes[0], s->nodes[1])
            : pint_text(arena, "%d", s->nodes[0]),
        s->lobatto ? "LOBATTO" : "RADAU-RIGHT", sweepers[s->sweeper], pint_exact_text(dt).text,
        pint_exact_text(tol).text, pint_text(arena, two ? "[%d, 1]" : "%d", s->sweeps),
        transfer_lines(arena, run, problem), strcmp(run->predict, "none") == 0 ? "None" : predictor,
        s->variant == PINT_GAUSS_SEIDEL ? "False" : "True", (int)run->steps);
}
