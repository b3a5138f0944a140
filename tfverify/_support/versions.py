"""The versions that a result file records."""

import platform
from importlib.metadata import version


def versions() -> dict[str, str]:
    packages = ("tfverify", "numpy", "scipy", "sympy", "python-flint")
    return {"python": platform.python_version()} | {name: version(name) for name in packages}
