library_sources += files(
  'analysis.c', 'command.c', 'cost.c', 'deferral.c', 'predict.c',
)
vector_kernels += files(
  'sweeps_lanes.c',
)
real_kernels += files(
  'sweeps_lanes.c',
)
solver_sources += files(
  'solver/solver.c',
)
