#!/usr/bin/env bash
# The benchmark repeats itself, and counts what the traces hold.
# Usage: bench.sh BUILD-FOLDER

# shellcheck source=tests/ns2/common.sh
source "$(dirname "$0")/common.sh"

bench() { MANET_NS2_AGENT=$build/manet.tcl "$here/../../scripts/bench-ns2" --jobs 1 "$@"; }

table=$(bench --seeds '1 2' --time 15 --keep first aodv ns2-aodv)
# The scripts change their folder, which must not break a relative path to ns-2's source.
mkdir downloads
ln -s "${NS2_SOURCE:-$("$here/../../scripts/debian-source" ns2)}" downloads/ns2
expect "$(MANET_DOWNLOADS=downloads "$here/../../scripts/debian-source" ns2)" '^/.*/downloads/ns2$'
NS2_SOURCE=downloads/ns2 bench --seeds 1 --time 15 --keep second aodv >/dev/null
cmp {first,second}/movement-1
cmp {first,second}/0001-000000001.tr
if cmp -s first/movement-{1,2}; then fail "two seeds move alike"; fi
(($(grep -c 'new Application/Traffic/CBR' first/traffic-1) == 20)) || fail "there are not 20 flows"

cat first/0001-*.tr >out.tr
share=$(awk "BEGIN { printf \"%.2f\", 100 * $(count 'r AGT') / $(count 's AGT') }")
control=$(awk "BEGIN { printf \"%.0f\", $(count '[sf] RTR --- AODV') / 2 }")
expect "$table" "^aodv +$share +0\.00 +$control +[1-9]" '^ns2-aodv +[1-9]'

for mistake in ospf ns2-ospf 'aodv Hello=1' 'ns2-aodv Salvage=false'; do
    if bench --seeds 1 --time 1 "$mistake" 2>err; then fail "it ran '$mistake'"; fi
    expect "$(<err)" "^Failed: $mistake, seed 1"
done
