"""Finds out how a file's text is encoded."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass

from .console import Refusal, console

# UTF-32 first, since its mark begins like that of UTF-16.
MARKED = ("utf-32-le", "utf-32-be", "utf-8", "utf-16-le", "utf-16-be")
MARK = "\ufeff"
WINDOWS = "cp1252"
NOT_TEXT = {
    b"PK": "a workbook or an archive",
    b"\xd0\xcf\x11\xe0": "a workbook",
    b"%PDF-": "a PDF document",
    b"SQLite format 3\0": "an SQLite database",
    b"PAR1": "a Parquet file",
}


@dataclass(frozen=True)
class Encoding:
    codec: str
    mark: str  # the byte-order mark, if the file has one


def _refuse_other_formats(name: str, data: bytes) -> None:
    for start, kind in NOT_TEXT.items():
        if data.startswith(start) and b"\0" in data[:4096]:
            raise Refusal(f"{name} is {kind}. Save the table as CSV.")


def _unmarked_codec(name: str, data: bytes) -> str:
    start = data[:400]
    if start.count(0) * 4 > len(start):
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    else:
        return "utf-8"
    # In either reading, one name in its two encodings would be two names.
    if re.search("[^\0-\x7f]", data.decode(errors="ignore")):
        raise Refusal(
            f"{name}, line {line}: this is not UTF-8, though other lines seem to be. Save the "
            "file as UTF-8, or name its encoding, as in --encoding cp1250."
        )
    console.say(f"{name} is not UTF-8, and is read as Windows-1252; --encoding names another.")
    return WINDOWS


def find_encoding(name: str, data: bytes, given: str | None) -> Encoding:
    """An encoding in which all of the data is valid. A byte-order mark outranks `given`."""
    _refuse_other_formats(name, data)
    marked = next((codec for codec in MARKED if data.startswith(MARK.encode(codec))), None)
    codec = marked or (codecs.lookup(given).name if given else _unmarked_codec(name, data))
    codec = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}.get(codec, codec)
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise Refusal(
            f"{name}, line {line}: this is not valid {codec}. Save the file as UTF-8, or name its "
            "encoding, as in --encoding cp1250."
        ) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise Refusal(f"{name}, line {line}: there is a zero byte. Save the table as CSV again.")
    return Encoding(codec, MARK if marked else "")
