folders = ['-DSOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
           '-DPROGRAM_FOLDER="@0@"'.format(meson.project_build_root() / 'src')]
built = [libpintbound.get_shared_lib()]
foreach name, program : programs
  built += program
endforeach

criterion = dependency('criterion', include_type: 'system', required: false)
if not criterion.found()
  criterion = declare_dependency(sources: 'without_criterion/runner.c',
    include_directories: 'without_criterion')
endif

suite = executable('suite', files(
  'matrices.c', 'mgrit_reference.c', 'support.c', 'test_advection.c', 'test_answer.c',
  'test_averaging.c', 'test_block_cycle.c', 'test_callbacks.c', 'test_cli.c', 'test_command.c', 'test_completion.c', 'test_count.c',
  'test_elements.c', 'test_field.c', 'test_host.c', 'test_jobs.c',
  'test_library.c',
  'test_mgrit.c', 'test_paradiag.c', 'test_parareal.c', 'test_read.c', 'test_search.c', 'test_spectrum.c',
  'test_stepper.c', 'test_theorems.c', 'test_tune.c', 'test_validate.c',
), c_args: folders, link_with: commands,
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free',
  dependencies: [internals, criterion, suitesparse['suitesparseconfig']])
test('suite', suite, args: ['--jobs', '2'], depends: built, timeout: 900,
  env: {'OMP_WAIT_POLICY': 'passive'})
