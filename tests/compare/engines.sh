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
agree chain --nodes 2,4 --channel range,two-ray,ns2,fading,log-distance --spacing 150 --runs 1 --duration 15
agree chain --nodes 3 --rts false --radio a,g,p --bitrate 6,24,auto --size 2000 --rate 900 --runs 1 --duration 3

# A relay on a line is told the same in both engines: of each frame, of the load, and of signals with errors.
for engine in ns3 fast; do
    compare --engine $engine --protocols "orp Record=$PWD/$engine" --mobility line --nodes 3 --flows 1 --runs 1 \
        --size 1000 --rate 20 --warmup 6 --duration 4 --signal-error 3
    "$manet" replay "$(find $engine -name node-1.rec)" --events --from 8 --until 10 | tr -d '[],' | awk '
        $4 == "acknowledged" && !$11 { frames++; tries += $12; mbps = $13; delay += $14; whole += $16 == int($16); dbm[$16] }
        $4 == "channel_load" { surveys++; busy += $6 }
        END { printf "%d %d %d %.1f %d %d %.2f\n", frames, tries, mbps, delay / frames / 1e6, whole, (length(dbm) > 5), busy / surveys }
    ' >$engine.told
    expect "$(<$engine.told)" '^40 4[01] 2 5\.[01] 40 1 0\.19$'
done
