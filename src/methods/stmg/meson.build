library_sources += files(
  'command.c', 'cost.c', 'fourier.c', 'predict.c', 'v_cycle.c',
)
solver_sources += files(
  'solver/solver.c',
)
