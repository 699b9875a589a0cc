"""The Clopper-Pearson and Garwood limits, from the equations that `exactstats.symbolic` derives.

Each equation says that a tail of the beta or the gamma distribution equals a level. Compiling it
with those tails in place of SymPy's functions gives the shapes, the side and the level.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from flint import fmpq

from exactstats.proved.laws.betas import Beta
from exactstats.proved.laws.gammas import Gamma
from exactstats.proved.methods import quantile
from exactstats.proved.quantity import ONE, ZERO, Value, one_call

_UNKNOWN = object()


def clopper_pearson(side: str, k: fmpq, n: fmpq, confidence: fmpq) -> Value:
    if side == "lower" and not k:
        return ZERO
    if side == "upper" and k == n:
        return ONE
    return _solve(*_binomial_equation(side)(_UNKNOWN, k, n, confidence))


def garwood(side: str, k: fmpq, confidence: fmpq) -> Value:
    if side == "lower" and k == 0:
        return ZERO
    return _solve(*_poisson_equation(side)(k, confidence))


def _solve(tail: tuple[Beta | Gamma, bool], level: fmpq) -> Value:
    law, upper = tail
    return one_call(quantile(law, 1 - level if upper else level))


@cache
def _binomial_equation(side: str) -> Callable[..., Any]:
    from exactstats.proved.compiling import compiled
    from exactstats.symbolic import binomial_limits as limits

    equation = limits.lower() if side == "lower" else limits.upper()
    return compiled(
        (limits.p, limits.k, limits.n, limits.confidence),
        equation.args,
        betainc_regularized=lambda a, b, start, stop: (Beta(a, b), start is _UNKNOWN),
    )


@cache
def _poisson_equation(side: str) -> Callable[..., Any]:
    from sympy import gamma, lowergamma, uppergamma

    from exactstats.proved.compiling import compiled
    from exactstats.symbolic import poisson_limits as limits

    equation = limits.lower() if side == "lower" else limits.upper()
    (integral,) = equation.lhs.atoms(lowergamma, uppergamma)
    shape = integral.args[0]
    assert equation.lhs == integral / gamma(shape)
    sides = compiled((limits.k, limits.confidence), (shape, equation.rhs))

    def evaluated(k: fmpq, confidence: fmpq) -> tuple[tuple[Gamma, bool], fmpq]:
        a, level = sides(k, confidence)
        return (Gamma(a), isinstance(integral, uppergamma)), level

    return evaluated
