# shellcheck shell=bash
# Runs one leg of a job, and requeues the job if there is more to do.
# The job script has set $jobscripts to this folder.

# shellcheck source=jobscripts/site.sh
source "${jobscripts:?}/site.sh"
readonly stopped_cleanly=75
wrapper=()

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

# Runs a command, passing on SLURM's warning of the time limit, and sets status.
run_until_warned() {
    local process
    "$@" &
    process=$!
    trap 'kill -USR1 "$process" 2>/dev/null || true' USR1
    trap 'cancelled=yes' TERM
    # A trapped signal ends `wait` early, so it is asked again until the process has gone.
    while kill -0 "$process" 2>/dev/null; do
        wait "$process" || true
    done
    status=0
    wait "$process" || status=$?
}

# run_leg COMMAND [OPTION]...
run_leg() {
    local before job=$SLURM_JOB_ID
    [[ -z ${SLURM_ARRAY_JOB_ID:-} ]] || job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    cancelled=no
    before=$(saved_work)
    run_until_warned "${launcher[@]}" -n "$SLURM_NTASKS" "${wrapper[@]}" "$morphogen" "$1" "$input" \
        --out "$out" "$existing" "${@:2}" "${options[@]}" "${for_petsc[@]}"

    if ((status != stopped_cleanly)); then
        exit "$status"
    elif [[ $cancelled == yes || $(squeue --noheader --jobs "$job" --format %T) != RUNNING ]]; then
        echo "The job was cancelled. Submit it again to go on."
    elif [[ $(saved_work) == "$before" ]]; then
        echo "Not requeued: this leg saved no new work. Ask for more time." >&2
    else
        echo "Requeueing job $job."
        scontrol requeue "$job"
    fi
    exit "$status"
}
