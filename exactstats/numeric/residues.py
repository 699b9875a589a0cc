"""Sums and products together with their exact rounding errors."""

from exactstats.numeric.branching import Floats


def sum_and_residue(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the rounded sum and exactly what it lacks (Knuth)."""
    total = a + b
    share = total - a
    return total, (a - (total - share)) + (b - share)


def product_and_residue(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Return the rounded product and exactly what it lacks (Dekker)."""
    product = a * b
    (a_head, a_rest), (b_head, b_rest) = _halves(a), _halves(b)
    residue = ((a_head * b_head - product) + a_head * b_rest + a_rest * b_head) + a_rest * b_rest
    return product, residue


def _halves(value: Floats) -> tuple[Floats, Floats]:
    spread = value * (2.0**27 + 1)
    head = spread - (spread - value)
    return head, value - head
