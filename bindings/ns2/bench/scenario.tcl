# SPDX-License-Identifier: GPL-2.0-only

# One run of scripts/bench-ns2: 50 nodes on ns-2's default radio, which reaches 250 m.

set settings [lassign $argv agent routing movement traffic duration bitrate seed trace]
source $agent
foreach setting $settings {
    regexp {^([^=]*)=?(.*)$} $setting -> name value
    if {![string match Manet/* $routing]} {
        error "only our protocols take settings, and $routing is ns-2's"
    }
    Agent/$routing set $name $value
}
$defaultRNG seed $seed
Mac/802_11 set dataRate_ $bitrate

set nodes 50
set ns_ [new Simulator]
set channel [open $trace w]
$ns_ trace-all $channel
set area [new Topography]
$area load_flatgrid 1500 300
set god_ [create-god $nodes]

# ns-2's DSR takes its queue for a CMUPriQueue, whatever it is.
set queue [expr {$routing eq "DSR" ? "CMUPriQueue" : "Queue/DropTail/PriQueue"}]
$ns_ node-config -adhocRouting $routing -llType LL -macType Mac/802_11 -ifqType $queue -ifqLen 50 \
    -antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
    -channel [new Channel/WirelessChannel] -topoInstance $area \
    -agentTrace ON -routerTrace ON -macTrace OFF -movementTrace OFF
for {set i 0} {$i < $nodes} {incr i} {
    set node_($i) [$ns_ node]
    $node_($i) random-motion 0
}
source $movement
source $traffic

# The last packets get five seconds to arrive.
foreach flow [array names cbr_] {
    $ns_ at $duration "$cbr_($flow) stop"
    $ns_ at $duration "$cbr_($flow) set maxpkts_ 0"
}
$ns_ at [expr {$duration + 5}] "$ns_ halt"
$ns_ run
close $channel
