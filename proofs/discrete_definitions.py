"""The three formulas in each discrete definition describe one distribution.

Theorem. At the first count the cdf is the pmf, and at each later one it rises by the pmf. The cdf
and sf add to 1, and so do the masses. Holds for all k and all values of the parameters, in every
discrete family whose formulas the product runs, but the runs. Those are checked exactly for five
pairs of sizes here, and have a proof of their own.

A stated ppf is only where the search of the cdf for a quantile
starts, so nothing is claimed of it.

Assumed. An incomplete beta or gamma integral is 0 over an empty range, and the complete function
over the whole range.

Proof. Split the parameters and k at every condition. Each identity is then algebra; or its sides
have the same derivative in a parameter, and agree at an end of that parameter's range. An infinite
support is summed by SymPy. Where no tail is stated, the count is of successes in N draws: dropping
one of N + 1 draws at random gives the masses for N, so the total is the same as for no draws.
Skellam's three series are, term by term, those for a difference of two Poisson counts, given the
one that is subtracted, or for k < 0 the other.
"""

from dataclasses import replace

import pytest
from sympy import Expr, Max, Min, S, Sum, binomial, oo

from exactstats.catalog import FAMILIES
from exactstats.catalog.families import Family
from exactstats.symbolic.definitions import Definition, definition
from proofs._identities import is_zero, j
from proofs._laws import DIFFERENCES, domain
from proofs._limits import limit
from proofs._regions import Region
from proofs._sums import agree

NAMES = [name for name, family in FAMILIES.items() if "pmf" in family.formulas]


def vanishes(gap: Expr, region: Region) -> bool:
    gap = region.at(gap)
    return agree(gap, S.Zero, region) or any(
        is_zero(gap.diff(name), region) and is_zero(limit(gap, name, low, region), region)
        for name, low, high in region.ranges
        if low != high and not name.is_integer
    )


def holds_throughout(gap: Expr, region: Region, law: Definition, *ends: Expr) -> bool:
    k = law.variable
    cases = region.extended(k, *ends).cases(lambda part: vanishes(gap, part), among=[k])
    return all(holds for _, holds in cases)


def has_its_tails(law: Definition, region: Region) -> bool:
    k, (low, high) = law.variable, map(region.at, law.support)
    if (high - low).is_Integer:
        later = [(low + i, low + i) for i in range(1, high - low + 1)]
    else:
        later = [(low, high), (high, high)][: 1 + (high != oo)] if region.side(high - low) else []
    step, rest = law.cdf - law.cdf.xreplace({k: k - 1}) - law.density, law.cdf + law.sf - 1
    claims = [(law.cdf - law.density, (low, low)), *((step, ends) for ends in later)]
    claims += [(rest, ends) for ends in [(low, low), *later]]
    if high != oo:
        claims.append((law.sf, (high, high)))
    elif not agree(Sum(law.density.xreplace({k: low + j}), (j, 0, oo)), S.One, region):
        return False
    return all(holds_throughout(gap, region, law, *ends) for gap, ends in claims)


def counts_successes(law: Definition) -> bool:
    """Whether the masses add to 1, by induction on a parameter that is the number of draws."""
    k, f = law.variable, law.density
    for draws in (each for each in law.parameters if each.is_integer):
        more = f.xreplace({draws: draws + 1})
        thinned = ((draws + 1 - k) * more + (k + 1) * more.xreplace({k: k + 1})) / (draws + 1)
        if is_zero(thinned - f, Region()) and is_zero(f.subs({draws: 0, k: 0}) - 1, Region()):
            return covers_its_masses(law, draws)
    return False


def covers_its_masses(law: Definition, draws: Expr) -> bool:
    """Whether the support is just the counts at which no binomial coefficient in the pmf is 0."""
    k, bounds = law.variable, {-1: set(), 1: set()}
    for top, bottom in (each.args for each in law.density.atoms(binomial) if each.has(k)):
        for size in (bottom, top - bottom):
            bounds[size.diff(k)].add((k - size / size.diff(k)).expand())
    low, high = Max(*bounds[1]), Min(*bounds[-1])
    return (low, high) == law.support and 0 in bounds[1] and draws in bounds[-1]


def is_a_difference(law: Definition, part: Definition, region: Region) -> bool:
    k, (first, second) = law.variable, law.parameters

    def of(formula: Expr, count: Expr, mean: Expr) -> Expr:
        return formula.xreplace({part.variable: count, part.parameters[0]: mean})

    def given(mean: Expr, formula: Expr) -> Expr:
        return Sum(of(part.density, j, mean) * formula, (j, 0, oo))

    above = [given(second, of(each, j + k, first)) for each in (part.density, part.cdf, part.sf)]
    below = [given(first, of(part.density, j - k, second))]
    below += [given(first, of(each, j - k - 1, second)) for each in (part.sf, part.cdf)]
    return law.support == (-oo, oo) and all(
        holds_throughout(formula - expected, region, law, *ends)
        for ends, side in (((-oo, 0), below), ((0, 0), above), ((0, oo), above))
        for formula, expected in zip((law.density, law.cdf, law.sf), side, strict=True)
    )


def is_consistent(family: Family, law: Definition) -> bool:
    if not family.formulas.keys() & {"cdf", "sf"}:
        return counts_successes(law)

    def check(region: Region) -> bool:
        if family.name in DIFFERENCES:
            return is_a_difference(law, definition(DIFFERENCES[family.name]), region)
        return has_its_tails(law, region)

    return all(holds for region in domain(family) for _, holds in region.cases(check))


@pytest.mark.parametrize("name", NAMES)
def test_each_definition(name: str) -> None:
    assert is_consistent(FAMILIES[name], definition(name))


@pytest.mark.parametrize("name", ["poisson", "geom", "zipf", "randint"])
def test_control_an_sf_that_leaves_out_one_more_count(name: str) -> None:
    law = definition(name)
    wrong = replace(law, sf=law.sf.subs(law.variable, law.variable + 1))
    assert not is_consistent(FAMILIES[name], wrong)


@pytest.mark.parametrize("name", ["poisson", "binom", "hypergeom", "betabinom"])
def test_control_half_of_the_mass(name: str) -> None:
    law = definition(name)
    wrong = replace(law, density=law.density / 2, cdf=law.cdf / 2, sf=1 - law.cdf / 2)
    assert not is_consistent(FAMILIES[name], wrong)


def test_control_a_support_that_leaves_out_a_count() -> None:
    law = definition("hypergeom")
    wrong = replace(law, support=(law.support[0] + 1, law.support[1]))
    assert not is_consistent(FAMILIES["hypergeom"], wrong)
