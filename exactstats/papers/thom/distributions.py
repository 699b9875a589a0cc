"""Section 3.1: Examples 1, 2, 3 and 5, and Lieblein's weights."""

from typing import Any

from flint import arb

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, Amount, amount, dot, total
from exactstats.papers.ledger import Ledger, columns

_GROUP = 6
_HAIL_CELLS = ((0, 1), (2,), (3,), (4,), (5,), (6,), (7, 8, 9, 10))


def recompute(ledger: Ledger) -> None:
    _normal(ledger.under("Example 1"))
    _gamma(ledger.under("Example 2"))
    for m, j, *weights in zip(*columns(dataset("thom_lieblein_weights")).values(), strict=True):
        parts = {"a": exact.lieblein.location, "b": exact.lieblein.scale}
        for (name, weight), printed in zip(parts.items(), weights, strict=True):
            ledger.printed[f"Weights, m = {m}, {name}{j}"] = printed
            ledger.enter(f"Weights, m = {m}, {name}{j}", weight(int(j), m=int(m)))
    _winds(ledger.under("Example 3"), ledger.under("Weights"))
    _hail(ledger.under("Example 5"))


def _normal(page: Ledger) -> None:
    values = columns(dataset("thom_akureyri"))["temperature"]
    result = exact.describe(values, digits=DIGITS)
    page.enter("sum", amount(result.mean) * result.count)
    page.enter("mean", result.mean)
    page.enter("sum of squares about the mean", amount(result.variance) * (result.count - 1))
    working = page["sum of squares about the mean"] / (result.count - 1)
    page.enter("variance", result.variance, working)
    page.enter("standard deviation", result.standard_deviation)
    page.enter("normal 10% point", exact.norm.ppf("0.1"))
    page.enter("10% quantile", exact.fit(values, quantiles="0.1", digits=DIGITS).quantiles[0].value)


def _gamma(page: Ledger) -> None:
    values = columns(dataset("thom_reykjavik"))["precipitation"]
    result: Any = exact.fit(values, dist="gamma", method="thom", at=50, digits=DIGITS)
    page.enter("mean", exact.describe(values, digits=DIGITS).mean)
    page.enter("shape", result.shape.estimate)
    page.enter("scale", result.scale.estimate, page["mean"] / page["shape"])
    page.enter("50 / scale", 50 / amount(result.scale.estimate))
    working = page.given(lambda a, x: exact.gamma.cdf(x, a=a), "shape", "50 / scale")
    page.enter("P(x < 50)", result.probabilities[0].below, working)


def _winds(page: Ledger, weights: Ledger) -> None:
    data = columns(dataset("thom_birmingham"))

    def fitted(rows: slice, **options: Any) -> Any:
        return exact.fit(
            data["speed"][rows],
            dist="frechet",
            method="lieblein",
            height=data["height"][rows],
            standard_height=30,
            quantiles="0.98",
            digits=DIGITS,
            **options,
        )

    logs, table = [], "logarithms to four places"
    for year, speed, height in zip(*data.values(), strict=True):
        plain, change = amount(speed).through(arb.log), (30 / amount(height)).through(arb.log) / 7
        working = plain.rounded(4, table) + change.rounded(4, table)
        page.enter(f"ln v(30), {year}", plain + change, working)
        logs.append((plain + change, page[f"ln v(30), {year}"]))
    groups = [
        sorted(logs[start : start + _GROUP], key=lambda pair: pair[0].ball.mid())
        for start in range(0, len(logs), _GROUP)
    ]
    for i, group in enumerate(groups, 1):
        for j, (value, copied) in enumerate(group, 1):
            page.enter(f"group {i}, value {j}", value, copied)
    for j, rank in enumerate(zip(*groups[:3], strict=True), 1):
        working = total(page[f"group {i}, value {j}"] for i in (1, 2, 3))
        page.enter(f"S{j}", total(value for value, _ in rank), working)
    whole, sixes, three = fitted(slice(21)), fitted(slice(18)), fitted(slice(18, 21), group_size=3)
    sums = [page.at_face(f"S{j}") / 3 for j in range(1, 7)]
    rest = [page.at_face(f"group 4, value {j}") for j in (1, 2, 3)]
    for name, letter in (("location", "a"), ("scale", "b")):
        for part, result, values in (("groups 1-3", sixes, sums), ("group 4", three, rest)):
            m = len(values)
            working = dot((weights.at_face(f"m = {m}, {letter}{j + 1}") for j in range(m)), values)
            page.enter(f"{part}, {name}", getattr(result, f"log_{name}").estimate, working)
        working = (page[f"groups 1-3, {name}"] * 18 + page[f"group 4, {name}"] * 3) / 21
        page.enter(name, getattr(whole, f"log_{name}").estimate, working)
    page.enter("Type II scale", whole.scale.estimate, page["location"].through(arb.exp))
    page.enter("Type II shape", whole.shape.estimate, 1 / page["scale"])
    page.enter("ln of Type II scale, as used", whole.log_location.estimate, page["location"])
    variate = amount(exact.gumbel_r.ppf("0.98"))
    working = page["ln of Type II scale, as used"] + variate / page["Type II shape"]
    page.enter("98% quantile", whole.quantiles[0].value, working.through(arb.exp))


def _hail(page: Ledger) -> None:
    days, years = ([int(c) for c in cells] for cells in columns(dataset("thom_abilene")).values())
    values = [x for x, count in zip(days, years, strict=True) for _ in range(count)]
    result: Any = exact.fit(values, dist="nbinom", method="moments", at=days, digits=DIGITS)
    page.enter("mean", result.mean.estimate)
    page.enter("variance", result.dispersion.variance)
    page.enter("dispersion chi-squared", result.dispersion.statistic)
    page.enter("dispersion DF", result.dispersion.df)
    page.enter("dispersion P", result.dispersion.p_value)
    excess = page["variance"] - page.at_face("mean")
    page.enter("k", result.size.estimate, page.at_face("mean").squared() / excess)
    page.enter("p", result.thom_p.estimate, excess / page.at_face("mean"))
    k, p, true_p = page["k"], page["p"], amount(result.thom_p.estimate)
    page.enter("criterion", result.efficiency.criterion, (1 / p + 1) * (k + 2))
    # He prints neither ratio, but these roundings give his logarithms to their last place.
    ratio = (p / (p + 1)).rounded(4, "p/(p+1) to four places").log10()
    zero = (1 / (p + 1)).rounded(3, "1/(p+1) to three places").log10() * k.rounded(2, "k to two")
    masses = [amount(point.mass) for point in result.probabilities]
    worked = amount(1)
    for x, mass in zip(days, masses, strict=True):
        row, power = page.under(f"x = {x}"), (true_p / (true_p + 1)).log10() * x
        coefficient = (mass / masses[0]).log10() - power
        row.enter("log K", coefficient, worked.log10().carried(5, "five-place tables"))
        row.enter("x log(p/(p+1))", power, ratio.rounded(5, "five-place tables") * x)
        working = row["log K"] + row["x log(p/(p+1))"] + page["x = 0, log P"] if x else zero
        row.enter("log P", mass.log10(), working)
        row.enter("P", mass, row["log P"].antilog())
        row.enter("expected", mass * result.n, row["P"] * result.n)
        worked = worked * (k + x) / (x + 1)

    def terms(expected: list[Amount]) -> list[Amount]:
        """Of χ², on his cells, of which the last stops at 10."""
        cells = [(sum(years[x] for x in c), total(expected[x] for x in c)) for c in _HAIL_CELLS]
        return [(hoped - seen).squared() / hoped for seen, hoped in cells]

    his = terms([page.at_face(f"x = {x}, expected") for x in days])
    working = total(term.rounded(2, "terms to two places") for term in his)
    page.enter("chi-squared of fit", total(terms([m * result.n for m in masses])), working)
    page.enter("DF of fit", result.goodness.df)
    working = page.given(exact.chi2.sf, "chi-squared of fit", "DF of fit")
    page.enter("P of fit", result.goodness.p_value, working)
