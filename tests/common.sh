# shellcheck shell=bash
# What the shell tests share. Each runs in an empty folder of its own, which goes when it ends.

set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# expect TEXT PATTERN...: each extended regular expression matches a line of the text.
expect() {
    local text=$1 pattern
    shift
    for pattern; do
        grep -Eq -- "$pattern" <<<"$text" || fail "no line matches '$pattern' in:"$'\n'"$text"
    done
}

# path_without COMMAND...: prints a folder that holds every other command of PATH.
path_without() {
    local links folder folders
    links=$(mktemp -d "$work/path.XXXXXX")
    IFS=: read -ra folders <<<"$PATH"
    for folder in "${folders[@]}"; do
        [[ ! -d $folder ]] || cp --symbolic-link --recursive --no-clobber "$folder/." "$links" || true
    done 2>/dev/null
    (cd "$links" && rm -f -- "$@")
    echo "$links"
}

# copy_checkout CHECKOUT FOLDER: the sources with their dates, and nothing that was built from them.
copy_checkout() {
    mkdir -p "$2"
    tar --create --directory "$1" --exclude=./{.git,build,target,tests/fuzz/target} . | tar --extract --directory "$2"
}
