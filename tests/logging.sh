#!/usr/bin/env bash
# Each log component prints when NS_LOG names it, and only then.
# Usage: logging.sh BENCHMARK-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
program=$1

log() {
    local scenario=(--nodes=10 --width=700 --speed=100 --flows=4 --warmup=0 --duration=8)
    { NS_LOG=$1 "$program" "${scenario[@]}" >/dev/null; } 2>&1
}

output=$(log '')
[[ -z $output ]] || fail "it logs unasked: $output"
expect "$(log 'RustManetRouting=level_all')" '^Starting aodv' '^Route to 10\.0\..* found' ' lost'
expect "$(log 'RustManetControl=level_all|prefix_time|prefix_node')" \
    '^\+[0-9.]+s [0-9]+ To 255\.255\.255\.255 with TTL [0-9]+: RREQ id=' 'From 10\.0\..*: RREP '
expect "$(log 'RustManetData=level_all')" '^Holding packet' '^Packet [0-9]+ for .* goes to'
expect "$(log 'RustManetLink=level_all')" '^A frame for 10\.0\..* got no answer'
