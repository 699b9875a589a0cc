"""The moments, median and entropy of every distribution, against sums over its density.

Nothing here reads a stated moment, except to choose parameters on each side of its conditions.
Whether a moment diverges is read off the density too.
"""

from fractions import Fraction
from functools import cache
from itertools import count, pairwise, product
from random import Random

import mpmath
import pytest
import sympy
from mpmath import inf, mpf
from sympy.core.relational import Relational

from exactstats import DomainError, catalog, exact
from exactstats.catalog.derived import SUMMARIES
from exactstats.formulas.algebra import native
from exactstats.formulas.functions import expression_of
from exactstats.formulas.parser import parse
from exactstats.symbolic.definitions import definition
from tests.names import DEEP, DISTRIBUTIONS

DIGITS = 30
TOLERANCE = 1e-15
NEGLIGIBLE = 1e-22
LONGEST_SUM = 600
SHIFTS = {
    "continuous": {"loc": Fraction(-7, 4), "scale": Fraction(5, 2)},
    "discrete": {"loc": Fraction(-3)},
}


def conditions(family):
    """The comparisons among parameters in the density, the support and the summaries."""
    derived = [family.functions[m].family for m in SUMMARIES if m in family.functions]
    keys = (*family.formulas.keys() & {family.density}, "low", "high")
    formulas = [expression_of(family, key) for key in keys]
    formulas += [expression_of(each, *each.parts) for each in derived]
    formulas += [parse(each.needs, ours=True).expression for each in derived if each.needs]
    symbols = {p.name: sympy.Symbol(p.name, extended_real=True) for p in family.parameters}
    return [
        (native(test.lhs, symbols), native(test.rhs, symbols))
        for test in sympy.ordered(set().union(*(each.atoms(Relational) for each in formulas)))
        if {each.name for each in test.free_symbols} <= symbols.keys()
        and not test.atoms(sympy.core.function.AppliedUndef)
    ]


def borders(argument, comparisons):
    """Each value at which a condition on this parameter alone turns, and one on each side."""
    for left, right in comparisons:
        gap = left - right
        if [each.name for each in gap.free_symbols] == [argument.name] and not right.is_infinite:
            for root in (Fraction(each) for each in sympy.solve(gap) if each.is_finite):
                step = 1 if argument.domain.integer else abs(root) / 8 or Fraction(3, 8)
                yield from (root - step, root, root + step)


def ends(domain):
    closed = [(domain.low, domain.includes_low), (domain.high, domain.includes_high)]
    finite = [Fraction(end) for end, included in closed if included and end is not None]
    return finite + [side for side in (-inf, inf) if domain.admits(side)]


def candidates(family, argument, comparisons):
    domain = argument.domain
    spread = "-4 1 2 3 5 24" if domain.integer else "-11/8 1/2 11/16 1 15/8 29/4"
    values = [*map(Fraction, (family.example[argument.name], *spread.split()))]
    values += borders(argument, comparisons)
    return [*dict.fromkeys([*filter(domain.bounds_hold, values), *ends(domain)])]


def parameter_sets(name):
    """The example, one unlike it, and enough more to reach each side of every condition."""
    family = catalog.FAMILIES[name]
    comparisons, names = conditions(family), [p.name for p in family.parameters]
    choices = [candidates(family, p, comparisons) for p in family.parameters]
    pool = [dict(zip(names, values, strict=True)) for values in product(*choices)]
    example, *pool = (
        each
        for each in pool
        if all(c.holds(*map(number, (each[c.lesser], each[c.greater]))) for c in family.constraints)
    )
    Random(name).shuffle(pool)
    sides = sympy.lambdify(
        [sympy.Symbol(n, extended_real=True) for n in names], comparisons, "math"
    )
    special = {p.name: ends(p.domain) for p in family.parameters}

    def features(shapes):
        values = sides(*map(float, shapes.values()))
        signs = ((a > b + 1e-9) - (a < b - 1e-9) for a, b in values)
        return {
            *enumerate(signs),
            *((n, str(v) if v in special[n] else v > 0) for n, v in shapes.items()),
            *((n, "moved") for n, v in shapes.items() if v not in (example[n], 1, *special[n])),
            tuple(n for n, v in shapes.items() if v in (inf, -inf)),
        }

    chosen, seen = [example], features(example)
    for place, shapes in enumerate(pool):
        if not features(shapes) <= seen or (DEEP and place < 40):
            chosen.append(shapes)
            seen |= features(shapes)
    return chosen


def number(value):
    return mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def evaluated(constant):
    return mpf(constant.n(mpmath.mp.dps) if constant.is_finite else float(constant))


@cache
def plain_density(name):
    law = definition(name)
    return sympy.lambdify((law.variable, *law.parameters), law.density, "mpmath")


class Law:
    """A distribution at loc = 0 and scale = 1, known by its density alone."""

    def __init__(self, family, law, shapes):
        self.family, self.shapes = family, shapes
        self.values = dict(zip(law.parameters, map(sympy.S, shapes.values()), strict=True))
        with mpmath.workdps(2000):  # A pole at an end must not move.
            self.low, self.high = (evaluated(end.subs(self.values)) for end in law.support)
        self.definition = law
        is_closed = bool(family.formulas) and not law.density.has(sympy.Sum)
        self.is_plain = is_closed and inf not in shapes.values()
        self.density = cache(self._density)

    def _density(self, x):
        """The definition in mpmath. Where that is a series or a limit, the proved value."""
        if self.is_plain:
            return mpf(plain_density(self.family.name)(x, *map(number, self.shapes.values())))
        name = self.family.function_name(self.family.density)
        return exact.evaluate(name, x, **self.shapes, digits=20).mpf

    def kinks(self):
        """Where the density changes its formula. A spline of 30 arcs is smooth enough whole."""
        density, x = self.definition.density, self.definition.variable
        gaps = [test.lhs - test.rhs for test in density.atoms(Relational)]
        gaps += [each.args[0] for each in density.atoms(sympy.Abs)]
        gaps = [gap.subs(self.values) for gap in gaps if gap.has(x)]
        for series in density.atoms(sympy.Sum) if gaps else ():
            ((j, first, last),) = series.limits
            last = last.subs(self.values)
            gaps = [gap.subs(j, i) for gap in gaps for i in range(first, last + 1) if last < 30]
        return [mpf(root.p) / root.q for gap in gaps for root in sympy.solve(gap, x)]

    @cache  # noqa: B019
    def orders(self, side):
        """How many of the first four moments converge at one end, by the density's rate of fall."""
        if (self.low, self.high)[side > 0] != side * inf:
            return 4
        for power in (2, 3, 4, 6, 9, 14, 20, 30, 45, 100, 300):
            x = side * mpf(10) ** power
            if abs(x) ** 5 * self.density(x) < NEGLIGIBLE:
                return 4
        fall = mpmath.log(self.density(x) / self.density(2 * x), 2)
        return sum(r + 1 < fall - 1e-3 for r in (1, 2, 3, 4))

    def nodes(self, start, stop):
        """Points and their masses, by the double exponential rule, halved until it settles.

        `mpmath.quad` stops short in a heavy tail, and loses a pole at an end that is not 0.
        """
        side = 1 if stop > start else -1
        order = self.orders(side) if mpmath.isinf(stop) else 4

        @cache
        def node(t):
            y = mpmath.exp(mpmath.sinh(t))
            slope = y * mpmath.cosh(t)
            if mpmath.isinf(stop):
                offset, end, lost = side * y, start, max(0, -mpmath.mag(y))
            else:
                share, lost = (stop - start) / (1 + y), abs(mpmath.mag(y))
                offset, end = (share * y, start) if t < 0 else (-share, stop)
                slope *= abs(share) / (1 + y)
            with mpmath.extraprec(lost):
                density = self.density(x := end + offset)
            mass = slope * density
            return x, mass, density, mass * (1 + abs(start) + abs(x - start)) ** order

        def reach(direction):
            """Go on until the terms no longer count."""
            steps = (direction * t / 4 for t in count(4))
            return next(t for t in steps if node(t)[3] < NEGLIGIBLE / 1e3 ** (abs(t) < 2))

        first, last, before = reach(-1), reach(1), (0, 0)
        for steps in (4, 8, 16, 32, 64, 128):
            found = [node(i / steps) for i in range(int(first * steps), int(last * steps) + 1)]
            totals = [mpmath.fsum(each[i] for each in found) / steps for i in (1, 3)]
            if all(
                abs(a - b) <= 1e-12 * a + NEGLIGIBLE for a, b in zip(totals, before, strict=True)
            ):
                return [(x, mass / steps, density) for x, mass, density, _ in found]
            before = totals
        raise AssertionError(f"the quadrature does not settle at {self.shapes}")

    def masses(self, median):
        """(x, its mass, its density) for the whole support."""
        if self.family.kind == "discrete":
            return self.counts(median, 1) + self.counts(median - 1, -1)
        cuts = [median, *self.kinks(), *([mpf(0)] if abs(median) > 8 else [])]
        inner = {x for x in cuts if self.low < x < self.high}
        inner = [a for a, b in pairwise([*sorted(inner), inf]) if b - a > 1e-25]
        pieces = pairwise([self.low, *inner, self.high])
        return [n for a, b in pieces for n in (self.nodes(b, a) if a == -inf else self.nodes(a, b))]

    def counts(self, start, side):
        found, k = [], start
        while self.low <= k <= self.high and len(found) < LONGEST_SUM:
            mass = self.density(k)
            found.append((k, mass, mass))
            if mass * (1 + abs(k)) ** 4 < NEGLIGIBLE and abs(k - start) > 10:
                return found
            k += side
        if len(found) < LONGEST_SUM:
            return found
        # Gregory's formula: the rest is an integral, plus differences of its first terms.
        for i, weight in enumerate(gregory_weights()):
            mass = self.density(k + side * i)
            found.append((k + side * i, weight * mass, mass))
        return found + self.nodes(k, side * inf)

    def summaries(self, median):
        """Each summary, or None where it does not exist. A false `median` comes back as nan."""
        masses = self.masses(median)
        left, right = self.orders(-1), self.orders(1)

        def moment(r, centre):
            if r <= min(left, right):
                return mpmath.fsum(mass * (x - centre) ** r for x, mass, _ in masses)
            if r % 2 and r > max(left, right):
                return None
            return inf if r > right else (-1) ** r * inf

        assert moment(0, 0) == pytest.approx(1, abs=TOLERANCE)
        found = dict.fromkeys(SUMMARIES) | {"mean": (mean := moment(1, 0))}
        if mean is not None:
            found["var"] = var = moment(2, mean)
            found["std"] = mpmath.sqrt(var)
            if 0 < var < inf:
                third = moment(3, mean)
                found["skewness"] = third and third / var**1.5
                found["kurtosis"] = moment(4, mean) / var**2 - 3
        found["entropy"] = -mpmath.fsum(mass * mpmath.log(d) for _, mass, d in masses if d)
        below = mpmath.fsum(mass for x, mass, _ in masses if x < median)
        if self.family.kind == "discrete":
            is_median = below < 0.5 - TOLERANCE < below + self.density(median)
        else:
            is_median = abs(below - 0.5) < TOLERANCE
        return found | {"median": median if is_median else mpmath.nan}


@cache
def gregory_weights(terms=12):
    z = sympy.Symbol("z")
    series = sympy.series(1 / sympy.log(1 + z) - 1 / z, z, 0, terms).removeO()
    return [mpf(c.p) / c.q for c in sympy.Poly(series.subs(z, z - 1), z).all_coeffs()[::-1]]


def stated(name, method, arguments):
    try:
        return exact.evaluate(f"{name}.{method}", **arguments, digits=DIGITS).mpf
    except DomainError as error:
        if "does not exist" not in str(error):
            raise
        return None


def shifted(method, value, loc=0, scale=1):
    if value is None or method in ("skewness", "kurtosis"):
        return value
    loc, scale = number(loc), number(scale)
    if method == "entropy":
        return value + mpmath.log(scale)
    return {"var": scale**2 * value, "std": scale * value}.get(method, loc + scale * value)


def disagreements(name, shapes, claim=stated):
    family = catalog.FAMILIES[name]
    with mpmath.workdps(DIGITS):
        law = Law(family, definition(name), shapes)
        expected = law.summaries(stated(name, "median", shapes))
        for method, shift in product(SUMMARIES, ({}, SHIFTS[family.kind])):
            if method in family.functions:
                true = shifted(method, expected[method], **shift)
                value = claim(name, method, shapes | shift)
                if value != true and (
                    {value, true} & {None, inf, -inf}
                    or not abs(value - true) < TOLERANCE * max(1, abs(true))
                ):
                    yield method, shapes | shift, value, true


def is_a_constant(shapes):
    """F with both its degrees of freedom infinite is 1, and has no density."""
    return [*shapes.values()] == [inf, inf]


def states_something(name):
    """Without a formula or a moment, the one summary is the median, which is a quantile."""
    return catalog.FAMILIES[name].formulas or catalog.FAMILIES[name].moments


@pytest.mark.parametrize("name", [*filter(states_something, DISTRIBUTIONS)])
def test_each_summary_is_that_of_the_density(name):
    sets = [shapes for shapes in parameter_sets(name) if not is_a_constant(shapes)]
    assert not [fault for shapes in sets for fault in disagreements(name, shapes)]


def test_the_summaries_of_a_constant():
    found = [stated("f", method, {"dfn": inf, "dfd": inf}) for method in SUMMARIES]
    assert found == [1, 0, 0, None, None, 1, -inf]


@pytest.mark.parametrize(
    ("name", "parameter", "values"),
    [
        ("t", "df", {1, 2, 3, 4, inf}),
        ("f", "dfd", {2, 4, 6, 8, inf}),
        ("genextreme", "c", {0, *(Fraction(-1, r) for r in (1, 2, 3, 4))}),
        ("walker", "n", {1, 100, 101}),
        ("truncnorm", "a", {-inf, 0}),
        ("triang", "c", {0, 1}),
    ],
)
def test_the_borders_are_among_the_parameters(name, parameter, values):
    assert values <= {shapes[parameter] for shapes in parameter_sets(name)}


@pytest.mark.parametrize("wrong", SUMMARIES)
@pytest.mark.parametrize("name", ["lomax", "binom"])
def test_an_error_in_the_thirteenth_digit_is_noticed(name, wrong):
    def claim(name, method, arguments):
        return stated(name, method, arguments) * (1 + mpf("1e-13") * (method == wrong))

    assert {fault[0] for fault in disagreements(name, parameter_sets(name)[0], claim)} == {wrong}


def test_a_border_in_the_wrong_place_is_noticed():
    def claim(name, method, arguments):
        return stated(name, method, arguments | {"df": arguments["df"] + Fraction(1, 10**20)})

    assert {fault[0] for fault in disagreements("t", {"df": Fraction(3)}, claim)} == {"skewness"}
