"""Checks over lists of instances. The verdict follows from the arithmetic that was used."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from types import CodeType, ModuleType
from typing import Any

import numpy as np
import sympy as sp

from tfverify._support.exact import brief
from tfverify._support.floats import watching_floats
from tfverify._support.inputs import InputError, shown
from tfverify.claims.evidence import Evidence, Verdict

_FLOAT_FUNCTIONS = {"float", "sqrt", "exp", "log", "sin", "cos", "pi", "isclose", "allclose"}


@dataclass(frozen=True)
class Comparison:
    """The outcome of ``equal`` or ``at_most``, which can say where and by how much it fails."""

    counterexample: str | None
    rounded: bool

    def __bool__(self) -> bool:
        return self.counterexample is None


def equal(left: Any, right: Any) -> Comparison:
    """Entry-wise equality for ``for_all``, which then reports both sides of a failure.

    >>> equal([1, 2], [1, 3]).counterexample
    'entry 1: 2 ≠ 3'
    """
    return _compare(left, right, "≠", lambda a, b: _is_zero(a - b))


def at_most(left: Any, right: Any) -> Comparison:
    """Entry-wise ``left <= right`` for ``for_all``, which then reports both sides of a failure.

    >>> bool(at_most([1, 2], 2))
    True
    """
    return _compare(left, right, ">", lambda a, b: a <= b)


def _is_zero(value: Any) -> bool:
    if not isinstance(value, sp.Expr) or value.is_Number:
        return bool(value == 0)
    decided = True if sp.expand(value) == 0 else value.equals(0)
    if decided is None:
        raise ArithmeticError(f"sympy cannot tell whether {brief(value)} is zero")
    return bool(decided)


def _compare(left: Any, right: Any, sign: str, test: Callable[[Any, Any], Any]) -> Comparison:
    lefts, rights = (np.asarray(side, dtype=object) for side in (left, right))
    if lefts.ndim and rights.ndim and lefts.shape != rights.shape:
        raise InputError(f"cannot compare shapes {lefts.shape} and {rights.shape}")
    lefts, rights = np.broadcast_arrays(lefts, rights)
    if not lefts.size:
        raise InputError("there is nothing to compare")
    rounded = _holds_floats(lefts) or _holds_floats(rights)
    for index in np.ndindex(lefts.shape):
        if not test(lefts[index], rights[index]):
            found = f"{brief(lefts[index])} {sign} {brief(rights[index])}"
            return Comparison(f"{_entry(index)}: {found}" if index else found, rounded)
    return Comparison(None, rounded)


def _entry(index: tuple[int, ...]) -> str:
    return f"entry {index[0] if len(index) == 1 else index}"


def for_all(
    instances: Iterable[Any], predicate: Callable[..., Any], *, exact: bool = True
) -> Evidence:
    """Certify a predicate on every instance, or refute it at the first that fails.

    The predicate returns a boolean, an array of them, a Certificate, or the result of ``equal``
    or ``at_most``. If it takes several arguments, each instance is unpacked into them.

    Floats only support. They are noticed in the instances, in ``equal`` and ``at_most``, in the
    predicate's own text, and whenever the toolkit returns them. If yours come from elsewhere,
    pass ``exact=False``.

    >>> for_all(range(1, 9), lambda k: k * k >= k).verdict
    <Verdict.CERTIFIED: 'certified'>
    >>> for_all(range(1, 9), lambda k: at_most(k * k, 2**k)).counterexample
    'k = 3: 9 > 8'
    >>> for_all(range(1, 9), lambda k: 0.1 * k < 1).verdict
    <Verdict.SUPPORTED: 'supported'>
    """
    names = _parameter_names(predicate)
    rounded, count = not exact or _mentions_floats(predicate), 0
    with watching_floats() as watch:
        for instance in instances:
            count += 1
            arguments = instance if len(names) > 1 else (instance,)
            outcome = predicate(*arguments)
            rounded |= watch.used or _holds_floats(instance) or getattr(outcome, "rounded", False)
            if (failure := _failure(outcome)) is None:
                continue
            where = _label(names, arguments) + (f": {failure}" if failure else "")
            if rounded:
                summary = "Fails in floating point, which does not refute it: repeat it exactly."
                return Evidence(Verdict.UNDECIDED, summary, counterexample=where)
            return Evidence(Verdict.REFUTED, "Fails in exact arithmetic.", counterexample=where)
    if not count:
        return Evidence(Verdict.UNDECIDED, "There was no instance to check.")
    if rounded:
        return Evidence(Verdict.SUPPORTED, f"Holds in floating point on {_instances(count)}.")
    return Evidence(Verdict.CERTIFIED, f"Holds exactly on {_instances(count)}.")


def within(
    instances: Iterable[Any], measure: Callable[..., float], limit: float, what: str = "error"
) -> Evidence:
    """Floating-point support that a measure never exceeds a limit, with its largest value.

    >>> within([1, 2], lambda n: 1 / n, 2, "ratio")
    Evidence(supported: The largest ratio on 2 instances is 1, against a limit of 2.)
    """
    names, values = _parameter_names(measure), []
    for instance in instances:
        arguments = instance if len(names) > 1 else (instance,)
        values.append(float(measure(*arguments)))
        if not values[-1] <= limit:  # NaN fails too
            where = f"{_label(names, arguments)}: {values[-1]:.3g}"
            summary = f"The {what} exceeds its limit of {limit:.3g}."
            return Evidence(Verdict.UNDECIDED, summary, counterexample=where)
    if not values:
        return Evidence(Verdict.UNDECIDED, "There was no instance to check.")
    return Evidence(
        Verdict.SUPPORTED,
        f"The largest {what} on {_instances(len(values))} is {max(values):.3g}, "
        f"against a limit of {limit:.3g}.",
    )


def _instances(count: int) -> str:
    return f"{count} instance{'s' * (count != 1)}"


def _parameter_names(function: Callable[..., Any]) -> list[str]:
    parameters = inspect.signature(function).parameters.values()
    return [p.name for p in parameters if p.default is p.empty] or ["instance"]


def _label(names: list[str], arguments: Iterable[Any]) -> str:
    def short(value: Any) -> str:
        full = " ".join(str(value.tolist() if isinstance(value, np.ndarray) else value).split())
        return full if len(full) <= 120 else f"{full[:117]}..."

    plain = (repr(a) if hasattr(a, "_repr_html_") else a for a in arguments)
    return ", ".join(f"{n} = {short(a)}" for n, a in zip(names, plain, strict=True))


def _failure(outcome: Any) -> str | None:
    """None if the outcome is true, and otherwise whatever it says about its failure."""
    if hasattr(outcome, "counterexample") and not isinstance(outcome, Evidence):
        return None if outcome else str(outcome.counterexample)
    if outcome is sp.true or outcome is sp.false:
        outcome = bool(outcome)
    truth = np.asarray(outcome)
    if truth.dtype != bool or not truth.size:
        raise InputError(f"the predicate must give true or false, got {shown(outcome)}")
    if truth.all():
        return None
    return _entry(tuple(map(int, np.argwhere(~truth)[0]))) if truth.ndim else ""


def _holds_floats(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        objects = value.dtype == object
        return any(map(_holds_floats, value.flat)) if objects else value.dtype.kind in "fc"
    if isinstance(value, list | tuple | set | Mapping):
        return any(map(_holds_floats, value.values() if isinstance(value, Mapping) else value))
    if isinstance(value, sp.Basic):
        return bool(value.has(sp.Float))
    return isinstance(value, float | complex | np.inexact)


def _mentions_floats(function: Callable[..., Any]) -> bool:
    """Whether a function's text, or a variable it names, shows floating point."""
    if not inspect.isfunction(function):
        return False
    codes = [function.__code__]
    for code in codes:
        codes += [c for c in code.co_consts if isinstance(c, CodeType)]
    names = {name for code in codes for name in code.co_names}
    values = [function.__globals__.get(name) for name in names]
    values += [*inspect.getclosurevars(function).nonlocals.values(), function.__defaults__]
    numerical = any(isinstance(v, ModuleType) and v in (math, np) for v in values)
    return (
        any(_holds_floats(value) for value in values + [code.co_consts for code in codes])
        or "float" in names
        or (numerical and bool(names & _FLOAT_FUNCTIONS))
    )
