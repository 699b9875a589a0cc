"""Each error term of the kernels, in a case where nothing else can reach the true value.

The arithmetic has many more bits than the method is asked for, so rounding hides nothing. Where
two terms share a bound, a cut-off is moved until one of them is all that matters. Those settings
only choose how much work is done, so the enclosure must hold at any of them.
"""

from functools import cache
from itertools import accumulate
from math import comb, factorial

import pytest
from flint import acb, arb, fmpq

from exactstats.proved.kernels import (
    incomplete_beta,
    opposite_tail,
    poisson_mixture,
    series,
    spline,
)
from exactstats.proved.kernels.incomplete_beta import IncompleteBeta
from exactstats.proved.kernels.incomplete_gamma import IncompleteGamma
from exactstats.proved.kernels.interval_newton import IntervalNewton
from exactstats.proved.kernels.inversion import proved_step, steepness
from exactstats.proved.kernels.outward_mass import outward_mass
from exactstats.proved.kernels.poisson_mixture import BetaAt, GammaAt, Mixture, Part
from exactstats.proved.precision import working

ONE = fmpq(1)


@pytest.fixture(autouse=True)
def _ample_precision():
    with working(300):
        yield


def ends(ball):
    """Points just inside the two ends."""
    return [ball.mid() + side * ball.rad() * 0.999 for side in (-1, 1)]


@pytest.mark.parametrize("kind", [fmpq, arb])
@pytest.mark.parametrize("a", [fmpq(1, 100), fmpq(1), fmpq(7)])
@pytest.mark.parametrize("bits", [3, 10])
def test_the_rest_of_a_binomial_series(kind, a, bits):
    x = fmpq(19, 20)
    total = series.ratio_series(kind(x), a, 1, ONE, 1, limit=x, bits=bits)
    assert total.is_finite()
    assert total.contains(arb(1 - x) ** -a)


def test_a_term_that_rounds_to_nothing_still_has_a_rest(monkeypatch):
    monkeypatch.setattr(series, "_spare_bits", lambda _: 0)
    x, a = 1 - fmpq(1, 10**9), fmpq(1, 1100)
    assert series.ratio_series(x, a, 1, ONE, 1, limit=x, bits=10).contains(arb(1 - x) ** -a)


@pytest.mark.parametrize("x", [fmpq(31, 7), fmpq(100, 3)])
def test_the_errors_of_the_divisions_grow_with_the_peak(monkeypatch, x):
    # The binomial sum ends by itself, so all its error is from the divisions.
    monkeypatch.setattr(series, "_spare_bits", lambda _: 0)
    assert series.ratio_series(x, fmpq(40), -1, ONE, 1, bits=250).contains(arb((1 + x) ** 40))


def test_the_radius_covers_the_worst_that_the_divisions_could_do(monkeypatch):
    # Real errors stay well short of this, at which every division loses a whole unit.
    monkeypatch.setattr(series, "_spare_bits", lambda _: 0)
    with working(6000):
        total = series.ratio_series(fmpq(1, 4000), fmpq(4000), -1, ONE, 0, bits=5700)
    errors = accumulate(range(3900), lambda error, n: error * (1 - n / 4000) + 1, initial=0)
    assert total.rad() * 2**5700 > sum(errors)


@pytest.mark.parametrize("x", [fmpq(2), arb(2)])
def test_a_series_whose_ratios_pass_1_claims_nothing(x):
    assert not series.ratio_series(x, fmpq(1, 10**9), 1, ONE, 1, limit=x, bits=8).is_finite()


@pytest.mark.parametrize(
    "ratios", [(fmpq(-3, 2), ONE, 0, ONE, 1), (fmpq(1, 5), fmpq(1, 2), -1, ONE, 0)]
)
def test_a_series_that_grows_as_it_alternates_gives_nothing(ratios):
    assert series.ratio_series(*ratios, bits=100) is None


def test_the_rising_beta_series_allows_for_ratios_that_rise():
    a, b, x = fmpq(1, 10), fmpq(1, 100), fmpq(7, 10)
    weight = IncompleteBeta(a, b).log_weight(x, 1 - x).exp()
    true = arb(x).beta_lower(a, b, regularized=True)
    assert incomplete_beta._rising(a, b, x, weight, 3).contains(true)


def test_a_ball_that_leaves_the_support_claims_nothing():
    # Whole powers are finite there, so the weight gives no warning.
    x = arb(-0.25, 0.001)
    assert not IncompleteGamma(fmpq(2)).tails(x).lower.is_finite()
    assert not IncompleteBeta(fmpq(2), fmpq(3)).tails(x, 1 - x).lower.is_finite()


@pytest.mark.parametrize(
    ("a", "b", "x"),
    [
        (fmpq(50_000), fmpq(60_000), arb(0.454, 1e-9)),  # A sharp peak.
        (fmpq(7, 2), fmpq(3, 2), arb(0.625, 1e-6)),  # A complement.
        (fmpq(7, 2), fmpq(1, 100), arb(0.9375, 0.001)),  # One whose density is far from level.
    ],
)
def test_a_beta_tail_holds_at_both_ends_of_a_ball(a, b, x):
    with working(40):
        lower = IncompleteBeta(a, b).tails(x, 1 - x).lower
    assert lower.is_finite()
    for end in ends(x):
        assert lower.contains(end.beta_lower(a, b, regularized=True))


@pytest.mark.parametrize(
    ("a", "x"),
    [(fmpq(7, 2), arb(3.25, 0.001)), (fmpq(7, 2), arb(3.75, 0.001)), (fmpq(1, 2), arb(8, 0.1))],
)
def test_a_gamma_tail_holds_at_both_ends_of_a_ball(monkeypatch, a, x):
    kernel = IncompleteGamma(a)
    weight = kernel._weight
    # The weight is monotone over these balls. Its usual enclosure is far wider than this one.
    monkeypatch.setattr(kernel, "_weight", lambda x: weight(x.lower()).union(weight(x.upper())))
    upper = kernel.tails(x).upper
    assert upper.is_finite()
    for end in ends(x):
        assert upper.contains(end.gamma_upper(a, regularized=True))


def test_interval_newton_does_not_trust_a_tight_guess():
    assert IntervalNewton(lambda x: x * x - 2, lambda x: 2 * x, arb(1.5, 1e-99)).enclose() is None


@pytest.mark.parametrize(
    ("a", "x"),
    [(fmpq(1, 10**6), 1e-6), (fmpq(10**4), 10.0), (fmpq(1000), 1000.0)],
    ids=["1", "A", "the slope of A"],
)
def test_the_remainder_where_each_part_of_the_steepness_leads(a, x):
    with working(2000):
        _, weight, bends = IncompleteGamma(a).around(arb(x))
        before, taken = arb(x).gamma_lower(a, regularized=True), []
        for true in (arb(side * 2.0**-k) for k in range(-2, 24) for side in (-1, 1)):
            if true < 0 or x * true.exp() < 2000:
                change = (x * true.exp()).gamma_lower(a, regularized=True) - before
                step = proved_step(change / weight, bends, steepness(bends))
                assert step is None or step.contains(true)
                taken.append(step is not None)
    assert any(taken)
    assert not all(taken)


@pytest.mark.parametrize("z", [arb(0.5, 0.01), arb(30, 0.001)])
def test_the_normal_tail_holds_at_both_ends_of_a_ball(z):
    for end in ends(z):
        assert opposite_tail._normal_beyond(z).contains((end / arb(2).sqrt()).erfc() / 2)


@cache
def by_quadrature(t, df, d):
    """P(T > t) at the noncentrality -d, as the mean of Q(d + t S), for whole df of 2 or more."""
    with working(100):
        half = arb(df) / 2

        def integrand(s, _):
            return s ** (df - 1) * (-half * s * s).exp() * ((d + t * s) / acb(2).sqrt()).erfc()

        constant = half**half / half.gamma()
        # Less than exp(-100) of the probability of S lies above 12.
        return acb.integral(lambda s, _: constant * integrand(s, _), 0, 12).real + arb(0, 1e-40)


def opposite(monkeypatch, t, df, d, bits):
    monkeypatch.setattr(opposite_tail, "guard_bits", lambda _: 200)
    with working(bits):
        at = fmpq(t), fmpq(df), fmpq(d)
        density, rest = (opposite_tail._integral(of_tail, *at) for of_tail in (False, True))
    return density * t / df + rest  # At `bits`, the rounding of this sum would hide every term.


@pytest.mark.parametrize("bits", [4, 12])
def test_the_error_of_the_rule_for_the_opposite_tail(monkeypatch, bits):
    monkeypatch.setattr(opposite_tail, "power_of_two", lambda _: arb(2) ** -60)
    ball = opposite(monkeypatch, 1, 60, 1, bits)
    assert ball.contains(by_quadrature(1, 60, 1))
    assert ball.rel_accuracy_bits() >= bits - 2


def with_a_fine_rule(monkeypatch, cut):
    rule = opposite_tail.scale_rule
    monkeypatch.setattr(opposite_tail, "scale_rule", lambda power, _: rule(power, 400))
    monkeypatch.setattr(opposite_tail, "power_of_two", lambda _: arb(cut))


def test_the_nodes_left_out_of_the_opposite_tail(monkeypatch):
    with_a_fine_rule(monkeypatch, 2**-10)
    ball = opposite(monkeypatch, 1, 60, 1, 8)
    assert ball.contains(by_quadrature(1, 60, 1))
    assert ball.rel_accuracy_bits() > 4


def test_the_opposite_tail_cannot_end_where_its_nodes_rise(monkeypatch):
    with_a_fine_rule(monkeypatch, 2)  # It stops at once, and its centre is not quite the peak.
    assert not opposite(monkeypatch, 9, 2, fmpq(1, 10), 8).is_finite()


@pytest.mark.parametrize("of_tail", [False, True])
def test_the_rest_of_the_taylor_series_near_0(of_tail):
    slope, bend, d, z, power, step = arb(0.5), arb(0.5), ONE, arb(1) / 16, fmpq(3), arb(1) / 512
    true = arb(0, 1e-15)  # The nodes after these add to less.
    for n in range(7000):
        s = z * (-n * step).exp()
        at = (d + slope * s) / arb(2).sqrt()
        kernel = at.erfc() / 2 if of_tail else (-at * at).exp() / (2 * arb.pi()).sqrt()
        true += (-n * power * step - bend * s * s).exp() * kernel
    terms = opposite_tail._taylor(of_tail, slope, bend, d, 0)
    for length in range(1, len(terms) + 1):
        assert opposite_tail._geometric(terms[:length], z, power, step).contains(true)


@pytest.mark.parametrize("bits", [4, 30, 1500])
def test_the_two_rests_of_a_symmetric_peak(bits):
    # The mass beyond matters at few bits, and the truncation at many.
    alpha = fmpq(10**12)
    with working(4 * bits + 200):
        mass = outward_mass(alpha, arb(-2), alpha, arb(2), 0, bits)
        true = arb.pi().sqrt() * (arb(alpha + 1).lgamma() - arb(alpha + fmpq(3, 2)).lgamma()).exp()
        assert mass.contains(true / 4)
        assert mass.rel_accuracy_bits() >= bits - 3


def test_the_outward_mass_of_a_power():
    mass = outward_mass(fmpq(10**6), arb(-1), fmpq(0), arb(0), 0, 40)
    assert mass.contains(arb(fmpq(1, 10**6 + 1)))
    assert mass.rel_accuracy_bits() >= 37


def weights_at(mean):
    """A mixture of gamma weights at x = mean and a = 1, which is a Bessel function."""
    true = mean * arb(-2 * mean).exp() * arb(2 * mean).bessel_i(0)
    return Mixture(GammaAt(fmpq(mean)), ONE, fmpq(mean), Part.WEIGHT), true


@pytest.mark.parametrize(("peak", "fall"), [(3, 40.0), (395, 1.0), (405, 1.0), (440, 4.0)])
def test_the_terms_outside_a_window(peak, fall):
    mixture, true = weights_at(400 if peak > 3 else 3)
    ball = mixture._stepped(peak, fall)
    assert ball.is_finite()
    assert ball.contains(true)


@pytest.mark.parametrize("strides", [False, True])
def test_a_first_term_that_outweighs_the_rest(strides):
    # With both shapes tiny the first lower tail is 1/2, and every later one is below 1e-399.
    tiny, mean = fmpq(1, 10**400), fmpq(600)
    with working(8):
        total = Mixture(BetaAt(fmpq(1000), tiny), tiny, mean, Part.LOWER).total(strides)
    assert total.is_finite()
    assert total.overlaps(arb(-mean).exp() * arb(0.5, 1e-30))


def strided(monkeypatch, mean, bits, fall=40.0):
    monkeypatch.setattr(poisson_mixture, "_GUARD", 300 - bits)
    monkeypatch.setattr(poisson_mixture, "_ROUGH_BITS", 300)
    mixture, true = weights_at(mean)
    return mixture._strided(mean, fall), true


def test_the_terms_beyond_the_strides(monkeypatch):
    monkeypatch.setattr(poisson_mixture, "power_of_two", lambda _: arb(1))
    ball, true = strided(monkeypatch, 10**5, 280)
    assert ball.is_finite()
    assert ball.contains(true)


def test_the_aliases_of_the_strides(monkeypatch):
    monkeypatch.setattr(poisson_mixture, "power_of_two", lambda _: arb(2) ** -60)
    ball, true = strided(monkeypatch, 10**5, 6)
    assert ball.contains(true)
    assert ball.rel_accuracy_bits() >= 6


def test_the_strides_stand_for_the_terms_between_their_ends(monkeypatch):
    reached = []

    def nothing_beyond(j, term, inwards, inner):
        reached.append(int(j - fmpq(inwards, 2) + fmpq(1, 2)))
        return arb(0)

    monkeypatch.setattr(poisson_mixture, "_beyond", nothing_beyond)
    ball, _ = strided(monkeypatch, 2000, 60)
    terms = (fmpq(2000 ** (2 * j + 1), factorial(j) ** 2) for j in range(*reached))
    assert ball.is_finite()
    assert ball.contains(sum(map(arb, terms)) * arb(-4000).exp())


@pytest.mark.parametrize(("mean", "last"), [(150, 20), (149, 8)])
def test_strides_that_come_near_0_claim_nothing(monkeypatch, mean, last):
    def go_down_to_the_last(j, *_):
        return arb.nan() if last < j < mean else arb(0)

    monkeypatch.setattr(poisson_mixture, "_beyond", go_down_to_the_last)
    assert not strided(monkeypatch, mean, 2, fall=1.0)[0].is_finite()


@pytest.mark.parametrize(
    ("ratio", "j", "inwards"), [(0.99, 2, -1), (0.9, 40, -9), (1.2, 10, 1), (1.2, 10, -1)]
)
def test_the_bound_beyond_a_term(ratio, j, inwards):
    def term(k):  # The limit of log-concavity: k T(k) is geometric.
        return arb(ratio) ** k / k

    outside = range(1, j) if inwards > 0 else range(j + 1, 2000)
    bound = poisson_mixture._beyond(fmpq(j), term(j), inwards, term(j + inwards))
    assert bound.is_finite() == ((ratio > 1) == (inwards > 0))
    assert not bound < sum(map(term, outside))


def exact_spline(n, t):
    terms = ((-1) ** j * comb(n, j) * (t - j) ** (n - 1) for j in range(int(t.floor()) + 1))
    return sum(terms) / factorial(n - 1)


@pytest.mark.parametrize("suppressed", ["_aliases", "_rest"])
def test_each_error_of_the_spline_alone(monkeypatch, suppressed):
    # A bound is made to seem too large until it is tiny, so the kernel works on until it is.
    bound = getattr(spline, suppressed)
    monkeypatch.setattr(spline, suppressed, lambda *at: (b := bound(*at)) + int(b > 1e-40))
    ball = spline.spline(60, fmpq(25), 2)
    assert ball.contains(arb(exact_spline(60, fmpq(25))))
    assert ball.rel_accuracy_bits() >= 1


@pytest.mark.parametrize(
    ("n", "t", "rate", "period"),
    [
        (12, fmpq(2), 1.0, 4),
        (12, fmpq(9), 0.5, 4),
        (3, fmpq(1, 100), 1.0, 1),
        (4, fmpq(21, 20), 60.0, 1),
        (200, fmpq(100), 0.05, 1),
    ],
)
def test_the_aliases_on_each_side(n, t, rate, period):
    others = (t + k * period for k in range(-n, n) if k and 0 < t + k * period < n)
    true = sum(exact_spline(n, s) * (-arb(rate) * s).exp() for s in others)
    assert true * (rate / -arb(-rate).expm1()) ** n < spline._aliases(n, t, rate, period)


def test_the_bound_on_the_aliases_adds_up_chernoffs_bound_on_each(monkeypatch):
    # The true aliases are too far below those bounds to show the further ones missing.
    n, t, rate, period = 40, fmpq(3, 2), arb(2), 2
    other = rate - 1 / arb(period)
    monkeypatch.setattr(spline, "_saddle", lambda _: 2.0)
    height = (1 + other) * ((-other).expm1() / other * rate / (-rate).expm1()) ** n
    each = (height * ((other - rate) * (t + k * period)).exp() for k in range(1, 20))
    assert sum(each) < spline._aliases(n, t, 2.0, period)


@pytest.mark.parametrize(("n", "rate", "period", "nodes"), [(6, 0.125, 2, 2), (3, 40, 2, 1)])
def test_the_nodes_left_out_of_a_spline(n, rate, period, nodes):
    spacing = 2 * arb.pi() / period

    def transform(k):
        s = acb(rate, spacing * k)
        return abs((1 - (-s).exp()) / s)

    true = sum((transform(k) / transform(0)) ** n for k in range(nodes + 1, 300)) * 2 / period
    assert true < spline._rest(n, arb(rate), spacing * nodes)
