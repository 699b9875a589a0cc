"""The parts of a fit, as this layer fills them, and their tests."""

from collections.abc import Mapping
from typing import TypeAlias

from flint import arb, fmpq

from exactstats.analyses.linear.exact import chance, critical, probability, student_multiplier
from exactstats.analyses.periodic import model as shared
from exactstats.analyses.periodic.design import SIGNIFICANT
from exactstats.analyses.periodic.exact.cyclotomic import over, reduced, side, sign
from exactstats.analyses.periodic.exact.waves import Series, exactly, unknown
from exactstats.proved.elementary import exp, log
from exactstats.proved.quantity import Value
from exactstats.proved.reals import Real, Scalar, ball, scalar

Estimate: TypeAlias = shared.Estimate[Scalar]
Error: TypeAlias = shared.Error[Scalar]
Fitted: TypeAlias = shared.Fitted[Scalar, Series]
Spread: TypeAlias = shared.Spread[Scalar]
Squares: TypeAlias = shared.Squares[Scalar]


def single_error(table: Mapping[str, Squares], source: str) -> Error | None:
    row = table.get(source)
    return None if row is None else Error(source, row.mean, fmpq(row.df))


def f_test(row: Squares, error: Error) -> tuple[Value, Value] | None:
    """F and its p-value, unless F is 0/0."""
    if side(error.variance) == 0:
        if (above := side(row.total)) is None:  # Either 0/0 or infinite.
            return unknown(), unknown()
        return (float("inf"), fmpq(0)) if above else None
    f = reduced(over(row.mean, error.variance))
    if isinstance(error.df, int | fmpq):
        return f, probability("f", [row.df, error.df], f)
    if row.df == 1:
        return f, Real(two_tails, (f, error.df))
    # Only a harmonic has any other combined error, and on 2 df the tail of F is a power.
    assert row.df == 2
    return f, exp(-error.df / 2 * log(1 + 2 * f / error.df))


def two_tails(square: arb, df: arb) -> arb:
    """The chance that t has a greater square. It falls as that, or its `df`, rises."""
    if not (square.is_finite() and df.is_finite() and df > 0):
        return arb.nan()
    ends = (square.upper(), df.upper()), (square.lower(), df.lower())
    low, high = (ball(chance("f", [1, n.fmpq()], max(x.fmpq(), fmpq(0)))) for x, n in ends)
    return low.union(high)


def significant(table: Mapping[str, Squares], source: str, against: str) -> bool:
    error = single_error(table, against)
    assert error is not None
    if side(error.variance) is None:  # Too near 0 to divide by.
        point = critical("f", [table[source].df, table[against].df], 1 - exactly(SIGNIFICANT))
        return sign(table[source].mean - point * error.variance) > 0
    test = f_test(table[source], error)
    if test is None:
        return False
    assert not isinstance(test[1], float)
    return sign(scalar(test[1]) - exactly(SIGNIFICANT)) < 0


def joint_multiplier(df: Scalar, confidence: fmpq) -> Scalar:
    """Twice the critical F on 2 and `df` degrees of freedom."""
    return df * (exp(-2 * log(1 - confidence) / df) - 1)


def t_multiplier(df: Scalar, confidence: fmpq) -> Scalar:
    if isinstance(df, fmpq):
        return student_multiplier(df, confidence)

    def enclose(n: arb) -> arb:
        # The upper points of t fall as the degrees of freedom rise.
        if not (n.is_finite() and n > 0):
            return arb.nan()
        low, high = (student_multiplier(end.fmpq(), confidence) for end in (n.lower(), n.upper()))
        return ball(low).union(ball(high))

    return Real(enclose, (df,))
