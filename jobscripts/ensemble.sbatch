#!/usr/bin/env bash
# An ensemble:  sbatch jobscripts/ensemble.sbatch INPUT --replicates N [OPTION]...
#SBATCH --job-name=morphogen-ensemble
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
trap 'warned=yes' USR1
# SLURM runs a copy of this file, so it is asked where the original is.
about_job() { for _ in {1..12}; do scontrol show job "$SLURM_JOB_ID" && break; sleep 5; done; }
jobscripts=${MORPHOGEN_JOBSCRIPTS:-$(about_job | sed -n 's|^ *Command=\(.*\)/ensemble\.sbatch.*|\1|p' | sort -u)}
# shellcheck source=jobscripts/common.sh
source "$jobscripts/common.sh"

read_arguments "$@"
run_leg ensemble
