library_sources += files(
  'analysis.c', 'command.c', 'cost.c', 'deferral.c', 'predict.c',
)
solver_sources += files(
  'solver/solver.c',
)
