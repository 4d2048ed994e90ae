#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Runs a command beside a Slurm cluster of one node, whose files go in the working folder.
#
# The cluster has a network of its own with only loopback in it, so it needs no authentication and
# no free port. It has process numbers of its own too, so its daemons end with the command.
set -euo pipefail

if (($$ != 1)); then
    isolate=(unshare --net --uts --pid --mount-proc --kill-child)
    if ! "${isolate[@]}" true; then
        echo "slurmd needs root, and namespaces to keep it apart" >&2
        exit 77
    fi
    exec "${isolate[@]}" bash "$0" "$@"
fi

ip link set lo up
# Slurm resolves no address unless the host has one besides 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost
export SLURM_CONF=$PWD/slurm.conf
mkdir state spool
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/pgid
SelectType=select/cons_tres
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=65536
PartitionName=all Nodes=localhost Default=YES
END
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
until [[ $(sinfo --noheader --format %T) == idle ]]; do
    if ((SECONDS > 60)); then
        tail slurmctld.log slurmd.log >&2
        exit 1
    fi
    sleep 0.2
done
"$@"
