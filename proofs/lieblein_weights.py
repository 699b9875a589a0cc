"""Lieblein's weights are unbiased, and no other unbiased weights have less variance.

Theorem. Let the ordered sample be location + scale × Y, where Y has the means in the second column
of `design`, A, and the positive definite matrix `covariance`, V. Then W = `best_weights()` gives
unbiased estimates of the location and the scale, with `best_covariance()` times the scale squared
for their covariance. No unbiased linear estimate of location + y × scale, which is any quantile,
has a smaller variance. Holds for all m >= 2.

Proof. The sample's mean is A times the two parameters, so weights are unbiased just when their
product with A is the identity. Any such weights are W + D with D A = 0. As W V is a multiple of A',
the cross terms vanish, and their covariance exceeds that of W by D V D', which is never negative.
"""

from sympy import Expr, Identity, Inverse, MatMul, MatrixSymbol

from exactstats.symbolic.order_statistics import best_covariance, best_weights, m
from exactstats.symbolic.order_statistics import covariance as V
from exactstats.symbolic.order_statistics import design as A

D = MatrixSymbol("D", 2, m)


def reduced(*factors: Expr) -> Expr:
    return MatMul(*factors).doit()


def is_unbiased(weights: Expr) -> bool:
    return bool(reduced(weights, A) == Identity(2))


def is_best(weights: Expr) -> bool:
    """Whether W V D' has the factor (D A)', and the covariance is the one stated."""
    crossed = reduced(weights, V, D.T) == reduced(best_covariance(), (D * A).T)
    # The transpose of W V W' is W (W V)'.
    turned = reduced(weights, reduced(weights, V).T)
    return bool(crossed and turned == best_covariance().T.doit())


def test_unbiased_for_all_m() -> None:
    assert is_unbiased(best_weights())


def test_least_variance_for_all_m() -> None:
    assert is_best(best_weights())


def test_control_least_squares_that_ignore_the_covariances() -> None:
    plain = Inverse(A.T * A) * A.T
    assert is_unbiased(plain)
    assert not is_best(plain)
