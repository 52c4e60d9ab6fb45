#!/usr/bin/env bash
# A network in which every second node runs ns-3's DSDV delivers over several hops.
# Usage: dsdv-interop.sh BENCHMARK-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
benchmark=$1
strip=(--nodes=24 --width=1400 --height=20 --speed=0 --RngRun=2
    --flows=12 --rate=1 --warmup=20 --duration=40)

total() { grep -Eo "(^| )$1=[0-9]+" <<<"$totals" | cut -d= -f2; }

# mixed FLAG...
mixed() {
    totals=$("$benchmark" "${strip[@]}" "$@")
    (($(total reachable) >= 200)) || fail "too few packets had a path: $totals"
    (($(total fewest_hops) >= 2 * $(total delivered))) || fail "the paths are too short: $totals"
    ((100 * $(total delivered) >= 98 * $(total reachable))) || fail "packets were lost: $totals"
    expect "$totals" ' count:control-malformed=0 ' ' count:data-forwarded=[1-9]'
}

mixed --protocol=dsdv --peer=ns3-dsdv
mixed --protocol=ns3-dsdv --peer=dsdv
# Ours must then learn from ns-3's updates that a link works both ways.
mixed --protocol=dsdv --peer=ns3-dsdv --set=LinkFeedback=false
