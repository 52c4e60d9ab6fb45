#!/usr/bin/env bash
# The page of `manet play` works in Chromium.
# Usage: play.sh MANET-COMMAND [unittest's arguments]
set -euo pipefail

here=$(dirname "$0")
packages=$("$here/../scripts/pypi-package" playwright)
MANET=$1 PYTHONPATH=$packages exec python3 "$here/play.py" "${@:2}"
