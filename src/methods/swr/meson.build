library_sources += files(
  'command.c', 'cost.c', 'discrete.c', 'predict.c', 'schwarz.c',
)
solver_sources += files(
  'solver/solver.c', 'solver/tents.c',
)
