"""The watch over one check: every value that the user's code works with is shown to it.

The run is exact if no value was rounded or could overflow, only rationals were compared, and every
call went to the user's own code, which is watched too, or to a known library.
"""

import dataclasses
import functools
import inspect
import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from tfverify.claims.watch import libraries, taps
from tfverify.claims.watch.libraries import COMPARES, KNOWN, package_of
from tfverify.claims.watch.taps import Event, Tap
from tfverify.claims.watch.values import (
    OVERFLOW,
    PLAIN,
    Kind,
    are_alike,
    is_truth,
    kind_of,
    largest,
    leaves,
)

FLOAT = "it uses a float"
UNLIKE = "it compares values of unlike types, which never count as equal (use equal)"
_CACHED = type(functools.cache(abs))
_NEED_THEIR_CALLER = {"super", "locals", "globals", "vars", "dir"}
_TAKE_A_FUNCTION = {"map", "filter", "reduce", "starmap", "accumulate", "takewhile", "dropwhile"}
_CONSUME = {"max", "min", "sorted", "set", "frozenset", "sum", "prod"}
_GROW_FAST = ("POWER", "LSHIFT", "MATRIX_MULTIPLY")
_NOT_RATIONAL = Kind.IRRATIONAL | Kind.SYMBOLIC
_current: ContextVar["Watch | None"] = ContextVar("watch", default=None)


class Watch:
    """``doubt`` is the first reason why the run may not be exact."""

    def __init__(self, own_package: str) -> None:
        self.doubt: str | None = None
        self._was_given_booleans = False
        self._own_package, self._place = own_package, ""
        self._attached: set[FunctionType] = set()
        self._classes: set[type] = set()
        self._searched: dict[int, Any] = {}  # holding the objects keeps their ids apart
        self._fresh_caches: dict[Any, Any] = {}

    def note(self, reason: str | None) -> None:
        if reason and not self.doubt:
            self.doubt = f"{reason}, in {self._place}" if self._place else reason

    def run(self, predicate: Callable[..., Any], arguments: list[Any]) -> Any:
        self._place = ""
        for argument in arguments:
            self._given(argument, False)
        return self._callee(predicate)(*arguments)

    def judge(self, outcome: Any) -> None:
        """The predicate's answer must not be one that was settled before the check."""
        self._place = ""
        self._inspect(outcome)
        if self._was_given_booleans and not hasattr(outcome, "counterexample"):
            self.note("it is given booleans of unknown origin (use equal or at_most)")

    def observe(self, tap: Tap, value: Any) -> Any:
        self._place = tap.place
        match tap.event:
            case Event.OPERANDS:
                self._operands(tap.detail, *value)
            case Event.COMPARED:
                self._compared(value)
                alike = are_alike(*value, inside=tap.detail == "CONTAINS_OP")
                self.note(None if alike else UNLIKE)
            case Event.RESULT if not isinstance(value, list):  # += on a list would be quadratic
                self._inspect(value)
            case Event.TESTED:
                self._tested(value)
            case Event.USED:
                self._see(value)
            case Event.ATTRIBUTE:
                asks = tap.detail.startswith("is_") and tap.detail[3:].islower()
                self.note(COMPARES if self._see(value) & _NOT_RATIONAL and asks else None)
            case Event.STORED:
                self._stored(*value)
            case Event.GIVEN if id(value) not in self._searched:
                self._given(value, tap.detail)
                if not is_truth(value):
                    self._searched[id(value)] = value
            case Event.CALLEE:
                return self._callee(value)
        return value

    def _inspect(self, value: Any) -> Kind:
        found = Kind.RATIONAL
        for leaf in leaves(value):
            if type(leaf) not in PLAIN and (kind := self._see(leaf)):
                found |= kind
        return found

    def _see(self, value: Any) -> Kind:
        """Judge one value, and watch any code of the user's that it brings along."""
        if type(value) in PLAIN or isinstance(value, ModuleType):
            return Kind.RATIONAL
        kind = kind_of(value)
        self.note(FLOAT if Kind.ROUNDED in kind else OVERFLOW if Kind.OVERFLOWING in kind else None)
        if isinstance(value, np.ma.MaskedArray):
            self.note("it uses a masked array")
        elif isinstance(value, functools.partial):
            if value.func != self._call_library:
                self._inspect([value.func, value.args, value.keywords])
        elif not self.doubt:
            self._follow(
                value if inspect.isroutine(value) or inspect.isclass(value) else type(value)
            )
        return kind

    def _is_own(self, value: Any) -> bool:
        package = package_of(value)
        if isinstance(value, FunctionType) and value.__code__.co_filename.startswith("<doctest"):
            return True
        own = package == self._own_package or not libraries.is_installed(package)
        return own and package not in KNOWN

    def _follow(self, code: Any) -> None:
        """Watch a function or a class of the user's. Any other must come from a known library."""
        code = getattr(code, "__func__", code)
        if isinstance(code, FunctionType) and self._is_own(code):
            self._attach(code)
        elif isinstance(code, _CACHED):
            # Its stored results were not seen being made. A direct call goes to a fresh cache.
            if self._is_own(code.__wrapped__) and code not in self._fresh_caches.values():
                self.note(f"the cached {code.__name__} is passed on, and its past is not known")
        elif not inspect.isclass(code):
            self._require_known(code)
        elif code not in self._classes:
            self._classes.add(code)
            for base in code.__mro__:
                if not self._is_own(base):
                    self._require_known(base)
                    continue
                for member in vars(base).values():
                    member = getattr(member, "fget", None) or getattr(member, "func", member)
                    if inspect.isroutine(member) and not isinstance(member, _CACHED):
                        self._follow(member)

    def _require_known(self, code: Any) -> None:
        if (package := package_of(code)) not in KNOWN:
            self.note(f"it uses {package}, whose arithmetic cannot be seen")

    def _attach(self, function: FunctionType) -> None:
        if function in self._attached or not taps.KNOWN_PYTHON:
            self.note(None if taps.KNOWN_PYTHON else "this version of Python cannot be watched")
            return
        try:
            taps.attach(function, _observe)
        except (ValueError, TypeError, RuntimeError) as error:
            self.note(f"{function.__name__} cannot be watched: {error}")
        else:
            self._attached.add(function)

    def _given(self, value: Any, only_chooses_a_branch: bool) -> None:
        """Nothing is known of how a boolean or a numpy scalar came about before the check."""
        if not inspect.isroutine(value) and self._is_own(type(value)):
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            named = [getattr(value, field.name, None) for field in fields]
            value = [*named, *getattr(value, "__dict__", {}).values()]
        for leaf in leaves(value):
            self._was_given_booleans |= is_truth(leaf) and not only_chooses_a_branch
            self.note(OVERFLOW if isinstance(leaf, np.integer) else None)

    def _tested(self, value: Any) -> Any:
        self.note(COMPARES if self._see(value) & _NOT_RATIONAL else None)
        return value

    def _operands(self, name: str, left: Any, right: Any) -> None:
        joined = isinstance(left, list | tuple | str)
        found = self._see(left) if joined else self._inspect((left, right))
        name = name.removeprefix("INPLACE_")
        if Kind.IRRATIONAL in found and name in ("FLOOR_DIVIDE", "REMAINDER"):
            self.note(COMPARES)
        if Kind.FIXED_WIDTH in found and name in _GROW_FAST and not self.doubt:
            arrays = [np.asarray(side) for side in (left, right)]
            if all(array.dtype.kind in "ib" for array in arrays):
                a, b = map(largest, arrays)
                bits = {"POWER": a.bit_length() * b, "LSHIFT": a.bit_length() + b}
                size = bits.get(name, (a * b * arrays[0].size).bit_length())
                self.note(OVERFLOW if size > 62 and (a > 1 or name != "POWER") else None)

    def _stored(self, value: Any, container: Any) -> None:
        self._see(value)
        if self._see(container) & Kind.FIXED_WIDTH and not all(
            isinstance(leaf, numbers.Integral | np.ndarray) for leaf in leaves(value)
        ):
            self.note("an array of integers cuts down what is stored in it")

    def _callee(self, callee: Any) -> Any:
        """The callee itself if its code is watched, and otherwise a stand-in that checks it."""
        if self.doubt or not callable(callee):
            return callee
        if isinstance(callee, functools.partial):
            return functools.partial(self._callee(callee.func), *callee.args, **callee.keywords)
        function = getattr(callee, "__func__", callee)
        if isinstance(function, _CACHED) and self._is_own(function.__wrapped__):
            if function not in self._fresh_caches:
                self._fresh_caches[function] = functools.cache(self._callee(function.__wrapped__))
            fresh = self._fresh_caches[function]
            return fresh if function is callee else MethodType(fresh, callee.__self__)
        self._see(callee)
        name = getattr(callee, "__name__", "")
        if name in ("eval", "exec", "vectorize", "frompyfunc") and not self._is_own(function):
            self.note(f"it uses {name}, whose arithmetic cannot be seen")
        if self.doubt or self._is_own(function) or name in _NEED_THEIR_CALLER:
            return callee
        return functools.partial(self._call_library, callee, name, self._place)

    def _call_library(self, callee: Any, name: str, place: str, /, *args: Any, **named: Any) -> Any:
        if (
            callee is functools.partial
            or callee is functools.cache
            or name == "decorating_function"
        ):
            return callee(*args, **named)
        if callee is len and not isinstance(args[0], set | frozenset | dict):
            self._see(args[0])
            return len(args[0])
        arguments = list(args)
        if name in _TAKE_A_FUNCTION:
            arguments = [self._callee(argument) for argument in arguments]
        if callable(named.get("key")) and name in ("max", "min", "sorted", "sort"):
            key = self._callee(named["key"])
            named["key"] = lambda item: self._compared(key(item))
        if arguments and isinstance(arguments[0], Iterator):
            if name in ("all", "any"):
                arguments[0] = map(self._tested, arguments[0])
            elif name in _CONSUME:
                arguments[0] = list(arguments[0])
        moves = libraries.only_moves_entries(callee)
        inputs = [*arguments, *named.values()]
        if not (moves or isinstance(owner := getattr(callee, "__self__", None), ModuleType | None)):
            inputs.append(owner)
        self._place = place
        given = self._inspect(inputs)
        result = callee(*arguments, **named)
        self._place = place
        if not moves:
            self._inspect(result)
            self.note(libraries.doubt_about_call(package_of(callee), name, inputs, given, result))
        return result

    def _compared(self, value: Any) -> Any:
        self.note(COMPARES if self._inspect(value) & _NOT_RATIONAL else None)
        return value


def _observe(tap: Tap, value: Any) -> Any:
    if type(value) is bool and tap.event is not Event.GIVEN:
        return value
    if type(value) is tuple and len(value) == 2 and type(value[0]) is type(value[1]) is int:
        return value
    watch = _current.get()
    return value if watch is None or watch.doubt else watch.observe(tap, value)


def is_watching() -> bool:
    return _current.get() is not None


@contextmanager
def watching(predicate: Callable[..., Any]) -> Iterator[Watch]:
    watch = Watch(package_of(getattr(predicate, "func", predicate)))
    token = _current.set(watch)
    try:
        yield watch
    finally:
        _current.reset(token)
        for function in watch._attached:
            taps.detach(function)
