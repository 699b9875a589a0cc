"""The share of one harmonic chosen in advance.

Theorem. For 0 < x < 1, the share of the first of n harmonics exceeds x with chance `share_tail()`.
That is the `sf` of `definition("harmonic_share")`, and n times it is the first term of Fisher's
series. Holds for all n >= 2.

Assumed. The shares are uniform on the simplex.

Proof. Where the first share is x, the others fill a simplex of dimension n - 2 and side 1 - x. So
the density is a constant times (1 - x)**(n - 2), and the ends of the range fix the constant.
"""

from sympy import Expr, Symbol

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.fisher_g import j, n, share_tail, tail_term, x
from proofs._algebra import equal

at_least_2 = Symbol("excess", integer=True, nonnegative=True) + 2


def is_the_volume(tail: Expr) -> bool:
    ends = [tail.subs(n, at_least_2).subs(x, end) for end in (0, 1)]
    return ends == [1, 0] and equal((tail.diff(x) / (1 - x) ** (n - 2)).diff(x), 0)


def test_the_tail_for_all_n() -> None:
    assert is_the_volume(share_tail())
    assert equal(definition("harmonic_share").sf, share_tail())
    assert equal(tail_term().subs(j, 1), n * share_tail())


def test_control_one_harmonic_more() -> None:
    assert not is_the_volume(share_tail().subs(n, n + 1))
