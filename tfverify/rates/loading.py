"""Opening the JSON file of an experiment."""

from dataclasses import fields
from typing import Any

from tfverify._support.files import PathLike, read_json
from tfverify._support.inputs import InputError
from tfverify.rates.coverage import Coverage
from tfverify.rates.replicates import Replicate
from tfverify.rates.results import FORMAT, TYPE, Level, RateExperiment


def load_experiment(path: PathLike) -> RateExperiment | Coverage:
    """Open a rate or coverage experiment that this or any earlier release wrote."""
    content = read_json(path, TYPE, FORMAT)

    def with_replicates(entry: dict[str, Any]) -> dict[str, Any]:
        return entry | {"replicates": tuple(Replicate(**r) for r in entry["replicates"])}

    try:
        kind = {"rate": RateExperiment, "coverage": Coverage}[content["kind"]]
        if kind is Coverage:
            content = with_replicates(content)
        else:
            content["levels"] = tuple(Level(**with_replicates(v)) for v in content["levels"])
        return kind(**{field.name: content[field.name] for field in fields(kind)})
    except (KeyError, TypeError) as error:
        raise InputError(f"{path} is not a complete experiment: {error!r}") from None
