# Everything that building and testing need, without root: conda env create -f environment.yml
name: pintbound
channels:
  - conda-forge
  - nodefaults
dependencies:
  - c-compiler
  - cxx-compiler
  - sysroot_linux-64=2.28
  - meson
  - meson-python
  - ninja
  - pkg-config
  - python=3.12
  - pip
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
  - openmpi
  - gnuplot
  - numpy
  - scipy
  - pandas
  - matplotlib-base
  - pytest
  - pytest-xdist
  - flake8
  - mypy
