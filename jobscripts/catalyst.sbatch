#!/usr/bin/env bash
# One simulation with pictures from ParaView:  sbatch jobscripts/catalyst.sbatch INPUT [OPTION]...
# With --catalyst SCRIPT among the options, that runs instead of the pipeline images.py.
#SBATCH --job-name=morphogen-catalyst
#SBATCH --ntasks=2
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@180
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# SLURM runs a copy of this file, so it is asked where the original is.
jobscripts=${MORPHOGEN_JOBSCRIPTS:-$(scontrol show job "$SLURM_JOB_ID" |
    sed -n 's|^ *Command=\(.*\)/catalyst\.sbatch.*|\1|p' | sort -u)}
# shellcheck source=jobscripts/common.sh
source "$jobscripts/common.sh"

read_arguments "$@"
wrapper=("$jobscripts/with-display" "${display[@]}" --)
pipeline=(--catalyst "$jobscripts/../postprocess/catalyst/images.py")
[[ " ${options[*]}" != *" --catalyst"* ]] || pipeline=()
run_leg run "${pipeline[@]}"
