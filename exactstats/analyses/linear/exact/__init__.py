"""Test statistics, p-values, critical points and the rows of an analysis of variance, proved."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from exactstats.analyses.linear.result import Source
from exactstats.proved.elementary import sqrt
from exactstats.proved.figures import Figure, Rounder, through
from exactstats.proved.laws import LAWS
from exactstats.proved.methods import quantile, tail
from exactstats.proved.quantity import Quantity, Value
from exactstats.proved.reals import Scalar, known_sign, scalar


def ratio(dividend: Scalar, divisor: Scalar) -> Scalar | float | None:
    """A test statistic. Over a divisor of 0 it is infinite, or None if both are 0."""
    if known_sign(divisor) != 0:
        return dividend / divisor
    side = known_sign(dividend)
    return side * math.inf if side else None


def probability(
    name: str, shapes: Sequence[int | fmpq], statistic: Value, *, upper: bool = True
) -> Value:
    """The chance that a distribution of the catalog exceeds `statistic`, or else does not."""
    law = LAWS[name](*map(fmpq, shapes))
    if isinstance(statistic, Quantity):
        return through(lambda x: tail(law, x, upper, in_logs=False), statistic)
    return tail(law, statistic, upper, in_logs=False)


def critical(name: str, shapes: Sequence[int | fmpq], below: fmpq) -> Scalar:
    """The point with a chance `below` beneath it, which is strictly between 0 and 1."""
    point = quantile(LAWS[name](*map(fmpq, shapes)), below)
    assert not isinstance(point, float)
    return scalar(point)


def student_multiplier(df: int | fmpq, confidence: fmpq) -> Scalar:
    """How many standard errors lie between an estimate and each of its two limits."""
    return critical("t", [df], (1 + confidence) / 2)


class Squares(NamedTuple):
    """A sum of squares, with its degrees of freedom."""

    df: int
    sum: Scalar

    @property
    def mean(self) -> Scalar | None:
        return self.sum / self.df if self.df else None

    def standard_error(self, multiplier: Scalar) -> Scalar | None:
        """As an error, give the root of the mean square times `multiplier`."""
        return sqrt(self.sum / self.df * multiplier) if self.df else None

    def interval(
        self, centre: Scalar, multiplier: Scalar, reach: Scalar, rounded: Rounder
    ) -> list[Figure | None]:
        """As an error, give a standard error, and the limits `reach` of them from `centre`."""
        error = self.standard_error(multiplier)
        if error is None:
            return [None] * 3
        half = reach * error
        return [rounded(value) for value in (error, centre - half, centre + half)]

    def share_of(self, total: "Squares") -> Scalar | None:
        return None if known_sign(total.sum) == 0 else self.sum / total.sum

    def row(self, name: str, rounded: Rounder, error: "Squares | None" = None) -> Source[Figure]:
        """The row of the table, with an F test if an `error` is given."""
        f = p_value = None
        if error is not None and self.df and error.df:
            f = ratio(self.sum / self.df, error.sum / error.df)
            if f is not None:
                p_value = rounded.probability(probability("f", (self.df, error.df), f))
        return Source(
            source=name,
            df=self.df,
            sum_of_squares=rounded(self.sum),
            mean_square=rounded(self.mean),
            f=rounded(f),
            p_value=p_value,
        )


def finite(value: Value) -> Scalar:
    """Take into arithmetic a value that cannot be infinite."""
    assert not isinstance(value, float)
    return scalar(value)


def chance(name: str, shapes: Sequence[int | fmpq], point: fmpq, *, upper: bool = True) -> Scalar:
    """A tail of a distribution of the catalog, ready for arithmetic."""
    return finite(probability(name, shapes, point, upper=upper))


def over_root(dividend: fmpq, square: fmpq) -> Scalar:
    """Divide by a root, in a way that gives a rational whenever the quotient is one."""
    return sqrt(dividend**2 / square) * (1 if dividend > 0 else -1)
