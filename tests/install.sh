#!/usr/bin/env bash
# An installed copy works after it has been moved, and refers to nothing in the checkout.
# Usage: install.sh CHECKOUT BUILD-FOLDER

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
checkout=$1 build=$2
prefix=$work/moved

cmake --install "$build" --prefix "$work/installed" >/dev/null
mv installed "$prefix"
cp -r "$checkout/tests/consumer" "$checkout/tests/c" .
cp "$checkout"/bindings/c/host.[ch] c

for path in "$checkout" "$build" "$work/installed"; do
    if grep -rlIF "$path/" "$prefix"; then fail "those files name $path"; fi
done
for file in "$prefix"/bin/* "$prefix"/lib/*.so; do
    dynamic=$(readelf --dynamic "$file")
    if grep -E '(NEEDED|RPATH|RUNPATH).*/' <<<"$dynamic"; then fail "$file names a folder"; fi
done

expect "$("$prefix/bin/manet" protocols)" '^aodv ' '^flood '
cmp "$checkout/wireshark/orp.lua" "$prefix/share/rust-manet/orp.lua"

# run FOLDER: the programs that were built there load the moved libraries, and work.
run() {
    expect "$(ldd "$1/routing")" "libmanet\.so => $prefix/"
    expect "$(ldd "$1/simulation")" "libns3-rust-manet\.so => $prefix/"
    "$1/routing"
    "$1/simulation"
}

export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
read -ra manet_flags <<<"$(pkg-config --cflags --libs manet)"
read -ra ns3_flags <<<"$(pkg-config --cflags --libs ns3-rust-manet)"
mkdir by-pkg-config
cc -std=c99 -o by-pkg-config/routing c/routing.c c/host.c "${manet_flags[@]}"
c++ -std=c++17 -o by-pkg-config/simulation consumer/simulation.cc "${ns3_flags[@]}"
run by-pkg-config

read -ra static_flags <<<"$(pkg-config --static --cflags --libs manet)"
cc -std=c99 -o static c/routing.c c/host.c "${static_flags[@]/#-lmanet/-l:libmanet.a}"
./static

cmake -S consumer -B by-cmake -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build by-cmake
run by-cmake
