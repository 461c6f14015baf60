library_sources += files(
  'command.c', 'cost.c', 'direct.c', 'iterative.c', 'predict.c', 'predict_direct.c', 'setting.c',
  'krylov/changing.c', 'krylov/corner.c', 'krylov/gmres.c', 'krylov/history.c', 'krylov/predict.c',
)
solver_sources += files(
  'solver/circulant.c', 'solver/direct.c', 'solver/numerov.c', 'solver/slices.c',
  'solver/along_run.c', 'solver/gmres.c', 'solver/mean_jacobian.c', 'solver/solver.c', 'solver/transform.c',
)
