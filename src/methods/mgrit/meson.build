library_sources += files(
  'blocks/common_blas.c', 'blocks/job.c', 'blocks/kernel_blas.c', 'bounds.c', 'bracket.c', 'circuit.c',
  'command.c', 'conclusion.c', 'contend.c', 'cost.c', 'count.c', 'cycle.c', 'dense.c', 'depths.c',
  'forecast/forecast.c', 'forecast/habits.c', 'forecast/kernel_blas.c', 'labeller.c',
  'power_analysis.c', 'powers.c', 'predict.c', 'predict_powers.c', 'recursion.c', 'request.c',
  'search.c', 'setup.c', 'tune/assess.c', 'tune/boundary_nodes.c', 'tune/branch.c', 'tune/by_solver.c', 'tune/candidate.c',
  'tune/cheapest.c', 'tune/chores.c', 'tune/design.c', 'tune/exhaust.c', 'tune/explore.c',
  'tune/least.c', 'tune/moves.c', 'tune/queue.c', 'tune/rig.c', 'tune/search.c', 'tune/seen.c',
  'tune/settings.c', 'tune/space.c', 'tune/tune.c', 'two_levels.c', 'window.c', 'witness.c',
)
vector_kernels += files(
  'blocks/common_lanes.c', 'blocks/kernel_lanes.c', 'blocks/small_join_lanes.c',
  'forecast/kernel_lanes.c', 'lanczos_lanes.c', 'tune/fit_lanes.c',
)
ordered_kernels += files(
  'blocks/short_chain_lanes.c',
)
wide_kernels += files(
  'formulas_lanes.c', 'impulse_lanes.c', 'riccati_lanes.c',
)
real_kernels += files(
  'impulse_lanes.c', 'riccati_lanes.c', 'tune/fit_lanes.c',
)
solver_sources += files(
  'solver/multigrid.c', 'solver/solver.c',
)
