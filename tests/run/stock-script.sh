#!/usr/bin/env bash
# One of ns-3's own examples, unedited, delivers at least as much with the Rust protocols as with
# ns-3's. It prints the rows of the table in docs/scripts.md.
# Usage: stock-script.sh CHECKOUT BUILD-FOLDER NAME short|full

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"
name=$1 length=$2
install_manet
[[ $length == short && $name != manet-routing-compare ]] || unset CXXFLAGS
script=$(find "$("$checkout/scripts/debian-source" libns3-dev)" -path "*/examples/*" -name "$name.cc")

# The measures of what a script delivers.
udp() { number udp "$err"; }
receptions() { grep -c 'eceived one packet' <<<"$err" || true; }
pings() { grep -oP '\d+(?= received,)' <<<"$out"; }
probes() { grep -E '^[0-9]+ 10\.' <<<"$err" | grep -o '[0-9]ms' | wc -l; }
sink_packets() { echo $(($(number sink-bytes "$err") / 64)); }
points() { grep -Ec '^[0-9]+ [0-9.]*[1-9]' <<<"$out"; } # Those of its plots with some throughput.

# run ROUTING ARGUMENT...: "same" leaves the choice to the script. Sets $delivered by $measure.
run() {
    local routing=(--routing "$1")
    [[ $1 != same ]] || routing=()
    try manet run "$script" --stats "${routing[@]}" "${@:2}"
    # ns-3.37's DSR aborts when the simulation is destroyed.
    ((status == 0)) || [[ $1 == stock && $err == *"'TxErrHeader' is obsolete"* ]] ||
        fail "status $status with $*:"$'\n'"$(tail <<<"$err")"
    report=$(grep '^rust-manet: ' <<<"$err")
    expect "$report" '^rust-manet: delivered by '
    delivered=$($measure)
    # That DSR also delivers past IP, so the script's own count is taken.
    [[ $report != *"ns-3's own dsr"* ]] || delivered=$(($(receptions) + $(sink_packets)))
    rm -f ./*.tr ./*.pcap
}

# rust ROUTING PROTOCOL ARGUMENT...: the Rust protocol is in charge.
rust() {
    run "$1" "${@:3}"
    expect "$report" "^rust-manet: routing with Rust $2 in place of ns-3's $original$" \
        "^rust-manet: counters of $2: .* control-sent=[1-9]"
    [[ $1 == orp || $report != *warning* ]] || fail "a setting was lost: $report"
}

# compare ORIGINAL ARGUMENT...
# $expected and $orp may name an exception, which docs/scripts.md explains, for the protocol of the
# same name and for ORP. With `orp=no` there is no run on ORP.
compare() {
    original=$1
    shift
    run stock "$@"
    expect "$report" "^rust-manet: routing with ns-3's own $original$"
    local stock=$delivered row="| $name | $* | $original | $delivered |"
    rust same "$original" "$@"
    judge "$original" "${expected:-}"
    if [[ ${orp:-} != no ]]; then
        rust orp orp "$@"
        judge orp "${orp:-}"
    fi
    echo "$row"
}

judge() {
    row+=" $delivered |"
    if [[ $2 == loss ]]; then
        ((delivered < stock)) || fail "$1 is no longer an exception: $row"
    elif [[ $2 == static ]]; then
        ((delivered * 10 >= stock * 9 && $(number data-forwarded "$report") == 0)) ||
            fail "static routing did not carry as much: $row"
    elif [[ $2 == nothing ]]; then
        ((delivered == 0 && stock == 0)) || fail "there is a path after all: $row"
    else
        ((delivered >= stock && delivered > 0)) || fail "$1 delivered too little: $row"
        (($(number data-forwarded "$report") >= delivered)) || fail "$1 did not route it: $report"
    fi
}

# unrouted ARGUMENT...: the script has no MANET routing, so the choice changes nothing.
unrouted() {
    run stock "$@"
    local stock="$out $err"
    run orp "$@"
    expect "$report" '^rust-manet: the script installs no MANET routing'
    [[ "$out $err" == "$stock" ]] || fail "--routing changed the output"
    ((delivered > 0)) || fail "nothing was delivered"
    echo "| $name | $* | none | $delivered |"
}

# shorten ARGUMENT...: sets $short to them, unless this is the full test.
shorten() {
    short=()
    [[ $length == full ]] || short=("$@")
}

measure=udp
protocols=(none olsr aodv dsdv dsr)
case $name in
aodv)
    measure=pings
    compare aodv
    expect "$(<aodv.routes)" 'ns3::rustmanet::Orp routing tables'
    ;;
dsdv-manet)
    if [[ $length == short ]]; then
        compare dsdv -- --nWifis=20 --nSinks=2 --dataStart=20 --totalTime=40
    else
        expected=loss orp=loss compare dsdv --stop 55s
        orp=no compare dsdv
    fi
    ;;
dsr)
    shorten --stop 130s -- --nWifis=25
    compare dsr "${short[@]}"
    ;;
manet-routing-compare)
    shorten --stop 105s
    for protocol in 1 3 4; do
        orp=no compare "${protocols[protocol]}" "${short[@]}" -- --protocol=$protocol
    done
    compare aodv "${short[@]}" -- --protocol=2
    ;;
mixed-wired-wireless)
    compare olsr
    ;;
olsr-hna)
    expected=nothing orp=no compare olsr
    for method in 1 2; do
        orp=loss compare olsr -- --assocMethod$method=1
        expect "$report" 'warning: .*\(HNA\) has no counterpart in Rust orp'
    done
    ;;
simple-point-to-point-olsr)
    compare olsr
    ;;
traceroute-example)
    measure=probes
    compare aodv
    ;;
vanet-routing-compare)
    compare aodv -- --protocol=2
    [[ $length == short ]] || for protocol in 1 3 4; do
        orp=no compare "${protocols[protocol]}" -- --protocol=$protocol
    done
    ;;
wifi-adhoc)
    measure=points
    unrouted --stop 1600ms
    ;;
wifi-multirate)
    unrouted
    expected=static orp=loss compare olsr -- --enableRouting=1
    ;;
wifi-simple-adhoc)
    measure=receptions
    unrouted
    ;;
wifi-simple-adhoc-grid)
    expected=nothing orp=nothing compare olsr
    compare olsr -- --distance=100
    ;;
*)
    fail "there is no case for $name"
    ;;
esac
