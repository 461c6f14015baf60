# What the wheel is built with, and bundles. ICU would need a newer libstdc++ than manylinux_2_28
# has, so the libraries that can use it are taken without.
name: pintbound-wheel
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - sysroot_linux-64=2.28
  - meson-python
  - ninja
  - pkg-config
  - python=3.12
  - pip
  - numpy
  - openblas
  - libblas=*=*openblas
  - arpack=*=nompi*
  - suitesparse
  - gsl
  - fftw=*=nompi*
  - jansson
  - zlib
  - libmatio
  - libarchive
  - libcurl<8.18
  - libxml2-16=2.15.4=hbdfff7e_1
  - auditwheel
  - patchelf
  - wheel
