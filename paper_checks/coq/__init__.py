"""Theorems 1 and 2 of docs/monotonicity.md, proved in Coq for every k, and their runner.

Statement.v says what is proved, and Theorems.v proves it from the other files. This package needs
the standard library only and imports nothing above itself, so that ``make proofs`` can run it
before anything is installed.
"""

from .errors import CoqMissing, ProofError
from .runner import AXIOMS, SOURCES, Proofs, verify
from .tools import INSTALL, missing

__all__ = [
    "AXIOMS",
    "INSTALL",
    "SOURCES",
    "CoqMissing",
    "ProofError",
    "Proofs",
    "missing",
    "verify",
]
