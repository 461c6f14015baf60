library_sources += files(
  'blocks/job.c', 'blocks/kernel_blas.c', 'bounds.c', 'bracket.c', 'circuit.c', 'command.c',
  'conclusion.c', 'contend.c', 'cost.c', 'cycle.c', 'dense.c', 'forecast/forecast.c',
  'forecast/habits.c', 'forecast/kernel_blas.c', 'labeller.c', 'powers.c', 'predict.c',
  'predict_powers.c', 'request.c', 'search.c', 'setup.c', 'tune/assess.c', 'tune/search.c',
  'tune/settings.c', 'tune/tune.c', 'two_levels.c', 'witness.c',
)
vector_kernels += files(
  'blocks/kernel_lanes.c', 'forecast/kernel_lanes.c', 'lanczos_lanes.c',
)
wide_kernels += files(
  'formulas_lanes.c', 'impulse_lanes.c', 'riccati_lanes.c',
)
solver_sources += files(
  'solver/multigrid.c', 'solver/solver.c',
)
