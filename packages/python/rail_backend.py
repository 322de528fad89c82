"""Builds the wheel and the sdist (PEP 517) with the standard library alone.

pip calls the build_* functions from the root of the repository. `make wheel` runs this file:

    python3 packages/python/rail_backend.py FOLDER [LIBRARY]
"""

from __future__ import annotations

import base64
import gzip
import hashlib
import io
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import zipfile
from collections.abc import Mapping
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PACKAGE = ROOT / "packages/python/sqlite_rail"
SOURCE_PATTERNS = ("*.py", "py.typed", "*.html", "*.css", "*.js")
SDIST_PATTERNS = (
    "LICENSE",
    "Makefile",
    "pyproject.toml",
    "ext/**/*.[ch]",
    "make/*.mk",
    *(f"packages/python/**/{pattern}" for pattern in SOURCE_PATTERNS),
    "packages/python/README.md",
    "sql/*.sql",
    "tools/setup/*.sh",
)
# Archives carry a fixed date, so that the same source gives the same bytes.
DATE = (1980, 1, 1, 0, 0, 0)
DATE_IN_SECONDS = 315532800

Settings = Mapping[str, str]


def version() -> str:
    header = (ROOT / "ext/base/version.h").read_text(encoding="utf-8")
    return str(re.findall(r'#define RAIL_VERSION "(.+)"', header)[0])


def metadata() -> bytes:
    fields = (
        "Metadata-Version: 2.2\n"
        "Name: sqlite-rail\n"
        f"Version: {version()}\n"
        "Summary: Which trains can run together? Timetable conflicts and their repair, in SQLite\n"
        "License: MIT\n"
        "Requires-Python: >=3.9\n"
        "Provides-Extra: xlsx\n"
        'Requires-Dist: openpyxl>=3.0; extra == "xlsx"\n'
        "Provides-Extra: parquet\n"
        'Requires-Dist: pyarrow>=10; extra == "parquet"\n'
        "Classifier: Typing :: Typed\n"
        "Description-Content-Type: text/markdown\n\n"
    )
    return fields.encode() + (PACKAGE.parent / "README.md").read_bytes()


def compile_library(folder: str, **flags: str) -> Path:
    target = f"{folder}/rail.so"
    environment = {**flags, **os.environ, "MAKEFLAGS": ""}
    command = ["make", f"-j{os.cpu_count() or 1}", f"BUILD={folder}", target]
    try:
        subprocess.run(command, cwd=ROOT, env=environment, check=True)
    except (FileNotFoundError, subprocess.CalledProcessError) as error:
        sys.exit(f"sqlite-rail needs a C compiler and GNU make to build, or a wheel: {error}")
    return ROOT / target


def package_files(library: Path) -> dict[str, bytes]:
    sources = [path for pattern in SOURCE_PATTERNS for path in PACKAGE.rglob(pattern)]
    paths = {path.relative_to(PACKAGE).as_posix(): path for path in sources}
    paths.update({f"sql/{path.name}": path for path in ROOT.glob("sql/*.sql")})
    paths[f"rail{library.suffix}"] = library
    return {f"sqlite_rail/{name}": paths[name].read_bytes() for name in sorted(paths)}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def build_wheel(
    wheel_directory: str,
    config_settings: Settings | None = None,
    metadata_directory: str | None = None,
) -> str:
    """The setting `library` names an extension that is built already."""
    built = (config_settings or {}).get("library")
    # It builds in a folder of its own, since other flags would have `make` start afresh.
    library = Path(built) if built else compile_library("build/wheel", CFLAGS="-O2")
    return pack_wheel(wheel_directory, package_files(library))


def build_editable(
    wheel_directory: str,
    config_settings: Settings | None = None,
    metadata_directory: str | None = None,
) -> str:
    """For `pip install -e` (PEP 660). The package then runs on what `make` last built."""
    compile_library("build")
    return pack_wheel(wheel_directory, {"sqlite_rail.pth": os.fsencode(PACKAGE.parent) + b"\n"})


def pack_wheel(wheel_directory: str, files: dict[str, bytes]) -> str:
    # The extension calls SQLite and not Python, so one wheel serves every version of Python.
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info = f"sqlite_rail-{version()}.dist-info"
    files[f"{info}/METADATA"] = metadata()
    files[f"{info}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/entry_points.txt"] = (
        b"[console_scripts]\nsqlite-rail = sqlite_rail.command.main:main\n"
    )
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: rail_backend\nRoot-Is-Purelib: false\nTag: {tag}\n"
    ).encode()
    record = "".join(record_line(*item) for item in files.items()) + f"{info}/RECORD,,\n"
    files[f"{info}/RECORD"] = record.encode()

    wheel = f"sqlite_rail-{version()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name, DATE)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def build_sdist(sdist_directory: str, config_settings: Settings | None = None) -> str:
    top = f"sqlite_rail-{version()}"
    paths = sorted(path for pattern in SDIST_PATTERNS for path in ROOT.glob(pattern))
    files = {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in paths}
    files["PKG-INFO"] = metadata()
    target = Path(sdist_directory, f"{top}.tar.gz")
    with (
        gzip.GzipFile(target, "wb", mtime=DATE_IN_SECONDS) as packed,
        tarfile.open(fileobj=packed, mode="w") as archive,
    ):
        for name, content in files.items():
            entry = tarfile.TarInfo(f"{top}/{name}")
            entry.size, entry.mtime = len(content), DATE_IN_SECONDS
            archive.addfile(entry, io.BytesIO(content))
    return target.name


def main(folder: str, library: str = "") -> None:
    os.makedirs(folder, exist_ok=True)
    print(Path(folder, build_wheel(folder, {"library": library})))
    print(Path(folder, build_sdist(folder)))


if __name__ == "__main__":
    main(*sys.argv[1:])
