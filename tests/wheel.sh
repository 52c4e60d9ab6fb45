#!/usr/bin/env bash
# The module builds against PyPI's ns-3, and its suites pass there.
# Usage: wheel.sh CHECKOUT BUILD-FOLDER WERROR

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
checkout=$1 build=$2

wheel=$("$checkout/scripts/pypi-package" ns3)/ns3
cmake -S "$checkout" -B "$build" "-DCMAKE_PREFIX_PATH=$wheel" "-DMANET_WERROR=$3"
cmake --build "$build" --parallel "$(nproc)" --target test-runner
expect "$(ldd "$build/tests/test-runner")" 'libns3\.44-wifi\.so => /'
cd "$build"
ctest --output-on-failure --no-tests=error --parallel "$(nproc)" \
    --tests-regex '^rust-manet' --label-exclude slow
