# SPDX-License-Identifier: GPL-2.0-only

# What the tests' scripts are made of. The radio reaches 250 m.

set ns [new Simulator]

# network ROUTING {X Y...} [NODE-CONFIG OPTION...]
proc network {routing places args} {
    global ns node channel
    set channel [open out.tr w]
    $ns trace-all $channel
    set area [new Topography]
    $area load_flatgrid 3000 3000
    create-god [expr {[llength $places] / 2}]
    $ns node-config -adhocRouting $routing -llType LL -macType Mac/802_11 -ifqLen 50 \
        -ifqType Queue/DropTail/PriQueue -antType Antenna/OmniAntenna -phyType Phy/WirelessPhy \
        -propType Propagation/TwoRayGround -channel [new Channel/WirelessChannel] \
        -topoInstance $area -agentTrace ON -routerTrace ON -macTrace OFF {*}$args
    set i -1
    foreach {x y} $places {
        set node([incr i]) [$ns node]
        $node($i) random-motion 0
        $node($i) set X_ $x
        $node($i) set Y_ $y
    }
}

set pair {100 100 300 100}
set line {100 100 300 100 500 100 700 100}
# From 0 to 2 by 1. Node 3 is out of range until it takes 1's place.
set relay {100 100 300 100 500 100 300 900}

proc router {n} {
    $::node($n) set ragent_
}

proc move {time n x y {speed 10000}} {
    $::ns at $time [list $::node($n) setdest $x $y $speed]
}

# Sends COUNT packets of 512 bytes, and returns the sender. TO may be a node, or {ADDRESS PORT}.
proc cbr {from to start count {interval 0.25}} {
    global ns node
    set udp [new Agent/UDP]
    $ns attach-agent $node($from) $udp
    if {[llength $to] == 1} {
        $ns connect $udp [listen $to]
    } else {
        $udp set dst_addr_ [lindex $to 0]
        $udp set dst_port_ [lindex $to 1]
    }
    set cbr [new Application/Traffic/CBR]
    $cbr attach-agent $udp
    foreach {name value} [list packetSize_ 512 interval_ $interval maxpkts_ $count] {
        $cbr set $name $value
    }
    $ns at $start [list $cbr start]
    return $udp
}

proc listen {n {port ""}} {
    set sink [new Agent/Null]
    $::node($n) attach $sink $port
    return $sink
}

proc tcp {from to start segments} {
    set tcp [$::ns create-connection TCP $::node($from) TCPSink $::node($to) 0]
    $::ns at $start [list $tcp advanceby $segments]
}

proc run {time} {
    global ns node channel
    foreach n [lsort [array names node]] {
        $ns at $time [list $node($n) reset]
    }
    $ns at $time [list $ns halt]
    $ns run
    close $channel
}
