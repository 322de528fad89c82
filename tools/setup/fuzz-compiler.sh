#!/bin/sh
# Prints a compiler that has libFuzzer and the sanitizers: the one that is named, or else the
# system's clang packages, which are unpacked under DEPS without root.
#
#     fuzz-compiler.sh DEPS COMPILER
# shellcheck disable=SC2317 # apt.sh calls these functions
set -eu

mkdir -p "$1/bin"
deps=$(cd "$1" && pwd)
need=clang
# shellcheck source=tools/setup/apt.sh
. "$(dirname "$0")/apt.sh"

works_clang() {
    echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' |
        "$1" -fsanitize=fuzzer,address,undefined -o "$deps/probe-fuzz" -x c -
}

version() {
    apt-cache -o Dir::State::Lists="$deps/apt/lists" -o Dir::Cache="$deps/apt/cache" depends clang |
        sed -n 's/.*Depends: clang-\([0-9]*\)$/\1/p'
}

# clang finds its headers and runtime beside itself, so all three are unpacked together.
packages() {
    echo "clang-$(version) libclang-common-$(version)-dev libclang-rt-$(version)-dev"
}

fetch_clang() {
    echo "fetch clang" >&3
    can_fetch && unpack && launcher clang "clang-$(version)"
}

for compiler in "$2" "$1/bin/clang"; do
    works_clang "$compiler" >>"$deps/setup.log" 2>&1 && echo "$compiler" && exit
done
fetch_clang 3>&2 >>"$deps/setup.log" 2>&1 && echo "$1/bin/clang" && exit
echo "Install clang with libFuzzer: sudo apt-get install clang libclang-rt-dev g++." \
    "Details are in $1/setup.log" >&2
exit 1
