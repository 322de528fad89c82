"""Puts the markup, the styles, the scripts and the data into one file that loads nothing else."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import re
from collections.abc import Mapping
from importlib import resources
from string import Template

from ..console import printable

STYLES = ("page", "chart", "print")
# They share one scope. Each may use at once only what the earlier ones declare.
SCRIPTS = (
    *("dom", "collections", "model", "corridors", "words", "state"),
    *("plot", "distance_axis", "time_distance", "stairway", "platforms", "overview", "gestures"),
    *("controls", "lists", "card", "summary", "capacity", "punctuality", "main"),
)
# These would turn the text around a name back to front.
DIRECTION_MARKS = re.compile("[\u202a-\u202e\u2066-\u2069]")


def _read(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _as_json(data: Mapping[str, object]) -> str:
    """Without `<`, nothing in it can end the element that holds it."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    text = DIRECTION_MARKS.sub(lambda mark: "\\" + printable(mark[0]), text)
    return text.replace("<", "\\u003c").encode(errors="replace").decode()


def assemble(title: str, data: Mapping[str, object]) -> str:
    style = "".join(_read(f"{name}.css") for name in STYLES)
    script = '"use strict";\n' + "".join(_read(f"{name}.js") for name in SCRIPTS)
    policy = (
        f"default-src 'none'; script-src {_hash(script)}; style-src {_hash(style)}; "
        "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
    )
    return Template(_read("page.html")).substitute(
        title=html.escape(printable(title)),
        policy=policy,
        style=style,
        script=script,
        data=_as_json(data),
    )
