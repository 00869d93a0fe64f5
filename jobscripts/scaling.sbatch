#!/usr/bin/env bash
# Times one input on 1, 2, 4, ... of the job's ranks, into scaling.csv in the output folder:
#   sbatch -n 64 jobscripts/scaling.sbatch INPUT [--grow KEY=SIZE:DIMENSIONS]... [OPTION]...
# In the strong study the problem stays the same. Each --grow adds to a weak study, in which KEY is
# SIZE on one rank and grows as the DIMENSIONS-th root of the ranks.
#SBATCH --job-name=morphogen-scaling
#SBATCH --time=01:00:00
set -euo pipefail
# SLURM runs a copy of this file, so it is asked where the original is.
about_job() { for _ in {1..12}; do scontrol show job "$SLURM_JOB_ID" && break; sleep 5; done; }
jobscripts=${MORPHOGEN_JOBSCRIPTS:-$(about_job | sed -n 's|^ *Command=\(.*\)/scaling\.sbatch.*|\1|p' | sort -u)}
# shellcheck source=jobscripts/common.sh
source "$jobscripts/common.sh"

grown=() rest=()
while (($# > 0)); do
    if [[ $1 == --grow ]]; then
        if [[ ! ${2:-} =~ ^.+=[0-9]+:[123]$ ]]; then
            echo "--grow ${2:-}: expected KEY=SIZE:DIMENSIONS, as in mesh.cells=400:2" >&2
            exit 2
        fi
        grown+=("$2") && shift
    else
        rest+=("$1")
    fi
    shift
done
read_arguments "${rest[@]}"

# time_run STUDY RANKS GROWTH prints: study, ranks, steps, seconds spent in steps.
time_run() {
    local entry size sizes=() folder=$out/$1-$2
    for entry in "${grown[@]}"; do
        size=$(awk -F: -v ranks="$3" '{ printf "%.0f", $1 * ranks ^ (1 / $2) }' <<<"${entry##*=}")
        sizes+=(--set "${entry%=*}=$size")
    done
    "${launcher[@]}" -n "$2" "$morphogen" run "$input" --out "$folder" "$existing" --quiet \
        "${options[@]}" "${sizes[@]}" "${for_petsc[@]}" >&2 || (($? == stopped_cleanly))
    # The first "steps" in the summary is their count, and the second their time.
    echo "$1 $2 $(sed -n 's/^ *"steps": \([^,]*\).*/\1/p' "$folder/summary.json" | head -n 2 | xargs)"
}

mkdir -p "$out"
for study in strong ${grown[0]:+weak}; do
    for ((ranks = 1; ranks <= job_ranks; ranks *= 2)); do
        [[ $study == weak ]] && growth=$ranks || growth=1
        time_run "$study" "$ranks" "$growth"
    done
done | awk -v OFS=, '
    BEGIN { print "study,ranks,steps,seconds_per_step,efficiency" }
    { per_step = $4 / $3; if ($2 == 1) alone = per_step }
    { print $1, $2, $3, per_step, alone / per_step / ($1 == "strong" ? $2 : 1) }
' | tee "$out/scaling.csv"
