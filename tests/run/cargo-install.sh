#!/usr/bin/env bash
# What `cargo install --git` leaves runs a script with the repository and cargo's copy of it gone.
# Usage: cargo-install.sh CHECKOUT BUILD-FOLDER

# shellcheck source=tests/run/common.sh
source "$(dirname "$0")/common.sh"

# Optimising would take most of this test's time.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off CMAKE_BUILD_TYPE=None

mkdir repository
tar -C "$checkout" --exclude=./target --exclude=./build --exclude=./.git -c . | tar -C repository -x
cp -r repository/tests/run/habits .
git -C repository init --quiet
git -C repository add .
git -C repository -c user.name=test -c user.email=test@invalid commit --quiet --message=all

# This cargo keeps its copy of the repository apart, and shares the user's settings and downloads.
mkdir cargo
for shared in "${CARGO_HOME:-$HOME/.cargo}"/{config.toml,config,registry}; do
    [[ ! -e $shared ]] || ln -s "$shared" cargo
done
CARGO_HOME=$work/cargo cargo install --quiet --locked --git "file://$work/repository" --root root manet-cli
rm -rf repository cargo

expect "$(root/bin/manet protocols)" '^orp '
CXX=/bin/false succeed root/bin/manet compare --engine fast --nodes 8 --width 500 --duration 5 --runs 1
expect "$out" '^\| orp ' 'From the fast engine'
CXX=/bin/false refuse 'cmake failed, for the reason above' root/bin/manet run habits
expect "$err" 'CMake Error'

succeed root/bin/manet run habits --routing orp -- --helper=aodv
expect "$out" '^received=20$'
expect "$err" '^manet: building the ns-3 module in '
succeed root/bin/manet run habits -- --helper=aodv
same "$err" "rust-manet: routing with Rust aodv in place of ns-3's aodv"
