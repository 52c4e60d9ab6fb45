#!/usr/bin/env bash
# `manet new --from` gives a crate that builds without a warning and passes its tests, for each protocol.
# Usage: variants.sh CHECKOUT BUILD-FOLDER MANET-COMMAND

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"
export CARGO_TARGET_DIR=$build/tests/tutorial MANET_SUITE_CASES=8

protocols=$("$1" protocols | awk 'NR > 2 { print $1 }')
expect "$protocols" '^maodv$'
for protocol in $protocols; do
    succeed "$1" new "my-$protocol" --from "$protocol"
    # The copies of our crates are all the same, and cargo builds those at one path only once.
    rm -rf crate && mv "my-$protocol" crate
    find crate/rust-manet -exec touch --date=2020-01-01 {} +
    succeed cargo test --manifest-path crate/Cargo.toml
    expect "$out" "$protocol::routes_do_not_loop \.\.\. ok"
    [[ $err != *warning* ]] || fail "$err"
done
