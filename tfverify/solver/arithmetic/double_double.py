"""Arithmetic on pairs of doubles, which carry about 32 digits, for compiled loops.

DD′ has a condition number of order n^(2k). Doubles can find a solution, but not judge one.

A pair is a tuple (high, low), or a complex number high + i·low where it has to fit in one entry of
an array. Given doubles alone, each operation is the ordinary one, so a loop that is written with
them runs in either precision. They are emitted as instructions, which takes no time to compile.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numba import extending, types

Pair = tuple[float, float]

_intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic


@_intrinsic
def add(context: Any, a: Any, b: Any) -> Any:
    return _emitted(lambda a, b: a + b, _add, a, b)


@_intrinsic
def subtract(context: Any, a: Any, b: Any) -> Any:
    return _emitted(lambda a, b: a - b, _subtract, a, b)


@_intrinsic
def multiply(context: Any, a: Any, b: Any) -> Any:
    return _emitted(lambda a, b: a * b, _multiply, a, b)


@_intrinsic
def divide(context: Any, a: Any, b: Any) -> Any:
    return _emitted(lambda a, b: a / b, _divide, a, b)


@_intrinsic
def square_root(context: Any, a: Any) -> Any:
    return _emitted(_Double.root, _square_root, a)


@_intrinsic
def add_product(context: Any, total: Any, a: Any, b: Any) -> Any:
    """total + a·b. A sum of doubles may be reordered, so that it vectorises."""
    return _emitted(
        _Double.add_product, lambda total, a, b: _add(total, _multiply(a, b)), total, a, b
    )


@_intrinsic
def accumulate(context: Any, a: Any, b: Any) -> Any:
    """Add a double to a running pair that collects its errors apart. It is faster than ``add``."""
    return _emitted(lambda a, b: a + b, _accumulate, a, b)


def _exact_sum(a: Any, b: Any) -> Any:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _normalised(high: Any, low: Any) -> Any:
    total = high + low
    return total, low - (total - high)


def _add(a: Any, b: Any) -> Any:
    total, error = _exact_sum(a[0], b[0])
    return _normalised(total, error + (a[1] + b[1]))


def _accumulate(a: Any, b: Any) -> Any:
    total, error = _exact_sum(a[0], b[0])
    return total, a[1] + error


def _subtract(a: Any, b: Any) -> Any:
    return _add(a, (-b[0], -b[1]))


def _multiply(a: Any, b: Any) -> Any:
    product = a[0] * b[0]
    error = (-product).fused(a[0], b[0])
    return _normalised(product, error + (a[0] * b[1] + a[1] * b[0]))


def _divide(a: Any, b: Any) -> Any:
    guess = a[0] / b[0]
    return _normalised(guess, _subtract(a, _multiply(b, (guess, guess.zero())))[0] / b[0])


def _square_root(a: Any) -> Any:
    root = a[0].root()
    guess = root, root.zero()
    return _normalised(root, _subtract(a, _multiply(guess, guess))[0] / (root + root))


@dataclass(frozen=True)
class _Double:
    """A value in the loop that is being compiled. Each operator emits its instruction."""

    builder: Any
    value: Any

    def __add__(self, other: "_Double") -> "_Double":
        return _Double(self.builder, self.builder.fadd(self.value, other.value))

    def __sub__(self, other: "_Double") -> "_Double":
        return _Double(self.builder, self.builder.fsub(self.value, other.value))

    def __mul__(self, other: "_Double") -> "_Double":
        return _Double(self.builder, self.builder.fmul(self.value, other.value))

    def __truediv__(self, other: "_Double") -> "_Double":
        return _Double(self.builder, self.builder.fdiv(self.value, other.value))

    def __neg__(self) -> "_Double":
        return _Double(self.builder, self.builder.fneg(self.value))

    def zero(self) -> "_Double":
        return _Double(self.builder, self.value.type(0.0))

    def root(self) -> "_Double":
        function = self.builder.module.declare_intrinsic("llvm.sqrt", [self.value.type])
        return _Double(self.builder, self.builder.call(function, [self.value]))

    def fused(self, a: "_Double", b: "_Double") -> "_Double":
        """self + a·b, rounded once."""
        return _Double(self.builder, self.builder.fma(a.value, b.value, self.value))

    def add_product(self, a: "_Double", b: "_Double") -> "_Double":
        product = self.builder.fmul(a.value, b.value, flags=["contract"])
        flags = ["contract", "reassoc", "nsz"]
        return _Double(self.builder, self.builder.fadd(self.value, product, flags=flags))


def _emitted(on_doubles: Any, on_pairs: Any, *kinds: Any) -> Any:
    """The signature and the code of an operation. Its result is of its first pair's kind."""
    pairs = [kind for kind in kinds if isinstance(kind, types.Complex | types.BaseTuple)]

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def parts(kind: Any, value: Any) -> tuple[_Double, ...]:
            if kind in pairs:
                return tuple(_Double(builder, builder.extract_value(value, i)) for i in (0, 1))
            return (high := _Double(builder, value)), high.zero()

        operands = list(map(parts, signature.args, values))
        if not pairs:
            return on_doubles(*(high for high, _ in operands)).value
        result = context.get_constant_undef(pairs[0])
        for place, part in enumerate(on_pairs(*operands)):
            result = builder.insert_value(result, part.value, place)
        return result

    taken = (kind if kind in pairs else types.float64 for kind in kinds)
    return (pairs[0] if pairs else types.float64)(*taken), emit
