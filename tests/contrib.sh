#!/usr/bin/env bash
# `make contrib` links the module into a tree and destroys nothing, and the tree's search for cargo.
# Usage: contrib.sh CHECKOUT

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
checkout=$1

contrib() { make -C "$checkout" contrib "NS3=$1" 2>&1; }

# refused FOLDER PATTERN
refused() {
    local output
    if output=$(contrib "$1"); then fail "'$1' was accepted"; fi
    expect "$output" "$2"
}

# make_tree FOLDER VERSION BUILD-TOOL
make_tree() {
    mkdir -p "$1/src/core"
    echo "$2" >"$1/VERSION"
    touch "$1/$3"
}

# shellcheck disable=SC2016
tree=$work/'it'\''s "a" $(error tree) [1]'
make_tree "$tree" 3.37 ns3
expect "$(contrib "$tree")" '^Linked' '\./ns3 configure'
expect "$(contrib "$tree")" 'already links'
cmp "$tree/contrib/rust-manet/CMakeLists.txt" "$checkout/ns3-module/CMakeLists.txt"
[[ ! -e $checkout/ns3-module/ns3-module ]] || fail "the second link went into the checkout"

make_tree all/ns-3.35 3.35 waf
refused "$work/all" 'but .*/all/ns-3.35 is'
mkdir -p all/ns-3.35/contrib/rust-manet
echo mine >all/ns-3.35/contrib/rust-manet/wscript
refused "$work/all/ns-3.35" 'exists, and is not a link'
mv all/ns-3.35/contrib/rust-manet kept
[[ $(ls kept) == wscript && $(<kept/wscript) == mine ]] || fail "the user's folder has changed"
expect "$(contrib "$work/all/ns-3.35")" '^Linked' '\./waf configure'

make_tree old 3.30.1 waf
mkdir empty
refused "$work/old" 'needs 3.31 or later'
refused "$work/empty" 'not an ns-3 source tree'
refused "$work/absent" 'no folder'
refused '' 'NS3=FOLDER'
[[ ! -e old/contrib && -z $(ls empty) ]] || fail "a refused folder has changed"

bare=$(path_without cargo)
find_cargo() { CARGO_HOME=$work/rustup PATH=$work/distribution:$bare "$checkout/wscript-glue/find-cargo"; }

# make_cargo FOLDER VERSION
make_cargo() {
    mkdir -p "$1"
    printf '#!/bin/sh\necho cargo %s\n' "$2" >"$1/cargo"
    chmod +x "$1/cargo"
}

if output=$(find_cargo); then fail "found $output"; fi
expect "$output" '^cargo was not found: install Rust 1\.[0-9]+ or later'
make_cargo distribution 1.65.0
if output=$(find_cargo); then fail "accepted $output"; fi
expect "$output" 'distribution/cargo is version 1.65.0: install Rust'
make_cargo rustup/bin 1.200.0
expect "$(find_cargo)" '/rustup/bin/cargo$'
