"""Between two neighbouring limits, the coverage is least at an end.

Theorem. For 0 <= first <= last <= n, the binomial chance of `first` to `last` successes has no
local minimum in 0 < p < 1, unless it is constant. So over any interval of p its greatest lower
bound is its value at an end. Holds for all n, first and last.

Proof. The derivatives of the terms telescope to `coverage_slope()`, which is a gain at `first` less
a loss at `last`. The gain is 0 if first = 0, and the loss if last = n, and then the slope keeps one
sign. Otherwise both are positive, and the loss over the gain rises strictly with p. So the slope
changes sign at most once, from positive to negative.
"""

from sympy import Expr, Symbol, binomial, symbols

from exactstats.symbolic.climatology import coverage_slope, first, last, n, p
from proofs._algebra import equal, positive

before, within, after = symbols("before within after", integer=True, nonnegative=True)
odds = Symbol("odds", positive=True)
GAIN, _MINUS_LOSS = coverage_slope().as_independent(last, as_Add=True)
LOSS = -_MINUS_LOSS


def inside(formula: Expr) -> Expr:
    """Write 0 < first <= last < n and 0 < p < 1 in symbols whose signs say so."""
    counts = {first: before + 1, last: before + within + 1, n: before + within + after + 2}
    return formula.subs(counts).subs(p, odds / (1 + odds))


def overtakes(later: Expr, earlier: Expr) -> bool:
    """Both are positive, and the logarithm of their ratio has a positive slope."""
    rate = (last + 1 - first) / (p * (1 - p))
    return equal(later.diff(p) / later - earlier.diff(p) / earlier, rate) and all(
        positive(inside(part)) for part in (later, earlier, rate)
    )


def test_the_slope_by_induction_on_last() -> None:
    mass = binomial(n, last) * p**last * (1 - p) ** (n - last)
    assert equal(coverage_slope().subs(first, last), mass.diff(p))
    assert equal(coverage_slope() - coverage_slope().subs(last, last - 1), mass.diff(p))


def test_the_ends_of_the_range_of_counts() -> None:
    assert GAIN.subs(first, 0) == LOSS.subs(last, n) == 0
    some = {n: before + after + 1, p: odds / (1 + odds)}
    assert positive(GAIN.subs(first, before + 1).subs(some))
    assert positive(LOSS.subs(last, before).subs(some))


def test_the_loss_overtakes_the_gain_for_all_n() -> None:
    assert overtakes(LOSS, GAIN)


def test_control_the_gain_overtakes_the_loss() -> None:
    assert not overtakes(GAIN, LOSS)
