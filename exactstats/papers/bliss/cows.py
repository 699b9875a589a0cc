"""The cows: the analysis of covariance in Table 12."""

from exactstats.papers import dataset
from exactstats.papers.amounts import Amount, amount, average, total
from exactstats.papers.bliss.examples import ROWS, Example, enter_test
from exactstats.papers.bliss.workform import Workform
from exactstats.papers.ledger import Ledger, columns

_NUMBERS = ROWS | {"replicates": "1"}
_SUMS = ("xx", "xy", "yy")


def recompute(ledger: Ledger) -> None:
    humidity = columns(dataset("bliss_cows"))["mixing_ratio"]
    cows, covariate = Example("cows", covariate=humidity, error="combined"), Workform(humidity, 24)
    table, page = ledger.under("Table 12"), ledger.under("Cows")
    _table(table, cows, covariate)
    result, residual = cows.result, table.under("row 7")
    slope = amount(result.slopes[0].coefficient)
    page.enter("slope", slope, residual["xy"] / residual["xx"])
    sums, curve, scatter = {p.source: p for p in result.products}, "harmonic_1", "scatter"
    ratio = amount(result.row(scatter).df) / result.row(curve).df
    for name, column in (("y", "yy"), ("x", "xx")):
        first, second = (amount(getattr(sums[source], column)) for source in (curve, scatter))
        working = table[f"row 2, {column}"] / table[f"row 4, {column}"] * ratio
        page.enter(f"F of {name}, rows 2 and 4", first / second * ratio, working)
    reduced = amount(result.row(curve).mean_square) / amount(result.row(scatter).mean_square)
    working = table["row 2, reduced MS"] / table["row 4, reduced MS"]
    page.enter("reduced F, rows 2 and 4", reduced, working)
    page.enter("% of error explained", cows.share(["covariate"], ["residual"]))

    appendix = ledger.under("Appendix Table 6")
    x, y = cows.enter_totals(appendix.under("x"), humidity), cows.enter_totals(appendix.under("y"))
    for hour, own, response in zip(cows.labels, x, y, strict=True):
        gap = appendix.at_face(f"x, total of {hour}") / 3 - average(x)
        value = response - slope * (own - average(x))
        by_hand = (response - page["slope"] * g for g in (own - average(x), gap))
        appendix.enter(f"adjusted mean, {hour}", value, *by_hand)
    page.enter(
        "a0",
        result.curve.mean,
        average(appendix.at_face(f"adjusted mean, {h}") for h in cows.labels),
    )
    (wave,) = result.curve.waves
    pairs = zip(cows.form.coefficients(1), covariate.coefficients(1), strict=True)
    for name, value, (plain, drift) in zip(
        ("a1", "b1"), (wave.cosine, wave.sine), pairs, strict=True
    ):
        page.enter(name, value, plain - page["slope"] * drift)


def _table(table: Ledger, cows: Example, covariate: Workform) -> None:
    result, sums = cows.result, {row.source: row for row in cows.result.products}
    forms = (covariate, covariate), (covariate, cows.form), (cows.form, cows.form)
    by_hand = {name: a.products(b, 1, 1) for name, (a, b) in zip(_SUMS, forms, strict=True)}
    lines = {source: table.under(f"row {_NUMBERS[source]}") for source in sums}
    residual, fitted = lines["residual"], result.row("covariate")

    def explained(line: Ledger) -> Amount:
        return line["xy"].squared() / line["xx"]

    for source, products in sums.items():
        row, line = result.row(source), lines[source]
        for name in _SUMS:
            workings = [by_hand[name][source]] if source in by_hand[name] else []
            if line is residual:
                whole = total(getattr(other, name) for other in sums.values())
                workings.append(whole - total(o[name] for o in lines.values() if o is not line))
            line.enter(name, getattr(products, name), *workings)
        line.enter("reduced DF", row.df)
        line.enter("reduced MS", row.mean_square, (line["yy"] - line["regression"]) / row.df)
        if line is residual:
            line.enter("DF", row.df + fitted.df)
            line.enter("regression", fitted.sum_of_squares, explained(line))
            line.enter("F", fitted.f, line["regression"] / line["reduced MS"])
            continue
        joined = table.under(f"row {_NUMBERS[source]}+7")
        line.enter("DF", row.df)
        joined.enter("DF", row.df + result.row("residual").df + fitted.df)
        for name in ("xx", "xy"):
            value = total(getattr(part, name) for part in (products, sums["residual"]))
            joined.enter(name, value, line[name] + residual[name])
        value = amount(products.yy) - amount(row.sum_of_squares)
        line.enter("regression", value, explained(joined) - residual["regression"])
        enter_test(line, row, lines, "reduced ")
