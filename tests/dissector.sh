#!/usr/bin/env bash
# The Wireshark dissector reads ORP's messages as their senders meant them, and marks damaged ones.
# Usage: dissector.sh CHECKOUT BENCHMARK-PROGRAM

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
checkout=$1 program=$2
export LC_ALL=C

# Wireshark may refuse to run scripts for root, so root hands tshark to a user who can read only
# this folder's copy. The empty home keeps personal settings and plugins out.
umask 022
chmod 755 .
cat "$checkout/wireshark/orp.lua" >orp.lua
tshark=(env -i "PATH=$PATH" HOME=. tshark -n -X lua_script:orp.lua)
if ((EUID == 0)); then
    tshark=(setpriv --reuid="$(id -u nobody)" --regid="$(id -g nobody)" --clear-groups
        "${tshark[@]}")
fi

# decode CAPTURE FILTER FIELD...: prints the fields of each frame that matches, with | between them.
decode() {
    local capture=$1 filter=$2
    shift 2
    "${tshark[@]}" -r "$capture" -Y "$filter" -T fields -E separator='|' "${@/#/-e}"
}

# --- Real traffic ---

fields=(ip.src ip.dst ip.id ip.ttl udp.srcport udp.dstport udp.length _ws.malformed _ws.lua.error
    orp.{type,flags,sender,hello.kind,welcome.kind,request.kind,error.kind,seq,interval}
    orp.{neighbour,neighbour.status,neighbour.cost,neighbour.seq,new_node,welcomer,entry,id,radius}
    orp.{rank,bound_rank,step}
    orp.{originator,source,destination,needed_seq,reporter,lost,path,ahead,route,back}
    orp.{further,further.count})

# Writes each decoded frame as the protocol logs it, after checking it against its headers. Which
# neighbour an offered number belongs to is lost in tshark's columns, so the numbers come last.
cat >as-logged.awk <<'AWK'
function f(name) { return $column["orp." name] }
function h(name) { return $column[name] }
function list(text) { gsub(/,/, ", ", text); return "[" text "]" }
function check(holds, what) { if (!holds) { print what ": " $0 >"/dev/stderr"; exit 1 } }
function greeting(    text, n, i, k, nodes, statuses, costs) {
    text = "seq=" f("seq") " interval=" f("interval") "ms"
    n = split(f("neighbour"), nodes, ",")
    split(f("neighbour.status"), statuses, ",")
    split(f("neighbour.cost"), costs, ",")
    for (i = 1; i <= n; i++)
        text = text " " nodes[i] ":" (statuses[i] < 2 ? status[statuses[i] + 1] : costs[++k])
    return text (f("neighbour.seq") == "" ? "" : " offers=" f("neighbour.seq"))
}
function advert() {
    return "destination=" f("destination") " label=" f("seq") "/" f("rank") \
        " between=" list(f("route"))
}
function bound() {
    if (f("needed_seq") == "") return "none"
    return (f("needed_seq") + 65535) % 65536 "/" (f("bound_rank") + 0)
}
function further(    text, route, n, i, j, k, sizes, nodes) {
    n = split(f("further.count"), sizes, ",")
    split(f("further"), nodes, ",")
    for (i = 1; i <= n; i++) {
        route = ""
        for (j = 1; j <= sizes[i] + 0; j++) route = route (j > 1 ? "," : "") nodes[++k]
        text = text (i > 1 ? "," : "") "[" route "]"
    }
    return list(text)
}
BEGIN {
    FS = "|"
    for (i = split(fields, names, " "); i > 0; i--) column[names[i]] = i
    split("HELLO WELCOME NEW-NODE NT-REQUEST NT-REPLY RREQ RREP RERR RUPD", kind, " ")
    split("periodic joining check answer", purpose, " ")
    split("directed pruned everyone standing", spread, " ")
    split("heard own", status, " ")
}
{
    type = f("type")
    split(f("path") == "" ? h("ip.src") : f("path"), path, ",")
    check(type != "" && h("_ws.malformed") h("_ws.lua.error") == "", "not decoded")
    check(f("sender") == h("ip.src"), "the base is not the IP source")
    check(h("ip.ttl") == 1 && h("udp.srcport") == 6540 && h("udp.dstport") == 6540, "bad headers")
    check(type != 3 || f("new_node") == path[1], "wrong new node")
    check(type != 6 || f("originator") == path[1], "wrong originator")
    if (f("request.kind") == "0")
        check((h("ip.dst") == f("destination")) == (f("ahead") == ""), "wrong route ahead")

    if (type == 1) text = purpose[f("hello.kind") + 1] " " greeting()
    else if (f("welcome.kind") == "0") text = greeting()
    else if (type == 2) text = "to=" f("new_node") " from=" f("welcomer")
    else if (type == 3) text = "radius=" f("radius") " path=" list(f("path"))
    else if (type == 4) text = ""
    else if (type == 5) text = "nodes=" list(f("entry"))
    else if (type == 6)
        text = spread[f("request.kind") + 1] " id=" f("id") " destination=" f("destination") \
            " bound=" bound() " radius=" f("radius") \
            " path=" list(f("path")) " ahead=" list(f("ahead"))
    else if (type == 7)
        text = advert() " back=" list(f("back")) " routes=" further() \
            (f("step") == "" ? "" : " step=" f("step"))
    else if (f("error.kind") == "0")
        text = "id=" f("id") " reporter=" f("reporter") " lost=" f("lost") " radius=" f("radius")
    else if (type == 8) text = "unreachable=" f("destination")
    else text = "source=" f("source") " " advert()
    print h("ip.src"), kind[type] (text == "" ? "" : " " text)
}
AWK

# Writes each message that a node logs as sent in the same way. Node 0 is 10.0.0.1.
cat >sent.awk <<'AWK'
$2 == "To" {
    text = "10.0.0." ($1 + 1)
    offers = ""
    for (i = 7; i <= NF; i++) {
        if (split($i, part, ":") == 3) {
            offers = offers (offers == "" ? " offers=" : ",") part[3]
            $i = part[1] ":" part[2]
        }
        text = text " " $i
    }
    print text offers
}
AWK

# simulate NAME FLAG...: leaves the counters in NAME.counters, and each transmitted message once in
# NAME.frames and NAME.messages.
simulate() {
    local name=$1
    shift
    NS_LOG='RustManetControl=level_all|prefix_node' "$program" --protocol=orp --warmup=0 \
        --pcap="$name" "$@" 2>"$name.log" | tr ' ' '\n' >"$name.counters"
    mergecap -a -w "$name.pcapng" "$name"-*.pcap
    # The IP ID tells a second message from a second copy.
    decode "$name.pcapng" 'udp.port == 6540' "${fields[@]}" | sort -u >"$name.frames"
    awk -v fields="${fields[*]}" -f as-logged.awk "$name.frames" | sort >"$name.messages"
    awk -f sent.awk "$name.log" | sort >"$name.sent"
    comm -23 "$name.messages" "$name.sent" >unsent
    [[ ! -s unsent ]] || fail "no node sent these:"$'\n'"$(head unsent)"
    expect "$(<"$name.counters")" '^count:control-malformed=0$'
}

simulate literal --set=Preset=literal --nodes=8 --width=1000 --speed=100 --flows=5 --duration=10
simulate default --nodes=10 --width=1100 --speed=100 --flows=6 --duration=8

expect "$(cut -d ' ' -f 2 ./*.messages | sort -u)" \
    ^{HELLO,WELCOME,NEW-NODE,NT-REQUEST,NT-REPLY,RREQ,RREP,RERR,RUPD}$

# counted RUN TYPE COUNTER: the run's capture has as many such messages and bytes as were counted.
counted() {
    local count bytes
    read -r count bytes < <(awk -F '|' -v type="$2" \
        '$10 == type { count++; bytes += $7 - 8 } END { print count, bytes }' "$1.frames")
    expect "$(<"$1.counters")" "^count:$3-sent=$count$" "^count:$3-sent-bytes=$bytes$"
}
# These are all broadcast. A unicast message may be counted and never get on the air.
counted literal 3 new-node
counted default 2 welcome

# --- Messages written here ---

# capture FILE: makes a datagram of each line of hexadecimal bytes.
capture() {
    sed 's/^/0000 /' | text2pcap -q -4 10.1.0.1,10.1.0.2 -u 6540,6540 - "$1" >said 2>&1 ||
        fail "$(<said)"
}

base='0a 01 00 01'
example=$(sed -nE 's/^    (([0-9a-f]{2} )+) .*/\1/p' "$checkout/docs/orp-wire.md" | tr -d '\n')
# Each line has a message and its Info column.
cat >sound <<CASES
${example% }|Route Reply dst=10.1.0.9 seq=300 rank=32 route=[10.1.0.8] back=[10.1.0.5] further=1
01 01 $base 07 87 68 02 03 00 81 49 81 2b|Hello (joining) seq=7 interval=1000ms neighbours=2
01 02 $base 83 ff 7f 8f ff ff ff 7f 01 03 a0 80 04|Hello (asks for an answer) seq=65535 interval=4294967295ms neighbours=1
02 00 $base 80 80 80 80 80 07 01 00|Welcome seq=7 interval=1ms neighbours=0
02 01 $base 07 00|Welcome (from two hops away) new=10.1.0.6 welcomer=10.1.0.1
03 00 $base 81 7f 02 07 03|New Node radius=255 new=10.1.0.6 path=[10.1.0.6 10.1.0.2]
04 00 $base|NT Request
04 00 00 00 00 00|NT Request
05 00 $base 02 03 03|NT Reply entries=2
06 00 $base 05 00 08 84 80 00 00 01 08|Route Request (directed) id=5 radius=0 dst=10.1.0.9 needs=65535 orig=10.1.0.1 path=[] ahead=[10.1.0.9]
06 05 $base 05 22 08 01 01 04 02 02 05|Route Request (pruned flood) id=5 radius=34 dst=10.1.0.9 needs=0 orig=10.1.0.5 path=[10.1.0.5] relays=[10.1.0.3 10.1.0.4]
06 06 $base 05 22 08 00 00 00|Route Request (full flood) id=5 radius=34 dst=10.1.0.9 orig=10.1.0.1 path=[]
06 02 $base 05 22 08 00 00 01 02|Route Request (full flood) id=5 radius=34 dst=10.1.0.9 orig=10.1.0.1 path=[] ahead=[10.1.0.3]
07 04 $base 08 01 00 00 00 02 01 06 01 06|Route Reply dst=10.1.0.9 seq=1 rank=0 route=[] back=[] further=2
07 08 $base 08 01 09 00 00 00 03|Route Reply dst=10.1.0.9 seq=1 rank=9 route=[] back=[] step=3
06 0b $base 05 22 08 06 00 00 30|Route Request (standing flood) id=5 radius=34 dst=10.1.0.9 needs=5 orig=10.1.0.1 path=[] or-rank<48
01 09 $base 07 87 68 03 60 03 74 81 49 15 4f|Hello (joining) seq=7 interval=1000ms neighbours=3
0a 00 $base|Probe
08 00 $base 01 01 00 8c d5 a4 80 00|Route Error (link) id=1 radius=1 reporter=10.1.0.1 lost=192.168.0.1
08 01 $base 08|Route Error (destination) dst=10.1.0.9
08 01 f0 00 00 01 00|Route Error (destination) dst=240.0.0.1
09 00 $base 03 08 82 2c 02 01 09|Route Update src=10.1.0.2 dst=10.1.0.9 seq=300 rank=2 route=[10.1.0.8]
CASES
cut -d '|' -f 1 sound | capture sound.pcapng
decode sound.pcapng 'orp && !_ws.malformed && !_ws.lua.error' _ws.col.Info >info
cut -d '|' -f 2 sound | diff - info || fail "sound messages are misread"

# The page's example, the only reply that has a way back, and the flag that no log shows.
expect "$(decode sound.pcapng 'orp.back == 10.1.0.5 || orp.wants_further == 1' \
    orp.{flags,sender,destination,seq,hops,route,back,further} | paste -s -d ' ')" \
    '^0x00\|10.1.0.1\|10.1.0.9\|300\|2\|10.1.0.8\|10.1.0.5\|10.1.0.7 0x05\S+ 0x06\S+ 0x04\S+$'

# Each line has a message and its fault.
cat >damaged <<CASES
00 00 $base|unknown type 0
0b 00 $base|unknown type 11
01 04 $base 00 01 00|unknown flags 4
02 02 $base 00 01 00|unknown flags 2
03 01 $base 01 01 07|unknown flags 1
04 80 $base|unknown flags 128
05 01 $base 00|unknown flags 1
06 10 $base 05 22 08 00 00 00|unknown flags 16
06 08 $base 05 22 08 00 00 00 05|a rank has no sequence number
01 08 $base 00 01 01 02|a listing has no address
07 01 $base 08 01 00 00 00 00|unknown flags 1
08 02 $base 08|unknown flags 2
09 04 $base 03 08 01 00 00|unknown flags 4
01 00 $base 84 80 00 01 00|seq is too large
01 00 $base 00 90 80 80 80 00 00|interval is too large
01 00 $base 00 01 01 03 a0 80 08|neighbour.seq is too large
03 00 $base 82 00 01 07|radius is too large
05 00 $base 82 00|entry.count is too large
06 00 $base 84 80 00 01 08 00 00 00|id is too large
06 00 $base 05 01 08 84 80 01 00 00|needed_seq is too large
08 01 $base 90 80 80 80 00|destination is too large
09 00 $base 03 08 01 84 80 00 00|rank is too large
08 01 $base d0 84 80 01|0.0.0.0 is not a node's address
08 01 ff ff ff fe 01|255.255.255.255 is not a node's address
08 01 7f 00 00 00 01|127.0.0.1 is not a node's address
08 01 e0 00 00 00 01|224.0.0.1 is not a node's address
08 01 ef ff ff ff 00|239.255.255.255 is not a node's address
01 00 $base 00 00 00|the interval is 0
01 00 $base 00 01 01 02 05|unknown status 5
01 00 $base 00 01 02 02 00 03 00|the neighbours are not in ascending order
02 00 $base 00 01 02 02 00 02 00|the neighbours are not in ascending order
03 00 $base 01 00|the path is empty
03 00 $base 01 02 07 07|10.1.0.6 comes twice in a route
06 01 $base 05 22 08 00 00 02 07 07|10.1.0.6 comes twice in a route
07 00 $base 08 01 00 00 00 01 02 07 07|10.1.0.6 comes twice in a route
CASES
while IFS='|' read -r bytes _; do
    echo "$bytes 00|bytes follow the message"
    while [[ $bytes == *' '* ]]; do
        bytes=${bytes% *}
        echo "$bytes|cut short"
    done
done <sound >>damaged
cut -d '|' -f 1 damaged | capture damaged.pcapng
decode damaged.pcapng 'orp.malformed && _ws.malformed && !_ws.lua.error' _ws.col.Info |
    sed -E 's/.*\[Malformed: (.*)\]$/\1/' >faults
cut -d '|' -f 2 damaged | diff - faults || fail "damaged messages are not marked as they should be"

# A short snapshot is no fault of the message. This one ends after the example's destination.
editcap -s 49 -r sound.pcapng snapped.pcapng 1
expect "$(decode snapped.pcapng 'orp.truncated && !_ws.malformed' _ws.col.Info)" \
    '^Route Reply dst=10.1.0.9 \[Truncated'
