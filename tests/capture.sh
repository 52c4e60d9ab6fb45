#!/usr/bin/env bash
# tshark reads what we transmit as AODV, with nothing malformed.
# Usage: capture.sh BENCHMARK-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
program=$1
scenario=(--nodes=15 --width=1300 --speed=80 --flows=8 --warmup=0 --duration=20
    --ChecksumEnabled=true)

# decode FLAG...: prints a line for each kind of frame in a run.
decode() {
    "$program" "${scenario[@]}" --pcap=node "$@" >/dev/null
    # The captures have the same 24-byte header, so their records can follow one another.
    { head -c 24 node-0-0.pcap && tail -q -c +25 node-*.pcap; } >all.pcap
    tshark -n -r all.pcap -o udp.check_checksum:TRUE -o ip.check_checksum:TRUE \
        -Y 'udp.port == 654 || _ws.malformed' -T fields -E header=n -E separator=' ' \
        -e aodv.type -e ip.dst -e ip.checksum.status -e udp.checksum.status -e _ws.malformed |
        sed -E 's/ 10\.0\.0\.[0-9]+ / unicast /; s/ 10\.0\.255\.255 / broadcast /; s/ +$//' |
        sort -u
}

# check KINDS PATTERN...: a status of 1 is a good checksum, and a malformed frame has a fifth field.
check() {
    expect "$@"
    if grep -Ev '^[1-4] (unicast|broadcast) 1 1$' <<<"$1"; then
        fail "those frames are not sound"
    fi
}

check "$(decode)" '^1 broadcast' '^2 unicast' '^3 '
# Without feedback there are hellos, which are broadcast replies, and RREP-ACKs.
check "$(decode --set=LinkFeedback=false)" \
    '^1 broadcast' '^2 unicast' '^2 broadcast' '^3 ' '^4 unicast'
