"""Keeps a spreadsheet from running a text as a formula, by an apostrophe before it.

A text that has such apostrophes already gets one more, so that `unguarded` undoes `guarded`."""

from __future__ import annotations

import re

START = r"['\s]*[-+=@]"
FORMULA = re.compile(r"['\s]*(?![-+][\d.,: ]*(?:[eE][-+]?\d+)?\s*\Z)[-+=@]")


def guarded(text: str) -> str:
    """A signed number or clock time stays as it is."""
    return "'" + text if FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text
