"""The Clopper-Pearson limits hold p at least as often as their confidence says.

Theorem. If X is binomial with n trials and any p, the chance that the limits from X hold p, ends
included, is at least `confidence`. Holds for all n, p and confidence.

Proof. Suppose that some count has its lower limit above p, and let k be the least such; it is not
0. Every miss on that side has X >= k. That tail rises strictly with p, and at the lower limit from
k it equals the right side of `lower()`. So at p it is less. In the same way, let k be the greatest
count whose upper limit is below p. Then P(X <= k) falls with p, and so is less than the right side
of `upper()`. The two right sides add to 1 - confidence. binomial_tail.py shows that the left sides
are these tails.
"""

from sympy import Eq, Symbol, symbols

from exactstats.symbolic.binomial_limits import confidence, k, lower, n, p, upper
from proofs._algebra import equal, positive

successes, failures = symbols("successes failures", integer=True, nonnegative=True)
odds = Symbol("odds", positive=True)


def covers(below: Eq, above: Eq) -> bool:
    inside = {n: successes + failures + 1, p: odds / (1 + odds)}
    rises = positive(below.lhs.diff(p).subs(k, successes + 1).subs(inside))
    falls = positive(-above.lhs.diff(p).subs(k, successes).subs(inside))
    return rises and falls and equal(1 - below.rhs - above.rhs, confidence)


def test_for_all_n_and_p() -> None:
    assert covers(lower(), upper())


def test_control_two_one_sided_limits() -> None:
    one_sided = (Eq(limit.lhs, 1 - confidence, evaluate=False) for limit in (lower(), upper()))
    assert not covers(*one_sided)


def test_control_the_tails_exchanged() -> None:
    assert not covers(upper(), lower())
