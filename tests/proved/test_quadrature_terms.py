"""Each error term of the integrals, made large enough to matter by asking for few bits."""

import copy

import pytest
from flint import acb, arb, fmpq

from exactstats import exact
from exactstats.proved import tolerance
from exactstats.proved.kernels import contrasts, quadrature
from exactstats.proved.kernels.contrasts import Contrasts
from exactstats.proved.kernels.quadrature import scale_rule, shift_rule
from exactstats.proved.laws import correlation, studentized
from exactstats.proved.laws.betas import Beta
from exactstats.proved.precision import working


@pytest.fixture(autouse=True)
def ample_precision():
    with working(160):
        yield


def cut(rule, bits):
    """The same step, with the nodes left out from 2**-bits on."""
    rule = copy.copy(rule)
    rule.bits = bits
    return rule


def ball(formula, **arguments):
    return arb(str(exact.evaluate(formula, **arguments, digits=45))) * arb(1, 1e-44)


@pytest.mark.parametrize("bits", [2, 10, 25])
def test_the_rule_for_a_shift_is_as_wrong_as_it_says(bits):
    found = cut(shift_rule(7, bits), 120).peaked(lambda t: (-7 * t * t / 2).exp(), arb(0))
    assert found.contains((2 * arb.pi() / 7).sqrt())
    assert found.rel_accuracy_bits() >= bits - 2


@pytest.mark.parametrize("freedom", [3, 400])
@pytest.mark.parametrize("bits", [4, 25])
def test_the_rule_for_a_scale_is_as_wrong_as_it_says(freedom, bits):
    rule, half = cut(scale_rule(fmpq(freedom), bits), 120), arb(freedom) / 2
    found = rule.peaked(lambda u: (half * (2 * u - (2 * u).exp())).exp(), arb(0))
    assert found.contains(half.gamma() / half**half / 2)
    assert found.rel_accuracy_bits() >= bits - 2


@pytest.mark.parametrize("slack", [1, 50])
def test_the_nodes_beyond_a_peak(slack):
    rule = cut(shift_rule(1, 120), 6)
    ratio = arb(0.9375)

    def geometric(t):
        """The limit of log-concavity, but for a dip where the sum is likely to stop."""
        place = abs(rule.nearest(t))
        return ratio**place / (slack if 0 < place < 30 else 1)

    true = (2 * sum(geometric(j * rule.step) for j in range(2000)) - 1) * rule.step
    assert rule.peaked(geometric, arb(0), slack).contains(true)


def test_a_narrow_window_is_enclosed():
    with working(8):
        found = Contrasts(1)._inside(arb(0), arb(2**-5))
    assert found.contains(arb(2**-5).erf() / 2)
    y, c = arb(3), arb(2**-81)
    assert Contrasts(1)._inside(y, c).contains(ball("(erfc(3) - erfc(3 + c))/2", c=2**-81))


def test_a_power_of_a_ball_about_zero():
    assert contrasts._power(arb(0, 0.5), 3).contains(arb(0.125))


@pytest.mark.parametrize("density", [False, True])
def test_the_remainder_of_an_interpolation(monkeypatch, density):
    shape, w = Contrasts(1, control=True), arb(0.125)
    monkeypatch.setattr(contrasts, "next", lambda _: 4, raising=False)
    monkeypatch.setattr(contrasts, "_chebyshev", contrasts._chebyshev.__wrapped__)
    found = contrasts.interpolated(shape, density, w, 80)
    assert found.contains(ball("norm.pdf(1/8)" if density else "ndtr(1/8)"))
    assert found.rad() < 0.01


class Exponential:
    """A variable whose upper tail is the limit of log-concavity."""

    signed, others = False, 1

    def steps(self, w, bits):
        return 0

    def tails(self, w, bits):
        return studentized.Tails(-(-w).expm1(), (-w).exp())

    def density(self, w, bits):
        """Not that of the tails, but the limit of log-concavity for one that rises."""
        return (8 * w).exp()


def mixed(part, bits, power, fall, start):
    rule, mixture = cut(scale_rule(fmpq(10), 30), bits), studentized._Mixture(Exponential(), 1)
    return mixture.integral(part, rule, fmpq(*power), arb(fall), arb(0), arb(start))


@pytest.mark.parametrize("bits", [1, 4, 7, 12])
@pytest.mark.parametrize("part", [studentized._LOWER, studentized._UPPER])
@pytest.mark.parametrize("power", [(1, 50), (1, 1), (9, 1)])
@pytest.mark.parametrize("fall", [2**-16, 1, 2**16])
def test_the_nodes_left_out_of_a_mixture(bits, part, power, fall):
    a, z = arb(fmpq(*power)), 1 / arb(4 * fall)
    upper = a.gamma() * z ** (a / 2) * z.hypgeom_u(a / 2, 0.5)
    true = (
        upper if part == studentized._UPPER else (a / 2).gamma() / arb(fall) ** (a / 2) / 2 - upper
    )
    for start in (1 / arb(fall).sqrt(), 4 / arb(fall).sqrt(), 1):
        if start * start * fall < 100:
            assert mixed(part, bits, power, fall, start).contains(true)


@pytest.mark.parametrize("bits", [16, 18, 20])
def test_a_density_that_levels_off_to_the_left(bits):
    halves = ((arb(1) / 50 + j) / 2 for j in range(300))
    true = sum(arb(8) ** j / arb.fac_ui(j) * half.gamma() / 2 for j, half in enumerate(halves))
    assert mixed(studentized._DENSITY, bits, (1, 50), 1, 4).contains(true)


@pytest.mark.parametrize("bits", [1, 4, 10])
@pytest.mark.parametrize("n", [3, 60])
def test_the_tail_of_a_correlation_at_few_bits(monkeypatch, bits, n):
    law, x = correlation.Correlation(fmpq(n), fmpq(0)), fmpq(1, 8)
    true = Beta(fmpq(n, 2) - 1, fmpq(n, 2) - 1).tails((1 + x) / 2).upper
    assert law._tails(correlation._fisher(x), bits).upper.contains(true)
    # With the path integrated closely, only the bound on what lies beyond it is left.
    monkeypatch.setattr(
        correlation,
        "path_integral",
        lambda f, end, *_: quadrature.path_integral(f, end, 40, arb(2**-50)),
    )
    assert law._tails(correlation._fisher(x), bits).upper.contains(true)


def test_the_integrand_of_a_correlation_is_bounded_only_where_it_can_be(monkeypatch):
    seen = []
    monkeypatch.setattr(correlation, "path_integral", lambda f, *_: seen.append(f) or arb(1))
    correlation.Correlation(fmpq(3), fmpq(9, 10))._tails(arb(3), 10)
    (density,) = seen
    assert not density(acb(0, 4), True).is_finite()
    assert density(acb(1), True).contains(density(acb(1), False))


def test_the_rest_of_the_series_in_a_correlation(monkeypatch):
    monkeypatch.setattr(correlation, "power_of_two", lambda _: arb(0.01))
    order = fmpq(81)
    true = arb(order + 1).gamma() * arb(order).gamma() / arb(order + fmpq(1, 2)).gamma() ** 2
    assert correlation._Hypergeometric(order)(acb(1)).real.contains(true)


@pytest.mark.parametrize(("step_bits", "cut_bits"), [(3, 60), (60, 3)])
def test_the_confidence_of_a_tolerance_interval_at_few_bits(monkeypatch, step_bits, cut_bits):
    n, coverage, u = fmpq(400), fmpq(9, 10), arb(1)
    true, _ = tolerance.chance(n, coverage, u, True, 64)
    widths = tolerance._Widths(n, coverage, step_bits)
    widths.rule.bits = cut_bits
    monkeypatch.setattr(tolerance, "_widths", lambda *_: widths)
    found, _ = tolerance.chance(n, coverage, u, True, 100)
    assert found.contains(true)
    assert found.rad() < 0.25


@pytest.mark.parametrize(("n", "coverage"), [(2, "0.5"), (30, "0.9"), (3, "0.9999")])
def test_the_growth_of_a_tolerance_integrand(monkeypatch, n, coverage):
    """Follow r up from the real line by its equation, and see the tail stay under its bound."""
    given = []
    monkeypatch.setattr(tolerance, "Rule", lambda *arguments: given.extend(arguments))
    share = fmpq(int(float(coverage) * 10**4), 10**4)
    least = tolerance._Widths(fmpq(n), share, 60)._found[0]
    (reach, growth, _), r = given, least
    for x in (arb(j) / 8 for j in range(24)):
        r = tolerance._half_width(x, share, r.mid())
        off, step = acb(r), acb(0, reach / arb(n).sqrt() / 50)
        for j in range(50):
            off = (off + step * ((x + step * (j + 0.5)) * off).tanh()).mid()
        assert abs(off - r) < 1.25 * reach / arb(n).sqrt()
        allowed = growth - reach * reach / 2
        assert -(n - 1) * (2 * off.arg()).cos().log() / 2 <= allowed + 1e-30


def test_a_half_width_is_proved_from_a_poor_guess():
    found = tolerance._half_width(arb(0), fmpq(9, 10), arb(1))
    assert (found * arb(1, 1e-43)).contains(ball("ndtri(19/20)"))
