"""The days of the week on which a train runs: Mo-Fr, 1111100, täglich, sauf dimanche, SX."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import partial
from typing import Optional

# Monday is 0.
Days = frozenset[int]
Reading = Callable[[str], Optional[Days]]

WEEK = frozenset(range(7))
# A day is known by the first two letters of its name or more, or by the letter after the colon.
NAMES = (
    "mondays:m tuesdays wednesdays:w thursdays fridays:f saturdays sundays",
    "montags dienstags mittwochs donnerstags freitags samstags sonntags",
    "lundis:l mardis mercredis jeudis:j vendredis:v samedis:s dimanches:d",
    "lunedi:l martedi mercoledi giovedi:g venerdi:v sabato:s domenica:d",
    "lunes:l martes:m miercoles:x jueves:j viernes:v sabados:s domingos:d",
)
PHRASES = {
    "daily|dly|every ?day|all days|all|taglich|tagl|tgl|tous les jours|tlj|quotidien(?:ne)?"
    "|giornalier[oa]|tutti i giorni|ogni giorno|diario|todos los dias": "0123456",
    "weekdays?|wochentags|en semaine|semaine|(?:dias )?laborables?": "01234",
    "werktags|werktage?|feriali|feriale": "012345",
    "week-?ends?|wochenende|fine settimana|fin(?:es)? de semana": "56",
    "sonnabends?": "5",
    "festiv[io]|festivos": "6",
    "(?:public |bank )?holidays?|feiertags?|feiertage|(?:jours )?feries|fetes": "",
}
EXCEPT = re.compile(
    r"\b(?:except|exc|not|ausser|nicht|sauf|eccetto|escluso|tranne|excepto|salvo)\b"
)
UNTIL = re.compile(r"\s*(?:[-\u2010-\u2015]|\b(?:to|thru|through|bis|au|a|al)\b)\s*")
FILLER = re.compile("and|on|only|runs|und|nur|an|am|et|du|les?|ed?|dal?|il|la|solo|y|de|los")
FULL_WEEKS = "1111111 1234567 YYYYYYY XXXXXXX MTWTFSS MDMDFSS LMMJVSD LMXJVSD LMMGVSD"
BRITISH = re.compile(r"((?:M|Th|T|W|F|Su|S)+)([OX])")
BRITISH_DAYS = ("M", "T", "W", "Th", "F", "S", "Su")


def as_mask(days: Days) -> str:
    return "".join(str(int(day in days)) for day in range(7))


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _span(first: int, last: int) -> set[int]:
    return {(first + step) % 7 for step in range((last - first) % 7 + 1)}


def _day(names: str, word: str) -> int | None:
    for day, entry in enumerate(names.split()):
        name, _, letter = entry.partition(":")
        if word == letter if len(word) == 1 else name.startswith(word):
            return day
    return None


def _listed(names: str, text: str) -> set[int] | None:
    days: set[int] = set()
    for words, numbers in sorted(PHRASES.items(), key=lambda entry: entry[1] != "56"):
        text, count = re.subn(rf"\b(?:{words})\b", " ", text)
        days.update(map(int, numbers * count))
    text = re.sub(r"-\s+(?=und\b)", " ", text.replace(".", " "))  # Sonn- und Feiertage
    for item in re.findall(r"[^\s,;/&+()]+", UNTIL.sub("-", text)):
        if not FILLER.fullmatch(item):
            ends = [_day(names, word) if word else None for word in item.split("-")]
            known = [day for day in ends if day is not None]
            if known != ends:
                return None
            days.update(_span(*known) if len(known) == 2 else known)
    return days


def _in_words(names: str, text: str) -> Days | None:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)  # SaSu
    running, *excepted = (_listed(names, part) for part in EXCEPT.split(_folded(text), 1))
    if running is None or None in excepted or not (running or any(excepted)):
        return None
    return frozenset(running or WEEK).difference(*filter(None, excepted))


def _british(text: str) -> Days | None:
    """SO is Saturdays only, and SX Saturdays excepted, of the days from Monday to Saturday."""
    if not (match := BRITISH.fullmatch(text)):
        return None
    days = frozenset(map(BRITISH_DAYS.index, re.findall("[A-Z][a-z]?", match[1])))
    return days if match[2] == "O" else WEEK - {6} - days


def _by_position(text: str) -> Days | None:
    """A sign for each day: 1111100, YYYYYNN, MTWTF-- or 12345.."""
    gaps = "0Nn.-_\u00b7"
    for signs in FULL_WEEKS.split():
        if len(text) == 7 and all(at in gaps + sign for at, sign in zip(text.upper(), signs)):
            return frozenset(day for day, sign in enumerate(text) if sign not in gaps)
    return None


def _by_initials(text: str) -> Days | None:
    """Only Spanish has another letter for each day: LMXJV, SD."""
    is_initials = len(text) > 1 and re.fullmatch("L?M?X?J?V?S?D?", text)
    return frozenset(map("LMXJVSD".index, text)) if is_initials else None


def _by_numbers(text: str) -> Days | None:
    """Monday is 1: 12345, 1-5 or 6,7."""
    if not re.fullmatch(r"[1-7](?:-[1-7])?(?:[ ,;/+]*[1-7](?:-[1-7])?){0,6}", text):
        return None
    spans = re.findall(r"([1-7])(?:-([1-7]))?", text)
    days = [day for first, last in spans for day in _span(int(first) - 1, int(last or first) - 1)]
    return frozenset(days) if len(set(days)) == len(days) else None


def _by_mask(text: str) -> Days | None:
    """A spreadsheet takes 0000011 for the number 11."""
    return _by_position(text.zfill(7) if re.fullmatch("[01]+", text) else text)


IN_WORDS: list[Reading] = [partial(_in_words, names) for names in NAMES]


def read_days(texts: Iterable[str]) -> dict[str, Days]:
    """Those that have one reading. Do is Thursday beside Mo-Fr, and Sunday beside Lu-Vi."""
    distinct = {text for text in texts if 0 < len(text.strip()) < 80}
    readings = [*IN_WORDS, _british, _by_position, _by_initials]
    if any(re.fullmatch("[01]{7}", text.strip()) for text in distinct):
        readings.append(_by_mask)
    elif any(len(_by_numbers(text.strip()) or ()) > 1 for text in distinct):
        readings.append(_by_numbers)
    results = [
        {text: days for text in distinct if (days := reading(text.strip())) is not None}
        for reading in readings
    ]
    known = {}
    for text in distinct:
        fits = [result for result in results if text in result]
        best = {result[text] for result in fits if len(result) == max(map(len, fits))}
        if len(best) == 1:
            known[text] = best.pop()
    return known


def named_in(text: str) -> Days | None:
    """The days, if the text spells out nothing else."""
    if len(text) >= 80 or not re.search(r"[^\W\d_]{2}", text):
        return None
    found = {days for reading in IN_WORDS if (days := reading(text.strip()))}
    return found.pop() if len(found) == 1 else None


def in_title(title: str) -> Days | None:
    """The days in 'Line 4: Mondays to Fridays' or 'Weekday northbound'. Not in a date."""
    for part in [title, *re.split(r"[:|()\[\]]|\s[-\u2013\u2014]\s|,\s", title)]:
        if days := named_in(part):
            return days
    words = title.split()
    if len(words) < 12 and not re.search(r"\d{4}|\d[./]\d|(?i:day|tag),? \d", title):
        for count in range(len(words) - 1, 0, -1):
            for part in (" ".join(words[:count]), " ".join(words[-count:])):
                if len(part) > 4 and (days := named_in(part)):
                    return days
    return None
