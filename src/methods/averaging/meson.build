library_sources += files(
  'built_in.c', 'choice.c', 'combinations.c', 'command.c', 'contenders.c', 'cost.c',
  'frequencies.c', 'input.c', 'levels.c', 'planner.c', 'predict.c', 'predict_system.c',
  'rehearsal.c', 'setting.c', 'shallow_water.c', 'system.c', 'theory.c', 'window.c',
)
solver_sources += files(
  'solver/modulation.c', 'solver/nested.c', 'solver/solver.c',
)
