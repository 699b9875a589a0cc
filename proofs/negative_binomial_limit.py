"""The negative binomial tends to the Poisson distribution.

Theorem. As k grows with the mean kp held, the chance of each count x tends to its chance under the
Poisson distribution of that mean. Holds for all x and all positive means.

Proof. By induction on x: the chances of 0 agree in the limit, and so do the ratios of the chance of
x + 1 to that of x.
"""

from sympy import Expr, combsimp, limit, oo, powsimp

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.estimators import k, mean, negative_binomial_mass, p, x
from proofs._algebra import equal


def tends_to_poisson(odds: Expr) -> bool:
    law, mass = definition("poisson"), negative_binomial_mass()
    target = law.density.subs({law.variable: x, law.parameters[0]: mean})
    ratio = powsimp(combsimp(mass.subs(x, x + 1) / mass))
    return equal(limit(mass.subs({x: 0, p: odds}), k, oo), target.subs(x, 0)) and equal(
        limit(ratio.subs(p, odds), k, oo), target.subs(x, x + 1) / target
    )


def test_the_limit_for_all_counts() -> None:
    assert tends_to_poisson(mean / k)


def test_control_a_mean_that_is_not_held() -> None:
    assert not tends_to_poisson((mean + 1) / k)
