# Finds the header among the first lines of a file, by the names of its columns. Prints the number
# of its line, the kind of table, and the separator as a word. Run it with LC_ALL=C.
#
# `kinds` lists what the file may be, as "kind=column,column ...". A column with two names is
# "one/other". Of the kinds that fit wholly, the first is taken.

function plain(name) {
    name = tolower(name)
    gsub(/[^a-z0-9]/, "", name)
    sub(/id$/, "", name)
    return name
}

# How many of the columns are among `names`. Leaves in `wanted` how many there are.
function count_named(list,    columns, spellings, count, i, j) {
    wanted = split(list, columns, ",")
    for (i = 1; i <= wanted; i++) {
        for (j = split(columns[i], spellings, "/"); j > 0; j--)
            if (plain(spellings[j]) in names)
                break
        count += j > 0
    }
    return count
}

function offer(score, kind, word) {
    if (score > best) {
        best = score
        answer = NR " " kind " " word
    }
}

# All of a kind's names beat some of them, and these beat the guess that the first line is the
# header. Among equals, the line that falls into more cells is likelier.
function try(word, separator,    line, cells, cell_count, parts, named, spread, i) {
    line = $0
    cell_count = split(line, cells, separator)
    split("", names)
    for (i = 1; i <= cell_count; i++)
        names[plain(cells[i])] = 1
    gsub(/"[^"]*"/, "", line)
    spread = 1 - 1 / (1 + split(line, cells, separator))
    for (i = 1; i <= kind_count; i++) {
        split(kind_list[i], parts, "=")
        named = count_named(parts[2])
        # One or two names can be data, below a header that lacks a column.
        if (named == wanted && (wanted > 2 || best < 2 || answer + 0 == NR))
            offer(1000 - i + spread / 2, parts[1], word)
        else if (named > 1 && named < wanted)
            offer(named + spread, parts[1], word)
        else if (i == 1 && NR == first)
            offer(0.01 + spread, parts[1], word)
    }
}

BEGIN { kind_count = split(kinds, kind_list, " ") }
NR > 100 { exit }
/[A-Za-z0-9]/ && !/^[^a-z]*sep=/ {
    if (!first)
        first = NR
    try("commas", ",")
    try("semicolons", ";")
    try("tabs", "\t")
    try("bars", "[|]")
}
END { print answer }
