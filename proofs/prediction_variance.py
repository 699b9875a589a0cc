"""The variance of a prediction.

Theorem. Let y = X b + e, with uncorrelated errors of mean 0 and variance 1. The fitted value at a
row x is unbiased, and has the variance `prediction_variance()`. Its distance from a new value at x
has that variance plus 1. Holds for all n and p. For a straight line the variance is Thom's
1/n + (x - mean)² / (sum of squared deviations), for all n.

Proof. The error of the fitted value is w'e for the weights w below, whose variance is w'w. The
error of a new value is uncorrelated with e, so its variance adds.
"""

from functools import reduce
from operator import mul

from sympy import Expr, Inverse, Matrix, MatrixExpr, MatrixSymbol, symbols

from exactstats.symbolic.least_squares import (
    X,
    b,
    estimates,
    multipliers,
    n,
    prediction_variance,
    x,
    y,
)
from proofs._algebra import equal
from proofs._matrices import vanishes

e = MatrixSymbol("e", n, 1)
weights = X * multipliers() * x
at, mean, spread = symbols("at mean spread", positive=True)


def is_the_variance(claim: MatrixExpr) -> bool:
    error = x.T * estimates().subs(y, X * b + e) - x.T * b
    return vanishes(error - weights.T * e) and vanishes(weights.T * weights - claim)


def on_a_line() -> Expr:
    row, gram = Matrix([1, at]), Matrix([[n, n * mean], [n * mean, n * mean**2 + spread]])
    explicit = {x: row, x.T: row.T, Inverse(X.T * X): gram.inv()}
    return reduce(mul, (explicit[factor] for factor in prediction_variance().args))[0]


def test_the_variance() -> None:
    assert is_the_variance(prediction_variance())
    assert equal(on_a_line(), 1 / n + (at - mean) ** 2 / spread)


def test_control_without_the_inverse_or_the_mean() -> None:
    assert not is_the_variance(x.T * X.T * X * x)
    assert not equal(on_a_line(), (at - mean) ** 2 / spread)
