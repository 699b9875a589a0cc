"""Continued fractions for the ratio of x^a (1−x)^b / B(a, b), or x^a e^−x / Γ(a), to a tail.

They use arithmetic alone, so the same code serves doubles, arrays and `Decimal`s. The beta fraction
is DiDonato and Morris's even form, whose terms depend on x only through products and the distance
from the mean, so that nothing cancels when x is close to 1. The gamma fractions are its limits as
one shape grows.
"""

from collections.abc import Iterator
from itertools import count, islice

from exactstats.errors import PrecisionError
from exactstats.numeric.branching import Floats, anywhere

Terms = Iterator[tuple[Floats, Floats]]

_MOST_TERMS = 200_000


def evaluate(terms: Terms, tolerance: Floats = 2.0**-55) -> Floats:
    """Sum b0 + a1 / (b1 + a2 / (b2 + ...)) from pairs (a, b), by Steed's differences."""
    _, total = next(terms)
    numerator, denominator = next(terms)
    ratio = 1 / denominator
    change = numerator * ratio
    for numerator, denominator in islice(terms, _MOST_TERMS):
        total = total + change
        unsettled = abs(change) > tolerance * abs(total)
        if not anywhere(unsettled):
            return total
        carried = numerator * ratio
        ratio = 1 / (denominator + carried)
        # A settled element stops changing, so that it does not depend on its neighbours.
        change = -carried * ratio * change * unsettled
    raise PrecisionError(f"a continued fraction needs more than {_MOST_TERMS:,} terms")


def beta_lower(x: Floats, y: Floats, a: Floats, b: Floats, shortfall: Floats) -> Terms:
    """Yield the terms for the lower beta tail, given y = 1 − x and shortfall = a y − b x."""
    yield 0, a / (a + 1) * (shortfall + 1)
    for m in count(1):
        odd = a + (2 * m - 1)
        pull = (b - m) * x / odd * m
        yield (
            (a + (m - 1)) / odd * ((a + b + (m - 1)) * x) * pull,
            m + pull + (a + m) / (odd + 2) * (shortfall + 1 + m * (1 + y)),
        )


def gamma_lower(x: Floats, a: Floats) -> Terms:
    yield 0, a / (a + 1) * (a - x + 1)
    for m in count(1):
        odd = a + (2 * m - 1)
        pull = x / odd * m
        yield (a + (m - 1)) / odd * x * pull, m + pull + (a + m) / (odd + 2) * (a - x + (2 * m + 1))


def gamma_upper(x: Floats, a: Floats) -> Terms:
    for m in count():
        yield m * (a - m), x - a + (2 * m + 1)
