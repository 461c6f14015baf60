executable('measure', 'measure.c', dependencies: libraries, build_by_default: not meson.is_subproject())
executable('load', 'load.c', dependencies: internals)
