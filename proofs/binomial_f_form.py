"""The Clopper-Pearson limits in terms of the variance ratio.

Theorem. If F is the quantile of the variance ratio that one of `f_forms()` names, then its `limit`
solves `lower()` (for 1 <= k <= n) or `upper()` (for 0 <= k < n). Holds for all n and k.

Proof. Put the limit for p in the equation, and take the right side from the left. As a function of
F, that has the density of the variance ratio for its derivative, and is -q at F = 0 (for `upper()`,
both with the sign changed). So it is 0 where the distribution function is q.
"""

from dataclasses import replace

from sympy import Expr, Symbol, symbols

from exactstats.symbolic.binomial_limits import F, FForm, f_forms, k, lower, n, p, upper
from exactstats.symbolic.definitions import definition
from proofs._algebra import equal, value_at

a, b = symbols("a b", integer=True, positive=True)
SOME_SUCCESS = {k: a, n: a + b - 1}
SOME_FAILURE = {k: a - 1, n: a + b - 1}


def solves(form: FForm, excess: Expr, counts: dict[Symbol, Expr]) -> bool:
    law = definition("f")
    values = zip((law.variable, *law.parameters), (F, form.dfn, form.dfd), strict=True)
    density = law.density.subs(values).subs(counts)
    excess = excess.subs(p, form.limit).subs(counts)
    return equal(excess.diff(F), density) and equal(value_at(excess, F, 0), -form.q)


def test_both_limits_for_all_n_and_k() -> None:
    assert solves(f_forms()[0], lower().lhs - lower().rhs, SOME_SUCCESS)
    assert solves(f_forms()[1], upper().rhs - upper().lhs, SOME_FAILURE)


def test_control_two_degrees_of_freedom_more() -> None:
    form = f_forms()[0]
    assert not solves(replace(form, dfd=form.dfd + 2), lower().lhs - lower().rhs, SOME_SUCCESS)
