"""Butterfat, pneumonia, poliomyelitis and births: Tables 6 and 8 to 10, and their appendices."""

from exactstats import exact
from exactstats.papers.amounts import DIGITS, amount
from exactstats.papers.bliss.examples import Example, curve_at, printed_pairs, waves_at
from exactstats.papers.ledger import Ledger


def recompute(ledger: Ledger) -> None:
    _iodine(ledger)
    _pneumonia(ledger)
    _polio(ledger)
    _births(ledger)


def _iodine(ledger: Ledger) -> None:
    iodine = Example("iodine", harmonics=3, pool=3, error=["combined", "combined", "scatter"])
    page, appendix = ledger.under("Iodine"), ledger.under("Appendix Table 1")
    iodine.enter_equation(page, offset="33")
    iodine.enter_analysis(ledger.under("Table 6"))
    share = iodine.share(["harmonic_1", "harmonic_2", "harmonic_3"], ["scatter"])
    ledger.enter("Table 6, curve, % of months", share)
    means, curve, pairs = iodine.enter_totals(appendix), iodine.result.curve, printed_pairs(page, 3)
    for j, values in enumerate(waves_at(curve, 12), 1):
        for row in zip(iodine.labels, values, iodine.form.wave(j, pairs[j - 1]), strict=True):
            appendix.enter(f"harmonic {j}, {row[0]}", *row[1:])
    by_hand = iodine.form.curve(page["a0"] - 33, pairs)
    for month, mean, *fitted in zip(
        iodine.labels, means, curve_at(curve, 12), by_hand, strict=True
    ):
        appendix.enter(f"mean, {month}", mean)
        appendix.enter(f"Y, {month}", *fitted)


def _pneumonia(ledger: Ledger) -> None:
    deaths = Example("pneumonia", harmonics=2, trend=2, error="combined")
    page, table = ledger.under("Pneumonia"), ledger.under("Table 8")
    deaths.enter_totals(ledger.under("Appendix Table 3"))
    deaths.enter_equation(page, offset="0.8")
    deaths.enter_phase(page)
    swing = amount(deaths.result.curve.waves[0].semi_amplitude) * 2
    page.enter("ratio", swing.antilog(), page["range"].antilog())
    deaths.enter_analysis(table)
    table.enter("trend, % of years", deaths.share(["trend_1", "trend_2"], ["replicates"]))
    table.enter("sine curve, % of months", deaths.share(["harmonic_1"], ["harmonic_2", "scatter"]))


def _polio(ledger: Ledger) -> None:
    cases, page = Example("polio", harmonics=2, trend=2, error="combined"), ledger.under("Polio")
    cases.enter_totals(ledger.under("Appendix Table 4"))
    cases.enter_equation(page)
    cases.enter_analysis(ledger.under("Table 9"))
    high, low = cases.result.curve.maximum, cases.result.curve.minimum
    page.enter("ratio", (amount(high.value) - amount(low.value)).antilog())
    page.enter("weeks of rise", (amount(high.time) - amount(low.time)) * "30.4375" / 7)


def _births(ledger: Ledger) -> None:
    births = Example("births", variance="0.25", error="combined")
    page, table = ledger.under("Births"), ledger.under("Table 10")
    births.enter_equation(page)
    births.enter_analysis(table)
    table.enter("sine curve, % of hours", births.share(["harmonic_1"], ["scatter"]))
    roots, curve = exact.describe(births.values, digits=DIGITS), births.result.curve
    page.enter("fewest", amount(roots.minimum).squared())
    page.enter("most", amount(roots.maximum).squared())
    # A count belongs to the middle of its hour.
    page.enter("maximum, minutes after 6", (amount(curve.maximum.time) + "0.5" - 6) * 60)
    appendix = ledger.under("Appendix Table 5")
    means = births.enter_totals(appendix)
    by_hand = births.form.curve(page["a0"], printed_pairs(page, 1))
    for hour, mean, *fitted in zip(births.labels, means, curve_at(curve, 24), by_hand, strict=True):
        appendix.enter(f"mean, {hour}", mean)
        appendix.enter(f"Y, {hour}", *fitted)
    for series, row in zip(births.result.replicates, births.form.rows, strict=True):
        (wave,), (cosine, sine) = series.curve.waves, births.form.coefficients(1, row)
        appendix.enter(f"[uy], {series.name}", amount(wave.cosine) * 12, cosine * 12)
        appendix.enter(f"[vy], {series.name}", amount(wave.sine) * 12, sine * 12)
