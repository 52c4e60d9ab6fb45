#!/usr/bin/env bash
# pip installs the Python package from the checkout, and the example routes with it.
# Usage: python.sh CHECKOUT

# shellcheck source=tests/common.sh
source "$(dirname "$0")/common.sh"
package=$1/bindings/python
export PYTHONDONTWRITEBYTECODE=1

python3 -m venv venv
source_only=$(PYTHONPATH=$package venv/bin/python -c 'import rust_manet' 2>&1) && fail "it loaded"
expect "$source_only" '^ImportError: .* only the source of rust_manet'
venv/bin/pip install --quiet --disable-pip-version-check "$package"

expect "$(venv/bin/python "$package/examples/mobile.py" orp)" \
    '^(7[6-9][0-9]|800) of 800 datagrams arrived$' \
    '^data-forwarded: [1-9]' '^frames-failed: [1-9]' '^link-breaks: [1-9]'

unknown=$(venv/bin/python "$package/examples/mobile.py" nonesuch 2>&1) && fail "nonesuch ran"
expect "$unknown" 'rust-manet: .*nonesuch.* orp'

mkdir other
echo 'ns = None' >other/ns.py
other=$(PYTHONPATH=other venv/bin/python -c 'import rust_manet' 2>&1) && fail "it loaded"
expect "$other" '^ImportError: .*other/ns.py has loaded another ns-3'
