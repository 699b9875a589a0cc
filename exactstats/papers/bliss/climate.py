"""New Haven's temperatures: Table 5, and the finer adjustments of Tables 13 and 14."""

from collections.abc import Sequence
from typing import Any

from exactstats import exact
from exactstats.papers.amounts import DIGITS, Amount, amount, average, decimal, dot, total
from exactstats.papers.bliss.examples import Example, curve_at, printed_pairs
from exactstats.papers.bliss.workform import Workform, length
from exactstats.papers.ledger import Ledger

_VARIANCES = {"V(y)": "total", "V(fit)": "curves", "V(d)": "residual"}


def recompute(ledger: Ledger) -> None:
    haven = Example(
        "new_haven",
        harmonics=2,
        error="interaction",
        variances=True,
        normality=True,
        residuals=True,
    )
    result, table = haven.result, ledger.under("Table 5")
    careful = Workform(haven.values, 12, own_squares=True)
    haven.enter_totals(ledger.under("Table 2"))
    haven.enter_equation(ledger.under("New Haven"))
    haven.enter_phase(ledger.under("New Haven"))
    haven.enter_analysis(table)
    table.enter("row 9, DF", 1)
    table.enter("row 9, SS", amount(result.curve.mean).squared() * result.count)
    for number, source in ((2, "harmonic_1"), (4, "scatter")):
        value = result.row(source).sum_of_squares
        table.enter(f"row {number}, SS in footnote", value, careful.squares(2, 2)[source])
    table.enter("row 3, MS in text", result.row("harmonic_2").mean_square)
    wave, whole = (amount(result.row(name).sum_of_squares) for name in ("harmonic_1", "total"))
    table.enter("sine curve, % of total", wave / whole * 100)
    haven.enter_equation(ledger.under("Table 13, curve"), careful)
    _predictions(ledger.under("Table 13"), ledger.under("Weighted curve"), haven)
    _weighted_curve(ledger, haven)
    own = _deviations(ledger.under("Appendix Table 7"), haven, careful)
    _variances(ledger, haven, careful, own)
    for name, field in _VARIANCES.items():
        _log_curve(ledger, name, haven, getattr(result.variances, f"log_{field}"))
    _normality(ledger.under("Normality"), haven, ledger.under("Appendix Table 7"))


def _squares(values: Sequence[Amount]) -> Amount:
    centre = average(values)
    return total((value - centre).squared() for value in values)


def _predictions(table: Ledger, weighted: Ledger, haven: Example) -> None:
    variances, months = haven.result.variances, haven.labels
    plain, heavy = (
        haven.form.curve(page["a0"], printed_pairs(page, 2))
        for page in (table.under("curve"), weighted)
    )
    gaps, shifts = [], []
    for t, (month, value) in enumerate(zip(months, curve_at(variances.weighted, 12), strict=True)):
        line = haven.result.residuals[t]
        gaps.append(amount(line.scatter))
        shifts.append(value - amount(line.average))
        table.enter(f"mean, {month}", line.time_mean)
        table.enter(f"Y, {month}", line.average, plain[t])
        table.enter(f"mean - Y, {month}", gaps[t], table[f"mean, {month}"] - table[f"Y, {month}"])
        table.enter(f"Yw - Y, {month}", shifts[t], heavy[t] - table[f"Y, {month}"])
    for name, values in (("mean - Y", gaps), ("Yw - Y", shifts)):
        his = [table[f"{name}, {month}"] for month in months]
        table.enter(f"SS of {name}", dot(values, values), dot(his, his))
    working = table["SS of Yw - Y"] / table["SS of mean - Y"] * 100
    table.enter("Yw - Y, % of mean - Y", dot(shifts, shifts) / dot(gaps, gaps) * 100, working)


def _weighted_curve(ledger: Ledger, haven: Example) -> None:
    page, curve = ledger.under("Weighted curve"), haven.result.variances.weighted
    weights, k = [f"Table 14, w, {month}" for month in haven.labels], haven.form.k
    variates = {
        f"{letter}{j}": [decimal(u.ball, 3) for u in haven.form.wave(j, unit)] * haven.form.f
        for j in (1, 2)
        for letter, unit in (("a", [amount(1), amount(0)]), ("b", [amount(0), amount(1)]))
    }
    his = [ledger.printed_as(weights[i % k]) for i in range(len(haven.values))]
    fit = exact.regress(haven.values, variates, weights=his, digits=DIGITS)
    values = [curve.mean, *(value for wave in curve.waves for value in (wave.cosine, wave.sine))]
    for name, value, worked in zip(["a0", *variates], values, fit.coefficients, strict=True):
        page.enter(name, value, Amount(amount(worked.estimate).ball, tuple(weights)))


def _deviations(appendix: Ledger, haven: Example, careful: Workform) -> list[list[Amount]]:
    """Enter the deviations from each year's own curve, and give the printed ones by month."""
    deviations, his, rows = [], [], iter(haven.result.residuals)
    for year, row in zip(haven.result.replicates, careful.rows, strict=True):
        by_hand = careful.curve(average(row), [careful.coefficients(j, row) for j in (1, 2)])
        deviations.append([amount(next(rows).residual) for _ in row])
        for t, month in enumerate(haven.labels):
            appendix.enter(f"{year.name}, {month}", deviations[-1][t], row[t] - by_hand[t])
    for t, month in enumerate(haven.labels):
        his.append([appendix.at_face(f"{year.name}, {month}") for year in haven.result.replicates])
        appendix.enter(f"total of {month}", total(row[t] for row in deviations), total(his[t]))
    return his


def _variances(
    ledger: Ledger, haven: Example, careful: Workform, deviations: list[list[Amount]]
) -> None:
    by_hand = careful.curve(careful.mean, [careful.coefficients(j) for j in (1, 2)])
    table, lines, months = ledger.under("Table 14"), haven.result.variances.times, haven.labels
    overall, random = (
        haven.form.curve(page["a0"], printed_pairs(page, 1))
        for page in (ledger.under("Log V(y)"), ledger.under("Log V(d)"))
    )
    for t, (month, line) in enumerate(zip(months, lines, strict=True)):
        fits = [row[t] - d for row, d in zip(haven.form.rows, deviations[t], strict=True)]
        gaps = ledger[f"Table 13, mean - Y, {month}"], careful.means[t] - by_hand[t]
        table.enter(f"scatter, {month}", line.scatter, *(g.squared() * 14 * 12 / 7 for g in gaps))
        table.enter(f"V(y), {month}", line.total)
        table.enter(f"V(fit), {month}", line.curves, _squares(fits) * 12 / 65)
        table.enter(f"V(d), {month}", line.residual, _squares(deviations[t]) * 12 / 91)
        table.enter(f"SD, {month}", line.standard_deviation, (overall[t] / 2).antilog())
        table.enter(f"w, {month}", line.weight, (1 - random[t]).antilog())
    for name, field in {"scatter": "scatter", **_VARIANCES}.items():
        working = average(table.at_face(f"{name}, {month}") for month in months)
        table.enter(f"{name}, mean", average(getattr(line, field) for line in lines), working)
    logs = average(amount(line.standard_deviation).log10() for line in lines)
    table.enter("SD, mean", logs.antilog())
    working = total(table.at_face(f"w, {month}") for month in months)
    table.enter("w, total", total(line.weight for line in lines), working)


def _log_curve(ledger: Ledger, name: str, haven: Example, curve: Any) -> None:
    page, (wave,) = ledger.under(f"Log {name}"), curve.waves
    logs = [ledger[f"Table 14, {name}, {month}"].log10() for month in haven.labels]
    logs = [log.carried(4, "four-place logarithms") for log in logs]
    cosine, sine = haven.form.coefficients(1, logs)
    page.enter("a0", curve.mean, average(logs))
    page.enter("a1", wave.cosine, cosine)
    page.enter("b1", wave.sine, sine)
    error = amount(wave.limits.semi_amplitude.standard_error)
    page.enter("residual MS", error.squared() * 6)
    page.enter("semi-amplitude", wave.semi_amplitude, length([page["a1"], page["b1"]]))
    page.enter("SE", error, (page["residual MS"] / 6).sqrt())
    working = (page["semi-amplitude"] * 2).antilog()
    page.enter("ratio", (amount(wave.semi_amplitude) * 2).antilog(), working)


def _normality(page: Ledger, haven: Example, appendix: Ledger) -> None:
    result, normality = haven.result, haven.result.normality
    working = total(
        _squares([appendix[f"{year.name}, {month}"] for year in result.replicates])
        for month in haven.labels
    )
    page.enter("SS of d", result.row("residual").sum_of_squares, working)
    page.enter("SD of d", normality.residual_sd)
    page.enter("rankit slope", 1 / amount(normality.residual_sd))
    page.enter("SD of y - Y", normality.deviation_sd)
    for name, trend in (("g1", normality.skewness), ("g2", normality.kurtosis)):
        (wave,) = trend.curve.waves
        amplitude = amount(wave.semi_amplitude)
        error = amount(wave.limits.semi_amplitude.standard_error)
        page.enter(f"{name}, range", amplitude * 2)
        page.enter(f"{name}, SE of range", error * 2)
        f = (amplitude / error).squared() / 2
        page.enter(f"{name}, P", f.monotone(lambda x: exact.f.sf(x, dfn=2, dfd=9)))
