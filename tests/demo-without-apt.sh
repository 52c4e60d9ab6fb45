#!/usr/bin/env bash
# With no apt, no CMake and no ns-3, `make demo` takes them from PyPI, and `make install` works.
# Usage: demo-without-apt.sh CHECKOUT

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"

copy_checkout "$1" checkout
# A file that reached Debian's ns-3 would stop at one of these.
mkdir -p hidden/ns3
for header in /usr/include/ns3/*.h; do
    echo '#error hidden' >"hidden/ns3/${header##*/}"
done
export CPLUS_INCLUDE_PATH=$work/hidden
PATH=$(path_without apt-get sudo cmake)
unset CMAKE_PREFIX_PATH

output=$(make -C checkout demo 2>&1) || fail "$output"
expect "$output" "^Falling back on PyPI's ns3" "^Falling back on PyPI's cmake" \
    '^\| orp +\| +(9[0-9]|100)\.' '^\| aodv +\| +(9[0-9]|100)\.' '^\| ns3-aodv +\| +[1-9]'
tail -n 12 <<<"$output"

expect "$(make -C checkout install "PREFIX=$work/installed")" '^Using ns-3 from PyPI'
mv checkout/tests/consumer/simulation.cc .
rm -rf checkout
read -ra flags <<<"$(PKG_CONFIG_PATH=installed/lib/pkgconfig pkg-config --cflags --libs ns3-rust-manet)"
c++ -o simulation simulation.cc "${flags[@]}"
expect "$(ldd simulation)" 'libns3\.44-core\.so => /'
./simulation
