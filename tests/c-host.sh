#!/usr/bin/env bash
# The model host in C runs every protocol, before and after a link breaks.
# Usage: c-host.sh EXAMPLE MANET

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"

protocols=$("$2" protocols | awk 'NR > 2 { print $1 }')
expect "$protocols" '^orp$' '^dsr$'
for protocol in $protocols; do
    output=$(valgrind --quiet --error-exitcode=1 --leak-check=full "$1" "$protocol")
    expect "$output" 'node 2 got "first"' 'node 2 got "second"'
done
if "$1" ospf 2>err; then fail "an unknown protocol ran"; fi
expect "$(<err)" 'there is no protocol "ospf"'
