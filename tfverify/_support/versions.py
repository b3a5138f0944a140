"""The versions that a result file records."""

import platform
from functools import cache
from importlib import metadata

_version = cache(metadata.version)  # each call searches the installed packages


def versions() -> dict[str, str]:
    packages = ("tfverify", "numpy", "scipy", "sympy", "python-flint")
    return {"python": platform.python_version()} | {name: _version(name) for name in packages}
