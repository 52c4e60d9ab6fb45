#!/usr/bin/env bash
# `manet chat --interface` talks between two hosts, which here are network namespaces.
# Usage: chat-interface.sh MANET-COMMAND

# The outer namespace is the first host. It has no way out, and goes with this script.
[[ ${2:-} == inside ]] || exec unshare --map-root-user --net "$0" "$1" inside

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"

unshare --net sleep 60 &
other=$!
trap 'jobs -p | xargs -r kill; rm -rf "$work"' EXIT
while [[ $(readlink /proc/$other/ns/net) == "$(readlink /proc/self/ns/net)" ]]; do sleep 0.1; done
there=(nsenter --net --target "$other")
ip link add near type veth peer name far netns "$other"
ip address add 192.0.2.1/24 dev near
"${there[@]}" ip address add 192.0.2.2/24 dev far
for link in lo near; do ip link set $link up; done
"${there[@]}" ip link set far up

"${there[@]}" "$1" chat --name bob --interface far </dev/null >bob.log &
"$1" chat --name cy </dev/null >cy.log &
ana=$("$1" chat --name ana --interface 192.0.2.1 <<<'@bob over the wire')
expect "$ana" 'nothing is authenticated' 'delivered to bob'
expect "$(<bob.log)" '^\[ana to you\] over the wire$'
expect "$(<cy.log)" 'you only relay'
if grep ana cy.log; then fail "a chat on loopback hears another interface"; fi
