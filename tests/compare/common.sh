# shellcheck shell=bash
# What the tests of `manet compare` in ns-3 share. Their arguments are MANET-COMMAND and
# BENCHMARK-PROGRAM.

# shellcheck source=tests/common.sh
source "$(dirname "$0")/../common.sh"
manet=$1
export MANET_BENCHMARK=$2
ulimit -c 0

# compare FLAG...: runs a study into a new folder, `out`.
compare() {
    rm -rf out
    "$manet" compare --out out "$@" >table 2>errors || fail "$*: $(cat errors)"
}

# each CONDITION [PROTOCOL]: an awk expression over c["COLUMN"] holds in every run, or in each of one
# protocol. `causes` is the sum of a run's losses by cause.
each() {
    awk -F, -v protocol="${2:-}" '
        NR == 1 { split($0, names); next }
        protocol != "" && $1 != protocol { next }
        {
            rows++; causes = 0
            for (i = 1; i <= NF; i++) { c[names[i]] = $i; if (names[i] ~ /^lost_/) causes += $i }
            if (!('"$1"')) { print; wrong = 1 }
        }
        END { exit wrong || !rows }' out/runs.csv || fail "not in each run: $*"$'\n'"$(head -n 1 out/runs.csv)"
}

# values COLUMN...: the distinct combinations of these columns' values.
values() {
    awk -F, -v wanted="$*" '
        NR == 1 { for (i = 1; i <= NF; i++) place[$i] = i; count = split(wanted, names, " "); next }
        { for (i = 1; i <= count; i++) printf "%s%s", $place[names[i]], i < count ? " " : "\n" }
    ' out/runs.csv | sort -u
}

# same_as_local: the runs that jobs have made in `jobs` are those of $study made here.
study=(--protocols 'orp,ns3-aodv' --runs 2 --nodes 8 --width 700 --flows 3 --warmup 3 --duration 5)
same_as_local() {
    local columns=(protocol run sent delivered delay_mean_ms overhead_bytes) here
    compare "${study[@]}"
    here=$(values "${columns[@]}")
    "$manet" compare --report --out jobs >/dev/null
    cp jobs/runs.csv out
    [[ $(wc -l <<<"$here") == 4 && $(values "${columns[@]}") == "$here" ]] || fail "the runs differ"
}
