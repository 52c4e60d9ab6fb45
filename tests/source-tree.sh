#!/usr/bin/env bash
# ns-3's own build, in Debian's source, drives cargo and runs the module's examples and suites.
# Usage: source-tree.sh CHECKOUT
# MANET_KEPT_TREE may name a folder to work in, so that ns-3 is compiled only on the first run.

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
kept=${MANET_KEPT_TREE:-$work}
tree=$kept/ns-3 checkout=$kept/checkout

# The test edits Rust source, so it needs a checkout of its own.
copy_checkout "$1" "$checkout"
if [[ ! -d $tree ]]; then
    cp -a "$("$checkout/scripts/debian-source" libns3-dev)"/ns-3.* "$tree"
fi
make -C "$checkout" contrib "NS3=$tree"
cd "$tree"
# ns-3 rewrites ccache's settings.
export CCACHE_CONFIGPATH=$work/ccache.conf

# configure MODULES: everything after the first line only saves time.
configure() {
    ./ns3 configure --enable-examples --enable-tests --enable-werror --enable-modules "$1" \
        --filter-module-examples-and-tests rust-manet -- -DCMAKE_CXX_FLAGS_RELWITHDEBINFO=-O0 2>&1
}

expect "$(configure rust-manet)" 'rust-manet-benchmark is left out, .*: dsdv, dsr$'

cat >scratch/with-rust.cc <<'END'
#include "ns3/rust-manet-module.h"
#include <iostream>
int main() { ns3::RustManetHelper routing("orp"); std::cout << "linked\n"; }
END
configure 'rust-manet;dsdv;dsr'
./ns3 build
expect "$(./ns3 run --no-build with-rust)" '^linked$'
expect "$(./ns3 run rust-manet-example)" '^10 of 10 datagrams arrived'
expect "$(./ns3 run --no-build 'rust-manet-benchmark --nodes=15 --flows=5 --warmup=1 --duration=20')" \
    ' delivered=[1-9]' ' count:link-breaks=[1-9]'
expect "$(./test.py -s rust-manet)" '^1 of 1 tests passed'

marker="Edited in process $$"
source=$checkout/rust-core/protocols/src/flood/mod.rs
sed -i "s/How long a packet is known as a duplicate/$marker/" "$source"
expect "$(./ns3 run 'rust-manet-example --PrintAttributes=ns3::rustmanet::Flood')" "$marker"

rm scratch/with-rust.cc
(
    PATH=$(path_without cargo)
    export CARGO_HOME=$work/absent
    expect "$(configure 'rust-manet;dsdv;dsr')" '^rust-manet is disabled, as cargo was not found'
    ./ns3 build
    expect "$(./ns3 run --no-build scratch-simulator 2>&1)" '^Scratch Simulator'
    if ./ns3 run --no-build rust-manet-example; then fail "the disabled module's example ran"; fi
)
