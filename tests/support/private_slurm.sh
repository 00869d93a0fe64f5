#!/usr/bin/env bash
# A one-node SLURM for tests. It needs root, and lives in a network namespace of its own, so that it
# listens on loopback only and cannot meet a real one.
#   private_slurm.sh start DIR             DIR is a scratch folder that all users may enter
#   private_slurm.sh run DIR COMMAND...    for sbatch, squeue and the like
#   private_slurm.sh stop DIR
set -euo pipefail
PATH=$PATH:/usr/sbin
action=$1 folder=$2
export SLURM_CONF=$folder/slurm.conf
shift 2

write_configuration() {
    cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmUser=root
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$folder/munge.socket,cred_expire=5
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
TmpFS=$folder/scratch
SlurmctldPidFile=$folder/slurmctld.own.pid
SlurmdPidFile=$folder/slurmd.own.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
MailProg=/bin/true
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=test Nodes=ALL Default=YES State=UP
END
}

# start_daemon NAME COMMAND...
start_daemon() {
    "${@:2}" </dev/null >"$folder/$1.log" 2>&1 &
    echo $! >"$folder/$1.pid"
}

wait_for() {
    for _ in {1..300}; do
        ! "$@" || return 0
        sleep 0.1
    done
    echo "private_slurm.sh: gave up waiting for: $*; see the logs in $folder" >&2
    return 1
}

is_idle() { [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]; }
is_gone() { [[ ! -e /proc/$1/exe ]]; }
inside() { nsenter --target "$(<"$folder/munged.pid")" --net --uts "$@"; }
has_no_jobs() { [[ -z $(inside squeue --noheader) ]]; }

case $action in
start)
    exec unshare --net --uts "$0" start-inside "$folder"
    ;;
start-inside)
    hostname localhost
    ip link set lo up
    ip address add 127.0.0.2/8 dev lo # without a second address, not even 127.0.0.1 resolves
    mkdir -p "$folder/state" "$folder/spool" "$folder/scratch"
    write_configuration
    mungekey --create --keyfile "$folder/munge.key"
    start_daemon munged munged --foreground --force --socket "$folder/munge.socket" \
        --key-file "$folder/munge.key" --pid-file "$folder/munged.own.pid" --seed-file "$folder/seed"
    wait_for test -S "$folder/munge.socket"
    start_daemon slurmctld slurmctld -D -c
    start_daemon slurmd slurmd -D
    wait_for is_idle
    ;;
run)
    OMPI_MCA_oob_tcp_if_include=lo inside "$@"
    ;;
stop)
    { inside scancel --partition test && wait_for has_no_jobs; } || true
    for daemon in slurmd slurmctld munged; do
        if [[ -f $folder/$daemon.pid ]] && kill "$(<"$folder/$daemon.pid")"; then
            wait_for is_gone "$(<"$folder/$daemon.pid")"
        fi
    done
    ;;
esac
