# The conda-forge route, for clusters and macOS. docs/installing.md says where it has been run.
name: tensiolyte
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=*real*
  - petsc4py
  - mpi4py
  - c-compiler
  - click>=8.1
  - coolprop
  - h5py
  - matplotlib-base
  - meshio
  - numpy>=2
  - odfpy
  - openpyxl
  - pyarrow
  - rich
  - scipy
  - tomli-w
  - xlrd
  - pip
  - pip:
      - --editable .
