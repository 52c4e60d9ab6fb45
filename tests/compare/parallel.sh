#!/usr/bin/env bash
# GNU parallel makes a study's runs.

# shellcheck source=tests/compare/common.sh
source "$(dirname "$0")/common.sh"

"$manet" compare "${study[@]}" --prepare --out jobs
PARALLEL_HOME=$work parallel <jobs/jobs.txt
same_as_local
