"""The modified Poisson-Boltzmann problem. The only importer of DOLFINx and PETSc, and only when it solves."""
