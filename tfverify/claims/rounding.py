"""Telling exact arithmetic from arithmetic that may round. In doubt, it may."""

import dis
import inspect
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from types import CodeType
from typing import Any

import flint
import numpy as np
import sympy as sp

_EXACT_TYPES = (numbers.Rational, np.bool_, flint.fmpz, flint.fmpq, flint.arb)
# The toolkit reports its own floats as it returns them.
_EXACT_PACKAGES = {"tfverify", "sympy", "fractions", "flint", "itertools", "functools", "builtins"}
_ROUNDING_NAMES = {"float", "complex", "pow", "evalf", "N", "lambdify", "nsolve", "mean", "std"}
_INTEGER_FUNCTIONS = {"comb", "factorial", "gcd", "isqrt", "lcm", "perm", "prod"}


def is_exact(value: Any) -> bool:
    return (
        not value.has(sp.Float) if isinstance(value, sp.Basic) else isinstance(value, _EXACT_TYPES)
    )


def _leaves(value: Any) -> Iterable[Any]:
    if isinstance(value, np.ndarray):
        yield from value.flat if value.dtype == object else value.flat[:1]
    elif isinstance(value, list | tuple | set | frozenset | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _leaves(item)
    else:
        yield value


def holds_floats(value: Any) -> bool:
    numeric = (leaf for leaf in _leaves(value) if isinstance(leaf, numbers.Number | sp.Basic))
    return not all(map(is_exact, numeric))


@dataclass
class CodeFacts:
    """What a predicate, and the user's functions that it names, could do to numbers."""

    rounds: bool = False
    raises_to_a_variable: bool = False
    negates: bool = False

    def may_round(self, arguments: Iterable[Any]) -> bool:
        leaves = list(_leaves(list(arguments)))
        negative = self.negates or any(isinstance(v, int) and v < 0 for v in leaves)
        overflows = any(isinstance(leaf, np.integer) for leaf in leaves)
        return self.rounds or overflows or (self.raises_to_a_variable and negative)


def inspect_code(predicate: Callable[..., Any]) -> CodeFacts:
    facts, values = CodeFacts(), [predicate]
    seen: set[int] = set()
    for value in values:
        if id(value) in seen:
            continue
        seen.add(id(value))
        module = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        package = str(module).partition(".")[0]
        if not (callable(value) or inspect.ismodule(value)):
            facts.rounds |= holds_floats(value)
            facts.negates |= any(isinstance(v, int) and v < 0 for v in _leaves(value))
        elif inspect.isfunction(value) and (value is predicate or package not in _EXACT_PACKAGES):
            values += _read(value, facts)
        elif package not in _EXACT_PACKAGES:
            facts.rounds |= getattr(value, "__name__", "") not in _INTEGER_FUNCTIONS
    return facts


def _read(function: Any, facts: CodeFacts) -> list[Any]:
    """Note what one function's bytecode does, and return the values that it names."""
    codes: list[CodeType] = [function.__code__]
    for code in codes:
        codes += [constant for constant in code.co_consts if isinstance(constant, CodeType)]
        for before, instruction in pairwise(dis.get_instructions(code)):
            operator = instruction.argrepr.rstrip("=") if instruction.opname == "BINARY_OP" else ""
            literal = isinstance(before.argval, int) and before.opname.startswith("LOAD_")
            facts.rounds |= operator == "/"
            facts.raises_to_a_variable |= operator == "**" and not (literal and before.argval >= 0)
            facts.negates |= operator == "-" or instruction.opname == "UNARY_NEGATIVE"
    names = {name for code in codes for name in code.co_names}
    facts.rounds |= bool(names & _ROUNDING_NAMES)
    return [
        *(function.__globals__[name] for name in names if name in function.__globals__),
        *inspect.getclosurevars(function).nonlocals.values(),
        *(function.__defaults__ or ()),
        *(code.co_consts for code in codes),
    ]
