"""Finding claims in installed packages and in a user's file, and selecting among them."""

import difflib
import importlib
import pkgutil
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from tfverify._support.files import PathLike, run_python_file
from tfverify._support.inputs import InputError, shown
from tfverify.claims.claim import Claim, Source, printed_name

ENTRY_POINT_GROUP = "tfverify.claims"


@dataclass(frozen=True)
class Registry:
    source: Source
    claims: tuple[Claim, ...]

    def select(self, names: Sequence[str], sections: Sequence[str] = ()) -> tuple[Claim, ...]:
        """Claims by id or its part before a slash, by printed name, erratum label or section."""
        chosen: set[str] = set()
        for name in self._joined(names):
            found = {claim.id for claim in self.claims if _key(name) in _names_of(claim)}
            if not found:
                ids = [claim.id for claim in self.claims]
                close = difflib.get_close_matches(_key(name).replace(" ", "-"), ids, 1)
                hint = f"did you mean {close[0]}?" if close else "see tfverify check --list"
                raise InputError(f"there is no claim {shown(name)}: {hint}")
            chosen |= found
        for section in sections:
            found = {c.id for c in self.claims if c.statement.section == section.upper()}
            if not found:
                known = ", ".join(dict.fromkeys(c.statement.section for c in self.claims))
                raise InputError(f"no claim is in section {shown(section)}: choose from {known}")
            chosen |= found
        return tuple(c for c in self.claims if c.id in chosen or not (names or sections))

    def _joined(self, words: Sequence[str]) -> list[str]:
        """Lemma 5.10 is one name, also where a shell has split it."""
        known = {name for claim in self.claims for name in _names_of(claim)}
        names: list[str] = []
        for word in words:
            split = names and _key(names[-1]) not in known and re.search(r"\d|^\w$", word)
            names.append(f"{names.pop()} {word}" if split else word)
        return names


def _key(name: str) -> str:
    return " ".join(re.sub(r"[(),\[\]]", " ", name.lower()).split())


def _names_of(claim: Claim) -> set[str]:
    erratum, section = claim.statement.erratum, claim.statement.section
    ids = [claim.id, claim.id.partition("/")[0]]
    names = [*ids, *map(printed_name, ids), *([erratum.label] if erratum else [])]
    names += [f"{word} {section}" for word in ("section", "appendix") if section]
    return set(map(_key, names))


def installed_claims() -> Registry:
    """The claims of every package that registers under ``tfverify.claims``."""
    modules = []
    for entry in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda entry: entry.name):
        package = entry.load()
        inside = pkgutil.walk_packages(getattr(package, "__path__", []), f"{package.__name__}.")
        modules += [package, *(importlib.import_module(module.name) for module in inside)]
    return collect(map(vars, modules), "Installed claims")


def claims_in_file(path: PathLike) -> Registry:
    """The claims that a Python file defines. The file is run, as a script would be."""
    file = Path(path)
    registry = collect([run_python_file(file, "claims")], f"Claims in {file.name}")
    if not registry.claims:
        raise InputError(f"{file} defines no claim: decorate a function with @tfverify.claim")
    return registry


def collect(namespaces: Iterable[Mapping[str, Any]], default_title: str) -> Registry:
    values = [value for namespace in namespaces for value in namespace.values()]
    source = next((v for v in values if isinstance(v, Source)), Source(default_title))
    return registry_of(source, (value for value in values if isinstance(value, Claim)))


def registry_of(source: Source, claims: Iterable[Claim]) -> Registry:
    by_id: dict[str, Claim] = {}
    for claim in claims:
        if by_id.setdefault(claim.id, claim) is not claim:
            raise InputError(f"two claims have the id {claim.id}")
    order = {section: number for number, section in enumerate(source.sections)}

    def place(claim: Claim) -> tuple[int, list[int]]:
        """In the source's order. Claims outside its sections keep the order they came in."""
        if claim.statement.section not in order:
            return len(order), []
        numbers = re.findall(r"\.(\d+)", claim.id.partition("/")[0])
        return order[claim.statement.section], [int(number) for number in numbers[:1]]

    ordered = sorted(by_id.values(), key=place)
    return Registry(source, tuple(ordered))
