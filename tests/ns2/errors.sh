#!/usr/bin/env bash
# A mistake in a script ends it with a message that names the cause.
# Usage: errors.sh BUILD-FOLDER
# shellcheck disable=SC2016 # Variables in single quotes are Tcl's.

# shellcheck source=tests/ns2/common.sh
source "$(dirname "$0")/common.sh"

# refused TCL PATTERN...
refused() {
    if attempt "$1"; then fail "ns accepted: $1"; fi
    expect "$(<log)" "${@:2}"
}

refused 'network Manet/OSPF $pair' 'no protocol "Manet/OSPF"; the protocols are: ORP, AODV'
refused 'Agent/Manet/ORP set helloInterval_ 2' 'ORP has no variable "helloInterval_".* HelloInterval,'
refused 'Agent/Manet set HelloInterval 2' 'Agent/Manet has no variable "HelloInterval"'
refused 'Agent/Manet/ORP set HelloInterval {[exit 0] $x}' 'ORP: .*HelloInterval.*10ms to 600s'
refused 'Agent/Manet/ORP set LinkFeedback perhaps' 'LinkFeedback must be true or false, not "perhaps"'
refused 'Agent/Manet set ArpQueueLength -1' 'ArpQueueLength must be a whole number'
refused 'Agent/Manet set PacketType MuchTooLongAName' 'at most 10 letters'
refused 'network ORP $pair; [router 0] set Hello 2' 'ORP has no variable "Hello"'
refused 'network ORP $pair; $ns at 1 "[router 0] set HelloInterval 2"; run 2' 'HelloInterval is fixed'
refused 'Agent/Manet/OLSR set HelloInterval 20; Agent/Manet/OLSR set NeighbourHoldTime 1
    network OLSR $pair; run 1' 'OLSR on node 0: .*NeighbourHoldTime'
refused 'network ORP $pair; [router 0] tables' 'has not started'
refused 'network ORP $pair; [router 0] start-dsdv' 'ORP cannot do "start-dsdv"'
refused 'network FLOOD $pair; [router 0] join 1; run 1' '1 is not a group'
refused 'network ORP $pair; $node(0) add-interface [new Channel/WirelessChannel] [$ns set propInstance_] \
    LL Mac/802_11 Queue/DropTail 50 Phy/WirelessPhy Antenna/OmniAntenna [$ns set topoInstance_] {} {} {}
    run 1' 'one interface, and node 0 has 2'
refused '$ns node-config -adhocRouting ORP; $ns node' 'trace-all'
refused '$ns node-config -addressType hierarchical; AddrParams set domain_num_ 1
    AddrParams set cluster_num_ 1; AddrParams set nodes_num_ 2
    $ns trace-all [open out.tr w]; $ns node-config -adhocRouting ORP; $ns node 0.0.0' 'flat ad hoc networks'

# An ns whose structures differ is refused before it can corrupt anything.
for difference in 'PacketHeader/Common set hdrlen_ 136' 'proc ns-version {} { return 2.34 }' \
    'rename new stock-new; proc new {class} { stock-new [string map {Agent Agent/LossMonitor} $class] }'; do
    printf '%s\n' "$difference" 'source [lindex $argv 0]' >other.tcl
    if ns other.tcl "$build/manet.tcl" 2>log; then fail "the agent loaded after: $difference"; fi
    expect "$(<log)" 'built for another ns-2: .* in this ns, and .* in the headers'
done

# It may be sourced twice, after the simulator is made, and from any folder.
folder='a [b] $c {d'
mkdir "$folder"
cp "$build"/*.tcl "$build"/*.so "$folder"
ln -s "$folder/manet.tcl" link.tcl
echo 'source [lindex $argv 0]; source link.tcl; source link.tcl
    network ORP $pair; cbr 0 1 5 3; run 10' >script.tcl
ns script.tcl "$here/network.tcl" >log 2>&1 || fail "$(<log)"
check 'r AGT' -eq 3
