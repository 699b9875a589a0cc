"""The error bounds of the quick methods, each where it alone can close the gap to the true value.

As in test_enclosures.py there is no tolerance: a ball must meet a far tighter one that was found
by another method.
"""

from fractions import Fraction
from math import comb, factorial

import pytest
import sympy
from flint import arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from exactstats.proved.kernels import series, spline
from exactstats.proved.kernels.incomplete_beta import IncompleteBeta
from exactstats.proved.kernels.incomplete_gamma import IncompleteGamma
from exactstats.proved.kernels.interval_newton import IntervalNewton
from exactstats.proved.kernels.inversion import Inverse, proved_step, steepness, taylor_step
from exactstats.proved.laws.largest_share import FisherG
from exactstats.proved.precision import working

many = settings(max_examples=8 * settings().max_examples)


def rationals(low, high):
    numbers = st.fractions(Fraction(low), Fraction(high), max_denominator=1000)
    return numbers.map(lambda number: fmpq(*number.as_integer_ratio()))


SHAPES = rationals("0.01", 5) | rationals(5, 300) | st.integers(1, 80).map(lambda k: fmpq(k, 2))
KERNELS = st.builds(IncompleteGamma, SHAPES) | st.builds(IncompleteBeta, SHAPES, SHAPES)
LEVELS = rationals("0.001", "0.999") | st.integers(1, 400).map(lambda k: fmpq(1, 10**k))


@many
@given(rationals("0.01", "0.9"), rationals("0.01", 30), st.integers(1, 40))
def test_the_rest_of_a_series_in_integers(x, a, bits):
    with working(300):
        total = series.ratio_series(x, a, 1, fmpq(1), 1, limit=x, bits=bits)
        assert total.contains(arb(1 - x) ** -a)
        assert total.rel_accuracy_bits() > bits - 8


@many
@given(rationals("0.5", 60), st.integers(1, 40), st.integers(1, 6))
def test_the_rounding_errors_of_a_series_in_integers(x, k, spare):
    # The binomial sum ends by itself, so with few spare bits all its error is from the divisions.
    with pytest.MonkeyPatch.context() as patch, working(600):
        patch.setattr(series, "_spare_bits", lambda _: spare + 6)
        total = series.ratio_series(x, fmpq(k), -1, fmpq(1), 1, bits=300)
        assert total is None or total.contains(arb((1 + x) ** k))
        assert total is not None or x > k


@many
@given(rationals("0.01", 30), rationals(60, 200), st.integers(1, 60))
def test_an_asymptotic_series_in_integers(a, x, bits):
    with working(400):
        expected = arb(x).gamma_upper(arb(a)) * arb(x).exp() / arb(x) ** (a - 1)
        assert series.ratio_series(1 / x, a - 1, -1, fmpq(1), 0, bits=bits).contains(expected)


@pytest.mark.parametrize("x", [fmpq(5), arb(5)])
def test_a_series_that_diverges_too_soon_gives_nothing(x):
    with working(100):
        assert series.ratio_series(1 / x, fmpq(1, 2), -1, fmpq(1), 0) is None


@many
@given(SHAPES, SHAPES, rationals("0.001", "0.999"), st.sampled_from([2, 10, 40, 150, 1600]))
def test_rationals_and_balls_give_the_beta_tails_that_arb_does(a, b, x, bits):
    kernel = IncompleteBeta(a, b)
    with working(bits + 60):
        ball, rest = arb(x), arb(1 - x)
    with working(bits):
        ours = kernel.tails(x, 1 - x), kernel.tails(ball, rest)
    with working(500):
        lower = arb(x).beta_lower(arb(a), arb(b), regularized=True)
        for tails in ours:
            assert tails.lower.overlaps(lower)
            assert all(map(arb.overlaps, tails, ours[0]))
            assert min(tail.rel_accuracy_bits() for tail in tails) > bits - 8


def test_the_step_is_the_taylor_series_of_the_inverse():
    u, t = sympy.symbols("u t")
    a = sympy.Function("A")(u)
    polynomials = [sympy.Integer(1)]
    for n in range(1, 6):
        polynomials.append((polynomials[-1].diff(u) + n * a * polynomials[-1]).expand())
    expected = sum(p * t**n / factorial(n) for n, p in enumerate(polynomials[:5], start=1))
    assert (taylor_step(t, [a.diff(u, k) for k in range(4)]) - expected).expand() == 0
    assert sum(term.as_coeff_Mul()[0] for term in polynomials[5].args) == 716


@many
@given(KERNELS, rationals(-6, 6), rationals(-1, 1), st.integers(6, 12))
def test_the_remainder_of_the_step(kernel, u, share, shortness):
    # The arithmetic is all but exact, so only the bound on the remainder can reach the true step.
    assume(share)
    with working(200):
        point = arb(u).exp().mid()
        tails, weight, bends = kernel.around(point)
        steep = steepness(bends)
        true = (share / steep / 2**shortness).mid() * 0.98
        moved = kernel.around(point * true.exp())[0]
        change = moved.lower - tails.lower if tails.lower < 0.5 else tails.upper - moved.upper
        assert proved_step(change / weight, bends, steep).contains(true)
        assert proved_step(1 / (63 * steep), bends, steep) is None


def search(kernel, below):
    gamma = isinstance(kernel, IncompleteGamma)
    return kernel.log_quantile(below) if gamma else kernel.log_odds_quantile(below)


@settings(max_examples=3 * settings().max_examples)
@given(KERNELS, LEVELS, st.booleans(), st.integers(2, 400))
def test_the_steps_and_the_bracketed_search_agree(kernel, level, upper, bits):
    below = 1 - level if upper else level
    gamma = isinstance(kernel, IncompleteGamma)
    with working(bits):
        stepped = (kernel.quantile if gamma else kernel.odds_quantile)(below).enclose()
    with working(bits + 60):
        assert stepped.overlaps(search(kernel, below).enclose().exp())
    assert stepped.rel_accuracy_bits() > bits - 24


@pytest.mark.parametrize("point", [1e-30, 0.5, 2.67, 2.674060, 1e9])
def test_a_wrong_start_never_gives_a_wrong_quantile(point):
    kernel, below = IncompleteGamma(fmpq(3)), fmpq(1, 2)
    with working(200):
        x = Inverse(kernel, below, (arb(point), 500, 0), lambda: search(kernel, below))
        x = x.enclose()
        assert ((1 + x + x * x / 2) * (-x).exp()).contains(0.5)
        assert x.rel_accuracy_bits() > 190


@pytest.mark.parametrize(
    ("guess", "found"), [(arb(1.26, 0.001), True), (arb(1.25, 0.001), False), (arb(0, 2), False)]
)
def test_interval_newton_needs_the_root_in_its_ball(guess, found):
    with working(300):
        root = IntervalNewton(lambda x: x * x * x - 2, lambda x: 3 * x * x, guess).enclose()
        assert (root is not None) == found
        assert not found or (root.overlaps(arb(2).root(3)) and root.rel_accuracy_bits() >= 300)


@settings(max_examples=3 * settings().max_examples)
@given(st.integers(4, 40) | st.integers(40, 10**6), LEVELS, st.integers(2, 300))
def test_newton_and_the_bracketed_search_agree_on_g(n, level, bits):
    law = FisherG(fmpq(n))
    assume(n * fmpq(1, 2) ** min(n - 1, 2000) < level < fmpq(9, 10))
    with working(bits):
        stepped = law.quantile(1 - level)().total()
    with working(bits + 60):
        assert stepped.overlaps(law._search(1 - level).enclose() / n)


def exact_spline(n, t):
    terms = ((-1) ** j * comb(n, j) * (t - j) ** (n - 1) for j in range(int(t.floor()) + 1))
    return sum(terms) / factorial(n - 1)


@many
@given(st.integers(12, 300), rationals("0.02", "0.98"), st.integers(1, 24))
def test_the_spline_against_its_exact_sum(n, share, bits):
    with working(200):  # So that only the aliases and the truncation matter.
        ball = spline.spline(n, n * share, bits)
        assert ball.contains(arb(exact_spline(n, n * share)))
        assert ball.rel_accuracy_bits() >= bits - 2


@many
@given(st.integers(4, 60), rationals("0.05", "0.5"), rationals("0.05", 12), st.integers(1, 20))
def test_the_bound_on_the_aliases(n, share, rate, period):
    t, rate = n * share, float(rate)
    with working(100):
        others = (t + k * period for k in range(-n, n) if k and 0 < t + k * period < n)
        true = sum((exact_spline(n, s) * (-arb(rate) * s).exp() for s in others), arb(0))
        assert not true / spline._transform(arb(rate)) ** n > spline._aliases(n, t, rate, period)


@many
@given(st.integers(3, 60), rationals("0.05", 12), st.integers(2, 20), st.integers(1, 30))
def test_the_bound_on_the_nodes_left_out(n, rate, period, nodes):
    with working(100):
        c, spacing = arb(rate), 2 * arb.pi() / period
        sizes = (
            (1 - 2 * (-c).exp() * y.cos() + (-2 * c).exp()).sqrt() / (c * c + y * y).sqrt()
            for y in (spacing * k for k in range(nodes + 1, nodes + 60))
        )
        true = sum((size / spline._transform(c)) ** n for size in sizes) * 2 / period
        assert true < spline._rest(n, c, spacing * nodes)


@given(st.integers(300, 3000), rationals("1.2", "2.8"), st.integers(8, 100))
def test_the_spline_and_the_alternating_sums_agree_on_g(n, scaled, bits):
    law, x = FisherG(fmpq(n)), scaled / n
    with working(bits), pytest.MonkeyPatch.context() as patch:
        patch.setattr(law, "_cancels", lambda _: True)
        by_spline = *law.tails(x), law._density(x)
        patch.setattr(law, "_cancels", lambda _: False)
        assert all(map(arb.overlaps, by_spline, (*law.tails(x), law._density(x))))
        assert by_spline[0].rel_accuracy_bits() > bits - 4
