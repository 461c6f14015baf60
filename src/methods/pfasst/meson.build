library_sources += files(
  'analysis.c', 'command.c', 'cost.c', 'nodes.c', 'predict.c',
)
solver_sources += files(
  'solver/solver.c',
)
