"""The libraries that only some formats need."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType

from .console import Refusal

# A library's extra in the package's metadata, and what it is for.
EXTRAS = {"openpyxl": ("xlsx", "a workbook"), "pyarrow": ("parquet", "a Parquet file")}


def need(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        library = module.partition(".")[0]
        extra, purpose = EXTRAS[library]
        raise Refusal(
            f"{purpose} needs {library}. Install it: pip install {library}, or the extra "
            f"sqlite-rail[{extra}]."
        ) from error
