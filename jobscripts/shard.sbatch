#!/usr/bin/env bash
# One shard of an ensemble, as a task of a job array. submit-array submits it, and the merge.
#SBATCH --job-name=morphogen-shard
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
trap 'warned=yes' USR1
# SLURM runs a copy of this file, so it is asked where the original is.
about_job() { for _ in {1..12}; do scontrol show job "$SLURM_JOB_ID" && break; sleep 5; done; }
jobscripts=${MORPHOGEN_JOBSCRIPTS:-$(about_job | sed -n 's|^ *Command=\(.*\)/shard\.sbatch.*|\1|p' | sort -u)}
# shellcheck source=jobscripts/common.sh
source "$jobscripts/common.sh"

# A task that is submitted again by itself must still know how many there are.
shards=${MORPHOGEN_SHARDS:-$SLURM_ARRAY_TASK_COUNT}
[[ ${1:-} != --shards ]] || { shards=$2 && shift 2; }
read_arguments "$@"
out=$out-shard-$SLURM_ARRAY_TASK_ID
run_leg ensemble --shard "$SLURM_ARRAY_TASK_ID/$shards"
