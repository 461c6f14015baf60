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
# GSL's own pkg-config file would bring in its reference CBLAS beside OpenBLAS.
libraries = [
  cc.find_library('m'), openmp, jansson,
  dependency('lapacke', include_type: 'system'),
  dependency('openblas', include_type: 'system'),
  dependency('arpack', include_type: 'system'),
  cc.find_library('gsl', has_headers: 'gsl/gsl_version.h'),
  cc.find_library('fftw3_threads'), dependency('fftw3', include_type: 'system'),
  dependency('zlib', include_type: 'system'),
  cc.find_library('cholmod'), cc.find_library('umfpack'),
  cc.find_library('dl', required: false),
]
# These two are loaded when a file needs them, so only their headers are used here.
foreach name, header : {'matio': 'matio.h', 'libarchive': 'archive.h'}
  if not cc.has_header(header)
    libraries += declare_dependency(
      compile_args: ['-isystem', dependency(name).get_variable(pkgconfig: 'includedir')])
  endif
endforeach
if not cc.has_header('cholmod.h')
  libraries += declare_dependency(compile_args: ['-isystem', get_option('suitesparse_include')])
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

criterion = dependency('criterion', include_type: 'system',
  required: get_option('tests').disable_auto_if(meson.is_subproject()))
if criterion.found()
  subdir('tests')
endif
