project('pintbound', 'c',
  version: '1.0.0',
  license: 'MIT',
  meson_version: '>= 0.63',
  default_options: ['c_std=c11', 'buildtype=release', 'b_ndebug=true', 'warning_level=3'])

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE', '-DPINT_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-fno-math-errno', '-fno-ipa-cp-clone', '-Wconversion', '-Wno-sign-conversion', '-Wshadow', '-Wvla', '-Wundef',
    '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wwrite-strings', '-Wcast-qual',
    '-Wno-float-conversion', '-Wno-implicit-float-conversion'),
  language: 'c')

public_headers = include_directories('include')
private_headers = include_directories('include', 'src')

openmp = dependency('openmp')
jansson = dependency('jansson', include_type: 'system')

# Debian's OpenBLAS leaves LAPACKE to a library of its own.
blas_names = {'openblas': 'openblas', 'flexiblas': 'flexiblas', 'mkl': 'mkl-dynamic-lp64-gomp'}
blas = [dependency(blas_names[get_option('blas')], include_type: 'system')]
if not cc.has_function('LAPACKE_dgesv', dependencies: [blas, openmp])
  blas += dependency('lapacke', include_type: 'system')
endif
add_project_arguments('-DPINT_WITH_' + get_option('blas').to_upper(), language: 'c')

# SuiteSparse has had pkg-config files since version 7.
suitesparse = {}
foreach library, name : {'cholmod': 'CHOLMOD', 'umfpack': 'UMFPACK', 'klu': 'KLU', 'rbio': 'RBio',
                         'suitesparseconfig': 'SuiteSparse_config'}
  found = dependency(name, method: 'pkg-config', include_type: 'system', required: false)
  if not found.found()
    found = declare_dependency(dependencies: cc.find_library(library),
      compile_args: cc.has_header('cholmod.h') ? [] : ['-isystem', get_option('suitesparse_include')])
  endif
  suitesparse += {library: found}
endforeach
if meson.can_run_host_binaries()
  versions = cc.run('''#include <cholmod.h>
    int main(void) { int parts[3]; return cholmod_version(parts) != CHOLMOD_VERSION; }''',
    dependencies: suitesparse['cholmod'], name: 'one version of CHOLMOD')
  if not versions.compiled() or versions.returncode() != 0
    error('cholmod.h and libcholmod are not of one version; set PKG_CONFIG_PATH or -Dsuitesparse_include')
  endif
endif

# GSL's own pkg-config file would bring in its reference CBLAS.
libraries = [
  cc.find_library('m'), openmp, jansson, blas,
  dependency('arpack', include_type: 'system'),
  cc.find_library('gsl', has_headers: 'gsl/gsl_version.h'),
  cc.find_library('fftw3_threads'), dependency('fftw3', include_type: 'system'),
  dependency('zlib', include_type: 'system'), dependency('threads'), dependency('iconv'),
  suitesparse['cholmod'], suitesparse['umfpack'],
  cc.find_library('dl', required: false),
]
# These are loaded when a file needs them. Only the Python package links them, so that its wheel
# can bring them along.
# In conda, their pkg-config files require others that are not there.
readers = [cc.find_library('matio', has_headers: 'matio.h'),
           cc.find_library('archive', has_headers: 'archive.h'), suitesparse['rbio']]
foreach reader : readers
  libraries += reader.partial_dependency(compile_args: true, includes: true)
endforeach
if get_option('wheel')
  add_project_arguments('-DPINT_LINKS_READERS', language: 'c')
endif

subdir('src')
if get_option('wheel')
  subdir_done()
endif
subdir('bench')

install_subdir('include/pintbound', install_dir: get_option('includedir'))
install_subdir('docs', install_dir: get_option('datadir') / 'doc/pintbound', strip_directory: true)

import('pkgconfig').generate(libpintbound,
  name: 'pintbound',
  description: 'Convergence bounds for parallel-in-time methods')

pintbound_dep = declare_dependency(link_with: libpintbound, include_directories: public_headers)
meson.override_dependency('pintbound', pintbound_dep)
meson.override_find_program('pintbound', pintbound)

if not get_option('tests').disable_auto_if(meson.is_subproject()).disabled()
  subdir('tests')
endif
