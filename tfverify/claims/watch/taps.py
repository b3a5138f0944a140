"""Copies of code that show their values to an observer as they run, and otherwise run as before.

Reading code cannot tell 1/k from Fraction(1)/k, but the values can. Bytecode is rewritten, since
a notebook cell or a lambda need not have a source.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

from bytecode import BinaryOp, Bytecode, FreeVar, Instr

# A later Python may have instructions that would pass unobserved.
KNOWN_PYTHON = sys.version_info < (3, 15)
_SELF_ABOVE_CALLEE = sys.version_info >= (3, 13)
_TESTS = {"TO_BOOL", "UNARY_NOT", "JUMP_IF_TRUE_OR_POP", "JUMP_IF_FALSE_OR_POP"}


class Event(Enum):
    GIVEN = auto()  # a global or a captured variable, made before the check
    USED = auto()  # about to be iterated
    INDEXED = auto()  # (container, key)
    ATTRIBUTE = auto()  # an object whose attribute is about to be read
    OPERANDS = auto()
    RESULT = auto()
    COMPARED = auto()
    TESTED = auto()
    INVERTED = auto()  # (value,)
    STORED = auto()  # (value, container)
    CALLEE = auto()  # the observer may return a stand-in


@dataclass(frozen=True)
class Tap:
    """One place in the code. ``tap @ value`` shows the value to the observer and gives it back."""

    observer: Callable[["Tap", Any], Any]
    event: Event
    detail: Any
    place: str

    def __matmul__(self, value: Any) -> Any:
        return value if type(value) is int else self.observer(self, value)


def is_tapped(code: CodeType) -> bool:
    return any(isinstance(constant, Tap) for constant in code.co_consts)


@lru_cache(maxsize=1024)
def _tapped(code: CodeType, file: str, observer: Any, given: frozenset[str]) -> CodeType:
    """``given`` are the captured variables that belong to no function under observation."""
    program = Bytecode.from_code(code)
    items = list(program)
    rewritten: list[Any] = []
    for at, item in enumerate(items):
        if not isinstance(item, Instr):
            rewritten.append(item)
            continue
        if isinstance(item.arg, CodeType):
            item.arg = _tapped(item.arg, file, observer, given - set(item.arg.co_cellvars))
        place = f"{Path(file).name}, line {item.lineno}"

        def tap(event: Event, detail: Any = None, place: str = place) -> list[Instr]:
            constant: Any = Tap(observer, event, detail, place)
            load = Instr("LOAD_CONST", constant)
            return [load, Instr("SWAP", 2), Instr("BINARY_OP", BinaryOp.MATRIX_MULTIPLY)]

        following = [other for other in items[at + 1 : at + 4] if isinstance(other, Instr)]
        for instruction in _observed(item, items[at - 1], following, tap, given):
            instruction.location = item.location
            rewritten.append(instruction)
    program[:] = rewritten
    return program.to_code()


def _observed(
    item: Any, before: Any, following: list[Any], tap: Any, given: frozenset[str]
) -> Iterator[Instr]:
    name, argument = item.name, item.arg

    def pair(event: Event, depth: int = 2) -> list[Instr]:
        copies = [Instr("COPY", depth), Instr("COPY", depth), Instr("BUILD_TUPLE", 2)]
        return [
            *copies,
            *tap(event, getattr(argument, "name", name)),
            Instr("POP_TOP"),
        ]

    def under(depth: int, event: Event) -> list[Instr]:
        return [Instr("SWAP", depth), *tap(event), Instr("SWAP", depth)]

    flagged, target = argument if isinstance(argument, tuple) and name == "LOAD_ATTR" else (0, "")
    if name == "LOAD_METHOD" or flagged:  # as a plain attribute, so that the callee is one object
        yield from tap(Event.ATTRIBUTE, (target or argument, False))
        yield Instr("LOAD_ATTR", (False, target) if flagged else argument)
        yield from _null_beside_callee()
    elif name == "LOAD_ATTR":
        yield from [*tap(Event.ATTRIBUTE, (target or argument, _chooses(following))), item]
    elif name in ("LOAD_GLOBAL", "LOAD_NAME") or (name == "LOAD_DEREF" and _is_in(argument, given)):
        calls, variable = argument if isinstance(argument, tuple) else (False, argument)
        yield Instr(name, (False, variable)) if calls else item
        yield from tap(Event.GIVEN, _chooses(following))
        yield from _null_beside_callee() if calls else []
    elif name == "BINARY_SUBSCR" or (name == "BINARY_OP" and argument.name == "SUBSCR"):
        yield from [*pair(Event.INDEXED), item]
    elif name == "BINARY_OP":
        yield from [*pair(Event.OPERANDS), item, *tap(Event.RESULT)]
    elif name in ("COMPARE_OP", "CONTAINS_OP", "IS_OP"):
        yield from [*pair(Event.COMPARED), item]
    elif name in ("STORE_SUBSCR", "STORE_SLICE"):
        yield from [*pair(Event.STORED, 3 + (name == "STORE_SLICE")), item]
    elif _is_a_test(name):
        yield from [*tap(Event.TESTED), item]
    elif name == "UNARY_INVERT":
        yield from [
            Instr("COPY", 1),
            Instr("BUILD_TUPLE", 1),
            *tap(Event.INVERTED),
            Instr("POP_TOP"),
            item,
        ]
    elif name in ("GET_ITER", "UNPACK_SEQUENCE", "UNPACK_EX", "UNARY_NEGATIVE", "LIST_EXTEND"):
        yield from [*tap(Event.USED), item]
    elif (depth := _depth_of_callee(item, before, following)) is not None:
        yield from [*under(depth, Event.CALLEE), item] if depth > 1 else [*tap(Event.CALLEE), item]
    else:
        yield item


def _is_in(variable: Any, given: frozenset[str]) -> bool:
    return isinstance(variable, FreeVar) and variable.name in given


def _chooses(following: list[Any]) -> bool:
    """A boolean that only chooses a branch is an option, such as ``thorough``, and no answer."""
    return following[0].name.startswith(("POP_JUMP", "TO_BOOL"))


def _is_a_test(name: str) -> bool:
    return name in _TESTS or (name.startswith("POP_JUMP") and not name.endswith("NONE"))


def _null_beside_callee() -> list[Instr]:
    return [Instr("PUSH_NULL"), *([] if _SELF_ABOVE_CALLEE else [Instr("SWAP", 2)])]


def _depth_of_callee(item: Any, before: Any, following: list[Any]) -> int | None:
    """Where the callee lies on the stack, if this instruction is the first of a call."""
    steps = ("KW_NAMES", "PRECALL", "CALL")
    if item.name in steps and getattr(before, "name", "") not in steps[:2]:
        above = next(step.arg for step in [item, *following] if step.name == "CALL")
    elif item.name == "CALL_KW":
        above = item.arg + 1
    elif item.name == "CALL_FUNCTION_EX":
        above = 1 + (item.arg & 1 if isinstance(item.arg, int) else 1)
    else:
        return None
    return int(above + 1 + _SELF_ABOVE_CALLEE)


_lock = threading.Lock()
_originals: dict[FunctionType, tuple[CodeType, int]] = {}


def attach(function: FunctionType, observer: Callable[[Tap, Any], Any]) -> None:
    """Let the function run its tapped code, until ``detach`` has been called as often."""
    with _lock:
        code, count = _originals.get(function, (function.__code__, 0))
        if not is_tapped(code):
            captured = frozenset(code.co_freevars)
            function.__code__ = _tapped(code, code.co_filename, observer, captured)
        _originals[function] = code, count + 1


def detach(function: FunctionType) -> None:
    with _lock:
        code, count = _originals.pop(function)
        if count > 1:
            _originals[function] = code, count - 1
        else:
            function.__code__ = code
