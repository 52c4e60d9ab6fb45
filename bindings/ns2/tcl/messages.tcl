# SPDX-License-Identifier: GPL-2.0-only

# Reads what ns-2's trace columns need out of a control message's description, which is the line
# that `manet trace` shows, with node numbers for addresses.

namespace eval Manet {
    # A kind, the protocols, a pattern, and the fields that it captures. A route is wanted by the
    # `origin`, to the `target`. A `path` starts at the origin and stops short of this hop, `relays`
    # leaves the origin out, and a `route` is whole. `between` lies between the sender and the target.
    variable readings {
        REQUEST {aodv maodv}
            {^RREQ id=(\d+) originator=(\d+) seq=(\d+) destination=(\d+) seq=(\d*)\S* hops=(\d+)}
            {id origin originSeq target targetSeq hops}
        REPLY {aodv maodv}
            {^RREP originator=(\d+) destination=(\d+)\S* seq=(\d+) hops=(\d+) lifetime=(\d+)ms}
            {origin target targetSeq hops lifetime}
        ERROR {aodv maodv} {^RERR destination=(\d+)} target
        HELLO {aodv maodv} {^HELLO from=(\d+) seq=(\d+)} {target targetSeq}
        REQUEST maodv {^RREQ id=(\d+) originator=(\d+) group=(\S+) hops=(\d+)} {id origin target hops}
        REPLY maodv {^RREP originator=(\d+) group=(\S+) hops=(\d+)} {origin target hops}

        REQUEST dsr {^RREQ id=(\d+) target=(\d+) record=\[([^]]*)} {id target relays}
        REPLY dsr {RREP \[([^]]*?)(\d+)\]} {relays target}
        ERROR dsr {RERR from=(\d+) to=(\d+)(?: unreachable=(\d+))?} {reporter told lost}

        REQUEST orp {^RREQ \S+ id=(\d+) destination=(\d+) bound=(\d*)\S* \S+ path=\[([^]]*)}
            {id target targetSeq path}
        REPLY orp {^RREP destination=(\d+) label=(\d+)\S* between=\[([^]]*)\] back=\[([^]]*)}
            {target targetSeq between path}
        ERROR orp {^RERR (?:\S+ reporter=(\d+) lost=(\d+)|unreachable=(\d+))} {reporter lost target}

        REQUEST zrp {^QUERY id=(\d+) destination=(\d+) route=\[([^]]*?)\d+\]} {id target path}
        REPLY zrp {^REPLY \[([^]]*)} route
        REQUEST anthocnet {^FORWARD (?:reactive|repair) (\d+) \S+ generation=(\d+) .* path=\[([^]]*)}
            {target id path}
        REPLY anthocnet {^BACKWARD (?:reactive|repair) (\d+) \S+ path=\[([^]]*)} {target path}
    }
    # Where no pattern fits, as for a protocol of your own, the first word tells the kind.
    variable synonyms {RREQ REQUEST RREP REPLY RERR ERROR NOTICE ERROR LOST ERROR}
}

proc Manet::first-word {text} {
    regexp {^\S{0,32}} $text word
    return $word
}

# A dictionary of the fields above, with 0 for those that the message lacks. `kind` is the first of
# its `kinds`, `hops` counts this hop, and `length` is the number of nodes in a reply's route.
# It is `understood` if a pattern fits.
proc Manet::read-message {protocol text source destination} {
    variable readings
    variable synonyms
    set text [string map {, {}} $text]
    set found {}
    set kinds {}
    foreach {kind protocols pattern names} $readings {
        if {$protocol in $protocols && [llength [set values [regexp -inline $pattern $text]]]} {
            lappend kinds $kind
            # Of several options in one header, the first has the say.
            foreach name $names value [lrange $values 1 end] {
                if {$value ne "" && ![dict exists $found $name]} {
                    dict set found $name $value
                }
            }
        }
    }
    set understood [expr {[llength $kinds] > 0}]
    if {!$understood} {
        set word [first-word $text]
        lappend kinds [expr {[dict exists $synonyms $word] ? [dict get $synonyms $word] : $word}]
    }
    set kind [lindex $kinds 0]

    lassign {0 0 0 0 0 0 0 0 0} id target originSeq targetSeq lifetime reporter told lost length
    lassign {} path relays route between hops
    set origin [expr {$kind eq "REPLY" ? $destination : $source}]
    dict with found {}
    set origin [lindex [concat $path $route $origin] 0]
    if {$route ne ""} {
        lassign [list [lindex $route end] [llength $route]] target length
    } elseif {$kind eq "REPLY" && $protocol eq "dsr"} {
        set length [expr {[llength $relays] + 2}]
    }
    if {$hops ne ""} {
        incr hops
    } elseif {$kind eq "REQUEST" && $understood} {
        set hops [expr {[llength [concat $path $relays]] + 1}]
    } elseif {$kind eq "REPLY" && $protocol eq "orp"} {
        set hops [expr {$source eq $target ? 1 : [llength $between] + 2}]
    } else {
        set hops [expr {$kind eq "HELLO"}]
    }
    foreach name {
        text understood kind kinds id origin originSeq target targetSeq hops lifetime length reporter
        told lost
    } {
        dict set message $name [set $name]
    }
    return $message
}
