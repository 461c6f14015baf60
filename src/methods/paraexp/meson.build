library_sources += files(
  'chebyshev.c', 'command.c', 'cost.c', 'predict.c',
)
solver_sources += files(
  'solver/iterated.c', 'solver/solver.c',
)
