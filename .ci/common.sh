# Shared by the scripts that try the product from outside. They start in an empty folder, which is removed at the end.
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

step() { echo "[${SECONDS} s] $*"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Runs a build, and shows what it wrote only if it fails or warns.
cleanly() {
    if ! "$@" >"$scratch/log" 2>&1 || grep -qE 'warning [A-Za-z]+[0-9]+' "$scratch/log"; then
        cat "$scratch/log" >&2
        fail "$*"
    fi
}

# near WHAT ACTUAL EXPECTED: the two agree to a relative 1e-6.
near() {
    jq -en --argjson actual "$2" --argjson expected "$3" \
        '($actual - $expected | fabs) <= 1e-6 * ($expected | fabs)' >/dev/null ||
        fail "$1 is $2, but should be $3"
}

# check_final_size POPULATION R0 COMMAND...: an outbreak from 10 cases ends where the final-size relation
# S = S(0) exp(-R0 (1 - S / N)) says, whatever its waiting times.
check_final_size() {
    local population=$1 r0=$2 actual expected
    shift 2
    actual=$("$@" simulate --at 1000 --tolerance 1e-9 --format json | jq '.values.S[-1]')
    expected=$(jq -n "reduce range(200) as \$pass (0; ($population - 10) * (-$r0 * (1 - . / $population) | exp))")
    near "The final S of $*" "$actual" "$expected"
}
