library_sources += files(
  'command.c', 'cost.c', 'direct.c', 'iterative.c', 'predict.c', 'predict_direct.c', 'setting.c',
)
solver_sources += files(
  'solver/circulant.c', 'solver/direct.c', 'solver/numerov.c', 'solver/slices.c',
  'solver/solver.c', 'solver/transform.c',
)
