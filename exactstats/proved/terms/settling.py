"""Terms as SymPy has them, for the zeros and ties that no precision decides.

Whatever SymPy cannot take quickly becomes an unknown, the same one for the same number. An identity
that holds for an unknown holds for the number, so that can cost a proof but never make a false one.
"""

from collections.abc import Hashable, Sequence
from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq, fmpz

from exactstats.formulas import algebra
from exactstats.formulas.vocabulary import CONSTANTS, WORDS
from exactstats.proved.forms import factors
from exactstats.proved.precision import spend
from exactstats.proved.terms import algebraic, audit

COST = 150
"""About the microseconds that SymPy takes for a term."""

_LONGEST = 4000
_OPERATIONS = {"*": sympy.Mul, "**": sympy.Pow}


@lru_cache(maxsize=4096)
def unknown(key: Hashable, sign: int | None) -> Any:
    if sign == 0:
        return sympy.S.Zero
    return sympy.Dummy(real=True) if sign is None else sign * _positive(key)


@lru_cache(maxsize=4096)
def _positive(key: Hashable) -> Any:
    return sympy.Dummy(positive=True)


def number(value: fmpq) -> Any:
    if value.height_bits() > _LONGEST:
        return unknown((abs(int(value.p)), int(value.q)), 1 if value > 0 else -1)
    return sympy.Rational(int(value.p), int(value.q))


def linear(constant: fmpq, terms: Sequence[Any], multiples: Sequence[fmpq], key: Hashable) -> Any:
    pairs = zip(terms, map(number, multiples), strict=True)
    total = audit.bounded(lambda: sympy.Add(number(constant), *(a * b for a, b in pairs)))
    if total is None:
        return unknown(key, None)
    return sympy.S.Zero if algebraic.is_zero(total) else total


def applied(name: Hashable, operands: Sequence[Any], sign: int | None) -> Any:
    def build() -> Any:
        if name in _OPERATIONS:
            return _OPERATIONS[name](*operands)
        return CONSTANTS[name] if name in CONSTANTS else algebra.native_word(str(name), *operands)

    known = isinstance(name, str) and (name in _OPERATIONS or name in WORDS or name in CONSTANTS)
    built = audit.bounded(build, 0.1) if known else None
    if built is None or built.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        return unknown((name, *operands), sign)
    return built


def logarithm(operand: Any, sign: int) -> Any:
    """SymPy does not see that log(6) is log(2) + log(3), unless it factors without limit."""
    size = sign * operand
    if not size.is_Rational:
        return applied("log", [size], None)
    parts = [(1, fmpz(int(size.p))), (-1, fmpz(int(size.q)))]
    logs = (s * n * sympy.log(int(base)) for s, part in parts for base, n in factors(part))
    return sympy.Add(*logs)


def is_plainly_zero(form: Any) -> bool:
    return form is sympy.S.Zero


def is_elementary(form: Any) -> bool:
    quick = sympy.exp, sympy.log, sympy.sin, sympy.cos, sympy.atan
    return not form.free_symbols and all(isinstance(f, quick) for f in form.atoms(sympy.Function))


def is_zero(form: Any) -> bool:
    spend(200_000)
    return audit.is_identity(form, 0.5)


def rational(form: Any) -> fmpq | None:
    return fmpq(int(form.p), int(form.q)) if form.is_Rational else None
