"""Grids of cases, shared over MPI ranks and resumable."""
