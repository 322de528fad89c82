#!/bin/sh
# `make install` and `make uninstall`: puts each file where its kind belongs, or removes it there.
#
#     install.sh add|remove FILE...
set -eu
umask 022
# shellcheck disable=SC2088 # no shell but bash has expanded the tilde of PREFIX=~/.local
expanded() {
    case $1 in
    '~' | '~/'*) printf %s "$HOME${1#?}" ;;
    -*) printf %s "./$1" ;;
    *) printf %s "$1" ;;
    esac
}

folder_for() {
    case $1 in
    *.h) folder=$RAIL_INCLUDEDIR ;;
    *.a) folder=$RAIL_LIBDIR ;;
    *.sql) folder=$RAIL_DATADIR/sqlite-rail ;;
    *) folder=$RAIL_LIBDIR/sqlite-rail ;;
    esac
    folder=$(expanded "$folder")
    [ -z "$RAIL_DESTDIR" ] || folder=$(expanded "$RAIL_DESTDIR")/${folder#/}
}

# A file is replaced and not rewritten, since a running program may have it loaded.
add() {
    case $1 in
    *.so | *.dylib) mode=755 ;;
    *) mode=644 ;;
    esac
    if ! { mkdir -p "$folder" && install -m $mode "$1" "$target"; }; then
        echo "Cannot write to $folder. Use sudo, or a folder of your own: PREFIX=~/.local" >&2
        exit 1
    fi
    printf 'install %s\n' "$target"
}

remove() {
    [ -e "$target" ] || return 0
    rm -f "$target"
    printf 'remove %s\n' "$target"
    case $folder in
    */sqlite-rail) rmdir "$folder" 2>/dev/null || : ;;
    esac
}

action=$1
shift
for file; do
    folder_for "$file"
    target=$folder/${file##*/}
    case $action in
    add) add "$file" ;;
    remove) remove ;;
    esac
done
