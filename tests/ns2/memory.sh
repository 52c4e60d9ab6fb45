#!/usr/bin/env bash
# The agent makes no invalid access to memory, and loses none.
# Usage: memory.sh BUILD-FOLDER
# shellcheck disable=SC2016 # Variables in single quotes are Tcl's.

# shellcheck source=tests/ns2/common.sh
source "$(dirname "$0")/common.sh"

launcher=(valgrind --quiet --error-exitcode=1 --undef-value-errors=no --leak-check=full
    --show-leak-kinds=definite --errors-for-leak-kinds=none)

# The script goes on after it has closed its trace, as many do.
for protocol in ORP Manet/DSR FLOOD; do
    simulate "Agent/Manet set LearnLinkAddresses false; network $protocol \$relay -ifqType CMUPriQueue
        cbr 0 2 5 40; tcp 2 0 9 20; cbr 0 3 1 2; move 8 3 300 150; move 10.1 1 300 2000
        \$ns at 20 {close \$channel}; \$ns at 25 {\$ns halt}; \$ns run"
    check 'r AGT --- cbr' -ge 30
    # ns-2 loses memory of its own.
    if grep -E 'manet::(Envelope|DataPlane|Link|Resolver)|manet_(describe|node_)' log; then
        fail "$(<log)"
    fi
done
