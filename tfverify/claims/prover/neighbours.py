"""Writing (k + 1)!, H(k + 1) and a longer sum through k!, H(k) and the shorter sum.

Every expression here is defined on the region, and so is each of its parts.
"""

from typing import Any

import sympy as sp

from tfverify.claims.expressions.conditions import Condition, Region
from tfverify.claims.expressions.domain import peeled
from tfverify.claims.prover.goal import Prover

_MAX_TERMS = 40


def in_common_terms(e: sp.Basic, region: Region, prover: Prover) -> Any:
    """``e`` may be a Tuple, whose members then share their terms."""

    def holds(value: sp.Expr) -> bool:
        return prover.implies(region, Condition(value))

    for _ in range(3):  # the terms that come out of a sum may be sums
        if (shorter := e.xreplace(_shorter_sums(e, holds))) == e:
            break
        e = shorter
    e = e.xreplace({b: _as_factorials(b, holds) for b in outermost(e, sp.binomial)})
    e = e.xreplace(
        {g: sp.factorial(g.args[0] - 1) for g in outermost(e, sp.gamma) if holds(g.args[0] - 1)}
    )
    for kind in (sp.factorial, sp.harmonic):
        calls = outermost(e, kind)
        e = e.xreplace({call: _through_the_least(call, calls) for call in calls})
    return e


def outermost(e: Any, kind: Any) -> list[Any]:
    """Those of a kind that are not inside a sum, where an index would have a range of its own."""
    found, parts = [], sp.preorder_traversal(e)
    for part in parts:
        found += [part] if isinstance(part, kind) and part not in found else []
        if isinstance(part, sp.Sum | sp.Product):
            parts.skip()
    return found


def _steps_down(value: sp.Expr, others: list[sp.Expr]) -> int:
    gaps = (sp.expand(value - other) for other in others)
    return max((int(gap) for gap in gaps if gap.is_Integer and gap <= _MAX_TERMS), default=0)


def _shorter_sums(e: Any, holds: Any) -> dict[Any, Any]:
    sums, shorter = outermost(e, (sp.Sum, sp.Product)), {}
    for one in sums:
        term, index, first, last = peeled(one)
        combine, count = sp.Add if isinstance(one, sp.Sum) else sp.Mul, sp.expand(last - first + 1)
        if count.is_Integer and count <= _MAX_TERMS:
            shorter[one] = combine(*(term.xreplace({index: first + j}) for j in range(count)))
            continue
        if holds(-count):
            shorter[one] = combine()
            continue
        alike = [
            peeled(o)[3]
            for o in sums
            if o.func is one.func and peeled(o)[:3] == (term, index, first)
        ]
        if (steps := _steps_down(last, alike)) and holds(count - steps):
            ends = (term.xreplace({index: last - j}) for j in range(steps))
            shorter[one] = combine(one.func(term, (index, first, last - steps)), *ends)
    return shorter


def _as_factorials(binomial: sp.binomial, holds: Any) -> sp.Expr:
    top, bottom = binomial.args
    if bottom.is_Integer and 0 <= bottom <= _MAX_TERMS:
        return sp.Mul(*(top - j for j in range(bottom))) / sp.factorial(bottom)
    if holds(bottom) and holds(rest := sp.expand(top - bottom)):
        return sp.factorial(top) / (sp.factorial(bottom) * sp.factorial(rest))
    vanishes = holds(-bottom - 1) or (top.is_integer and holds(top) and holds(bottom - top - 1))
    return sp.S.Zero if vanishes else sp.binomial(top, bottom)


def _through_the_least(call: Any, calls: list[Any]) -> sp.Expr:
    value, *order = call.args
    steps = _steps_down(
        value, [other.args[0] for other in calls if other.args[1:] == call.args[1:]]
    )
    least, above = call.func(sp.expand(value - steps), *order), [value - j for j in range(steps)]
    if isinstance(call, sp.factorial):
        return least * sp.Mul(*above)
    return least + sp.Add(*(v ** -(order[0] if order else 1) for v in above))
