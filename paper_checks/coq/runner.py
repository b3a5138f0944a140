"""A run of the proofs, from the sources alone.

That coqc accepts a file says little: it also accepts an admitted lemma, or a proof of another
statement. So a generated file ties each theorem to its statement and asks what the theorems rest
on, and coqchk checks the compiled files again and lists what they assume, whether used or not.
The installed libraries, Coq's own and Coquelicot, are loaded as they were compiled.
"""

import re
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from .errors import CoqMissing, ProofError
from .sources import STATEMENT, THEOREMS, read_sources, statements
from .tools import Job, missing, scratch

SOURCES = Path(__file__).parent

AXIOMS = (
    "Coq.Logic.Classical_Prop.classic",
    "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
)
"""The axioms of the standard library on which classical real analysis rests."""

_ROOT, _AUDIT = "Tfverify", "Audit"
_COQC = ("coqc", "-q", "-noglob", "-R", ".", _ROOT, "-w", "-ambiguous-paths")
_COQCHK = ("coqchk", "-silent", "--output-context", "-R", ".", _ROOT)
_ALL_CHECKS_ON = {
    "Theory": ["Set is predicative"],
    "Constants/Inductives relying on type-in-type": ["<none>"],
    "Constants/Inductives relying on unsafe (co)fixpoints": ["<none>"],
    "Inductives whose positivity is assumed": ["<none>"],
}


@dataclass(frozen=True)
class Proofs:
    """What a successful run checked."""

    version: str
    """Coq's version, such as 8.16.1."""
    axioms: tuple[str, ...]
    """The full names of all that the theorems assume."""
    theorems: tuple[str, ...]
    """The names of the statements proved, as Statement.v has them and in its order."""
    seconds: float


def verify(sources: Path = SOURCES, *, time_limit: float = 600) -> Proofs:
    """Compile the .v files of a folder afresh, and check that they prove all of Statement.v.

    A statement is a definition there whose name starts with a capital. Theorems.v must prove it
    under the same name in lower case.

    Raises
    ------
    CoqMissing
        If Coq or Coquelicot is not installed.
    ProofError
        If anything else fails, or the run takes more than ``time_limit`` seconds.
    """
    start = time.monotonic()
    if reason := missing():
        raise CoqMissing(reason)
    files = read_sources(Path(sources))
    if _AUDIT in files:
        raise ProofError(f"the name {_AUDIT}.v is kept for a generated file")
    theorems = statements(files)

    texts = {name: file.text for name, file in files.items()} | {_AUDIT: _audit(theorems)}
    order = {name: file.requires for name, file in files.items()} | {_AUDIT: frozenset(files)}
    jobs = {
        f"{name}.v": Job([*_COQC, f"{name}.v"], after=[f"{other}.v" for other in order[name]])
        for name in texts
    }
    with scratch(time_limit) as space:
        for name, text in texts.items():
            (space.folder / f"{name}.v").write_text(text, "utf-8")
        version = space.run("coqc", "-print-version").partition(" ")[0]
        printed = space.run_all(jobs)[f"{_AUDIT}.v"]
        summary = space.run(*_COQCHK, *(a for name in texts for a in ("-norec", f"{_ROOT}.{name}")))
    axioms = _used_axioms(printed, _loaded_axioms(summary))
    return Proofs(version, axioms, theorems, time.monotonic() - start)


def _audit(theorems: Sequence[str]) -> str:
    """A file that compiles only if each theorem has its statement as its type, letter for letter.

    It imports nothing, so that no notation or short name of the sources can change its meaning.
    """
    lines = [f"Require {_ROOT}.{STATEMENT} {_ROOT}.{THEOREMS}."]
    everything = "I"
    for name in theorems:
        stated, proof = f"{_ROOT}.{STATEMENT}.{name}", f"{_ROOT}.{THEOREMS}.{name.lower()}"
        complaint = f"the type of {name.lower()} is not {name} of {STATEMENT}.v"
        lines += [
            f"Lemma checked_{name} : {stated}.",
            f"Proof. let proved := type of @{proof} in",
            f'  tryif constr_eq proved {stated} then exact {proof} else fail "{complaint}". Qed.',
        ]
        everything = f"(conj checked_{name} {everything})"
    return "\n".join([*lines, f"Definition all := {everything}.", "Print Assumptions all.", ""])


def _loaded_axioms(summary: str) -> list[str]:
    """The full names of the libraries' axioms, if coqchk's summary finds no fault in our files."""
    sections: dict[str, list[str]] = {}
    for section in re.split(r"^\* ", summary, flags=re.MULTILINE)[1:]:
        title, _, body = section.partition(":")
        sections.setdefault(title, []).extend(filter(None, map(str.strip, body.splitlines())))
    if not sections.keys() >= {"Axioms", *_ALL_CHECKS_ON}:
        raise ProofError(f"cannot read the summary of coqchk:\n{summary}")
    axioms = sections.pop("Axioms")
    for title, entries in sections.items():
        if entries != _ALL_CHECKS_ON.get(title, ["<none>"]):
            raise ProofError(f"a check of the kernel is off. {title}: {', '.join(entries)}")
    if ours := sorted(name for name in axioms if name.startswith(f"{_ROOT}.")):
        raise ProofError(f"assumed without proof: {', '.join(ours)}")
    return axioms


def _used_axioms(printed: str, loaded: Collection[str]) -> tuple[str, ...]:
    """The full names of what Print Assumptions lists, if these are exactly the standard axioms.

    Coq prints only the end of a name. It counts for every loaded axiom that ends so.
    """
    used: set[str] = set()
    for short in re.findall(r"^[^\s:]+", printed.partition("Axioms:\n")[2], re.MULTILINE):
        used.update([name for name in loaded if f".{name}".endswith(f".{short}")] or [short])
    if extra := sorted(used.difference(AXIOMS)):
        raise ProofError(f"the theorems assume more than the standard axioms: {', '.join(extra)}")
    if unused := [name for name in AXIOMS if name not in used]:
        raise ProofError(f"expected among the assumptions, but not listed: {', '.join(unused)}")
    return tuple(sorted(used))
