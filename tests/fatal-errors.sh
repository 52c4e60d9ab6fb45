#!/usr/bin/env bash
# A mistake in an ns-3 script ends it with the cause and the valid choices.
# Usage: fatal-errors.sh MISUSE-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
program=$1
ulimit -c 0

# refuses PATTERN FLAG...
refuses() {
    local output
    if output=$("$program" "${@:2}" 2>&1); then fail "accepted: ${*:2}"; fi
    expect "$output" "$1"
}

"$program" --name=TtlStart --value=2
"$program" --name=LinkFeedback --value=false --how=early
"$program" --name=LinkFeedback --value=true --how=late

refuses 'no protocol "ospf"; the protocols are: .*aodv.*flood' --protocol=ospf
refuses 'no parameter "Helo"; the parameters are: .*HelloInterval' --name=Helo --value=1s
refuses 'no parameter "LinkFedback"; .*LinkFeedback' --name=LinkFedback --value=false
refuses 'flood: there is no parameter "TtlStart"; .*MaxJitter' \
    --protocol=flood --name=TtlStart --value=1

range='TtlStart cannot be "300": it must be a whole number from 1 to 254'
refuses "$range" --name=TtlStart --value=300
refuses "$range" --name=TtlStart --value=300 --how=number
refuses "$range" --name=TtlStart --value=300 --how=early
refuses "$range" --ns3::rustmanet::Aodv::TtlStart=300
refuses 'HelloInterval cannot be "-1000ms": .* from 10ms to 600s' \
    --ns3::rustmanet::Aodv::HelloInterval=-1s
refuses 'HelloInterval cannot be "soon": it must be a time' --name=HelloInterval --value=soon
refuses 'HelloInterval cannot be 2: .*TimeValue' --name=HelloInterval --value=2 --how=number
refuses 'LinkFeedback cannot be maybe: .*BooleanValue' --name=LinkFeedback --value=maybe

refuses 'ActiveRouteTimeout \(1s\) must exceed AllowedHelloLoss x HelloInterval' \
    --name=ActiveRouteTimeout --value=1s
refuses '10.0.0.1 is not a multicast address, from 224.0.0.0' --how=join --value=10.0.0.1
refuses 'node 1 has no Rust protocol' --how=stranger --value=239.0.0.1

for setting in TtlStart=2 LearnLinkAddresses=false LinkFeedback=false ReclaimQueuedFrames=false \
    ArpQueueLength=5 LimitedBroadcast=true; do
    refuses "${setting%=*} cannot change once the protocol has started" \
        --how=late --name="${setting%=*}" --value="${setting#*=}"
done
