"""Fits, comparisons, convergence studies, cross-checks and parallel sweeps."""
