#!/usr/bin/env bash
# Runs a command beside a private Slurm cluster. The partition "test" has a node with
# four CPUs. "low" and "urgent", which preempts it, share another with a make-believe GPU.
#
# Usage: scripts/with-slurm.sh COMMAND...
#
# The cluster has its own configuration, key, socket, state and ports, and listens on
# loopback. The command finds it through SLURM_CONF, and gets UEPLDPC_TEST_SLURM=1.
set -euo pipefail

PATH=$PATH:/usr/sbin
# A caller's defaults, or the job that it runs in, belong to another cluster.
unset "${!SLURM@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}" "${!SCONTROL_@}"

die() {
	echo "with-slurm: $*" >&2
	exit 1
}

# within SECONDS COMMAND... repeats the command until it succeeds.
within() {
	local deadline=$((SECONDS + $1))
	until "${@:2}"; do
		((SECONDS < deadline)) || return 1
		sleep 0.1
	done
}

# Prints a port below the ephemeral range that no socket has, other than the arguments.
free_port() {
	local port
	while port=$((20000 + RANDOM % 12000)); do
		[[ " $* " == *" $port "* ]] || grep -qsi ":$(printf %04x "$port") " /proc/net/tcp /proc/net/tcp6 || break
	done
	echo "$port"
}

configure() {
	local port node_port host=${HOSTNAME%%.*}
	port=$(free_port)
	node_port=$(free_port "$port")
	mkdir "$work/state" "$work/spool-node" "$work/spool-spare"
	echo "NodeName=spare Name=gpu File=/dev/null" >"$work/gres.conf"
	# cred_expire is also how long a requeued job waits.
	cat >"$SLURM_CONF" <<-EOF
		ClusterName=uepldpc
		SlurmctldHost=$host(127.0.0.1)
		SlurmctldPort=$port
		CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
		SlurmUser=$(id -un)
		SlurmdUser=$(id -un)
		AuthType=auth/munge
		AuthInfo=socket=$work/munge.socket,cred_expire=5
		StateSaveLocation=$work/state
		SlurmdSpoolDir=$work/spool-%n
		SlurmctldPidFile=$work/slurmctld.pid
		SlurmdPidFile=$work/slurmd-%n.pid
		PlugStackConfig=$work/plugstack.conf
		MailProg=/bin/true
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		MpiDefault=none
		SelectType=select/cons_tres
		SelectTypeParameters=CR_CPU
		SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
		SlurmdParameters=config_overrides
		KillWait=5
		GresTypes=gpu
		PreemptType=preempt/partition_prio
		PreemptMode=CANCEL
		NodeName=node NodeHostname=$host NodeAddr=127.0.0.1 Port=$node_port CPUs=4 RealMemory=1000
		NodeName=spare NodeHostname=$host NodeAddr=127.0.0.1 Port=$(free_port "$port" "$node_port") CPUs=1 RealMemory=1000 Gres=gpu:1
		PartitionName=test Nodes=node Default=YES State=UP
		PartitionName=low Nodes=spare PriorityTier=1 State=UP
		PartitionName=urgent Nodes=spare PriorityTier=2 State=UP
	EOF
}

# Job control gives each daemon a process group, so Ctrl-C leaves them to stop().
start() {
	set -m
	"$@" </dev/null &>>"$work/$1.log" &
	set +m
	daemons=("$!" "${daemons[@]}")
}

nodes_are_idle() { [[ $(timeout 2 sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(timeout 2 squeue --noheader 2>/dev/null) ]]; }
has_ended() { ! kill -0 "$1" 2>/dev/null; }

stop() {
	local status=$? daemon
	trap '' INT TERM
	# Jobs would outlive slurmd.
	if ! queue_is_empty; then
		scancel --user="$(id -un)" || true
		within 15 queue_is_empty || echo "with-slurm: some jobs did not end" >&2
	fi
	((status == 0)) || tail -n 15 "$work"/*.log >&2 || true
	for daemon in "${daemons[@]}"; do
		kill "$daemon" 2>/dev/null || true
		within 5 has_ended "$daemon" || kill -KILL "$daemon" || true
	done
	rm -rf "$work"
}

(($# > 0)) || die "usage: $0 COMMAND..."
for program in mungekey munged slurmctld slurmd sbatch; do
	command -v "$program" >/dev/null || die "$program is missing; 'make deps' installs it"
done

# Not in TMPDIR: a socket's path must be short, and munged wants it reachable by all.
work=$(mktemp -d /tmp/uepldpc-slurm.XXXXXX)
chmod 711 "$work"
export SLURM_CONF=$work/slurm.conf
daemons=()
trap stop EXIT
trap 'exit 1' INT TERM

configure
mungekey --create --keyfile="$work/munge.key"
start munged --foreground --origin=127.0.0.1 --socket="$work/munge.socket" --key-file="$work/munge.key" \
	--pid-file="$work/munged.pid" --seed-file="$work/munged.seed"
within 20 test -S "$work/munge.socket" || die "munged did not start"
start slurmctld -D -f "$SLURM_CONF"
start slurmd -D -f "$SLURM_CONF" -N node
start slurmd -D -f "$SLURM_CONF" -N spare
within 30 nodes_are_idle || die "the nodes did not come up"

UEPLDPC_TEST_SLURM=1 "$@"
