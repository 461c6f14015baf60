/* The tasks that apply E to vectors, on modes: each is a block of one or two real unknowns. */
#include "methods/mgrit/count/power_iteration.h"
#include "methods/mgrit/propagator/mode_lanes.h"

#include <assert.h>

PINT_VECTOR_KERNEL(LANES_NAME(pint_vector_kernel)) {
    const size_t bytes = pint_vector_workspace(h, pint_points_of(h, task)) / 2;
    pint_stack kept = pint_stack_in(workspace, bytes, NULL);
    pint_stack scratch = pint_stack_in((char *)workspace + bytes, bytes, NULL);
    vlevel levels[PINT_MAX_LEVELS];
    mat blocks[PINT_MAX_LEVELS][SLOTS];
    assert(h->levels > 0);
    gather_levels(modes, positions, levels);
    for (int l = 0; l < h->levels; l++) {
        blocks[l][RESTRICT].at = NULL;
        blocks[l][STEP] = as_block(&kept, levels[l].lambda, !real);
        blocks[l][POWER] = as_block(&kept, levels[l].power, !real);
        blocks[l][DEFECT] = as_block(&kept, levels[l].defect, !real);
    }
    const cycler c = {&scratch, h, {blocks}, PLAIN};
    if (task->kind == PINT_LANCZOS_TASK) {
        vstore(values, norm_by_lanczos(&kept, &c, task, incumbent, PINT_MOST_LANCZOS_STEPS));
        return;
    }
    if (task->kind == PINT_SCREEN_TASK) {
        vstore(values, norm_by_screen(&kept, &c, task));
        return;
    }
    power_iteration run = begin_power_iteration(&kept, c, task, &(double){0});
    if (vany(run.lengths <= task->power))
        restart(&run, run.done, task->gamma, task->power);
    vstore(values, run.lengths);
}
