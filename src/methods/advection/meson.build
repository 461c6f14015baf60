library_sources += files(
  'accuracy.c', 'command.c', 'predict.c', 'scheme.c',
)
solver_sources += files(
  'solver/solver.c',
)
