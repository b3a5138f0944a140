"""Writing files whole or not at all, and reading the toolkit's JSON and users' scripts."""

import json
import os
import runpy
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from tfverify._support.inputs import InputError, shown

PathLike = str | os.PathLike[str]
MAX_JSON_BYTES = 256 * 2**20


def require_writable(path: PathLike) -> Path:
    """Refuse an output path before the work starts, rather than after it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a directory")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no directory {target.parent}")
    return target


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that replaces ``path`` only if the block succeeds."""
    target = require_writable(path).resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not a regular file")
    scratch = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: PathLike, content: str) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode("utf-8", "backslashreplace"))


def to_json(content: Any) -> str:
    """Strict JSON: NaN and infinity are errors, since other parsers reject them."""
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def read_json(path: PathLike, kind: str, newest_format: int) -> dict[str, Any]:
    """The content of a JSON file of the given ``type``, in a format this version knows."""
    source = Path(path)
    if source.stat().st_size > MAX_JSON_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_JSON_BYTES >> 20} MiB")
    try:
        content = json.loads(source.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not complete JSON: {error}") from None
    if not isinstance(content, dict) or content.get("type") != kind:
        raise InputError(f"{source} is not a file of type {kind}")
    if content.get("format") not in range(1, newest_format + 1):
        found = shown(content.get("format"))
        raise InputError(
            f"{source} has the unknown format {found}: if it is newer, upgrade tfverify"
        )
    return content


def run_python_file(path: PathLike, what: str) -> dict[str, Any]:
    """The names that a user's script defines. Only source code is ever run, never data."""
    file = Path(path)
    if not file.is_file():
        raise InputError(f"there is no {what} file {file}")
    if file.suffix != ".py":
        raise InputError(f"a {what} file must be Python source ending in .py, got {file}")
    try:
        with redirect_stdout(sys.stderr):
            return runpy.run_path(str(file))
    except (Exception, SystemExit) as error:
        raise InputError(f"{file} could not be loaded: {type(error).__name__}: {error}") from None
