executable('measure', 'measure.c', dependencies: libraries, build_by_default: not meson.is_subproject())
if host_machine.cpu_family() == 'x86_64'
  products = static_library('products', 'products.c', dependencies: internals, build_by_default: false,
    c_args: ['-DPINT_BACKEND=avx2', '-DPINT_LANES=4', '-mavx2', '-mfma', kernel_flags])
  executable('peak', 'peak.c', link_with: products, dependencies: internals,
    build_by_default: not meson.is_subproject())
endif
executable('load', 'load.c', dependencies: internals)
