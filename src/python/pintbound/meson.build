# The package is put together in the build folder too, so that the tests can import it from there.
package = python.get_install_dir(pure: false) / 'pintbound'
wheel = get_option('wheel')

core = python.extension_module('_core', files('../callbacks.c', '../core.c', '../files.c', '../report.c'),
  dependencies: [internals, python.dependency(include_type: 'system'), wheel ? readers : []],
  link_with: commands,
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  subdir: 'pintbound', install: wheel)

modules = ['__init__.py', '__main__.py', '_applications.py', '_arguments.py', '_call.py', '_commands.py',
  '_core.pyi', '_errors.py', '_files.py', '_functions.py', '_plot.py', '_probing.py', '_pysdc.py', '_pysdc_problem.py', '_result.py', 'py.typed']
copies = []
foreach name : modules
  copies += configure_file(input: name, output: name, copy: true)
endforeach
if wheel
  python.install_sources(modules, subdir: 'pintbound', pure: false)
endif

if get_option('b_sanitize') == 'none'
  custom_target(output: '__init__.pyi', input: ['../write_stubs.py', core], depend_files: copies,
    command: [python, '-B', '@INPUT0@', meson.current_build_dir()], capture: true,
    build_by_default: true, install: wheel, install_dir: package)
endif
