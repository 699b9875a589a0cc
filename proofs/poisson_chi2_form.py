"""Garwood's limits in terms of chi-squared.

Theorem. If chi2 is the quantile that one of `chi2_forms()` names, then its `limit` solves `lower()`
(for k >= 1) or `upper()`. Holds for all k.

Proof. Put the limit for mu in the equation, and take the right side from the left. As a function of
chi2, that has the chi-squared density for its derivative, and is -q at 0 (for `upper()`, both with
the sign changed). So it is 0 where the distribution function is q.
"""

from dataclasses import replace

from sympy import Expr

from exactstats.symbolic.definitions import definition
from exactstats.symbolic.poisson_limits import Chi2Form, chi2, chi2_forms, lower, mu, upper
from proofs._algebra import equal, value_at


def solves(form: Chi2Form, excess: Expr) -> bool:
    law = definition("chi2")
    density = law.density.subs(zip((law.variable, *law.parameters), (chi2, form.df), strict=True))
    excess = excess.subs(mu, form.limit)
    return equal(excess.diff(chi2), density) and equal(value_at(excess, chi2, 0), -form.q)


def test_both_limits_for_all_k() -> None:
    assert solves(chi2_forms()[0], lower().lhs - lower().rhs)
    assert solves(chi2_forms()[1], upper().rhs - upper().lhs)


def test_control_the_same_degrees_of_freedom_for_both() -> None:
    low, high = chi2_forms()
    assert not solves(replace(high, df=low.df), upper().rhs - upper().lhs)
