#!/usr/bin/env bash
# The instruments of `make bench-speed` work. How fast anything is, is for the benchmark to say.
# Usage: speed.sh BENCHMARK-PROGRAM DECISIONS-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
ulimit -c 0

table=$("$2" --routes=1,30 --decisions=60 --turns=2)
for protocol in aodv ns3-aodv olsr ns3-olsr orp; do
    expect "$table" "^\| .$protocol. \| [1-9][0-9]* \| [1-9][0-9]* \|$"
done
# Flooding forwards only later, which is no decision to time.
if errors=$("$2" --protocols=flood --routes=1 --decisions=1 2>&1); then fail "it timed flood"; fi
expect "$errors" 'flood does not forward every packet'

run=("$1" --nodes=30 --warmup=10 --duration=20 --profile=1)
expect "$("${run[@]}" --protocol=olsr)" ' own_cpu_percent=([1-9][0-9]?|0\.0*[1-9])'
# A stray sample may fall in the Rust that measures the run.
expect "$("${run[@]}" --protocol=ns3-olsr)" ' own_cpu_percent=[0-2](\.[0-9]+)? '
