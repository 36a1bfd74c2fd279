#!/bin/bash
#SBATCH --job-name=sweep
#SBATCH --array=1-8
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=2
#SBATCH --time=01:00:00
#SBATCH --requeue
#
# Runs one shard of a sweep in each task of a job array:
#
#     sbatch sweep.sbatch FOLDER PROGRAM... sweep FLAGS...
#
# Submitting it again runs only the shards that are not yet in FOLDER.
set -euo pipefail

folder=${1:?Usage: sbatch sweep.sbatch FOLDER PROGRAM... sweep FLAGS...}
shift
mkdir -p "$folder"

# Without cgroups, .NET would see all of the node's cores.
export DOTNET_PROCESSOR_COUNT=${SLURM_CPUS_PER_TASK:-1}

# The program takes the shell's place, so that Slurm's signals reach it.
exec "$@" --out "$folder/{shard}.csv"
