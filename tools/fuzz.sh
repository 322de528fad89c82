#!/bin/sh
# Runs fuzz targets from the seeds in test/fuzz, one after the other.
#
#     fuzz.sh FOLDER SECONDS TARGET...    each for so long, going on from FOLDER's inputs
#     fuzz.sh FOLDER short TARGET...      each for a fixed number of inputs, the same each time
set -eu

folder=$1
length=$2
shift 2
export ASAN_OPTIONS=allocator_may_return_null=1:malloc_context_size=0:quarantine_size_mb=16
export UBSAN_OPTIONS=print_stacktrace=1

# A seed is one line.
write_seeds() {
    [ -f "test/fuzz/$1.seeds" ] || return 0
    number=0
    while IFS= read -r line; do
        number=$((number + 1))
        printf %s "$line" >"$2/seed-$number"
    done <"test/fuzz/$1.seeds"
}

short_runs() {
    case $1 in
    values) echo 100000 ;;
    names) echo 1000 ;;
    files) echo 500 ;;
    calls) echo 2500 ;;
    esac
}

fuzz() {
    inputs=$folder/inputs/$1
    limit=-max_total_time=$length
    if [ "$length" = short ]; then
        inputs=$inputs-short
        rm -rf "$inputs"
        limit="-seed=1 -runs=$(short_runs "$1")"
    fi
    mkdir -p "$inputs"
    write_seeds "$1" "$inputs"
    # shellcheck disable=SC2086 # the limit is a list of words
    "$folder/fuzz-$1" $limit -max_len=200 -len_control=0 -entropic=0 -reload=0 \
        -timeout=60 -artifact_prefix="$folder/$1-" "$inputs" >"$folder/$1.log" 2>&1
}

passed=0
failed=0
for target in "$@"; do
    if fuzz "$target"; then
        passed=$((passed + 1))
        LC_ALL=C sed -nE "s/^#([0-9]+).DONE +cov: ([0-9]+).*/ok   $target: \1 inputs, \2 edges/p" \
            "$folder/$target.log"
    else
        failed=$((failed + 1))
        grep -av -e '^#[0-9]' -e NEW_FUNC "$folder/$target.log"
        echo "FAILED fuzz-$target. Repeat it with $folder/fuzz-$target and the file named above"
    fi
done
echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
