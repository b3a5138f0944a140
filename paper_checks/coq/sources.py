"""What is read from the text of the .v files: their order, the statements, and banned commands.

Coq's checker lists the axioms of a compiled file, but not those inside a functor or behind a
module's signature. So modules are banned here. The other bans repeat what the checker would find,
sooner and with a line number.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from .errors import ProofError

STATEMENT, THEOREMS = "Statement", "Theorems"

_BANNED = {
    "leaves a proof unfinished": "Admitted Admit admit give_up",
    "assumes what is not proved": "Axiom Axioms Parameter Parameters Conjecture Conjectures",
    "switches a check of the kernel": "bypass_check Checking UIP",
    "could hide an assumption": "Module Declare Primitive",
    "reaches outside the listed files": "Load LoadPath Cd Redirect",
}
_REASONS = {word: reason for reason, words in _BANNED.items() for word in words.split()}
_WORD = re.compile(r"[^\W\d][\w']*")


@dataclass(frozen=True)
class SourceFile:
    text: str
    requires: frozenset[str]
    """The names of the other source files that this one loads."""


def read_sources(folder: Path) -> dict[str, SourceFile]:
    """The .v files of a folder by name, if none of them holds a banned command."""
    try:
        texts = {path.stem: path.read_text("utf-8") for path in sorted(folder.glob("*.v"))}
    except (OSError, UnicodeError) as error:
        raise ProofError(f"cannot read the sources in {folder}: {error}") from None
    for name in (STATEMENT, THEOREMS):
        if name not in texts:
            raise ProofError(f"{folder} has no {name}.v")
    files = {}
    for name, text in texts.items():
        code = _code(text)
        _refuse_banned(name, code)
        required = " ".join(re.findall(r"\bRequire\b(.*?)\.(?:\s|$)", code, re.DOTALL))
        files[name] = SourceFile(text, frozenset(texts.keys() & _WORD.findall(required)))
    if others := files[STATEMENT].requires:
        raise ProofError(f"{STATEMENT}.v must stand alone, but it requires {min(others)}.v")
    return files


def statements(files: Mapping[str, SourceFile]) -> tuple[str, ...]:
    """What is to be proved: the definitions of Statement.v whose names start with a capital."""
    names = re.findall(r"\bDefinition\s+([A-Z][\w']*)", _code(files[STATEMENT].text))
    if not names:
        raise ProofError(f"{STATEMENT}.v states no theorem")
    return tuple(names)


def _refuse_banned(name: str, code: str) -> None:
    for number, line in enumerate(code.split("\n"), 1):
        for word in _WORD.findall(line):
            if word in _REASONS:
                raise ProofError(f"{name}.v, line {number}: {word} {_REASONS[word]}")


def _code(text: str) -> str:
    """The text with comments and strings blanked. Comments nest, and strings count inside them."""
    kept, depth = [], 0
    for token in re.split(r'("[^"]*"|\(\*|\*\))', text):
        depth += token == "(*"
        hidden = depth > 0 or token.startswith('"')
        kept.append(re.sub(r"[^\n]", " ", token) if hidden else token)
        depth -= token == "*)" and depth > 0
    return "".join(kept)
