#!/usr/bin/env bash
# Runs a command beside a real two-node SLURM, and then stops the cluster:
#
#     sudo tests/cluster/with_slurm.sh snakemake --profile slurm
#
# Needs root, and Debian's munge, slurmctld, slurmd, slurm-client and iproute2. Everything listens on
# loopback, in a network namespace of its own, so it can neither reach nor be reached by anything.
set -euo pipefail

if [[ "${1:-}" != --inside ]]; then
    exec unshare --net --uts bash "$0" --inside "$@"
fi
shift

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, the C library takes IPv4 to be unconfigured and finds no address.
ip address add 127.0.0.2/8 dev lo

home=$(mktemp -d /tmp/slurm.XXXXXX)
export SLURM_CONF=$home/slurm.conf
daemons=()

stop() {
    scancel --user "$(id -un)" || true
    for _ in $(seq 100); do
        [[ -z "$(squeue --noheader 2>/dev/null)" ]] && break
        sleep 0.2
    done
    # A test may have started the controller anew, which is then no child of ours.
    controller=$(cat "$home/controller.pid" 2>/dev/null || true)
    kill $controller "${daemons[@]}" 2>/dev/null || true
    wait || true
    for _ in $(seq 50); do
        [[ -e "$home/controller.pid" ]] || break
        sleep 0.1
    done
    rm -rf "$home"
}
trap stop EXIT

chmod 755 "$home"
mkdir -p "$home"/{bin,state,spool/n1,spool/n2}
cat >"$SLURM_CONF" <<CONF
ClusterName=mudline
SlurmUser=root
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$home/munge.socket
MailProg=$(type -P true)

StateSaveLocation=$home/state
SlurmctldPidFile=$home/controller.pid
SlurmctldLogFile=$home/controller.log
SlurmdSpoolDir=$home/spool/%n
SlurmdPidFile=$home/%n.pid
SlurmdLogFile=$home/%n.log

# No control groups and no accounting, and the nodes claim more cores than the machine may have.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SlurmdParameters=config_overrides

SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=500
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
KillWait=5
PreemptType=preempt/partition_prio
PreemptMode=CANCEL

NodeName=n1 NodeHostname=localhost NodeAddr=127.0.0.1 Port=17001 CPUs=4 RealMemory=8000
NodeName=n2 NodeHostname=localhost NodeAddr=127.0.0.1 Port=17002 CPUs=4 RealMemory=8000
PartitionName=main Nodes=n1,n2 Default=YES MaxTime=10
PartitionName=brief Nodes=n1,n2 MaxTime=2 Hidden=YES
PartitionName=urgent Nodes=n1,n2 MaxTime=60 PriorityTier=2
CONF
printf 'CgroupPlugin=cgroup/v1\nCgroupAutomount=no\n' >"$home/cgroup.conf"

# Snakemake clears SLURM_CONF inside a job, just before it calls srun.
printf '#!/bin/sh\nSLURM_CONF=%s exec %s "$@"\n' "$SLURM_CONF" "$(type -P srun)" >"$home/bin/srun"
chmod +x "$home/bin/srun"
export PATH=$home/bin:$PATH:/usr/sbin

launch() {
    "$@" </dev/null >>"$home/daemons.log" 2>&1 &
    daemons+=($!)
}

await() {
    for _ in $(seq 300); do
        "$@" && return
        sleep 0.1
    done
    cat "$home"/*.log >&2
    echo "The cluster did not start." >&2
    exit 1
}

nodes_are_idle() {
    [[ "$(sinfo --noheader --states=idle --responding --format=%D 2>/dev/null)" == 2 ]]
}

mungekey --create --keyfile="$home/munge.key"
launch munged --foreground --force --socket="$home/munge.socket" --key-file="$home/munge.key" \
    --pid-file="$home/munge.pid" --log-file="$home/munge.log" --seed-file="$home/munge.seed"
await test -S "$home/munge.socket"
launch slurmctld -D
launch slurmd -D -N n1
launch slurmd -D -N n2
await nodes_are_idle

"$@"
