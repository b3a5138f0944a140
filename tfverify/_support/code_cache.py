"""Keeping numba's machine code on disk. Whatever goes wrong here only costs a compilation.

numba's own cache watches the file that defines a function, but not the files of what it calls. It
also trusts damaged code, and writes its index first, so that a full disk revives stale code. Here
each entry is one file, with a checksum that covers both the code and the sources it came from.
"""

import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, serialize

from tfverify._support.files import replacing
from tfverify._support.progress import announce

_VERSIONS = (sys.version, numba.__version__, llvmlite.__version__, np.__version__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def keep_on_disk(dispatcher: Any, folder: Path) -> None:
    """Cache a jitted function until any Python file in or below the folder changes."""
    dispatcher._cache = _NoCache()
    with suppress(Exception):  # no directory is writable, or the sources cannot be read
        dispatcher._cache = _Cache(dispatcher.py_func, folder)


def _sources(folder: Path) -> bytes:
    files = sorted(folder.rglob("[!.]*.py"))
    if not files:
        raise FileNotFoundError(folder)
    contents = [
        (file.relative_to(folder).as_posix(), hashlib.sha256(file.read_bytes()).digest())
        for file in files
    ]
    return hashlib.sha256(repr((_VERSIONS, contents)).encode()).digest()


_sources_as_imported = cache(_sources)


class _NoCache(caching.NullCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        announce("compiling the solver, which takes some seconds: its code cannot be kept here")


class _Cache(caching.NullCache):
    def __init__(self, function: Callable[..., Any], folder: Path) -> None:
        file = Path(inspect.getfile(function))
        self._name, self._folder = f"{file.stem}.{function.__qualname__}", folder
        self._stamp = _sources_as_imported(folder)
        self._numba = caching.CompileResultCacheImpl(function)

    @property
    def cache_path(self) -> str:
        return str(self._numba.locator.get_cache_path())

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        with suppress(Exception):
            path = self._path(sig, target_context.codegen())
            content = path.read_bytes()
            code = content[_CHECKSUM_BYTES:]
            if content[:_CHECKSUM_BYTES] == self._checksum(path, code):
                return self._numba.rebuild(target_context, pickle.loads(code))
        announce("compiling the solver, which takes some seconds on its first use")
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        with suppress(Exception):
            # After an upgrade under a running process, its code may be of either version.
            if self._numba.check_cachable(cres) and _sources(self._folder) == self._stamp:
                path, code = (
                    self._path(sig, cres.codegen),
                    serialize.dumps(self._numba.reduce(cres)),
                )
                self._numba.locator.ensure_cache_path()
                with replacing(path) as scratch:
                    scratch.write_bytes(self._checksum(path, code) + code)

    def _path(self, signature: Any, codegen: Any) -> Path:
        """The sources are no part of the name, so that new code replaces the old."""
        target = repr((signature, codegen.magic_tuple(), sys.implementation.cache_tag))
        return Path(
            self.cache_path, f"{self._name}-{hashlib.sha256(target.encode()).hexdigest()[:20]}.nbc"
        )

    def _checksum(self, path: Path, code: bytes) -> bytes:
        return hashlib.sha256(self._stamp + path.name.encode() + code).digest()
