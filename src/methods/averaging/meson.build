library_sources += files(
  'command.c', 'cost.c', 'frequencies.c', 'input.c', 'predict.c', 'setting.c', 'theory.c',
  'window.c',
)
solver_sources += files(
  'solver/modulation.c', 'solver/nested.c', 'solver/oscillators.c', 'solver/shallow_water.c',
  'solver/solver.c',
)
