"""The rank statistics and Fisher's exact test, against counts of all the arrangements."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product

import mpmath
import pytest
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from exactstats import PrecisionError, exact, multiprecision, numeric
from exactstats.proved import fisher_exact
from exactstats.proved.precision import working
from exactstats.symbolic.definitions import definition

FACES = [exact, multiprecision, numeric]
PARTS = ("pvalue", "less", "greater")


def signrank(n):
    return [sum(chosen) for chosen in product(*((0, rank) for rank in range(1, n + 1)))]


def mannwhitney(n1, n2):
    ranks = range(n1 + n2)
    return [sum(x > y for x in xs for y in ranks if y not in xs) for xs in combinations(ranks, n1)]


def kendall(n):
    return [sum(x > y for x, y in combinations(order, 2)) for order in permutations(range(n))]


CASES = [
    *((signrank, (n,)) for n in (1, 2, 7)),
    *((mannwhitney, sizes) for sizes in ((1, 1), (1, 4), (5, 3), (4, 4))),
    *((kendall, (n,)) for n in (1, 2, 3, 6)),
]


@pytest.mark.parametrize(("statistic", "sizes"), CASES)
def test_every_mass_tail_and_step(statistic, sizes):
    values, below = statistic(*sizes), Fraction(0)
    proved, many, rough = (getattr(face, statistic.__name__)(*sizes) for face in FACES)
    for k, count in sorted(Counter(values).items()):
        below += (mass := Fraction(count, len(values)))
        for method, true in {"pmf": mass, "cdf": below, "sf": 1 - below}.items():
            assert getattr(proved, method)(k).rational == true
            for law in (many, rough):
                assert float(getattr(law, method)(k)) == pytest.approx(true, rel=3e-16, abs=0)
        for law in (proved, many):
            assert law.ppf(below) == law.isf(1 - below) == k
            assert below == 1 or law.ppf(below + Fraction(1, 10**200)) == k + 1
        assert rough.ppf(float(below)) == k + (float(below) > below)


@pytest.mark.parametrize(
    ("name", "sizes"), [("signrank", (120,)), ("mannwhitney", (45, 60)), ("kendall", (16,))]
)
def test_the_masses_of_ranks_obey_their_recurrence(name, sizes):
    law = definition(name)

    def mass(k, *sizes):
        return exact.evaluate(f"{name}.pmf", k, *sizes).rational

    for k in (3, 119 if name == "kendall" else 2400):
        step = law.density.subs(zip((law.variable, *law.parameters), (k, *sizes), strict=True))
        calls = step.doit().atoms(AppliedUndef)
        assert step.doit().subs({call: mass(*call.args) for call in calls}) == mass(k, *sizes) > 0


def test_far_upper_tails_of_ranks():
    assert exact.kendall.sf(19898, 200).rational == Fraction(200, math.factorial(200))
    assert exact.mannwhitney.sf(39997, 200, 200).rational == Fraction(4, math.comb(400, 200))
    assert numeric.signrank.sf(20097, 200) == 3 * 2.0**-200
    assert numeric.kendall.logsf(19899, 200) == pytest.approx(-math.lgamma(201), rel=1e-15)


@pytest.mark.parametrize("face", FACES)
def test_ranks_past_their_limits(face):
    with pytest.raises(PrecisionError, match="limit of 500 values"):
        face.kendall.ppf(0.05, 10**12)
    with pytest.raises(PrecisionError, match=r"n1\*n2 is past the limit of 250,000"):
        face.mannwhitney.cdf(5, 2, 10**12)


def enumerated(a, b, c, d):
    ways = [math.comb(a + b, j) * math.comb(c + d, a + c - j) for j in range(a + min(b, c) + 1)]
    counted = [each for each in ways if each <= ways[a]], ways[: a + 1], ways[a:]
    return {part: Fraction(sum(some), sum(ways)) for part, some in zip(PARTS, counted, strict=True)}


# Each of the first four ties with a table whose cells are other numbers.
TABLES = [(0, 6, 7, 4), (5, 1, 2, 9), (1, 5, 9, 2), (0, 3, 6, 8), (30, 45, 70, 41), (3, 90, 50, 2)]


def test_fishers_test_on_every_small_table():
    for table in [*product(range(4), repeat=4), *TABLES]:
        for part, true in enumerated(*table).items():
            proved, many, rough = (getattr(face.fisher_exact, part)(*table) for face in FACES)
            assert proved.rational == true
            assert abs(Fraction(str(proved)) / true - 1) < 1e-29
            assert abs(Fraction(mpmath.nstr(many, 35)) / true - 1) < 1e-30
            assert rough == pytest.approx(true, rel=3e-16, abs=0)


def test_tables_that_the_balls_cannot_tell_apart_are_compared_in_integers(monkeypatch):
    monkeypatch.setattr(fisher_exact, "_COMPARING_BITS", 2)
    for table in TABLES:
        assert exact.fisher_exact.pvalue(*table).rational == enumerated(*table)["pvalue"]


def test_fishers_test_of_a_million():
    table = 249_000, 251_000, 251_000, 249_000
    tail = exact.hypergeom.cdf(249_000, 10**6, 500_000, 500_000, digits=20)
    assert exact.fisher_exact.less(*table, digits=20) == tail
    for face in FACES:
        assert float(face.fisher_exact.pvalue(*table)) == pytest.approx(2 * float(tail), rel=1e-15)
        with pytest.raises(PrecisionError, match="total of the table is past the limit"):
            face.fisher_exact.pvalue(10**16, 1, 2, 3)


def test_the_rest_of_a_tail_of_tables():
    true = enumerated(60, 50, 50, 60)["greater"]
    with working(8):
        ball = fisher_exact._Table(60, 50, 50, 60).onwards()
    with working(200):
        assert ball.contains(arb(fmpq(*true.as_integer_ratio())))
        assert ball.rel_accuracy_bits() > 8
