"""Rewriting an expression into one that sympy's ``simplify`` can be trusted with.

sympy's rules for sums, binomials and gamma functions hold for generic values, and can fail at an
edge. So each is rewritten here, by a rule whose conditions are checked. Whatever is left, and any
function that is not known, becomes an opaque function of its symbols, which sympy cannot touch.
"""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from tfverify.claims.expressions.calculus import ORDERING, RECURRENT, SMOOTH, WITH_POLES, is_regular
from tfverify.claims.expressions.counterexamples import Search
from tfverify.claims.expressions.signs import (
    NONNEGATIVE,
    POSITIVE,
    REAL,
    is_nonnegative,
    is_positive,
    signs,
)

_ELEMENTARY = (*SMOOTH, *WITH_POLES, sp.Abs, sp.sign)
_KEPT = (*_ELEMENTARY, *RECURRENT, *ORDERING, AppliedUndef)
_AS_GAMMA = (sp.beta, sp.catalan, sp.rf)
_MAX_SHIFT = 30
_MAX_TERMS = 200


class NormalForm:
    """Rewrites the expressions of one statement, so that equal parts get the same name.

    With ``solve_sums`` a sum is split into its terms and summed where that is safe. Otherwise it
    stays whole, and keeps the sign of its terms.
    """

    def __init__(self, solve_sums: bool) -> None:
        self.solve_sums = solve_sums
        self._names: dict[Any, sp.Expr] = {}
        self._indices: dict[int, sp.Dummy] = defaultdict(
            lambda: sp.Dummy("j", integer=True, nonnegative=True)
        )

    def without_sums(self, e: sp.Expr, bound: Mapping[Any, Any] = {}, depth: int = 0) -> sp.Expr:
        """``bound`` gives each enclosing index as its first value plus a new, non-negative one."""
        if e.is_Atom:
            return bound.get(e, e)
        used = tuple((index, bound[index]) for index in sp.ordered(e.free_symbols & set(bound)))
        if isinstance(e, sp.Sum | sp.Product):
            index, *ends = e.limits[-1]
            first, last = (self.without_sums(end, bound, depth) for end in ends)
            if first.is_integer and not last.is_infinite:
                last = last if last.is_integer else sp.floor(last)
                inner = e.func(e.function, *e.limits[:-1]) if e.limits[:-1] else e.function
                j = self._indices[depth]
                term = self.without_sums(inner, {**bound, index: first + j}, depth + 1)
                return self._accumulated(e.func, term, j, sp.expand(last - first + 1))
        elif isinstance(e, (*_KEPT, *_AS_GAMMA)):
            parts = [self.without_sums(part, bound, depth) for part in e.args]
            # Given a value for the index, sympy would order an irrational number by a few digits.
            guesses = used and isinstance(e, ORDERING) and e.atoms(sp.Function) - {e}
            if isinstance(e, _KEPT) and not guesses:
                return e.func(*parts)
            inside = is_nonnegative if isinstance(e, sp.catalan) else is_positive
            if isinstance(e, _AS_GAMMA) and all(map(inside, parts)):
                return _as_gamma(e.func(*parts))
        symbols = set().union(*(bound.get(s, s).free_symbols for s in e.free_symbols))
        return self._opaque((e, used), symbols, None if used else signs(e))

    def _opaque(self, key: Any, symbols: Any, found: frozenset[int] | None = None) -> sp.Expr:
        if key not in self._names:
            facts = {"positive": POSITIVE, "nonnegative": NONNEGATIVE, "real": REAL}
            facts |= {"nonpositive": frozenset({-1, 0})}
            known = {fact: True for fact, allowed in facts.items() if found and found <= allowed}
            function = sp.Function(f"_opaque{len(self._names)}", **known)
            self._names[key] = function(*sp.ordered(symbols))
        return self._names[key]

    def _accumulated(self, kind: Any, term: sp.Expr, j: sp.Dummy, count: sp.Expr) -> sp.Expr:
        """The sum or the product of the term over j = 0…count − 1."""
        combine = sp.Add if kind is sp.Sum else sp.Mul
        if count.is_Integer and count <= _MAX_TERMS:
            return combine(*(term.xreplace({j: sp.Integer(value)}) for value in range(count)))
        if is_nonnegative(-count):
            return combine()
        if self.solve_sums and (closed := _closed_form(kind, term, j, count)) is not None:
            return closed
        if not self.solve_sums or kind is sp.Product:
            return self._named(kind, term, j, count)
        parts = [part.as_independent(j, as_Add=False) for part in sp.Add.make_args(sp.expand(term))]
        # An empty sum is 0 even where its terms have a pole, and that must not cancel.
        poles = (p for factor, _ in parts for p in factor.atoms(sp.Pow, *RECURRENT, *WITH_POLES))
        if not is_positive(count) and not all(map(is_regular, poles)):
            return self._named(kind, term, j, count)
        return sp.Add(
            *(
                factor * (_closed_form(kind, part, j, count) or self._named(kind, part, j, count))
                for factor, part in parts
            )
        )

    def _named(self, kind: Any, term: sp.Expr, j: sp.Dummy, count: sp.Expr) -> sp.Expr:
        found = signs(term)
        if kind is sp.Product:
            found |= POSITIVE
        if {-1, 1} <= found or (kind is sp.Sum and not is_positive(count)):
            found |= {0}
        symbols = (term.free_symbols | count.free_symbols) - {j}
        return self._opaque((kind, term, j, count), symbols, found)

    def elementary(self, e: sp.Expr) -> sp.Expr:
        """Of an expression without sums. Neighbours such as k! and (k + 1)! get a common factor."""
        e = e.replace(sp.factorial, lambda z: sp.gamma(z + 1))
        e = e.replace(sp.binomial, self._binomial)
        for function in (_ReciprocalGamma, sp.gamma, sp.harmonic):
            e = e.xreplace(self._in_terms_of_one(e, function))
        return self._hidden(e)

    def _binomial(self, top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
        if bottom.is_Integer and 0 <= bottom <= _MAX_TERMS:
            return sp.Mul(*(top - j for j in range(bottom))) / sp.factorial(bottom)
        # With a negative integer on top, the quotient of gamma functions is not the binomial.
        if not is_positive(top + 1):
            return sp.binomial(top, bottom)
        below = (sp.expand(bottom + 1), sp.expand(top - bottom + 1))
        reciprocals = (1 / sp.gamma(z) if is_positive(z) else _ReciprocalGamma(z) for z in below)
        return sp.gamma(top + 1) * sp.Mul(*reciprocals)

    def _in_terms_of_one(self, e: sp.Expr, function: Any) -> dict[sp.Expr, sp.Expr]:
        """Each recurrence runs in the direction that never divides by a possible zero."""
        calls = [call for call in sp.ordered(e.atoms(function)) if len(call.args) == 1]
        rewritten = {}
        for call in calls:
            z = call.args[0]
            if function is _ReciprocalGamma:
                near = [other.args[0] for other in e.atoms(function, sp.gamma)]
                up = max(_whole_distances(z, near))
                top = sp.expand(z + up)
                # A gamma function that stands in the statement is finite, and so are those above.
                finite = is_positive(top) or _whole_distances(
                    z, [g.args[0] for g in e.atoms(sp.gamma)]
                )
                top = 1 / sp.gamma(top) if finite else _ReciprocalGamma(top)
                rewritten[call] = sp.Mul(*(z + step for step in range(up))) * top
                continue
            down = -min(_whole_distances(z, [other.args[0] for other in calls]))
            base = function(sp.expand(z - down))
            if function is sp.gamma:
                rewritten[call] = base * sp.Mul(*(z - 1 - step for step in range(down)))
            else:
                rewritten[call] = base + sp.Add(*(1 / (z - step) for step in range(down)))
        return rewritten

    def _hidden(self, e: sp.Expr) -> sp.Expr:
        if e.is_Atom or isinstance(e, AppliedUndef):
            return e
        regular = isinstance(e, sp.gamma) and is_positive(e.args[0])
        if regular or isinstance(e, _ELEMENTARY):
            return e.func(*map(self._hidden, e.args))
        return self._opaque(e.func(*map(sp.expand, e.args)), e.free_symbols, signs(e))


class _ReciprocalGamma(sp.Function):
    """1/Γ, which is defined everywhere."""


def _whole_distances(z: sp.Expr, others: list[sp.Expr]) -> list[int]:
    gaps = (sp.expand(other - z) for other in others)
    return [int(gap) for gap in gaps if gap.is_Integer and abs(gap) <= _MAX_TERMS]


def _as_gamma(e: sp.Expr) -> sp.Expr:
    e = e.replace(sp.rf, lambda a, m: sp.gamma(a + m) / sp.gamma(a))
    e = e.replace(sp.catalan, lambda n: sp.binomial(2 * n, n) / (n + 1))
    return e.rewrite(sp.beta, sp.gamma)


def _closed_form(kind: Any, term: sp.Expr, j: sp.Dummy, count: sp.Expr) -> sp.Expr | None:
    """sympy's closed form, where the range is not reversed, no pole is near, and trials agree."""
    tops = [binomial.args[0] for binomial in term.atoms(sp.binomial)]
    if not all(top.is_polynomial() and is_nonnegative(top) for top in tops):
        return None
    if not (is_nonnegative(count) and is_regular(term)):
        return None
    if tops and abs(count.as_coeff_Add()[0]) > _MAX_SHIFT:  # sympy would write out that many terms
        return None
    # sympy knows the harmonic sums only as they start from 1.
    i = sp.Dummy("i", integer=True, positive=True)
    unsolved = kind(term, (j, 0, count - 1)) if tops else kind(term.subs(j, i - 1), (i, 1, count))
    try:
        found = sp.piecewise_fold(_as_gamma(unsolved.doit()))
    except (NotImplementedError, ValueError, TypeError, sp.PolynomialError):
        return None
    # sympy asks a finite sum of binomials to converge, as if it were a series.
    unless_it_diverges = isinstance(found, sp.Piecewise) and tops and found.args[-1][0].has(sp.Sum)
    if not is_regular(
        closed := found.args[0][0]
        if unless_it_diverges and len(found.args) == 2 and not found.args[0][1].has(sp.Eq, sp.Ne)
        else found
    ):
        return None
    trials = Search(unsolved, closed, lambda order: order != 0)
    return closed if not trials.nearby() and trials.compared else None
