"""The names of columns, for SQL and as the extension compares them."""

import re


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def plain(name: str) -> str:
    return re.sub(r'[\s_"\ufeff\u200b\x1a-]', "", name).lower()
