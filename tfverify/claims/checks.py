"""Checks over lists of instances. The verdict follows from the arithmetic that was used."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from tfverify._support.exact import brief
from tfverify._support.floats import note_floats, watching_floats
from tfverify._support.inputs import InputError, shown
from tfverify.claims.evidence import Evidence, Verdict
from tfverify.claims.rounding import holds_floats, inspect_code, is_exact


@dataclass(frozen=True)
class Comparison:
    """The outcome of ``equal`` or ``at_most``, which can say where and by how much it fails."""

    counterexample: str | None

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
    return _compare(left, right, ">", lambda a, b: _decided(a <= b, a > b))


def _is_zero(value: Any) -> bool:
    if not isinstance(value, sp.Expr):
        return _decided(value == 0, value != 0)
    expanded = sp.expand(value)
    if expanded.free_symbols:
        raise InputError("equal compares numbers: use identity for expressions with symbols")
    zero = expanded.is_zero if expanded.is_zero is not None else expanded.equals(0)
    return _decided(zero is True, zero is False)


def _decided(true: Any, false: Any) -> bool:
    """Overlapping balls and NaN are neither, and must not be taken for a counterexample."""
    if not (true or false):
        raise ArithmeticError("the comparison cannot be decided at this precision")
    return bool(true)


def _compare(left: Any, right: Any, sign: str, test: Callable[[Any, Any], bool]) -> Comparison:
    lefts, rights = (np.asarray(side, dtype=object) for side in (left, right))
    if lefts.ndim and rights.ndim and lefts.shape != rights.shape:
        raise InputError(f"cannot compare shapes {lefts.shape} and {rights.shape}")
    lefts, rights = np.broadcast_arrays(lefts, rights)
    if not lefts.size:
        raise InputError("there is nothing to compare")
    if not all(map(is_exact, [*lefts.flat, *rights.flat])):
        note_floats()
    for index in np.ndindex(lefts.shape):
        if not test(lefts[index], rights[index]):
            found = f"{brief(lefts[index])} {sign} {brief(rights[index])}"
            return Comparison(f"{_entry(index)}: {found}" if index else found)
    return Comparison(None)


def _entry(index: tuple[int, ...]) -> str:
    return f"entry {index[0] if len(index) == 1 else index}"


def for_all(
    instances: Iterable[Any], predicate: Callable[..., Any], *, exact: bool | None = None
) -> Evidence:
    """Certify a predicate on every instance, or refute it at the first that fails.

    The predicate returns a boolean, an array of them, a Certificate, or the result of ``equal``
    or ``at_most``. If it takes several arguments, each instance is unpacked into them.

    Floats only support, and never refute. They are noticed in the instances, in ``equal`` and
    ``at_most``, and whenever the toolkit returns them. A bare boolean hides how it was reached,
    so it counts as exact only if the code behind it has nothing that could round, such as a
    division or a call to numpy. ``exact=True`` vouches for that code; ``exact=False`` disowns it.

    >>> for_all(range(1, 9), lambda k: k**2 >= k).verdict
    <Verdict.CERTIFIED: 'certified'>
    >>> for_all(range(1, 9), lambda k: at_most(k * k, 2**k)).counterexample
    'k = 3: 9 > 8'
    >>> for_all(range(1, 9), lambda k: 1 / k <= 1).verdict
    <Verdict.SUPPORTED: 'supported'>
    """
    names, count = _parameter_names(predicate), 0
    rounded, code = exact is False, inspect_code(predicate)
    with watching_floats() as watch:
        for instance in instances:
            count += 1
            # numpy's integers would overflow in silence.
            given = instance if len(names) > 1 else (instance,)
            arguments = [int(a) if isinstance(a, np.integer) else a for a in given]
            outcome = predicate(*arguments)
            rounded |= watch.used or holds_floats(instance)
            if exact is None and not hasattr(outcome, "counterexample"):
                rounded |= code.may_round(arguments)
            if (failure := _failure(outcome)) is None:
                continue
            where = _label(names, arguments) + (f": {failure}" if failure else "")
            if rounded:
                summary = "Fails in arithmetic that may round, which does not refute it."
                return Evidence(Verdict.UNDECIDED, summary, counterexample=where)
            return Evidence(Verdict.REFUTED, "Fails in exact arithmetic.", counterexample=where)
    if not count:
        return Evidence(Verdict.UNDECIDED, "There was no instance to check.")
    if rounded:
        summary = f"Holds on {_instances(count)}, in arithmetic that may round."
        return Evidence(Verdict.SUPPORTED, summary)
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
