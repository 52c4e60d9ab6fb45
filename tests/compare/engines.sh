#!/usr/bin/env bash
# The fast engine has ns-3's movement and flows, and its radio carries what ns-3's does.
# Usage: engines.sh MANET-COMMAND BENCHMARK-PROGRAM

checkout=$(realpath "$(dirname "$0")/../..")
# shellcheck source=tests/compare/common.sh
source "$(dirname "$0")/common.sh"

# agree FLAG...: the throughputs of a study are within 5% of each other.
agree() {
    compare "$@"
    python3 "$checkout/scripts/compare-engines.py" out || fail "the engines differ in: $*"
}

compare --engine ns3,fast --protocols aodv --mobility waypoint,steady-waypoint,gauss-markov \
    --nodes 12 --width 1200 --flows 5 --warmup 2 --duration 10 --runs 2
each 'c["reachable"] > 0 && c["lost"] == causes'
[[ $(values mobility run sent reachable | wc -l) == 6 ]] || fail "the engines have other movement or flows"
[[ $(values sent reachable | awk '$2 < $1' | wc -l) -gt 0 ]] || fail "every packet had a path"

agree hidden --size 1000 --rate 250 --duration 60
agree chain --nodes 2,4 --channel range,two-ray,ns2,fading --spacing 150 --runs 1 --duration 15
agree chain --nodes 3 --rts false --radio a,g,p --bitrate 6,24,auto --size 2000 --rate 900 --runs 1 --duration 3
