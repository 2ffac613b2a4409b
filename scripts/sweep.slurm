#!/usr/bin/env bash
# A sweep as a SLURM job:  sbatch scripts/sweep.slurm case.toml results.parquet
# If the job ends early, submit it again and it resumes.
#SBATCH --job-name=tensiolyte
#SBATCH --ntasks=64
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -eu

# Activate here, or before sbatch, an environment that has tensiolyte and your site's DOLFINx.

# Unless the site has a default, srun must be told how to start MPI: pmix for Open MPI, pmi2 for MPICH.
# 'srun --mpi=list' shows the choice. This variable does the same as srun's --mpi.
# export SLURM_MPI_TYPE=pmix

export OMP_NUM_THREADS=1
# Tasks without MPI refuse to share their checkpoints. The job then ends, and does not go on with one task.
srun --kill-on-bad-exit tensiolyte sweep "${1:?the case file}" -o "${2:?the result file}"
