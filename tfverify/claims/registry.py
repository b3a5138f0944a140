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
from tfverify.claims.claim import Claim, Source

ENTRY_POINT_GROUP = "tfverify.claims"


@dataclass(frozen=True)
class Registry:
    source: Source
    claims: tuple[Claim, ...]

    def select(self, names: Sequence[str], sections: Sequence[str] = ()) -> tuple[Claim, ...]:
        """Claims by id, by the part of an id before a slash, by erratum label or by section."""
        chosen: set[str] = set()
        for name in names:
            found = {claim.id for claim in self.claims if name.lower() in _names_of(claim)}
            if not found:
                close = difflib.get_close_matches(name, [claim.id for claim in self.claims], 1)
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


def _names_of(claim: Claim) -> set[str]:
    erratum = claim.statement.erratum
    names = [claim.id, claim.id.partition("/")[0], *([erratum.label] if erratum else [])]
    return {name.lower() for name in names}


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
