#!/usr/bin/env bash
# A sweep as a SLURM job:  sbatch scripts/sweep.slurm case.toml results.csv
# This script has not been run on a cluster. If the job ends early, submit it again and it resumes.
#SBATCH --job-name=tensiolyte
#SBATCH --ntasks=64
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=1G
#SBATCH --time=01:00:00
#SBATCH --requeue
set -eu

# Activate here an environment that has tensiolyte and your site's DOLFINx, built on the MPI that srun starts.
export OMP_NUM_THREADS=1
srun tensiolyte sweep "${1:?the case file}" -o "${2:?the result file}"
