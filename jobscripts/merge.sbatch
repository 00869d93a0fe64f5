#!/usr/bin/env bash
# Joins the shards of a job array:  sbatch jobscripts/merge.sbatch SHARDS INPUT [OPTION]...
# It takes the same input and options as the shards did, to know their folders.
#SBATCH --job-name=morphogen-merge
#SBATCH --ntasks=1
#SBATCH --time=00:30:00
#SBATCH --open-mode=append
set -euo pipefail
# SLURM runs a copy of this file, so it is asked where the original is.
about_job() { for _ in {1..12}; do scontrol show job "$SLURM_JOB_ID" && break; sleep 5; done; }
jobscripts=${MORPHOGEN_JOBSCRIPTS:-$(about_job | sed -n 's|^ *Command=\(.*\)/merge\.sbatch.*|\1|p' | sort -u)}
# shellcheck source=jobscripts/common.sh
source "$jobscripts/common.sh"

shards=$1
read_arguments "${@:2}"
folders=()
for ((shard = 0; shard < shards; shard++)); do
    folders+=("$out-shard-$shard")
done
replace=()
[[ $existing != --overwrite ]] || replace=(--overwrite)
"${launcher[@]}" -n 1 "$morphogen" merge "${folders[@]}" --out "$out" "${replace[@]}"
