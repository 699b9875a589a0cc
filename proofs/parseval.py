"""Parseval's identity gives the denominator of Fisher's g.

Theorem. For any real data of odd length k, `parseval(even=False)` holds, and its right side is the
sum of squares about the mean. For even k, `parseval(even=True)` holds, and its right side is that
less the square of the alternating sum over k. Holds for all k.

Proof. Both sides are quadratic forms in the data, so it is enough that they agree when one value,
at a, is 1 and the rest are 0, and when two are, at a and b. The sum over harmonics is then of a
constant, or of a constant and a cosine. The cosine telescopes, since sin(pi (a - b)/k) is not 0.
"""

import pytest
from sympy import Add, Dummy, Eq, Expr, Poly, S, Sum, pi, sin, symbols

from exactstats.symbolic.orthogonality import k, parseval, r, t, u
from proofs._algebra import equal

a, b = symbols("a b", integer=True, nonnegative=True)
scale = Dummy("scale")


def with_ones(formula: Expr, places: tuple[Expr, ...]) -> Expr:
    """Work out each sum over the points, for data that are 1 at `places` and 0 elsewhere."""

    def summed(total: Sum) -> Expr:
        assert total.limits == ((t, 0, k - 1),)
        assert total.function.subs(u[t], 0) == 0
        return Add(*(total.function.subs(u[t], 1).subs(t, place) for place in places))

    return formula.replace(lambda part: isinstance(part, Sum), summed)


def is_quadratic(formula: Expr) -> bool:
    """It is a combination of sums of squares of the data, and of squares of linear sums."""

    def named(total: Sum) -> Expr:
        power = Poly(total.function, u[t]).homogeneous_order()
        return Dummy() * scale**power

    scaled = formula.xreplace({total: named(total) for total in formula.atoms(Sum)})
    return Poly(scaled, scale).monoms() == [(2,)]


def holds(identity: Eq) -> bool:
    if not (is_quadratic(identity.lhs.function) and is_quadratic(identity.rhs)):
        return False
    ((index, first, last),) = identity.lhs.limits
    half_step = pi * (a - b) / k
    cosines = 2 * sin((2 * r - 1) * half_step) / (k * sin(half_step))
    for places, oscillation in (((a,), S.Zero), ((a, b), cosines)):
        partial_sum = 2 * len(places) * r / k + oscillation
        term = with_ones(identity.lhs.function, places)
        total = partial_sum.subs(index, last + 1) - partial_sum.subs(index, first)
        telescopes = equal(partial_sum.subs(index, index + 1) - partial_sum, term)
        if not (telescopes and equal(total, with_ones(identity.rhs, places))):
            return False
    return True


@pytest.mark.parametrize("even", [False, True])
def test_the_identity_for_all_k(even: bool) -> None:
    identity = parseval(even=even)
    assert holds(identity)
    for places in ((a,), (a, b)):
        ones = len(places)
        about_the_mean = ones * (1 - ones / k) ** 2 + (k - ones) * (ones / k) ** 2
        alternating = sum((-1) ** place for place in places) ** 2 / k if even else 0
        assert equal(with_ones(identity.rhs, places), about_the_mean - alternating)


def test_control_an_even_length_with_the_alternating_term_left_in() -> None:
    assert not holds(Eq(parseval(even=True).lhs, parseval(even=False).rhs, evaluate=False))


def test_control_cubes_which_agree_on_data_of_0_and_1() -> None:
    identity = parseval(even=False)
    assert not holds(
        Eq(identity.lhs, identity.rhs.xreplace({u[t] ** 2: u[t] ** 3}), evaluate=False)
    )
