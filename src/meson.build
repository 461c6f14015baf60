library_sources = files(
  'advise/compare.c', 'advise/diagnosis.c', 'advise/forecast.c', 'advise/programs.c',
  'advise/plan.c', 'advise/sheet.c', 'advise/step_cost.c', 'read/scaling_file.c',
  'advise/tune.c', 'command/answer.c', 'command/call.c', 'command/contest.c', 'command/inputs.c',
  'command/extent.c', 'command/fidelity.c', 'command/hierarchy.c', 'command/invocation.c',
  'command/list.c', 'command/machine.c', 'command/method_picture.c',
  'command/mode_picture.c', 'command/option.c',
  'command/peak.c', 'command/run_prediction.c', 'command/program.c', 'command/rounding.c',
  'command/settle.c', 'command/show_commands.c', 'command/show_method.c',
  'command/show_spectrum.c', 'command/source.c', 'command/split.c', 'command/study.c',
  'command/timing.c', 'command/values.c', 'command/vary.c', 'core/arena.c', 'core/array.c',
  'core/backend.c', 'core/dense.c', 'core/fourier.c', 'core/host.c', 'core/hash_table.c', 'core/names.c',
  'core/number_text.c', 'core/system.c', 'core/blas_threads.c', 'core/scalar.c', 'core/simplex.c', 'core/stack.c',
  'core/files.c', 'core/place.c', 'core/status.c', 'core/strings.c', 'core/utf8.c',
  'read/archive.c', 'read/binary.c', 'read/dealii.c', 'read/decimal_mark.c', 'read/harwell_boeing.c', 'read/nodal.c',
  'read/eigenvalue_file.c',
  'read/entries.c', 'read/expression.c', 'read/file.c', 'read/first_row.c', 'read/grid.c',
  'read/heading.c', 'read/hypre.c', 'read/log.c', 'read/log_dialect.c', 'read/matlab.c',
  'read/matrix_market.c', 'read/memory.c', 'read/mfem.c', 'read/npy.c', 'read/npz.c',
  'read/octave.c', 'read/panels.c', 'read/paste.c', 'read/petsc_binary.c', 'read/petsc_text.c',
  'read/reader.c', 'read/shape.c', 'read/system_file.c', 'read/tableau_assignments.c',
  'read/tableau_file.c', 'read/tableau_json.c', 'read/tableau_latex.c', 'read/tableau_page.c',
  'read/text.c', 'read/value.c', 'report/caption.c', 'report/csv.c', 'report/json.c', 'report/latex.c',
  'report/legend.c', 'report/markdown.c', 'report/picture.c', 'report/plot.c', 'report/report.c',
  'report/script.c', 'report/snippet.c', 'report/table.c', 'report/view.c', 'report/write.c',
  'spectrum/blocks_of_aliases.c', 'spectrum/blocks_of_matrices.c', 'spectrum/blocks_of_modes.c',
  'spectrum/boundary.c', 'spectrum/constraint.c', 'spectrum/eigensolver.c',
  'spectrum/eigenvalues.c', 'spectrum/enclosure.c', 'spectrum/extreme.c', 
  'spectrum/matrix.c', 'spectrum/model.c', 'spectrum/model_matrix.c', 'spectrum/open.c',
  'spectrum/open_matrices.c', 'spectrum/operator.c', 'spectrum/oscillators.c', 'spectrum/parts.c',
  'spectrum/pencil.c', 'spectrum/region.c',
  'spectrum/ritz.c', 'spectrum/rotation.c', 'spectrum/spectrum.c',
  'spectrum/steady.c', 'spectrum/stencil.c', 'spectrum/tiers.c', 'spectrum/transform.c',
  'spectrum/normal_modes.c', 'spectrum/sensitivity.c', 'spectrum/symmetry.c', 'command/readings.c',
  'command/rival.c', 'spectrum/triangle.c', 'spectrum/user_step.c', 'stepper/catalogue.c',
  'stepper/collocation.c', 'stepper/imex.c', 'stepper/ladder.c', 'stepper/method.c',
  'stepper/polynomials.c', 'stepper/sdirk.c', 'stepper/slack.c', 'stepper/stability.c',
  'stepper/tableau.c', 'scan/conjugates.c', 'scan/team.c', 'scan/findings.c', 'scan/frame.c',
  'scan/list.c', 'scan/outline.c', 'scan/representatives.c', 'scan/scalar.c',
  'scan/supremum.c', 'command/demand.c', 'spectrum/large.c', 'spectrum/matrix_product.c',
  'spectrum/run_data.c', 'spectrum/step_files.c', 'rehearsal/fitted_step.c',
  'command/given_steps.c', 'spectrum/sparse_lu.c',
  'projection/basis.c', 'projection/coupled.c', 'projection/damped.c', 'projection/krylov.c',
  'projection/plain.c', 'projection/projection.c', 'projection/reconcile.c', 'projection/reduction.c',
  'projection/resolvent.c', 'projection/sampler.c', 'projection/step_space.c',
  'spectrum/open_changes.c', 'spectrum/schedule.c', 'rehearsal/newton.c', 'rehearsal/nonlinear_flow.c',
  'rehearsal/trajectory.c', 'rehearsal/flow.c', 'rehearsal/sparse_flow.c', 'rehearsal/sparse_step.c',
)
program_sources = files(
  'cli/arguments.c', 'cli/completion.c', 'cli/dispatch.c', 'cli/execute.c', 'cli/layout.c',
  'cli/man_page.c', 'cli/mode_file.c', 'cli/signals.c', 'cli/reference.c',
  'cli/solution_file.c',
)
solver_sources = files(
  'validate/burgers.c', 'validate/changing.c', 'validate/factor.c', 'validate/forms.c', 'validate/grids.c',
  'validate/propagator.c', 'validate/quadrature.c', 'validate/ranks.c', 'validate/response.c',
  'validate/slices.c', 'validate/system.c', 'validate/timeline.c', 'validate/trial.c',
  'validate/worst_guess.c',
)

# Each *_lanes.c file is compiled once per back end, a wide one in long double too, and a real one
# once more without imaginary parts; core/lanes.h tells how.
vector_kernels = files(
  'core/product_lanes.c', 'core/sequence_lanes.c', 'stepper/ladder_lanes.c',
)
wide_kernels = []
real_kernels = []

foreach line : import('fs').read('methods/list.def').split('\n')
  if line.startswith('PINT_METHOD(')
    subdir('methods' / line.split('(')[1].split(')')[0])
  endif
endforeach

backends = [['extended', 1, []], ['baseline', 2, []]]
if host_machine.cpu_family() == 'x86_64'
  avx512 = ['-mavx512f', '-mavx512dq', '-mfma']
  if get_option('emulate_avx512')
    avx512 = ['-Wno-psabi']
  endif
  backends += [['avx2', 4, ['-mavx2', '-mfma']], ['avx512', 8, avx512]]
endif
# gcc would copy a tile of sums with memcpy, and so take it out of the registers.
kernel_flags = ['-ffp-contract=fast', cc.get_supported_arguments('-fno-tree-loop-distribute-patterns')]
kernels = []
foreach backend : backends
  # A library's name, its PINT_BACKEND, its sources and its own flags.
  kinds = [[backend[0], backend[0], backend[1] == 1 ? wide_kernels : wide_kernels + vector_kernels, []]]
  if backend[1] > 1
    kinds += [['real_' + backend[0], 'real_' + backend[0], real_kernels, ['-DPINT_REAL']]]
  endif
  foreach kind : kinds
    kernels += static_library('kernels_' + kind[0], kind[2],
      c_args: ['-DPINT_BACKEND=' + kind[1], '-DPINT_LANES=@0@'.format(backend[1]),
               kernel_flags, kind[3], backend[2]],
      include_directories: private_headers, dependencies: libraries,
      gnu_symbol_visibility: 'hidden', pic: true).extract_all_objects(recursive: false)
  endforeach
endforeach

libpintbound = both_libraries('pintbound', library_sources,
  objects: kernels,
  c_args: get_option('emulate_avx512') ? ['-DPINT_EMULATE_AVX512'] : [],
  include_directories: private_headers,
  dependencies: libraries,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  build_by_default: not get_option('wheel'),
  install: not get_option('wheel'))

# The programs link statically, so they run from any prefix.
internals = declare_dependency(
  link_with: libpintbound.get_static_lib(),
  include_directories: private_headers,
  dependencies: libraries)

commands = static_library('commands', program_sources, dependencies: internals,
  gnu_symbol_visibility: 'hidden')

if get_option('wheel') or not get_option('python').disabled()
  python = import('python').find_installation()
  subdir('python/pintbound')
endif
if get_option('wheel')
  subdir_done()
endif

# Loading fifteen numerical libraries takes longer than most predictions, so where their archives
# are at hand `pintbound` has them built in.
archives = ['-Wl,-Bstatic', '-llapacke', '-larpack', '-lumfpack', '-lcholmod', '-lamd', '-lcolamd', '-lcamd',
  '-lccolamd', '-lsuitesparseconfig', '-lgsl', '-lopenblas', '-lgfortran', '-lquadmath',
  '-lfftw3_threads', '-lfftw3', '-lz', '-ljansson', '-lgomp', '-Wl,-Bdynamic', '-static-libgcc', '-l:libmetis.so.5', '-lm']
probe = 'void cholmod_analyze(void), dsaupd_c(void), LAPACKE_zgeev(void); int main(void) {'
probe += 'cholmod_analyze(); dsaupd_c(); LAPACKE_zgeev(); }'
if (get_option('fast_start') and get_option('blas') == 'openblas' and get_option('b_sanitize') == 'none'
    and cc.links(probe, args: archives, dependencies: openmp, name: 'numerical archives'))
  pintbound = executable('pintbound', 'cli/main.c',
    objects: [commands.extract_all_objects(recursive: false),
              libpintbound.get_static_lib().extract_all_objects(recursive: true)],
    include_directories: private_headers,
    dependencies: openmp, link_args: archives + '-no-pie', install: true)
else
  pintbound = executable('pintbound', 'cli/main.c',
    link_with: commands, dependencies: internals, install: true)
endif

programs = {'pintbound': pintbound}
mpi = dependency('mpi', language: 'c', include_type: 'system', required: get_option('mpi'))
if mpi.found()
  harness_libraries = [internals, mpi, suitesparse['klu']]
  harness = static_library('harness', solver_sources, dependencies: harness_libraries)
  pintbound_mpi = executable('pintbound-mpi', 'cli/main_mpi.c',
    link_with: [harness, commands], dependencies: harness_libraries, install: true)
  programs += {'pintbound-mpi': pintbound_mpi}
endif

if meson.can_run_host_binaries() and get_option('b_sanitize') == 'none'
  foreach name, program : programs
    custom_target(output: name + '.1', command: [program, '--man'], capture: true,
      install: true, install_dir: get_option('mandir') / 'man1')
    custom_target(output: name + '.bash', command: [program, '--completion'], capture: true,
      install: true, install_dir: get_option('datadir') / 'bash-completion/completions')
  endforeach
endif
