# shellcheck shell=sh
# Finds out in which form a table was saved, and imports it. Needs input.sh.
# shellcheck disable=SC2154 # input.sh sets $work

has_bytes() {
    LC_ALL=C grep -qE "$(printf %b "$1")" "$2"
}

# The letters and signs of the usual scripts in UTF-8, and its byte-order mark. As Windows-1252
# these are pairs of signs that no name has.
utf8_signs='[\0302-\0305\0316-\0321\0327-\0331][\0200-\0277]|[\0340-\0357][\0200-\0277]{2}'

# find_encoding PATH NAME. Which of the encodings with one byte a letter it is cannot be told, so
# the commonest is taken, and said.
find_encoding() {
    case $(first_bytes "$1") in
    fffe | feff) encoding=UTF-16 ;;
    ??00) encoding=UTF-16LE ;;
    00??) encoding=UTF-16BE ;;
    *)
        encoding=UTF-8
        has_bytes '[\0200-\0377]' "$1" || return 0
        ! iconv -f UTF-8 -t UTF-16 <"$1" >/dev/null 2>&1 || return 0
        if [ -z "${ENCODING:-}" ] && has_bytes "$utf8_signs" "$1"; then
            fail "$2 mixes UTF-8 with another encoding. Save it as UTF-8 and correct its names," \
                "or say what it is, as in ENCODING=WINDOWS-1252."
        fi
        encoding=${ENCODING:-WINDOWS-1252}
        ;;
    esac
}

# count_at_top BYTE PATH
count_at_top() {
    dd bs=65536 count=1 <"$2" 2>/dev/null | LC_ALL=C tr -cd "$1" | wc -c
}

# decode PATH NAME: sets $text to a file in UTF-8, whose lines end in line feeds.
decode() {
    find_encoding "$1" "$2"
    text=$1
    if [ "$encoding" != UTF-8 ]; then
        text=$work/decoded
        iconv -f "$encoding" -t UTF-8 <"$1" >"$text" 2>/dev/null ||
            fail "$2 is neither UTF-8 nor $encoding. Save it as UTF-8, or say what it is, as in" \
                "ENCODING=WINDOWS-1250."
    fi
    if [ $(($(count_at_top '\r' "$text"))) -gt $((2 * $(count_at_top '\n' "$text"))) ]; then
        LC_ALL=C tr '\r' '\n' <"$text" >"$work/with-line-feeds"
        text=$work/with-line-feeds
    fi
    refuse_zero_bytes "$2"
}

# .import would drop the rest of the cell. Zeros that only fill up the last line do no harm.
refuse_zero_bytes() {
    line=$(LC_ALL=C tr '\000\001' '\001x' <"$text" |
        LC_ALL=C grep -n "$(printf '\001[^\001]')" | LC_ALL=C sed 's/:.*//; q')
    [ -z "$line" ] || fail "$1, line $line: there is a zero byte. Save the table as CSV in UTF-8."
}

# read_form PATH NAME KINDS: leaves the table, from its header on, in $work/file.csv, and sets
# $encoding, $separators (the word), $separator, $title_lines and $kind. find-header.awk explains
# KINDS. Fails if the file holds nothing.
read_form() {
    decode "$1" "$2"
    LC_ALL=C awk -v kinds="$3" -f tools/demo/find-header.awk <"$text" >"$work/header"
    # shellcheck disable=SC2034 # $kind is for the caller
    read -r header_line kind separators <"$work/header"
    case $separators in
    commas) separator=, ;;
    semicolons) separator=';' ;;
    tabs) separator=$(printf '\t') ;;
    bars) separator='|' ;;
    *) return 1 ;;
    esac
    title_lines=$((header_line - 1))
    : >"$work/doubt"
    FAULT=$work/fault DOUBT=$work/doubt LC_ALL=C awk -v header="$header_line" \
        -v separator="$separator" -f tools/demo/check-rows.awk <"$text" |
        tidy_header >"$work/file.csv"
    [ ! -s "$work/fault" ] || fail "$2, $(cat "$work/fault")"
    [ ! -s "$work/doubt" ] || tell '%s, %s\n' "$2" "$(cat "$work/doubt")" >&2
}

# Older shells keep a byte-order mark in the first name, and refuse two columns without a name.
tidy_header() {
    LC_ALL=C awk -F "[$separator]" -v OFS="$separator" '
        NR == 1 {
            sub(/^\357\273\277/, "")
            sub(/\r+$/, "")
            for (i = 1; i <= NF; i++)
                if ($i ~ /^"? *"?$/ && $i != "\"") $i = "unnamed_" i
        }
        { print }'
}

describe_form() {
    printf '%s, separated by %s' "$encoding" "$separators"
    [ "$title_lines" -eq 0 ] || printf ', with the header in line %s' "$header_line"
}

# import_table DATABASE TABLE NAME: imports $work/file.csv, and leaves the shell's messages in
# $work/warnings.
import_table() {
    printf 'PRAGMA synchronous = OFF;\n.mode csv\n.separator "%s"\n.import file.csv %s\n' \
        "$separator" "$2" | scratch_shell "$1" 2>"$work/warnings" ||
        fail "$3 cannot be read as CSV: $(head -n 1 "$work/warnings")"
}

# is_well_formed NAME, after import_table. The shell only warns when it drops cells or runs them
# together, and a result would then mislead.
is_well_formed() {
    LC_ALL=C grep -E 'extras ignored|unescaped|unterminated' "$work/warnings" >"$work/damage" ||
        return 0
    tell '%s is not well-formed CSV, with its header in line %s:\n' "$1" "$header_line" >&2
    head -n 3 "$work/damage" | awk -F : -v above="$title_lines" '{
        sub(/ - extras ignored/, "")
        print "  line " ($2 + above) ":" $3
    }' >&2
    return 1
}
