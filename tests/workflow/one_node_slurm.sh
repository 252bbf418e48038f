#!/bin/bash
# Usage: one_node_slurm.sh JOB_LIST COMMAND...
# Runs a command beside a one-node Slurm, then lists the jobs that it ran. Start it as process 1 of
# new mount, network, UTS and PID namespaces: the daemons then reach no network, touch no file of
# the host's, and end with it.
set -euo pipefail
[ $$ = 1 ] || { echo "Run this under unshare." >&2; exit 1; }
job_list=$1
shift

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, Slurm resolves no address
mount -t tmpfs -o mode=755 tmpfs /etc/slurm
mount -t tmpfs -o mode=755 tmpfs /run
mkdir -p /run/munge /run/slurm/state /run/slurm/spool
(umask 077 && head -c 128 /dev/urandom >/run/munge/key)
munged --key-file=/run/munge/key --log-file=/run/munge/log --seed-file=/run/munge/seed

cat >/etc/slurm/slurm.conf <<CONFIG
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
StateSaveLocation=/run/slurm/state
SlurmdSpoolDir=/run/slurm/spool
SlurmctldLogFile=/run/slurm/controller.log
SlurmdLogFile=/run/slurm/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
MinJobAge=43200
SlurmdParameters=config_overrides
NodeName=localhost CPUs=2 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
CONFIG
slurmctld
slurmd
for _ in $(seq 100); do
    [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && break
    sleep 0.2
done

# The executor waits 10 s longer each time that it finds no job finished. So answer it late.
mkdir /run/bin
cat >/run/bin/squeue <<WRAPPER
#!/bin/bash
while [ \$SECONDS -lt 20 ] && [ -n "\$($(which squeue) --noheader)" ]; do sleep 0.5; done
exec $(which squeue) "\$@"
WRAPPER
chmod +x /run/bin/squeue

status=0
PATH=/run/bin:$PATH "$@" || status=$?
squeue --noheader --states all --format "%k %T %C %m %l" >"$job_list"
[ $status = 0 ] || tail -n 20 /run/slurm/*.log >&2
exit $status
