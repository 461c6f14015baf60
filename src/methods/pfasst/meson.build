library_sources += files(
  'command.c', 'cost.c', 'description.c', 'forecast.c', 'pysdc.c', 'job.c', 'kernel_blas.c', 'history.c',
  'log.c', 'schedule.c', 'nodes.c', 'residuals.c', 'run/controller.c', 'run/grid_values.c', 'run/on_blocks.c',
  'run/on_functions.c', 'run/on_matrices.c', 'run/step.c',
  'predict.c', 'robustness.c', 'setting.c', 'tune.c',
)
vector_kernels += files(
  'kernel_lanes.c',
)
solver_sources += files(
  'solver/rule.c', 'solver/solver.c',
)
