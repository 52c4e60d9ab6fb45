#!/usr/bin/env bash
# The substitution works in a user's CMake build, and "stock" is exactly the program without it.
# Usage: own-build.sh CHECKOUT BUILD-FOLDER

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"

cmake --install "$build" --prefix prefix >/dev/null
cmake -S "$checkout/tests/run/consumer" -B . -DCMAKE_PREFIX_PATH="$work/prefix" >/dev/null
cmake --build .

for helper in aodv olsr dsdv dsr; do
    flags=("--helper=$helper" --tables=1 --anim=1 --flows=1)
    try ./plain "${flags[@]}"
    expect "$out" '^events=[1-9]'
    plain="$status $out $(<anim.xml)"
    MANET_ROUTING=stock try ./substituted "${flags[@]}"
    [[ "$status $out $(<anim.xml)" == "$plain" ]] || fail "stock $helper is not a plain build's"

    succeed ./substituted "${flags[@]}"
    expect "$out" '^received=20$' "ns3::rustmanet::${helper^} routing tables"
done
MANET_ROUTING=orp succeed ./substituted --helper=aodv --tables=1
expect "$out" '^received=20$' 'ns3::rustmanet::Orp routing tables'
MANET_ROUTING=ospf refuse 'there is no protocol "ospf"' ./substituted --helper=aodv
