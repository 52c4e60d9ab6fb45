# shellcheck shell=bash
# What the tests of `manet run` share. Their first two arguments are CHECKOUT and BUILD-FOLDER.

# shellcheck source=tests/common.sh
source "$(dirname "$0")/../common.sh"
# shellcheck disable=SC2034
checkout=$1 build=$2
shift 2
export MANET_CACHE="$work/the cache"
export CXXFLAGS=-O0 # Most scripts here take longer to compile than to run.
ulimit -c 0

# Makes `manet` a copy that was installed and then moved, and that has no cargo to fall back on.
install_manet() {
    cmake --install "$build" --prefix "$work/installed" >/dev/null
    prefix="$work/moved, too"
    mv "$work/installed" "$prefix"
    mkdir "$work/no-cargo"
    ln -s /bin/false "$work/no-cargo/cargo"
    PATH="$prefix/bin:$work/no-cargo:$PATH"
}

# try COMMAND...: sets $out, $err and $status.
try() {
    status=0
    "$@" >"$work/out" 2>"$work/err" || status=$?
    # shellcheck disable=SC2034
    out=$(<"$work/out") err=$(<"$work/err")
}

# succeed COMMAND...
succeed() {
    try "$@"
    ((status == 0)) || fail "status $status from $*:"$'\n'"$(tail -n 30 <<<"$err")"
}

# refuse PATTERN COMMAND...: it fails, and the pattern matches a line of its errors.
refuse() {
    try "${@:2}"
    ((status != 0)) || fail "this succeeded: ${*:2}"
    expect "$err" "$1"
}

# same ACTUAL EXPECTED
same() {
    [[ $1 == "$2" ]] || fail $'expected:\n'"$2"$'\nbut got:\n'"$1"
}

# number NAME TEXT: the N of the last NAME=N in the text, or 0.
number() {
    grep -oP "(?<![\w-])$1=\K\d+" <<<"$1=0 $2" | tail -n 1
}
