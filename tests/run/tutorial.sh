#!/usr/bin/env bash
# The tutorial's commands and changes work with an installed `manet`, and so does each use of its crates.
# Usage: tutorial.sh CHECKOUT BUILD-FOLDER

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"
cmake --install "$build" --prefix "$work/installed" >/dev/null
cmake --install "$build/ns2" --prefix "$work/installed" >/dev/null
export PATH=$work/installed/bin:$PATH
# The crates' tests share their dependencies. Each is built only to be tried, so it optimises little.
export CARGO_TARGET_DIR=$build/tests/tutorial CARGO_PROFILE_RELEASE_OPT_LEVEL=0 MANET_SUITE_CASES=48
mkdir 'my work' && cd 'my work'

awk '/^```(sh|diff)$/ { file = sprintf("../block-%02d.%s", ++count, substr($0, 4)); next }
     /^```$/ { file = "" }
     file { print > file }' "$checkout/docs/tutorial.md"
for block in ../block-*; do
    case $block in
    *.sh) succeed bash -e "$block" ;;
    *.diff) succeed patch -p0 --fuzz=0 --input "$block" ;;
    esac
    case $block in
    *01.sh) expect "$out" 'suite::routes_do_not_loop \.\.\. ok' 'delivered in .* by 1 > .* > 9' ;;
    *02.diff) refuse 'test failed' cargo test --manifest-path echo/Cargo.toml --test stories ;;
    *04.sh) expect "$out" 'echo +\| +(9[0-9]|100)\.' 'echo Salvage=false ' 'aodv ' 'orp ' ;;
    esac
done
[[ $block == *07.sh ]] || fail "the tutorial has other blocks than this test expects"
expect "$out" '0\.4 +\| gossip '
grep -q '>echo<\|^echo$' results/plots/delivery.svg || fail "the plot does not show the protocol"

# Unchanged, a copy of AODV does exactly what AODV does.
succeed manet new same --from aodv
trace=(manet trace orp-c --send '5,8,10,48' --level 3)
same "$("${trace[@]}" --protocol ./same)" "$("${trace[@]}" --protocol aodv)"

# A copy of a crate is never taken for its original, although cargo would build both in one place.
cp -a echo copy
sed -i 's/salvage: bool = true/salvage: bool = false/' copy/src/params.rs
expect "$(manet protocols ./copy/Cargo.toml)" '^Salvage = false'
expect "$(manet protocols ./echo)" '^Salvage = true'
refuse '"echo" is taken: .*Info::new' manet compare --protocols ./echo,./copy --show
refuse '"echo2": for the crate in that folder, write \./echo2$' \
    bash -c 'mv copy echo2 && manet compare --protocols ./echo,echo2 --show'
expect "$(manet protocols ./gossip)" '^gossip: A variant of aodv$'

# Results outlive the crate, and a study file's paths start beside it.
mv echo '../my echo'
succeed manet compare results/repeat.toml --out again
same "$(cut -d, -f1-6 again/runs.csv)" "$(cut -d, -f1-6 results/runs.csv)"
succeed manet compare results/repeat.toml --engine fast --out fast
expect "$out" 'echo +\| +(9[0-9]|100)\.' 'echo Salvage=false ' 'From the fast engine'
printf '%s\n' 'echo.MaxHops = [2, 9]' 'protocols = ["./my echo+aodv MaxJitter=5ms"]' >../study.toml
succeed manet compare ../study.toml --show
expect "$out" "name = \"$work/my echo\\+aodv\", MaxJitter" '^echo.MaxHops'
own='../my echo'

succeed manet run "$checkout/ns3-module/examples/rust-manet-example.cc" --routing "$own" --record it \
    --set 'max_jitter=7 ms' -- --protocol=echo --ns3::rustmanet::Echo::RouteLifetime=20s
expect "$out" '^10 of 10 datagrams arrived'
refuse 'recording of "echo": give the path of its crate with --protocol' manet replay it/node-0.rec
expect "$(manet replay it/node-0.rec --protocol "$own")" '^echo RouteLifetime=20000ms MaxJitter=7ms,' identical

printf '%s\n' "source {$checkout/tests/ns2/network.tcl}" \
    'network AODV {100 100 300 100 500 100}; cbr 0 2 1 20; run 10' >script.tcl
succeed manet run script.tcl --routing "$own" --stats
expect "$err" "routing with Rust echo in place of ns-2's AODV" ' data-delivered=20 '

exec 3< <(exec timeout 60 manet play --routing "$own" --port 0)
read -r _ url _ <&3
scene=$(curl --silent --noproxy '*' --header 'Content-Type: application/json' --data '{}' "${url}scene")
kill $!
expect "$scene" '"protocol":"echo"'

# Mistakes are named.
refuse 'write \./gossip' manet trace orp-a --protocol gossip
refuse 'results has no Cargo.toml' manet trace orp-a --protocol ./results
refuse 'cannot load a protocol from .*runs.csv: ' manet trace orp-a --protocol results/runs.csv
refuse 'it exports no protocol' manet protocols "$work/installed/lib/libmanet.so"
refuse 'cannot load a protocol from missing.so' \
    env MANET_PLUGINS=missing.so "$work/installed/lib/rust-manet/rust-manet-benchmark" --protocol=aodv
sed -i 's/self.discovery.hold(cx, packet, Ring::default())/false/' "$own/src/lib.rs"
refuse 'rust-manet.*echo has forgotten a data packet' manet run script.tcl --routing "$own"
refuse 'echo has forgotten a data packet' manet compare --protocols "$own" --runs 1
refuse 'echo failed on node .*: it left a data packet unanswered' manet compare --protocols "$own" --runs 1 --engine fast
sed -i -e 's/else if false/else if self.discovery.hold(cx, packet, Ring::default())/' \
    -e 's/self.counts.requests += 1;/assert!(self.counts.requests > 0, "no more requests");/' "$own/src/lib.rs"

# Each host prints a panic once, with its place, as the protocol's.
panic='the protocol echo panicked at src/lib.rs:[0-9]+:[0-9]+: no more requests'
said_once() {
    expect "$err" "$panic"
    same "$(grep -c 'panicked\|no more requests\|internal error' <<<"$out"$'\n'"$err")" 1
}
panics() {
    refuse "$panic" "$@"
    said_once
}
panics manet run script.tcl --routing "$own"
panics manet run "$checkout/ns3-module/examples/rust-manet-example.cc" --routing "$own" -- --protocol=echo
panics manet simulate --protocol "$own"
panics manet trace orp-a --protocol "$own" --send 1,9 --record fatal
panics manet replay fatal/node-0.rec --protocol "$own"
panics manet chat --name ana --port 0 --protocol "$own" <<<'@bob hello'
exec 3< <(exec timeout 60 manet play --routing "$own" --port 0 2>play.err)
read -r _ url _ <&3
step='{"do": "step"}'
scene=$(curl --silent --noproxy '*' --header 'Content-Type: application/json' "${url}scene" \
    --data '{"commands": [{"do": "flow", "from": 0, "to": 1, "on": true}, '"$step, $step, $step]}")
kill $!
expect "$scene" "\"fault\":\"$panic"
out='' err=$(<play.err)
said_once

sed -i 's/assert!(self.counts.requests > 0, "no more requests");/while self.counts.requests == 0 {}/' "$own/src/lib.rs"
refuse 'Simulated time stands still' manet compare --protocols "$own" --nodes 2 --runs 1 --engine fast
expect "$err" 'manet simulate .--protocol=echo. '

sed -i 's/Info::new("echo"/Info::new("aodv"/' "$own/src/lib.rs"
refuse 'the name "aodv" is taken' manet protocols "$own"
echo 'not Rust' >>"$own/src/lib.rs"
refuse 'my echo does not build, for the reason above' manet protocols "$own"
expect "$err" 'src/lib.rs:[0-9]+'
