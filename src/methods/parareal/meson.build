library_sources += files(
  'analysis.c', 'command.c', 'cost.c', 'predict.c',
)
solver_sources += files(
  'solver/solver.c',
)
