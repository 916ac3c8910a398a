#!/bin/bash
# The statistics of a campaign, spread over a Slurm array:
#
#   job=$(sbatch --parsable stats-array.slurm 'runs/*/final.sdds')
#   sbatch --dependency="afterany:$job" --wrap 'sdds-beam stats --merge shards -o campaign.sdds'
#
# The array must count from 1. A merge refuses to go on if a shard is missing.
#SBATCH --job-name=beam-stats
#SBATCH --array=1-20
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=200M
set -euo pipefail

mkdir -p shards
sdds-beam stats "$@" \
  --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  -o "shards/$SLURM_ARRAY_TASK_ID.sdds"
