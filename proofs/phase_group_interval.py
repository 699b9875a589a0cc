"""The periods over which an observation stays in its group (Jurkevich's Eq. 3-13).

Theorem. Let (B, A) be `interval_ends`. An observation at d > 0 after the origin has `edges_passed`
= j just when B < P <= A, where A is infinite for j = 0. One at d < 0 has it just when A <= P < B,
where B is infinite for j = -1. With two groups or more, it changes group at each finite end. So no
observation moves from the greatest lower end to the least upper one; the paper swaps those two. All
are in the first group once P exceeds m times the greatest d, if no d is negative. Holds for all d,
m, j and P.

Proof. The floor of x is j just when x - j >= 0 and j + 1 - x > 0. Each of those is a positive
multiple of the distance from P to one end, or is always true. Just past an end j has changed by 1,
and so has its remainder over m. Several conditions hold together on the intersection of their
intervals.
"""

from sympy import symbols

from exactstats.symbolic.periods import d, edges_passed, interval_ends, j, m, period
from proofs._algebra import equal, positive

(place,) = edges_passed().args
following, this = interval_ends()
size = symbols("s", positive=True)
whole = symbols("k", integer=True, nonnegative=True)


def same_sign(condition, distance, case):
    return positive((condition / distance).subs(case).factor())


def test_after_the_origin():
    assert same_sign(place - j, this - period, {d: size, j: whole + 1})
    assert same_sign(j + 1 - place, period - following, {d: size, j: whole})
    assert positive((place - j).subs({d: size, j: 0}))
    assert equal(following.subs(j, 0), m * d)


def test_before_the_origin():
    assert same_sign(place - j, period - this, {d: -size, j: -whole - 1})
    assert same_sign(j + 1 - place, following - period, {d: -size, j: -whole - 2})
    assert positive((j + 1 - place).subs({d: -size, j: -1}))


def test_control_the_ends_swapped():
    assert not same_sign(place - j, following - period, {d: size, j: whole + 1})
