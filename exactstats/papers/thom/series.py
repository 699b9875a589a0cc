"""Chapters 1 and 2: the Geneva series, their runs, and their adjustment by Lausanne."""

from typing import Any

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, amount
from exactstats.papers.ledger import Ledger, columns


def recompute(ledger: Ledger) -> None:
    geneva, shifted = columns(dataset("thom_geneva")), columns(dataset("thom_geneva_shifted"))
    _distributions(ledger, geneva)
    for table, values in (
        (5, geneva["temperature"]),
        (7, shifted["temperature"]),
        (9, shifted["precipitation"]),
    ):
        result: Any = exact.homogeneity(values, digits=DIGITS)
        ledger.enter(f"Table {table}, median", result.threshold)
        ledger.enter(f"Table {table}, runs", result.run_test.runs)
    for n, *limits in zip(*columns(dataset("thom_runs_table")).values(), strict=True):
        for chance, printed in zip(("0.10", "0.90"), limits, strict=True):
            where = f"Table 6, N = {n}, P = {chance}"
            ledger.printed[where] = printed
            ledger.enter(where, int(exact.runs_limit(chance, n1=int(n), n2=int(n))))
    _adjustments(ledger, shifted)
    ledger.enter("Section 2.3, normal 95% point", exact.norm.ppf("0.95"))
    _statistics(ledger, geneva["precipitation"])


def _statistics(ledger: Ledger, years: list[str]) -> None:
    """His cases are supposed. Any record of 30 years serves."""
    result = exact.describe(
        years, efficiency=True, skewness=2, kurtosis=6, confidence="0.9", digits=DIGITS
    )
    extra = amount(result.efficiencies[1].count) / result.count - 1
    ledger.enter("Section 2.1, extra record for the median", extra)
    effect: Any = result.skew_effect
    page = ledger.under("Section 2.3")
    page.enter("skewness of the mean", effect.skewness_of_mean)
    page.enter("kurtosis of the mean", effect.kurtosis_of_mean)
    page.enter("confidence", effect.thom)
    page.enter("effect on one probability", effect.at_centre)


def _distributions(ledger: Ledger, geneva: dict[str, list[str]]) -> None:
    rain = exact.describe(
        geneva["precipitation"], width=20, start=0, at=62, between=[62, 125], digits=DIGITS
    )
    warmth = exact.describe(geneva["temperature"], at=["20.3"], digits=DIGITS)
    for group in rain.classes:
        ledger.enter(f"Table 2, class from {group.lower}", group.frequency)
    for table, result in ((3, rain), (4, warmth)):
        for row in result.empirical:
            ledger.enter(f"Table {table}, rank {row.rank}, value", row.value)
            ledger.enter(f"Table {table}, rank {row.rank}, F", row.probability)
    ledger.enter("Section 1.1, range", rain.range)
    ledger.enter("Section 1.2, P(p > 62)", 1 - amount(rain.probabilities[0].probability))
    working = ledger["Table 3, rank 22, F"] - ledger["Table 3, rank 9, F"]
    ledger.enter("Section 1.2, P(62 < p < 125)", rain.between[0].probability, working)
    ledger.enter("Section 1.2, P(t > 20.3)", 1 - amount(warmth.probabilities[0].probability))
    ledger.enter("Section 1.2, return period", warmth.probabilities[0].return_period)
    ledger.enter("Table 8, undisturbed mean", warmth.mean)
    ledger.enter("Table 10, undisturbed mean", rain.mean)


def _adjustments(ledger: Ledger, shifted: dict[str, list[str]]) -> None:
    lausanne = columns(dataset("thom_lausanne"))
    periods = list(zip(lausanne["first_year"], lausanne["last_year"], strict=True))
    shared: dict[str, Any] = {"time": shifted["year"], "periods": periods, "digits": DIGITS}
    means, totals = lausanne["mean_temperature"], lausanne["total_precipitation"]
    warmth = exact.adjust(shifted["temperature"], method="difference", means=means, **shared)
    rain = exact.adjust(shifted["precipitation"], method="ratio", totals=totals, **shared)
    for table, result, kind in (("Table 8", warmth, "mean"), ("Table 10", rain, "total")):
        ledger.enter(f"{table}, constant", result.constant)
        ledger.enter(f"{table}, adjusted mean", result.adjusted_mean)
        for period in result.periods:
            for state in ("unadjusted", "adjusted"):
                value = getattr(period, f"{state}_{kind}")
                ledger.enter(f"{table}, {period.first}, {state}", value)
