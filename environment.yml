# The default stack, which the launcher builds. To build it yourself, run: conda env create -f environment.yml
name: tensiolyte
channels:
  - conda-forge
dependencies:
  - python>=3.12
  - fenics-dolfinx=0.11
  - petsc=*=*real*
  - petsc4py
  - mpi4py
  - mpich  # starts much faster than Open MPI, and runs on more ranks than cores without being asked
  - c-compiler
  # The dependencies of pyproject.toml. A test keeps the two lists alike.
  - click>=8.1
  - coolprop>=6.6
  - h5py>=3.11
  - matplotlib-base>=3.8
  - meshio>=5.3.5
  - numpy>=2
  - openpyxl>=3.1,<3.2
  - pyarrow>=16
  - rich>=13
  - scipy>=1.13
  - tomli-w>=1
  - xlrd>=2
  - pip
  - pip:
      - --editable .
