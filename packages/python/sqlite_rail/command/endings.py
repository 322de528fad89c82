"""An output follows its name. One that promises a format which we do not write is refused."""

from __future__ import annotations

import argparse
import os

from .console import Refusal

DATABASES = ("db", "sqlite", "sqlite3")
TEXTS = ("csv", "tsv", "json", "txt")
TABLES = (*TEXTS, "xlsx", *DATABASES)
RAILML = ("railml", "xml")

# Browsers show an SVG document under any of its three names.
WRITTEN = {
    "import": DATABASES,
    "conflicts": TABLES,
    "repair": (*TABLES, *RAILML),
    "reschedule": (*TABLES, *RAILML),
    "chart": ("svg", "html", "xml"),
    "report": ("html", "htm"),
}
NEVER_WRITTEN = (
    *("png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "eps", "ps", "emf", "svgz", "pdf"),
    *("xls", "xlsm", "xlsb", "ods", "numbers", "doc", "docx", "odt", "rtf", "ppt", "pptx"),
    *("parquet", "feather", "arrow", "avro", "orc", "duckdb", "jsonl", "ndjson", "yaml", "yml"),
    *("zip", "7z", "tar", "tgz", "bz2", "xz", "zst", "cif", "mca", "ics"),
)
FORMATS = {*NEVER_WRITTEN, *(ending for endings in WRITTEN.values() for ending in endings)}


def ending_of(path: str) -> str:
    """Without .gz, and in lower case."""
    return os.path.splitext(path.lower().removesuffix(".gz"))[1].removeprefix(".")


def is_binary(path: str) -> bool:
    return ending_of(path) in ("xlsx", *DATABASES)


def check(options: argparse.Namespace, path: str) -> None:
    """An ending that names no format, such as .out, gets the usual one."""
    ending, written = ending_of(path), WRITTEN[options.command]
    if ending in FORMATS and ending not in written:
        *names, last = (f".{name}" for name in written if name not in RAILML + DATABASES[1:])
        raise Refusal(
            f"{path}: {options.command} does not write .{ending} files. End the name in "
            f"{', '.join(names)}{' or ' * bool(names)}{last}."
        )
    if is_binary(path) and path.lower().endswith(".gz"):
        raise Refusal(f"{path}: a workbook or a database is not compressed. Leave out .gz.")
    if is_binary(path) and getattr(options, "format", None):
        raise Refusal(f"{path}: --format {options.format} does not fit this name. Leave it out.")
