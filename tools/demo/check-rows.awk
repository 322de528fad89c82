# Copies a table from its header on, and finds what .import would misread without a word. Blanks
# before a quoted cell are taken out. A fault goes to the file $FAULT, and a doubt to $DOUBT.
# `header` is the number of the header's line. Run it with LC_ALL=C.

function refuse(line, problem) {
    print "line " line ": " problem >ENVIRON["FAULT"]
    exit
}

# Splits a whole row into `cells`. Each quoted cell loses its separators.
function split_row(row,    quoted) {
    sub(/\r+$/, "", row)
    while (match(row, /"[^"]*"/)) {
        quoted = substr(row, RSTART + 1, RLENGTH - 2)
        gsub(any_separator, " ", quoted)
        row = substr(row, 1, RSTART - 1) quoted substr(row, RSTART + RLENGTH)
    }
    return split(row, cells, any_separator)
}

# Sorting a sheet can move its header down among the rows.
function check_title(line,    count, filled, numbers, i) {
    count = split_row(titles[line])
    for (i = 1; i <= count; i++) {
        filled += cells[i] ~ /[^ ]/
        numbers += cells[i] ~ /^ *[0-9]/
    }
    if (named > 3 ? filled > 3 && numbers > 1 : named > 1 && filled == named && numbers)
        refuse(line, "this looks like a row of the table, but the header is in line " header \
            ". Move the header up, or remove this line.")
}

function read_header(    i) {
    width = split_row($0)
    for (i = 1; i <= width; i++) {
        if (cells[i] ~ /[^ ]/) {
            named++
            last_named = i
        }
    }
    for (i = 1; i < header; i++)
        check_title(i)
}

# A decimal comma pushes digits into an empty column at the end, where nobody looks.
function check_unnamed() {
    if (split_row($0) <= last_named || cells[last_named + 1] !~ /^[0-9:.]+$/)
        return
    print "line " NR ": a number follows the last column with a name, and is not read. If a " \
        "decimal comma has split a cell, put quotes around that." >ENVIRON["DOUBT"]
    has_doubted = 1
}

function take(count) {
    done = done substr(rest, 1, count)
    rest = substr(rest, count + 1)
}

# Two stray quotes make one cell of all the rows between them.
function take_quoted(    text) {
    match(rest, /^([^"]|"")*/)
    text = substr(rest, 1, RLENGTH)
    take(RLENGTH)
    if (NR > opened && (enclosed += gsub(any_separator, "", text)) >= width - 1 && enclosed > 2)
        refuse(opened, "a quoted cell seems to hold whole rows. Close its quote on this line, " \
            "or take the line breaks out of it.")
    if (rest != "")
        opened = 0
}

# Leaves in `opened` the line of a quote that is still open.
function take_cell(    end) {
    if (!opened && rest ~ padded_cell)
        sub(/^ +/, "", rest)
    if (!opened && rest ~ /^"/) {
        opened = NR
        enclosed = 0
        take(1)
    }
    if (opened)
        take_quoted()
    end = index(rest, separator)
    take(end ? end : length(rest))
}

BEGIN {
    any_separator = "[" separator "]"
    padded_quote = "(^|" any_separator ") +\""
    padded_cell = "^ +\"([^\"]|\"\")*\"(" any_separator "|\r*$)"
}
NR < header {
    titles[NR] = $0
    next
}
NR == header { read_header() }
NR > header && last_named < width && separator == "," && !opened && !has_doubted { check_unnamed() }
opened || (index($0, "\"") && (gsub(/"/, "\"") % 2 || $0 ~ padded_quote)) {
    done = ""
    for (rest = $0; rest != "";)
        take_cell()
    print done
    next
}
{ print }
