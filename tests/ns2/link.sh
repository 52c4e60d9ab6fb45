#!/usr/bin/env bash
# Each kind of help from the link layer works, and its switch turns it off.
# Usage: link.sh BUILD-FOLDER MANET-COMMAND
# shellcheck disable=SC2016 # Variables in single quotes are Tcl's.

# shellcheck source=tests/ns2/common.sh
source "$(dirname "$0")/common.sh"

# with SWITCH VALUE TCL
with() { simulate "Agent/Manet set $1 $2; $3"; }
print_counter() { echo "puts \"counted [dict get [[router $1] counters] $2]\""; }

# Without feedback, the packets that go to a departed relay are lost in the MAC.
leaves='network Manet/AODV $relay; cbr 0 2 1 40; move 4 3 300 150; move 5.1 1 300 2000; run 20'
with LinkFeedback true "$leaves"
check 'r AGT' -eq 40
with LinkFeedback false "$leaves"
check 'r AGT' -lt 38

# The frames behind a failed one come back untried.
for queue in Queue/DropTail/PriQueue CMUPriQueue Queue/DropTail; do
    burst="Agent/Manet/AODV set AllowedFrameLoss 0; network Manet/AODV \$pair -macTrace ON -ifqType $queue
        cbr 0 1 1 1; move 2 1 2000 100; cbr 0 1 2.5 20 0.0001; run 60"
    with ReclaimQueuedFrames true "$burst"
    check 'D MAC RET cbr' -eq 1
    check_balance
    with ReclaimQueuedFrames false "$burst"
    check 'D MAC RET cbr' -eq 20
    check_balance
done

# The longest that node 0's control messages take to reach node 1, in milliseconds.
control_delay() {
    awk -f "$here/events.awk" out.tr | awk '
        $1 $2 $4 $6 == "sRTROLSR0" { sent = $8 }
        $1 $2 $4 $6 == "rRTROLSR1" && $8 - sent > most { most = $8 - sent }
        END { printf "%d", 1000 * most }'
}
for queue in Queue/DropTail/PriQueue CMUPriQueue; do
    backlog="network OLSR \$pair -ifqType $queue; cbr 0 1 10 1500 0.0057; run 20"
    with PrioritiseControl true "$backlog"
    (($(control_delay) < 20)) || fail "control waits $(control_delay) ms in $queue"
    check '[sr] RTR --- message' -eq 0
    with PrioritiseControl false "$backlog"
    (($(control_delay) > 100)) || fail "the test builds no backlog in $queue"
done
simulate 'Queue/DropTail/PriQueue set Prefer_Routing_Protocols 0
    network OLSR $pair; cbr 0 1 10 1500 0.0057; run 20'
(($(control_delay) > 100)) || fail "Prefer_Routing_Protocols is ignored"

# Node 3 hears the route from 0 to 2, and so needs no search of its own.
beside="network Manet/DSR {100 100 300 100 500 100 300 300}; cbr 0 2 1 5; cbr 3 2 3 1; run 5
    $(print_counter 3 searches)"
with OfferOverhearing true "$beside"
expect "$(<log)" '^counted 0$'
with OfferOverhearing false "$beside"
expect "$(<log)" '^counted 1$'

# ORP sees a link fade, and leaves it before a frame fails. Node 3 shows it where the range ends.
fades="network ORP {100 100 250 150 260 100 100 349}; cbr 0 2 10 160; move 20 2 450 100 5; run 60
    $(print_counter 0 frames-failed)"
with OfferSignal true "$fades"
expect "$(<log)" '^counted 0$'
with OfferSignal false "$fades"
expect "$(<log)" '^counted [1-9]'

# Control messages fill ARP's table.
burst='network ORP $pair -macTrace ON; cbr 0 1 3 10 0.0001; run 4'
with LearnLinkAddresses true "$burst"
check '. MAC --- ARP' -eq 0
check 'r AGT' -eq 10

with HostHelp false "$burst"
check '. MAC --- ARP' -gt 0
with HostHelp false "Agent/Manet set LearnLinkAddresses true; $burst"
check '. MAC --- ARP' -eq 0

# Without that a burst waits for ARP, whose own queue would keep one packet of it.
burst="Agent/Manet set LearnLinkAddresses false; $burst"
with ArpQueueLength 128 "$burst"
check 's MAC --- ARP' -eq 2
check 'r AGT' -eq 10
with ArpQueueLength 4 "$burst"
check 'D IFQ ARP cbr' -eq 6
check_balance
with ArpQueueLength 0 "$burst"
check 'D IFQ ARP cbr' -ge 2
check 'r AGT' -lt 10
check_balance

# A neighbour that leaves before ARP has asked for it is a broken link.
simulate "Agent/Manet set LearnLinkAddresses false; network OLSR \$pair -macTrace ON
    move 9.5 1 2000 100; cbr 0 1 10 1; run 11; $(print_counter 0 frames-failed)"
check 's MAC --- ARP' -eq 3
expect "$(<log)" '^counted 1$'
check_balance

# A protocol is given only what the script has set, so that a preset decides on the rest.
simulate 'Agent/Manet set Record tapes
    Agent/Manet/AODV set Preset spec; Agent/Manet/AODV set Salvage true
    network Manet/AODV $pair; run 1'
expect "$("$2" replay tapes/node-0.rec)" '^aodv Preset=spec Salvage=true,'
