# shellcheck shell=bash
# Runs one leg of a job, and requeues the job if there is more to do.
# The job script has set $jobscripts to this folder.

# shellcheck source=jobscripts/site.sh
source "${jobscripts:?}/site.sh"
readonly stopped_cleanly=75
wrapper=()
job=$SLURM_JOB_ID
[[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
job_ranks=${SLURM_NTASKS:-$((${SLURM_JOB_NUM_NODES:-1} * ${SLURM_NTASKS_PER_NODE:-1}))}

# When one rank dies the others wait for it, so srun must end them. The delay lets ranks that end
# in good order do so, and keep their exit code.
export SLURM_WAIT=${SLURM_WAIT:-10}
# These two do not reach the ranks by themselves: --cpus-per-task, and, after --export=NONE, the
# modules that site.sh has loaded.
[[ -z ${SLURM_CPUS_PER_TASK:-} ]] || export SRUN_CPUS_PER_TASK=${SRUN_CPUS_PER_TASK:-$SLURM_CPUS_PER_TASK}
export SLURM_EXPORT_ENV=ALL

# A busy controller may fail to answer.
patiently() {
    for _ in {1..6}; do
        ! "$@" || return 0
        sleep 2
    done
    return 1
}

# Sets input, out, existing, options and for_petsc from a job's arguments: INPUT [OPTION]...
read_arguments() {
    if (($# == 0)) || [[ $1 == -* ]]; then
        echo "usage: sbatch [SBATCH OPTION]... SCRIPT INPUT [MORPHOGEN OPTION]..." >&2
        exit 2
    fi
    input=$1
    out=$(basename -- "$input")
    out=output/${out%.*}
    existing=--resume
    options=() for_petsc=()
    shift
    while (($# > 0)); do
        case $1 in
        --out) out=${2:?--out needs a folder} && shift ;;
        --out=*) out=${1#--out=} ;;
        --resume) ;;
        # Only the first leg may clear the folder.
        --overwrite) ((${SLURM_RESTART_COUNT:-0} > 0)) || existing=--overwrite ;;
        --) for_petsc=("$@") && break ;;
        *) options+=("$1") ;;
        esac
        shift
    done
}

# Changes whenever work has been saved.
saved_work() {
    [[ ! -d $out ]] ||
        find "$out/" \( -path '*/checkpoints/*.h5' -o -name members.journal \) -printf '%P %s\n' | sort
}

# Changes when the program has started.
summary_stamp() { stat --format '%i %y' "$out/summary.json" 2>/dev/null || true; }

# Sets walltime, so that the leg ends in time even if SLURM's warning never comes. That happens when
# it is due before the job has started.
find_walltime() {
    local end left
    walltime=()
    end=$(SLURM_TIME_FORMAT=%s squeue --noheader --jobs "$job" --format %e 2>/dev/null) || true
    if [[ $end =~ ^[0-9]+$ ]] && left=$((end - $(date +%s) - 20)) && ((left > 0)); then
        walltime=(--walltime "${left}s")
    fi
}

# Runs a command, passing on SLURM's warning of the time limit, and sets status.
# A launcher that is still starting loses a signal, or dies of it. So the warning is held back until
# the program has written its summary, or for long, and is then repeated.
run_until_warned() {
    local process stamp next_signal=$((SECONDS + 30))
    stamp=$(summary_stamp)
    trap 'warned=yes' USR1 USR2
    trap 'warned=yes terminated=yes' TERM
    "$@" &
    process=$!
    while kill -0 "$process" 2>/dev/null; do
        if [[ ${warned:-} == yes ]] &&
            { [[ $stamp != passed && $(summary_stamp) != "$stamp" ]] || ((SECONDS >= next_signal)); }; then
            kill -USR1 "$process" 2>/dev/null || true
            stamp=passed next_signal=$((SECONDS + 10))
        fi
        sleep 0.2 &
        wait $! || true
    done
    status=0
    wait "$process" || status=$?
}

# SLURM sends SIGTERM to a cancelled job, which settles it if the controller cannot be asked.
was_cancelled() {
    local state
    if state=$(patiently squeue --noheader --jobs "$job" --format %T); then
        [[ $state != RUNNING ]]
    else
        [[ ${terminated:-} == yes ]]
    fi
}

# run_leg COMMAND [OPTION]...
run_leg() {
    local before
    before=$(saved_work)
    find_walltime
    run_until_warned "${launcher[@]}" -n "$job_ranks" "${wrapper[@]}" "$morphogen" "$1" "$input" \
        --out "$out" "$existing" "${walltime[@]}" "${@:2}" "${options[@]}" "${for_petsc[@]}"

    if ((status != stopped_cleanly)); then
        exit "$status"
    elif was_cancelled; then
        echo "The job was cancelled. Submit it again to go on."
    elif [[ $(saved_work) == "$before" ]]; then
        echo "Not requeued: this leg saved no new work. Ask for more time." >&2
    elif [[ $(scontrol show job "$job" 2>/dev/null) == *" Requeue=0 "* ]]; then
        echo "Not requeued, because of --no-requeue. Submit it again to go on."
    else
        echo "Requeueing job $job."
        patiently scontrol requeue "$job" || echo "SLURM refused. Submit it again to go on." >&2
    fi
    exit "$status"
}
