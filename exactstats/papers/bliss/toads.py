"""The toads: Table 11 and its sine curve, after the one step of the iteration that he takes."""

from functools import partial
from typing import Any

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, amount, total
from exactstats.papers.bliss.examples import printed_pairs
from exactstats.papers.bliss.workform import Workform
from exactstats.papers.ledger import Ledger, columns

_FIRST_SLOPE = "5.27"
"""He does not say how he fitted it."""


def recompute(ledger: Ledger) -> None:
    data, table, page = (
        columns(dataset("bliss_toads")),
        ledger.under("Table 11"),
        ledger.under("Toads"),
    )
    months = list(dict.fromkeys(data["month"]))
    groups = [f"{year} {month}" for year, month in zip(data["year"], data["month"], strict=True)]
    result: Any = exact.probit(
        data["positive"],
        dose=data["dose"],
        trials=data["n"],
        group=data["year"],
        time=[months.index(month) for month in data["month"]],
        period=12,
        steps=1,
        first_slope=_FIRST_SLOPE,
        min_expected="0.5",
        digits=DIGITS,
    )
    names, curve = [f"log ED50, {group}" for group in dict.fromkeys(groups)], result.curve
    form = Workform([table[name] for name in names], 12)
    by_hand = form.curve(page["a0"], printed_pairs(page, 1))
    for name, line in zip(names, result.lines, strict=True):
        table.enter(name, line.log_ed50)
    for month, line, working in zip(months, result.lines[:12], by_hand, strict=True):
        table.enter(f"curve, {month}", line.curve_log_ed50, working)
    page.enter("slope", result.slope)
    page.enter("a0", curve.mean, form.mean)
    cosine, sine = form.coefficients(1)
    page.enter("a1", curve.cosine, cosine)
    page.enter("b1", curve.sine, sine)
    page.enter("variance of a log ED50", curve.mean_variance)
    spread = total((value - form.mean).squared() for row in form.rows for value in row)
    working = spread - form.squares(1, 0)["harmonic_1"]
    page.enter("SS about the curve", curve.residual_sum_of_squares, working)
    working = page["SS about the curve"] / page["variance of a log ED50"]
    page.enter("chi-squared about the curve", curve.chi_squared, working)
    page.enter("DF about the curve", curve.df)
    page.enter("chi-squared about the lines", result.linearity.chi_squared)
    page.enter("DF about the lines", result.linearity.df)
    page.enter("total DF", result.total.df)
    page.enter("chi-squared for parallelism", result.parallelism.chi_squared)
    page.enter("DF for parallelism", result.parallelism.df)
    parts = ("about the lines", "for parallelism", "about the curve")
    whole = amount(result.total.chi_squared)
    page.enter("total chi-squared", whole, total(page[f"chi-squared {part}"] for part in parts))
    tail = partial(exact.chi2.cdf, df=result.total.df)
    page.enter(
        "lower tail of the total", whole.monotone(tail), page.given(tail, "total chi-squared")
    )
