library_sources += files(
  'propagator/apply_blas.c', 'propagator/blocks.c', 'propagator/block_kernel_blas.c', 'norm/figures.c', 'propagator/propagator.c', 'count/estimate.c', 'norm/bracket.c', 'propagator/realisation.c',
  'command.c', 'conclusion.c', 'contend.c', 'cost.c', 'count/count.c', 'propagator/draft.c', 'propagator/dense.c', 'propagator/depths.c',
  'forecast/forecast.c', 'forecast/full_cycle.c', 'forecast/rehearsal.c', 'forecast/pymgrit.c', 'forecast/xbraid.c', 'forecast/schedule.c', 'forecast/settings.c', 'forecast/kernel_blas.c', 'labeller.c',
  'propagator/modes.c', 'norm/powers.c', 'predict.c', 'predict_powers.c', 'norm/recursion.c', 'request.c',
  'norm/search.c', 'setup.c', 'tune/assess.c', 'tune/boundary_nodes.c', 'tune/branch.c', 'tune/by_solver.c', 'tune/candidate.c',
  'tune/cheapest.c', 'tune/tasks.c', 'tune/design.c', 'tune/exhaust.c', 'tune/explore.c',
  'tune/least.c', 'tune/moves.c', 'tune/queue.c', 'tune/context.c', 'tune/search.c',
  'tune/snippet.c', 'tune/space.c', 'tune/tune.c', 'two_levels.c', 'count/window.c', 'count/witness.c',
  'fitted/advice.c', 'fitted/count.c', 'fitted/lines.c', 'fitted/minimax.c', 'fitted/periodic.c',
  'fitted/polynomial.c', 'fitted/rows.c', 'fitted/search.c',
  'tune/varying.c', 'varying/kernel_blas.c', 'varying/predict.c', 'varying/propagator.c', 'varying/trouble.c',
)
vector_kernels += files(
  'propagator/apply_lanes.c', 'propagator/block_kernel_lanes.c',
  'forecast/kernel_lanes.c', 'propagator/modes_lanes.c', 'tune/fit_lanes.c', 'varying/kernel_lanes.c',
)
wide_kernels += files(
  'norm/closed_forms_lanes.c', 'norm/impulse_lanes.c', 'norm/bounded_real_lanes.c',
)
real_kernels += files(
  'norm/impulse_lanes.c', 'norm/bounded_real_lanes.c', 'tune/fit_lanes.c',
)
solver_sources += files(
  'solver/multigrid.c', 'solver/solver.c',
)
