"""What tables of samples and sweeps share: work over MPI ranks, and rows that fail one by one."""
