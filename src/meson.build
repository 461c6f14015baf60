library_sources = files(
  'core/arena.c', 'core/backend.c', 'core/dense.c', 'core/guest.c', 'core/names.c', 'core/number_text.c',
  'core/scalar.c', 'core/status.c', 'core/utf8.c',
  'read/eigenvalue_file.c', 'read/expression.c', 'read/file.c', 'read/grid.c', 'read/heading.c',
  'read/matrix_market.c', 'read/npy.c', 'read/tableau_file.c', 'read/tableau_json.c',
  'read/text.c', 'read/value.c',
  'stepper/catalogue.c', 'stepper/collocation.c', 'stepper/ladder.c', 'stepper/method.c',
  'stepper/polynomials.c', 'stepper/stability.c', 'stepper/slack.c', 'stepper/tableau.c',
  'spectrum/eigenvalues.c', 'spectrum/enclosure.c', 'spectrum/extreme.c', 'spectrum/matrix.c',
  'spectrum/model.c', 'spectrum/model_matrix.c', 'spectrum/region.c', 'spectrum/spectrum.c',
  'spectrum/stencil.c', 'spectrum/boundary.c', 'spectrum/constraint.c', 'spectrum/eigensolver.c',
  'spectrum/open.c', 'spectrum/operator.c', 'core/array.c',
  'report/csv.c', 'report/json.c', 'report/markup.c', 'report/picture.c', 'report/plot.c',
  'report/report.c', 'report/script.c', 'report/table.c', 'report/write.c',
  'problem/cascade.c', 'problem/deferral.c', 'problem/hierarchy.c', 'problem/nodes.c',
  'problem/timing.c', 'problem/variant.c',
  'sweep/crew.c', 'sweep/distinct.c', 'sweep/outline.c', 'sweep/supremum.c', 'sweep/sweep.c',
  'analysis/advection/scheme.c',
  'analysis/averaging/frequencies.c', 'analysis/averaging/theory.c',
  'analysis/averaging/window.c',
  'analysis/idc/idc.c',
  'analysis/mgrit/bounds.c', 'analysis/mgrit/circuit.c', 'analysis/mgrit/cycle.c',
  'analysis/mgrit/dense.c', 'analysis/mgrit/powers.c', 'analysis/mgrit/search.c',
  'analysis/paradiag/direct.c', 'analysis/paradiag/iterative.c',
  'analysis/paraexp/chebyshev.c',
  'analysis/parareal/parareal.c',
  'analysis/pfasst/pfasst.c',
  'analysis/stmg/fourier.c',
  'analysis/swr/schwarz.c',
  'tune/assess.c', 'tune/cost.c', 'tune/search.c', 'tune/settings.c',
  'predict/accuracy.c', 'predict/advection.c', 'predict/averaging.c',
  'predict/averaging_input.c', 'predict/compare.c', 'predict/extent.c', 'predict/idc.c',
  'predict/method.c', 'predict/mgrit.c', 'predict/mgrit_powers.c', 'predict/mode_picture.c',
  'predict/paradiag.c', 'predict/paradiag_direct.c', 'predict/paraexp.c', 'predict/parareal.c',
  'predict/pfasst.c', 'predict/prediction.c', 'predict/spectrum.c', 'predict/stmg.c',
  'predict/swr.c', 'predict/answer.c', 'predict/rounding.c', 'predict/fidelity.c',
  'analysis/swr/discrete.c', 'analysis/stmg/v_cycle.c', 'analysis/mgrit/witness.c', 'predict/tune.c',
)
command_sources = files(
  'cli/arguments.c', 'cli/dispatch.c', 'cli/execute.c', 'cli/mode_file.c', 'cli/output.c',
  'cli/place.c', 'cli/vary.c',
  'cli/commands/advection.c', 'cli/commands/averaging.c', 'cli/commands/compare.c',
  'cli/commands/idc.c', 'cli/commands/list.c', 'cli/commands/method.c', 'cli/commands/mgrit.c',
  'cli/commands/paradiag.c', 'cli/commands/paraexp.c', 'cli/commands/parareal.c',
  'cli/commands/pfasst.c', 'cli/commands/spectrum.c', 'cli/commands/stmg.c',
  'cli/commands/swr.c', 'cli/commands/tune.c',
)

# Each *_lanes.c file is compiled once per back end; core/lanes.h tells how.
analysis_kernels = files(
  'analysis/mgrit/formulas_lanes.c', 'analysis/mgrit/impulse_lanes.c',
  'analysis/mgrit/lanczos_lanes.c', 'analysis/mgrit/riccati_lanes.c',
)
vector_kernels = analysis_kernels + files('stepper/ladder_lanes.c')
backends = [['extended', 1, []], ['baseline', 2, []]]
if host_machine.cpu_family() == 'x86_64'
  avx512 = ['-mavx512f', '-mavx512dq', '-mfma']
  if get_option('emulate_avx512')
    avx512 = ['-Wno-psabi']
  endif
  backends += [['avx2', 4, ['-mavx2', '-mfma']], ['avx512', 8, avx512]]
endif
kernels = []
foreach backend : backends
  kernels += static_library('kernels_' + backend[0],
    backend[1] == 1 ? analysis_kernels : vector_kernels,
    c_args: ['-DPINT_BACKEND=' + backend[0], '-DPINT_LANES=@0@'.format(backend[1]),
             '-ffp-contract=fast', backend[2]],
    include_directories: private_headers,
    gnu_symbol_visibility: 'hidden',
    pic: true).extract_all_objects(recursive: false)
endforeach

libpintbound = both_libraries('pintbound', library_sources,
  objects: kernels,
  c_args: get_option('emulate_avx512') ? ['-DPINT_EMULATE_AVX512'] : [],
  include_directories: private_headers,
  dependencies: libraries,
  gnu_symbol_visibility: 'hidden',
  version: meson.project_version(),
  install: true)

# The programs link statically, so they run from any prefix.
internals = declare_dependency(
  link_with: libpintbound.get_static_lib(),
  include_directories: private_headers,
  dependencies: libraries)
commands = static_library('commands', command_sources, dependencies: internals)

# Loading fifteen numerical libraries takes longer than most predictions, so where their archives
# are at hand `pintbound` has them built in.
archives = ['-Wl,-Bstatic', '-llapacke', '-larpack', '-lcholmod', '-lamd', '-lcolamd', '-lcamd',
  '-lccolamd', '-lsuitesparseconfig', '-lgsl', '-lopenblas', '-lgfortran', '-lquadmath',
  '-ljansson', '-Wl,-Bdynamic', '-static-libgcc', '-l:libmetis.so.5', '-lm']
probe = 'void cholmod_analyze(void), dsaupd_c(void), LAPACKE_zgeev(void); int main(void) {'
probe += 'cholmod_analyze(); dsaupd_c(); LAPACKE_zgeev(); }'
if (get_option('fast_start') and get_option('b_sanitize') == 'none'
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

mpi = dependency('mpi', language: 'c', include_type: 'system', required: get_option('mpi'))
if mpi.found()
  harness_libraries = [internals, mpi, cc.find_library('klu')]
  harness = static_library('harness', files(
    'validate/burgers.c', 'validate/quadrature.c', 'validate/factor.c', 'validate/propagator.c', 'validate/ranks.c',
    'validate/system.c', 'validate/timeline.c', 'validate/transform.c', 'validate/trial.c',
    'validate/solvers/advection.c', 'validate/solvers/averaging.c', 'validate/solvers/idc.c',
    'validate/solvers/mgrit.c', 'validate/solvers/modulation.c', 'validate/solvers/multigrid.c',
    'validate/solvers/nested.c', 'validate/solvers/oscillators.c', 'validate/solvers/paradiag.c',
    'validate/solvers/paradiag_circulant.c', 'validate/solvers/paradiag_direct.c',
    'validate/solvers/paradiag_numerov.c', 'validate/solvers/paradiag_slices.c',
    'validate/solvers/paraexp.c', 'validate/solvers/parareal.c', 'validate/solvers/pfasst.c',
    'validate/solvers/shallow_water.c', 'validate/solvers/slices.c', 'validate/solvers/stmg.c',
    'validate/solvers/swr.c', 'validate/solvers/tents.c', 'validate/solvers/worst_guess.c',
  ), dependencies: harness_libraries)
  pintbound_mpi = executable('pintbound-mpi', 'validate/main.c',
    link_with: [harness, commands], dependencies: harness_libraries, install: true)
endif
