folders = ['-DSOURCE_FOLDER="@0@"'.format(meson.project_source_root()),
           '-DPROGRAM_FOLDER="@0@"'.format(meson.project_build_root() / 'src')]
programs = [pintbound, libpintbound.get_shared_lib()]
if is_variable('pintbound_mpi')
  programs += pintbound_mpi
endif

suite = executable('suite', files(
  'support.c', 'matrices.c', 'mgrit_reference.c',
  'test_advection.c', 'test_averaging.c', 'test_cli.c', 'test_docs.c', 'test_field.c',
  'test_answer.c', 'test_elements.c', 'test_guest.c',
  'test_library.c', 'test_mgrit.c', 'test_paradiag.c', 'test_parareal.c', 'test_read.c',
  'test_spectrum.c', 'test_stepper.c', 'test_theorems.c', 'test_tune.c', 'test_validate.c',
), c_args: folders, link_with: commands,
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=free',
  dependencies: [internals, criterion, cc.find_library('suitesparseconfig')])
test('suite', suite, args: ['--jobs', '2'], depends: programs, timeout: 900,
  env: {'OMP_WAIT_POLICY': 'passive'})
