"""The watch over one check: every value that the user's code works with is shown to it.

The run is exact if no value was rounded or could overflow, only rationals were compared, and every
call went to the user's own code, which is watched too, or to a known library.
"""

import functools
import inspect
import numbers
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from tfverify.claims.evidence import Evidence, Verdict
from tfverify.claims.expressions.values import (
    CONTAINERS,
    OVERFLOW,
    PLAIN,
    Kind,
    are_alike,
    holds_large_integers,
    is_of_one_kind,
    is_truth,
    kind_of,
    largest,
    leaves,
    was_a_float,
)
from tfverify.claims.watch import libraries, taps
from tfverify.claims.watch.libraries import ADDS_BOOLEANS, COMPARES, KNOWN, UNLIKE, package_of
from tfverify.claims.watch.taps import Event, Tap

FLOAT = "it uses a float"
_CACHED = type(functools.cache(abs))
_NEED_THEIR_CALLER = {"super", "locals", "globals", "vars", "dir", "var"}
_TAKE_A_FUNCTION = {"map", "filter", "reduce", "starmap", "accumulate", "takewhile", "dropwhile"}
_CONSUME = {"max", "min", "sorted", "set", "frozenset", "sum", "prod", "Counter", "dict"}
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
        self._caches: set[Any] = set()  # those that were empty when first met
        self._seen_being_made: set[Any] = set()

    def note(self, reason: str | None) -> None:
        if reason and not self.doubt:
            self.doubt = f"{reason}, in {self._place}" if self._place else reason

    def run(self, predicate: Callable[..., Any], arguments: list[Any]) -> Any:
        self._place = ""
        for argument in [*arguments, *(getattr(predicate, "__defaults__", None) or ())]:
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
            case Event.COMPARED if tap.detail == "IS_OP":
                plain = {type(side) for side in value} <= {bool} or any(v is None for v in value)
                odd = any(is_truth(side) or isinstance(side, numbers.Number) for side in value)
                self.note(UNLIKE if odd and not plain else None)
            case Event.COMPARED:
                self._compared(value)
                alike = are_alike(*value, inside=tap.detail == "CONTAINS_OP")
                self.note(None if alike else UNLIKE)
                if isinstance(value[0], list) and tap.detail[:2] in ("LT", "LE", "GT", "GE"):
                    self.note("lists compare by their first difference (use at_most)")
            case Event.INVERTED:
                self.note("~ does not negate a Python boolean" if type(value[0]) is bool else None)
            case Event.RESULT if not isinstance(value, list):  # += on a list would be quadratic
                self._inspect(value)
            case Event.TESTED:
                self._tested(value)
            case Event.USED if isinstance(value, set | frozenset):
                self._compared(value)  # it has dropped what looked like repeats
            case Event.USED:
                self._see(value)
            case Event.INDEXED:
                self._indexed(*value)
            case Event.ATTRIBUTE:
                self._attribute(value, *tap.detail)
            case Event.STORED:
                self._stored(*value)
            case Event.GIVEN:
                self._given(value, tap.detail)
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
        if isinstance(value, np.ma.MaskedArray | np.vectorize) or _is_python_ufunc(value):
            self.note(f"it uses numpy's {type(value).__name__}, whose arithmetic cannot be seen")
        elif isinstance(value, functools.partial):
            if value.func not in (self._call_library, self._call_cache):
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
        elif hasattr(code, "__wrapped__") and self._is_own(code.__wrapped__):
            # A direct call of a cache is checked. Here its stored results could pass unseen.
            if (
                isinstance(code, _CACHED)
                and code.cache_info().currsize
                and code not in self._caches
            ):
                self.note(f"what the cached {code.__name__} holds was not seen being made")
            for wrapped in [code.__wrapped__, *getattr(code, "registry", {}).values()]:
                self._follow(wrapped)
            self._caches.add(code)
        elif not inspect.isclass(code):
            self._require_known(code)
        elif code not in self._classes:
            self._classes.add(code)
            for base in code.__mro__:
                if not self._is_own(base):
                    self._require_known(base)
                    continue
                for name, member in vars(base).items():
                    inner = getattr(member, "fget", None) or getattr(member, "func", member)
                    called_directly = inner is member and not name.startswith("__")
                    if inspect.isroutine(inner) and not (
                        called_directly and isinstance(inner, _CACHED)
                    ):
                        self._follow(inner)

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

    def _indexed(self, container: Any, key: Any) -> None:
        self._see(container)
        found = self._inspect(key)
        if isinstance(container, dict) and type(key) is not int:
            self.note(COMPARES if Kind.IRRATIONAL in found else None)
            self.note(None if is_of_one_kind([key, next(iter(container), None)]) else UNLIKE)

    def _attribute(self, owner: Any, name: str, only_chooses_a_branch: bool) -> None:
        self._see(owner)
        if name.startswith("is_") and name[3:].islower():
            self._compared(owner)
        if isinstance(owner, Evidence) and owner.verdict in (Verdict.SUPPORTED, Verdict.UNDECIDED):
            reads = name in ("verdict", "counterexample", "summary")
            self.note(f"it reads evidence that is only {owner.verdict}" if reads else None)
        if isinstance(owner, SimpleNamespace) or self._is_own(owner):
            stored = inspect.getattr_static(owner, name, None)
            # Slots and named tuples keep their fields behind descriptors.
            is_field = type(stored).__name__ in ("member_descriptor", "_tuplegetter")
            self._given(getattr(owner, name, None) if is_field else stored, only_chooses_a_branch)

    def _given(self, value: Any, only_chooses_a_branch: bool) -> None:
        """Nothing is known of how a value came about before the check, but some show it."""
        if id(value) in self._searched:
            return
        if isinstance(value, (*CONTAINERS, np.ndarray)):
            self._searched[id(value)] = value
        for leaf in leaves(value):
            self._was_given_booleans |= is_truth(leaf) and not only_chooses_a_branch
            self.note(OVERFLOW if isinstance(leaf, np.integer) else None)
            if isinstance(leaf, numbers.Rational) and was_a_float(leaf):
                self.note(f"{leaf} is a rounded float")

    def _tested(self, value: Any) -> Any:
        self.note(COMPARES if self._see(value) & _NOT_RATIONAL else None)
        of_answers = isinstance(value, list | tuple) and any(map(_is_an_answer, value[:1]))
        if of_answers or isinstance(value, Iterator | Verdict) or inspect.isroutine(value):
            self.note(f"it takes any {type(value).__name__} for true")
        return value

    def _operands(self, name: str, left: Any, right: Any) -> None:
        joined = isinstance(left, list | tuple | str)
        found = self._see(left) if joined else self._inspect((left, right))
        name = name.removeprefix("INPLACE_")
        truths = is_truth(left) and is_truth(right) and not type(left) is type(right) is bool
        self.note(ADDS_BOOLEANS if truths and name in ("ADD", "MATRIX_MULTIPLY") else None)
        if isinstance(left, set | frozenset):
            self._compared((left, right))
            self.note(None if is_of_one_kind([left, right]) else UNLIKE)
        if Kind.FIXED_WIDTH in found and holds_large_integers([left, right]):
            self.note(OVERFLOW)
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
            self._follow(function.__wrapped__)
            if function in self._caches or not function.cache_info().currsize:
                self._caches.add(function)  # all that it will hold is seen being made
                return callee
            owner = [callee.__self__] if function is not callee else []
            return functools.partial(self._call_cache, function, *owner)
        self._see(callee)
        name = getattr(callee, "__name__", "")
        if name in ("eval", "exec") and not self._is_own(function):
            self.note(f"it uses {name}, whose arithmetic cannot be seen")
        if self.doubt or self._is_own(function) or name in _NEED_THEIR_CALLER:
            return callee
        return functools.partial(self._call_library, callee, name, self._place)

    def _call_cache(self, cached: Any, /, *args: Any, **named: Any) -> Any:
        """A result that was stored before the check is made once more, in view."""
        misses, key = cached.cache_info().misses, (cached, args, tuple(named.items()))
        result = cached(*args, **named)
        if cached.cache_info().misses == misses and key not in self._seen_being_made:
            try:
                same = bool(self.doubt or np.all(cached.__wrapped__(*args, **named) == result))
            except (RecursionError, ValueError):
                same = False
            self.note(None if same else f"what the cached {cached.__name__} holds cannot be remade")
        self._seen_being_made.add(key)
        return result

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
        at = int(name == "accumulate")
        if name in _TAKE_A_FUNCTION and len(arguments) > at:
            arguments[at] = self._callee(arguments[at])
        if callable(named.get("key")) and package_of(callee) != "tfverify":
            key = self._callee(named["key"])
            named["key"] = lambda item: self._compared(key(item))
        consumed: list[Any] = []
        if callee is all or callee is any or callee is bool:
            self.note("it tests the keys of a dict" if args and isinstance(args[0], dict) else None)
            test = self._tested if callee is bool else functools.partial(map, self._tested)
            arguments = list(map(test, arguments))
        elif name in _CONSUME and args and isinstance(args[0], Iterator):
            arguments[0] = (
                _recorded(args[0], consumed) if package_of(callee) != "numpy" else args[0]
            )
        moves = libraries.only_moves_entries(callee)
        inputs = [*arguments, *named.values()]
        if not (moves or isinstance(owner := getattr(callee, "__self__", None), ModuleType | None)):
            inputs.append(owner)
        self._place = place
        given = self._inspect(inputs)
        if moves and arguments and name in ("get", "pop"):
            self._indexed(callee.__self__, arguments[0])
        result = callee(*arguments, **named)
        self._place = place
        if consumed:
            inputs[0], given = consumed, given | self._inspect(consumed)
        if not moves:
            self._inspect(result)
            self.note(libraries.doubt_about_call(package_of(callee), name, inputs, given, result))
        return result

    def _compared(self, value: Any) -> Any:
        self.note(COMPARES if self._inspect(value) & _NOT_RATIONAL else None)
        return value


def _is_an_answer(value: Any) -> bool:
    return is_truth(value) or hasattr(value, "counterexample")


def _recorded(items: Iterator[Any], record: list[Any]) -> Iterator[Any]:
    """One at a time, since a generator may change what it has already given."""
    for item in items:
        record.append(item)
        yield item


def _is_python_ufunc(value: Any) -> bool:
    return isinstance(value, np.ufunc) and "vectorized" in value.__name__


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
