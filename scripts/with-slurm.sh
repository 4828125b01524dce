#!/usr/bin/env bash
# Runs a command beside a private one-node Slurm on loopback, whose slurm.conf is in
# LAMBDAPLAN_TEST_SLURM. Where Slurm cannot run, it runs the command without.
set -euo pipefail
. "$(dirname "$0")/paths.sh"

without() {
  echo "No Slurm for the tests: $1." >&2
  shift
  exec "$@"
}

for program in sbatch slurmctld slurmd munged; do
  command -v $program >/dev/null || without "$program is not installed" "$@"
done

# The daemons listen either everywhere or at the address of the host's name. If that
# is not on loopback, they get a host name of their own.
host=$(hostname -s)
address=$(getent ahostsv4 "$(hostname)" | awk 'NR == 1 { print $1 }') || true
renamed=(env)
if [[ $address != 127.* ]]; then
  unshare --uts true 2>/dev/null || without "the host's name is not on loopback" "$@"
  host=localhost address=127.0.0.1
  renamed=(unshare --uts sh -c 'hostname localhost && exec "$@"' sh)
fi

dir=$(mktemp -d /tmp/lambdaplan-slurm.XXXXXX) # short, as it holds sockets
daemons=()
stop() {
  scancel --user "$(id -un)" 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  rm -rf "$dir"
}
export SLURM_CONF=$dir/slurm.conf LAMBDAPLAN_TEST_SLURM=$dir/slurm.conf
trap stop EXIT
chmod 755 "$dir"
mkdir "$dir/state" "$dir/spool"
(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
port=$((20000 + $$ % 5000 * 2))

# MaxArraySize is small so that the tests have to split their arrays.
cat >"$SLURM_CONF" <<CONF
ClusterName=lambdaplan
SlurmctldHost=$host($address)
SlurmctldPort=$port
SlurmdPort=$((port + 1))
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthType=auth/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
ReturnToService=2
MaxArraySize=4
NodeName=node NodeHostname=$host NodeAddr=$address CPUs=4 RealMemory=4000
PartitionName=test Nodes=node Default=YES State=UP
CONF

# await DESCRIPTION COMMAND... tries the command for up to a minute.
await() {
  local limit=$((SECONDS + 60))
  until "${@:2}" >/dev/null 2>&1; do
    if [ $SECONDS -ge $limit ]; then
      echo "$1 did not start:" >&2
      tail -n 20 "$dir"/*.log >&2
      exit 1
    fi
    sleep 0.2
  done
}
node_is_idle() { [ "$(sinfo --noheader --format %t)" = idle ]; }

munged --foreground --force --socket "$dir/munge.socket" --key-file "$dir/munge.key" \
  --pid-file "$dir/munged.pid" --seed-file "$dir/munge.seed" >"$dir/munged.log" 2>&1 &
daemons+=($!)
await munged test -S "$dir/munge.socket"
"${renamed[@]}" slurmctld -D >"$dir/slurmctld.log" 2>&1 &
daemons+=($!)
"${renamed[@]}" slurmd -D -N node >"$dir/slurmd.log" 2>&1 &
daemons+=($!)
await Slurm node_is_idle

"$@"
