#!/usr/bin/env bash
# Every protocol carries ns-2's traffic, on the nodes that ns-2 can build.
# Usage: protocols.sh BUILD-FOLDER
# shellcheck disable=SC2016 # Variables in single quotes are Tcl's.

# shellcheck source=tests/ns2/common.sh
source "$(dirname "$0")/common.sh"

# DSR alone takes the IP header off again.
datagram() { [[ $1 == *DSR ]] && echo 512 || echo 532; }

find_protocols
for protocol in "${protocols[@]}"; do
    # Datagrams and TCP cross three hops, and arrive as large as under ns-2's own protocols.
    simulate "network Manet/$protocol \$line; cbr 0 3 20 20; tcp 3 0 30 20; run 90"
    check "r AGT --- cbr $(datagram "$protocol") 3 " -ge 19
    [[ $protocol =~ ^(DSDV|OLSR)$ ]] && segment=1060 || segment=1040
    check "r AGT --- tcp $segment 0 " -ge 20

    # One seed gives one trace, and ns-2's seed is the protocols' too.
    mv out.tr first.tr
    simulate "network Manet/$protocol \$line; cbr 0 3 20 20; tcp 3 0 30 20; run 90"
    cmp out.tr first.tr
done
simulate 'network ORP $pair; run 3' && mv out.tr first.tr
simulate '$defaultRNG seed 7; network ORP $pair; run 3'
[[ $(head -n 1 out.tr) != "$(head -n 1 first.tr)" ]] || fail "the seed does not move the first Hello"

# A relay leaves and another comes.
for queue in Queue/DropTail/PriQueue CMUPriQueue Queue/DropTail; do
    for protocol in ORP OLSR Manet/{AODV,DSDV,DSR} ZRP ANTHOCNET DV BEACON; do
        simulate "network $protocol \$relay -ifqType $queue
            cbr 0 2 20 80; move 24 3 300 150; move 30.1 1 300 2000; run 80"
        # DSR's relay has no other route for the packets that it holds while it tries a strong link again.
        [[ $protocol == *DSR ]] && least=78 || least=79
        check "r AGT --- cbr $(datagram "$protocol") 2 " -ge "$least"
        check 'f RTR --- cbr [0-9]+ 3 ' -ge 35
        check_balance
    done
done

# ns-2 keeps its own names.
for names in 'AODV Agent/AODV' 'DSDV Agent/DSDV' 'DSR Agent/DSRAgent' 'ORP Agent/Manet/ORP' \
    'Manet/AODV Agent/Manet/AODV' 'olsr Agent/Manet/OLSR'; do
    simulate "network ${names% *} \$pair; puts [[router 0] info class]"
    expect "$(<log)" "^${names#* }\$"
done

# A routing header takes time on the air: DSR's has 8 bytes and two addresses here.
simulate 'network Manet/DSR $line -macTrace ON; cbr 0 3 1 5 1; run 10'
check 's MAC --- cbr 606 ' -ge 12
simulate 'network Manet/AODV $line -macTrace ON; cbr 0 3 1 5 1; run 10'
check 's MAC --- cbr 590 ' -ge 15

# An application's data crosses a routing header unharmed.
simulate 'network Manet/DSR $line
    Agent/UDP instproc process_data {size data} { puts "got $data" }
    set sender [new Agent/UDP]; set receiver [new Agent/UDP]
    $ns attach-agent $node(0) $sender; $ns attach-agent $node(3) $receiver
    $ns connect $sender $receiver; $ns at 1 "$sender send 100 {some words}"; run 5'
expect "$(<log)" '^got some words$'

# A broadcast goes one hop, to those that listen. A node's packets to itself never leave it.
simulate 'network ORP $line; listen 0 7; listen 3 7; cbr 1 {-1 7} 5 4; cbr 2 2 5 3; run 10'
check 'r AGT --- cbr 532 0 ' -eq 4
check 'r AGT --- cbr 532 3 ' -eq 0
check 'r AGT --- cbr 512 2 ' -eq 3

# A group's packets reach its members while they are members, in either of ns-2's habits.
simulate 'network FLOOD $line; set group [Node allocaddr]
    set sink [listen 3]; $node(3) join-group $sink $group; $ns at 5.5 "$node(3) leave-group $sink $group"
    listen 2 7; listen 1 7; [router 2] join 0xE000000
    cbr 0 [list $group 0] 1 10 1; cbr 0 {0xE000000 7} 1.2 3 1; run 20'
check 'r AGT --- cbr 532 3 ' -eq 5
check 'r AGT --- cbr 532 2 ' -eq 3
check 'r AGT --- cbr 532 1 ' -eq 0

# Other MACs, no traces but the applications', and batteries.
for options in '-macType Mac/802_11Ext -phyType Phy/WirelessPhyExt' '-macType Mac/Simple' \
    '-macType Mac/Tdma' '-routerTrace OFF' \
    '-energyModel EnergyModel -initialEnergy 100 -txPower 0.6 -rxPower 0.3'; do
    simulate "Phy/WirelessPhyExt set Pt_ 0.2; Phy/WirelessPhyExt set freq_ 914e6
        network ORP \$line $options; cbr 0 3 20 10 1; run 40"
    check 'r AGT --- cbr [0-9]+ 3 ' -ge 9
done

# Parameters are variables of the class, or of one agent. Tables and counters can be read.
simulate 'Agent/Manet/OLSR set HelloInterval 500ms; network OLSR $pair
    [router 1] set HelloInterval 4
    puts "[Agent/Manet/OLSR set TcInterval] [[router 0] set HelloInterval] [[router 0] set LinkFeedback]"
    run 40; puts [[router 0] tables]; puts "sent [dict get [[router 0] counters] control-sent]"'
check 's RTR --- OLSR [0-9]+ 0 ' -ge 80
check 's RTR --- OLSR [0-9]+ 1 ' -le 20
expect "$(<log)" '^5s 500ms true$' '^10\.0\.0\.2' "^sent $(count 's RTR --- OLSR [0-9]+ 0 ')\$"
