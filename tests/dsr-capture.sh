#!/usr/bin/env bash
# tshark reads what we transmit as DSR, with nothing malformed. The benchmark also runs ns-3's DSR.
# Usage: dsr-capture.sh BENCHMARK-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
program=$1
scenario=(--nodes=15 --width=1300 --speed=80 --flows=8 --warmup=0 --duration=10
    --ChecksumEnabled=true)

# decode FLAG...: prints a line for each kind of frame in a run.
decode() {
    "$program" "${scenario[@]}" --protocol=dsr --pcap=node "$@" >/dev/null
    # The captures have the same 24-byte header, so their records can follow one another.
    { head -c 24 node-0-0.pcap && tail -q -c +25 node-*.pcap; } >all.pcap
    tshark -n -r all.pcap -o ip.check_checksum:TRUE -d udp.port==9,data \
        -Y 'ip.proto == 48 || _ws.malformed' -T fields -E header=n -E separator=' ' \
        -e dsr.option.type -e dsr.nexthdr -e ip.checksum.status -e udp.dstport -e _ws.malformed |
        sed -E 's/ +$//' | sort -u
}

# check KINDS PATTERN...: the options are followed by nothing or by our datagram, the IP checksum is
# good, and there is no further field, which would mean a malformed frame.
check() {
    expect "$@"
    if grep -Ev '^[0-9,]+ (0x3b 1|0x11 1 9)$' <<<"$1"; then
        fail "those frames are not sound"
    fi
}

# A request, one that spreads an error, a reply, an error, and data with a source route.
check "$(decode)" '^1 0x3b' '^1,3' '^2,96 ' '^3(,96)? ' '^96 0x11'
# Without feedback there are acknowledgments, and requests for them. Data also rides on requests.
check "$(decode --set=LinkFeedback=false --set=MaxPiggybackLen=100)" '^32 ' '^160,96 0x11' '^1 0x11'

expect "$("$program" --protocol=ns3-dsr --nodes=6 --width=600 --flows=2 --warmup=1 --duration=3)" \
    ' delivered=[1-9]' '(^| )control_frames=[1-9]'
