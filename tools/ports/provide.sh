#!/bin/sh
# Provides one thing that the slow checks need, in a folder of its own and without root: Debian's
# packages are unpacked there, and conda-forge's are installed there with micromamba.
#
#     provide.sh FOLDER/NAME
#
# `fetch` below has the names. Programs are then in FOLDER/NAME/bin.
# shellcheck disable=SC2016 # $root is for the launchers to expand
set -eu

need=$(basename "$1")
mkdir -p "$(dirname "$1")"
deps=$(cd "$(dirname "$1")" && pwd)/$need
log=$deps.log

# shellcheck source=tools/setup/apt.sh
. "$(dirname "$0")/../setup/apt.sh"

packages() {
    echo "$wanted"
}

from_debian() {
    wanted=$*
    can_fetch || { echo "This needs Debian's apt, for $wanted." && return 1; }
    unpack
}

from_conda() {
    command -v micromamba || { echo "This needs micromamba on the PATH, for $*." && return 1; }
    micromamba create -y -q -p "$deps" --override-channels -c conda-forge "$@"
}

# program NAME COMMAND: writes bin/NAME, which runs the command with the unpacked programs and
# libraries in reach. The command is shell text, in which $root is the unpacked tree.
program() {
    mkdir -p "$deps/bin" "$deps/root"
    write_script "$1" <<END
machine=\$(uname -m)-linux-gnu
export LD_LIBRARY_PATH="\$root/usr/lib/\$machine:\$root/lib/\$machine" PATH="\$root/usr/bin:\$PATH"
exec $2 "\$@"
END
}

# The variant with Windows' own threads, so that rail.dll needs no library of mingw's.
fetch_mingw() {
    command -v x86_64-w64-mingw32-gcc-win32 || from_debian gcc-mingw-w64-x86-64-win32 || return
    program cc x86_64-w64-mingw32-gcc-win32 && program objdump x86_64-w64-mingw32-objdump
}

# Debian's script for the server knows only the installed place. Wine needs zlib among its own
# libraries, which it knows by a mark in the header; installing the package would see to that.
complete_wine() {
    zlib=$1/lib/x86_64-linux-gnu/wine/x86_64-windows/zlib1.dll
    ln -sf wineserver64 "$1/lib/wine/wineserver" &&
        cp "$1/x86_64-w64-mingw32/lib/zlib1.dll" "$zlib" &&
        printf 'Wine builtin DLL\0' | dd of="$zlib" bs=1 seek=64 conv=notrunc
}

# Wine keeps its files in a home of its own, and is kept from offering to download .NET or Gecko.
fetch_wine() {
    from_debian wine64 libwine libz-mingw-w64 && complete_wine "$deps/root/usr" || return
    settings='env HOME="$root" WINEPREFIX="$root/prefix" WINEDEBUG=-all DISPLAY= \
    WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe='
    program wine "$settings"' "$root/usr/lib/wine/wine64"' &&
        program wineserver "$settings"' "$root/usr/lib/wine/wineserver"' &&
        "$deps/bin/wine" cmd /c exit </dev/null && "$deps/bin/wineserver" --wait
}

fetch_aarch64_gcc() {
    if command -v aarch64-linux-gnu-gcc; then
        program cc aarch64-linux-gnu-gcc
    else
        from_debian gcc-aarch64-linux-gnu libc6-dev-arm64-cross &&
            program cc 'aarch64-linux-gnu-gcc --sysroot="$root"'
    fi
}

# Debian's SQLite for arm64 with all that it needs: apt is told of an empty system of that kind.
fetch_aarch64_sqlite() {
    mkdir -p "$deps/lib" "$deps/include" && : >"$deps/status"
    printf 'APT::Architecture "arm64";\nAPT::Architectures "arm64";\nDir::State::status "%s";\n' \
        "$deps/status" >"$deps/arm64.conf"
    export APT_CONFIG="$deps/arm64.conf"
    from_debian sqlite3 libsqlite3-dev && cp "$deps"/root/usr/include/sqlite3*.h "$deps/include" &&
        cp "$deps"/root/usr/lib/*/libsqlite3.a "$deps/lib"
}

# conda-forge can have a newer library than shell, and a shell runs only with its own version.
fetch_newest_sqlite() {
    from_conda libsqlite &&
        micromamba create -y -q -p "$deps/shell" --override-channels -c conda-forge sqlite &&
        mkdir -p "$deps/bin" && ln -sf ../shell/bin/sqlite3 "$deps/bin/sqlite3"
}

fetch() {
    case $need in
    sqlite-newest) fetch_newest_sqlite ;;
    sqlite-*) from_conda "sqlite=${need#sqlite-}" ;;
    clang) from_debian clang && program clang clang ;;
    mingw) fetch_mingw ;;
    wine) fetch_wine ;;
    windows-sqlite) from_conda --platform win-64 sqlite ;;
    aarch64-gcc) fetch_aarch64_gcc ;;
    aarch64-sqlite) fetch_aarch64_sqlite ;;
    qemu) from_debian qemu-user && program qemu-aarch64 qemu-aarch64 ;;
    nightly) from_conda sqlalchemy datasette ;;
    extras) from_conda openpyxl pyarrow ;;
    pandas) from_conda pandas pyarrow ;;
    spark) from_conda pyspark openjdk=17 ;;
    *) echo "There is nothing named $need." && return 1 ;;
    esac
}

echo "fetch $need"
rm -rf "$deps"
if ! fetch >"$log" 2>&1; then
    echo "Could not fetch $need: $(tail -n 1 "$log") Details are in $log" >&2
    exit 1
fi
