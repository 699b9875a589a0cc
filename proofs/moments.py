"""The mean, variance, standard deviation, skewness and kurtosis of each distribution.

Theorem. Wherever the catalog gives one of these a finite value, its integral or sum converges, and
the formula that the product evaluates is that value. Holds for all values of the parameters, with
loc and scale, in every distribution of the catalog, with these remarks.

- Fisher's g is integrated for n <= 5. For all n, its formulas follow from the moments in
  `fisher_g_moments.py`.
- The rank statistics and Kolmogorov's limit are left to `rank_statistics.py`.
- The runs are summed for five pairs of sizes. For all sizes, their moments follow from the pairs of
  counts in `runs_distribution.py`.
- Only compared numerically: t and F at infinite degrees of freedom; and that a moment which the
  catalog calls infinite, or says does not exist, is so. Here it is only checked that the condition
  for convergence then fails, or that the variance is 0.

Assumed. The standard integrals in `_integrals.py`, Kummer's formula, and that a series may be
integrated term by term. The density has mass 1, by the proofs of the definitions.

Proof. Split the parameters at every condition. Integrate x**r times the density, by a substitution
that gives one of Euler's or Bessel's integrals, or by parts. For counts, the ratio of successive
masses is rational, which gives a recurrence for the moments. Zipf's are sums of powers, and
Skellam's those of a difference of Poisson counts.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import pytest
from sympy import Add, Expr, Min, S, Sum, binomial, oo, sqrt

from exactstats.catalog import FAMILIES
from exactstats.catalog.derived import at_order
from exactstats.catalog.families import Family
from exactstats.symbolic import fisher_g, runs
from exactstats.symbolic.definitions import definition
from proofs._identities import is_zero
from proofs._integrals import Value
from proofs._laws import domain, loc, scale, stated, summary
from proofs._means import means
from proofs._regions import Region, Unproved, regions
from proofs._sums import agree, closed
from proofs.runs_distribution import PAIR

NAMES = [name for name, family in FAMILIES.items() if family.is_distribution and family.formulas]
ORDERS = {"mean": 1, "var": 2, "std": 2, "skewness": 3, "kurtosis": 4}


def exists(family: Family, method: str, region: Region) -> bool:
    """Whether the catalog may say so. If that cannot be told, the formula is checked."""
    if needs := family.functions[method].family.needs:
        with suppress(Unproved):
            return region.holds(stated(family, needs, region))
    return True


def wrong_in(family: Family, raw: Mapping[int, Value], whole: Region, part: Region) -> str | None:
    """The first method whose formula does not follow from the raw moments."""
    known, unit = {0: S.One}, scale if family.kind == "continuous" else S.One
    var = None
    for method, r in ORDERS.items():
        if method not in family.functions:
            continue
        claim = summary(family, method, whole)
        value = part.branch(claim) if exists(family, method, part) else None
        constant = r > 2 and var is not None and is_zero(var, part)
        finite = value is not None and not value.has(oo)
        if finite != (raw[r].converges(part) and not constant):
            return method
        if not finite:
            continue
        known[r] = in_closed_form(family, r, raw[r].formula, whole, part)
        shifts = (i for i in range(r + 1) if i == r or not is_zero(known[1], whole))
        central = Add(*(binomial(r, i) * known[i] * (-known[1]) ** (r - i) for i in shifts))
        if method == "mean":
            sides = value, loc + unit * known[1]
        elif method == "var":
            sides, var = (value, unit**2 * central), value.xreplace({scale: S.One})
        elif method == "std":
            sides = value, unit * sqrt(var)
        elif var is None:  # With no variance to divide by, only a skewness of 0 can be checked.
            sides = value**2 + central**2, S.Zero
        else:
            sides = (value + 3 * (r == 4)) * sqrt(var) ** r, central
        if not agree(*sides, whole, part):
            return method
    return None


def wrong_where(family: Family, raw: Mapping[int, Value], whole: Region) -> list[str]:
    cases = whole.cases(lambda part: wrong_in(family, raw, whole, part))
    return [method for _, method in cases if method]


def in_closed_form(family: Family, r: int, derived: Expr, whole: Region, part: Region) -> Expr:
    """A raw moment with no series left in it. One with no sum of its own takes the stated form."""
    if (given := family.moments.get("moment")) and derived.has(Sum):
        text = at_order(given, r) if isinstance(given, str) else given[r - 1]
        if is_zero((form := part.branch(stated(family, text, whole))) - derived, whole):
            return form
    return closed(derived, whole)


def wrong_methods(family: Family) -> set[str]:
    law = definition(family.name)
    orders = sorted({r for method, r in ORDERS.items() if method in family.functions})

    def derived(region: Region) -> dict[int, Value]:
        found = means(family, law, region, lambda _: [law.variable**r for r in orders])
        return dict(zip(orders, found, strict=True))

    cases = (case for region in domain(family) for case in region.cases(derived))
    return {method for whole, raw in cases for method in wrong_where(family, raw, whole)}


@pytest.mark.parametrize("name", NAMES)
def test_each_family(name: str) -> None:
    assert not wrong_methods(FAMILIES[name])


def test_fishers_g_for_all_n() -> None:
    family = FAMILIES["fisher_g"]
    raw = {r: Value(fisher_g.moment(r)) for r in ORDERS.values()}
    assert not {method for region in regions(family) for method in wrong_where(family, raw, region)}


def test_the_runs_for_all_sizes() -> None:
    family, j, n = FAMILIES["runs"], runs.j, runs.n1 + runs.n2
    support, density = (S.One, Min(runs.n1, runs.n2)), PAIR / binomial(n, runs.n1)
    pairs = replace(definition("runs"), variable=j, support=support, density=density)
    # Of the orders in the jth pair, the share 2j/n have 2j runs, and the rest one more.
    powers = [(2 * j * (2 * j) ** r + (n - 2 * j) * (2 * j + 1) ** r) / n for r in (1, 2, 3, 4)]
    assert is_zero(runs.even_count() / PAIR - 2 * j / n, Region())
    for region in regions(family):
        for whole, raw in region.cases(lambda part: means(family, pairs, part, lambda _: powers)):
            assert not wrong_where(family, dict(enumerate(raw, start=1)), whole)


@pytest.mark.parametrize(
    ("name", "key", "text", "wrong"),
    [
        ("t", "kurtosis", "6/(df - 3)", {"kurtosis"}),
        ("gumbel_l", "skewness", "gumbel_r.skewness()", {"skewness"}),
        ("pearson3", "skewness", "abs(skew)", {"skewness"}),
        ("nbinom", "var", "n*(1 - p)/p", {"var"}),
        ("weibull_max", "moment", "gamma(1 + r/c)", {"mean"}),
        ("pareto", "finite", "r <= b", {"mean", "var", "skewness", "kurtosis"}),
        ("zipf", "finite", "r < a - 2", {"mean", "var", "skewness", "kurtosis"}),
    ],
)
def test_control_a_slip_in_a_file(name: str, key: str, text: str, wrong: set[str]) -> None:
    family = FAMILIES[name]
    assert wrong_methods(replace(family, moments={**family.moments, key: text})) == wrong


def test_control_a_density_that_no_rule_integrates_is_not_passed_over() -> None:
    law = definition("expon")
    law = replace(law, density=law.density / (1 + law.variable**2))
    with pytest.raises(Unproved):
        means(FAMILIES["expon"], law, Region(), lambda _: [law.variable])
