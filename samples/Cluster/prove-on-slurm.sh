#!/bin/bash
# Proves sharded sweeps on a real one-node Slurm:
#
#     samples/Cluster/prove-on-slurm.sh dotnet samples/Gallery/bin/Debug/net10.0/Gallery.dll
#
# It needs root and Debian's slurmctld, slurmd, slurm-client, munge and iproute2. The cluster lives in a temporary
# folder and in namespaces of its own, where loopback is the only network and no daemon outlives the script.
set -euo pipefail

if [[ $# -eq 0 ]]; then
    echo "Usage: $0 COMMAND... (the command that runs the gallery)" >&2
    exit 2
fi

if [[ $$ -ne 1 ]]; then
    exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" "$@"
fi

here=$(cd "$(dirname "$0")" && pwd)
work=$(mktemp -d)
trap clean_up EXIT
trap 'exit 130' INT TERM
program=("$@" seir)
sweep=("${program[@]}" sweep --vary "Beta=0.2:0.8:${BETAS:-400}" --vary Infectious.Shape=1:5:25 --until 365 --show I,R)
shards=$work/shards

# The daemons are killed outright, as on a polite request they would write their state into the vanishing folder.
clean_up() {
    cat "$work"/*.pid 2>/dev/null | xargs --no-run-if-empty kill -KILL || true
    rm -rf "$work"
}

fail() {
    echo "FAILED: $1" >&2
    tail -n 15 "$work"/*.log >&2
    exit 1
}

wait_until() {
    local deadline=$((SECONDS + 120))
    until "$@"; do
        ((SECONDS < deadline)) || fail "waited too long for: $*"
        sleep 0.2
    done
}

node_is_idle() { [[ $(sinfo --noheader --format=%t 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
is_pending() { [[ $(squeue --noheader --jobs="$1" --format=%T) == PENDING ]]; }

# A shard grows in a file without a name, which only the process's open files show.
find_writer() { find /proc/[0-9]*/fd -lname "$shards/*(deleted)" 2>/dev/null | head -n 1 | cut -d / -f 3 || true; }
is_writing() { [[ -n $(find_writer) ]]; }

# An array that neither starts at 1 nor steps by 1, with one task at a time.
submit() {
    sbatch --parsable --array=10-25:5%1 --cpus-per-task=1 --output="$work/$1-%a.log" "$here/sweep.sbatch" "$shards" "${sweep[@]}"
}

start_slurm() {
    ip link set lo up

    # Slurm resolves no address while 127.0.0.1 is the only one.
    ip address add 127.0.0.2/8 dev lo
    hostname localhost
    chmod 755 "$work"
    mkdir "$work/state" "$work/spool"
    (umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
    munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
        --log-file="$work/munge.log" --seed-file="$work/munge.seed"
    export SLURM_CONF=$work/slurm.conf
    cat >"$SLURM_CONF" <<END
ClusterName=proof
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
    slurmctld
    slurmd
    wait_until node_is_idle
}

start_slurm
echo "Running the sweep in one piece."
"${sweep[@]}" --out "$work/whole.csv"

echo "Running it as four tasks: the first is killed, and the second requeued."
job=$(submit first)
wait_until is_writing
kill -KILL "$(find_writer)"
wait_until test -e "$work/first-15.log"
wait_until is_writing
scontrol requeue "${job}_15"
wait_until is_pending "${job}_15"
[[ -z $(find "$shards" -name '[12]-of-4*' -o -name '.*') ]] || fail "a stopped shard left a file"

# Slurm holds a requeued task back for two minutes unless told otherwise.
scontrol update JobId="${job}_15" StartTime=now
wait_until queue_is_empty
[[ $(cd "$shards" && echo *.csv) == "2-of-4.csv 3-of-4.csv 4-of-4.csv" ]] || fail "shards 2 to 4 should be there, and no other"
if "${program[@]}" sweep --join "$shards" --out "$work/joined.csv" 2>"$work/join.log"; then
    fail "a join went ahead without shard 1"
fi

echo "Submitting it again: only the killed shard runs."
before=$(stat --format='%i %y' "$shards"/[234]-of-4.csv)
submit second >/dev/null
wait_until queue_is_empty
[[ $(stat --format='%i %y' "$shards"/[234]-of-4.csv) == "$before" ]] || fail "a finished shard was written again"
[[ $(cat "$work"/second-*.log | grep -c 'already finished') -eq 3 ]] || fail "three shards should have been skipped"

"${sweep[@]}" --join "$shards" --out "$work/joined.csv"
cmp "$work/whole.csv" "$work/joined.csv" || fail "the joined shards differ from the whole"
echo "Passed: the $(($(wc -l <"$work/joined.csv") - 1)) joined rows equal the unsharded result, byte for byte."
