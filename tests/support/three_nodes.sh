#!/usr/bin/env bash
# A SLURM cluster of three hosts on one machine, for tests. It needs root.
#
#   three_nodes.sh COMMAND...   brings up node1 to node3, runs COMMAND on a login host, and tears down
#
# While COMMAND runs, it may call:
#   $THREE_NODES on NODE WORDS...      like ssh: a shell on that node runs the words
#   $THREE_NODES crash NODE            pulls the node's cable, then kills all that runs on it
#   $THREE_NODES boot NODE             brings a crashed node back
#
# Each host has its own network, name, process numbers, /tmp and /dev/shm. Of the real /tmp they see
# only the current folder, this script's folder, and the folders in $SHARED (separated by colons).
# The bridge lives in the login host's namespace, and no host has a route to anything else.
# Everything runs in one PID namespace, so the kernel removes all of it when COMMAND ends, or when
# this script is killed. Set $LOGS to a shared folder to keep the daemons' logs.
#
# Traps:
# - Bound it with `timeout -s KILL`. Process 1 of a namespace ignores the usual SIGTERM.
# - With Open MPI 4.1.4 and SLURM 22.05, a few `srun --mpi=pmix` starts in a hundred crash in MPI_Init on a
#   busy machine, whatever the program. Tests should retry, or start ranks with mpirun inside the job.
# - SLURM looks at time limits every 30 s. Let a --signal fall a minute or more after the job's start.
# - PETSc over TCP with more ranks than cores is slow: a run of one second may take a minute.
# - The hosts share one disk and one page cache, so nothing here behaves like NFS or Lustre.
set -euo pipefail
PATH=$PATH:/usr/sbin
THREE_NODES=$(realpath "$0")
export THREE_NODES
readonly nodes=(node1 node2 node3) subnet=10.77.0 cpus=4
readonly state=/run/three_nodes # on a tmpfs that only these hosts see

wait_for() {
    for _ in {1..600}; do
        ! "$@" || return 0
        sleep 0.1
    done
    echo "three_nodes.sh: gave up waiting for: $*" >&2
    return 1
}

# Replaces /tmp and /dev/shm with empty ones, keeping the shared folders where they were.
make_scratch_private() {
    local folder folders fresh
    fresh=$(mktemp -d "$state/tmp.XXXX")
    mount -t tmpfs -o mode=1777 tmpfs "$fresh"
    IFS=: read -ra folders <<<"$SHARED"
    for folder in "${folders[@]}"; do
        [[ $folder == /tmp/?* ]] || continue
        mkdir -p "$fresh/${folder#/tmp/}"
        mount --bind "$folder" "$fresh/${folder#/tmp/}"
    done
    mount --rbind "$fresh" /tmp
    mount -t tmpfs -o mode=1777 tmpfs /dev/shm
    # An X server compiles its keymap there, under its display's number, which all hosts have alike.
    [[ ! -d /var/lib/xkb ]] || mount -t tmpfs -o mode=755 tmpfs /var/lib/xkb
    cd "$PWD"
}

# Names come from a file of our own, and never from DNS.
name_hosts() {
    local node
    {
        echo "127.0.0.1 localhost"
        echo "$subnet.254 login"
        for node in "${nodes[@]}"; do echo "$subnet.${node#node} $node"; done
    } >"$state/hosts"
    sed 's/^hosts:.*/hosts: files/' /etc/nsswitch.conf >"$state/nsswitch.conf"
    mount --bind "$state/hosts" /etc/hosts
    mount --bind "$state/nsswitch.conf" /etc/nsswitch.conf
}

# enter NODE COMMAND...
enter() { nsenter --target "$(<"$state/$1.pid")" --net --uts --ipc --mount --pid --wdns="$PWD" "${@:2}"; }

boot() {
    local node=$1 parent
    rm -f "$state/$node.ready"
    unshare --net --uts --ipc --mount --pid --fork --mount-proc "$THREE_NODES" be-node "$node" \
        </dev/null >>"$LOGS/$node.log" 2>&1 &
    parent=$!
    disown
    wait_for test -e "$state/$node.ready"
    pgrep --parent "$parent" >"$state/$node.pid"
    ip link add "$node" type veth peer name eth0 address "02:00:00:00:00:0${node#node}" \
        netns "$(<"$state/$node.pid")"
    ip link set "$node" master switch up
    enter "$node" ip address add "$subnet.${node#node}/24" dev eth0
    enter "$node" ip link set eth0 up
    enter "$node" ip link set lo up
    enter "$node" setsid --fork slurmd -D -b </dev/null >>"$LOGS/$node.log" 2>&1
}

# The cable goes first. Otherwise the kernel politely closes the node's connections, as no crash does.
crash() {
    ip link delete "$1"
    kill -KILL "$(<"$state/$1.pid")"
}

start_slurm_controller() {
    export SLURM_CONF=$state/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=three
SlurmUser=root
SlurmctldHost=login
AuthInfo=socket=$state/munge.socket,cred_expire=5
StateSaveLocation=$state/slurmctld
SlurmdSpoolDir=/tmp/slurmd
SlurmctldPidFile=/tmp/slurmctld.pid
SlurmdPidFile=/tmp/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,bf_interval=1
SlurmdTimeout=10
KillWait=5
MailProg=/bin/true
ReturnToService=2
NodeName=node[1-3] CPUs=$cpus
PartitionName=test Nodes=ALL Default=YES State=UP
PartitionName=other Nodes=ALL State=UP
END
    # These hosts have no control groups of their own, which SLURM 24 would otherwise insist on.
    [[ $(slurmd -V) < "slurm-wlm 24" ]] || echo CgroupPlugin=disabled >"$state/cgroup.conf"
    mungekey --create --keyfile "$state/munge.key"
    setsid --fork munged --foreground --force --socket "$state/munge.socket" --key-file "$state/munge.key" \
        --pid-file "$state/munged.pid" --seed-file "$state/seed" </dev/null >"$LOGS/munged.log" 2>&1
    wait_for test -S "$state/munge.socket"
    setsid --fork slurmctld -D -c </dev/null >"$LOGS/slurmctld.log" 2>&1
}

all_idle() { [[ $(sinfo --noheader --format '%D %T' 2>/dev/null) == "${#nodes[@]} idle" ]]; }

be_login() {
    local node
    hostname login
    mount -t tmpfs -o mode=755 tmpfs /run
    mkdir "$state"
    export LOGS=${LOGS:-$state}
    mkdir -p "$LOGS"
    make_scratch_private
    name_hosts
    ip link set lo up
    ip link add switch address 02:00:00:00:00:fe type bridge
    ip address add "$subnet.254/24" dev switch
    ip link set switch up

    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_mpi_yield_when_idle=1
    export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_hwloc_base_binding_policy=none
    export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    start_slurm_controller
    for node in "${nodes[@]}"; do boot "$node"; done
    wait_for all_idle
    "$@"
}

case ${1:-} in
on) enter "$2" bash -c "${*:3}" ;;
crash) crash "$2" ;;
boot) boot "$2" ;;
be-login) be_login "${@:2}" ;;
be-node)
    hostname "$2"
    make_scratch_private
    touch "$state/$2.ready"
    while :; do sleep infinity & wait; done # as process 1, this shell reaps the node's orphans
    ;;
"" | -*)
    sed -n '2,/^set /s/^# \?//p' "$0" >&2
    exit 2
    ;;
*)
    export SHARED=$PWD:${THREE_NODES%/*}:${SHARED:-}
    exec unshare --net --uts --ipc --mount --pid --fork --mount-proc --kill-child "$THREE_NODES" be-login "$@"
    ;;
esac
