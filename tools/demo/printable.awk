# Spells out what would steer a terminal: control characters but for the tab, and the marks that
# change the direction of text. Run it with LC_ALL=C.

function spell(bytes, code) {
    spelling[bytes] = sprintf(code < 128 ? "\\x%02x" : "\\u%04x", code)
}

function spell_punctuation(first, last,    code) {
    for (code = first; code <= last; code++)
        spell(sprintf("\342%c%c", 128 + int(code / 64) % 64, 128 + code % 64), code)
}

BEGIN {
    for (code = 1; code < 32; code++)
        spell(sprintf("%c", code), code)
    spell("\177", 127)
    for (code = 128; code < 160; code++)
        spell(sprintf("\302%c", code), code)
    spell("\330\234", 1564)
    spell_punctuation(8206, 8207)
    spell_punctuation(8232, 8238)
    spell_punctuation(8294, 8297)
    steers = "[\001-\010\013-\037\177]|\302[\200-\237]|\330\234|\342\200[\216\217\250-\256]|" \
        "\342\201[\246-\251]"
}
{
    for (rest = $0; match(rest, steers); rest = substr(rest, RSTART + RLENGTH))
        printf "%s%s", substr(rest, 1, RSTART - 1), spelling[substr(rest, RSTART, RLENGTH)]
    print rest
}
