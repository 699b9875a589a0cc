"""Cochran (1940): Tables I to IV, after as many steps of the iteration as he took."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from flint import arb

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, Amount, amount, average, pi, total
from exactstats.papers.ledger import Ledger, columns

_EARS = "36.5"


class _Experiment(NamedTuple):
    """`step` gives a plot's next working value from what was observed and what was fitted."""

    table: str
    stages: Sequence[str]
    observed: Sequence[str]
    factors: Mapping[str, Sequence[str]]
    plots: Sequence[str]
    step: Callable[[str, Amount], Amount]
    options: Mapping[str, Any]


def recompute(ledger: Ledger) -> None:
    _wireworms(ledger)
    _corn(ledger)


def _root_step(count: str, fitted: Amount) -> Amount:
    """Eq. 14."""
    return (fitted + count / fitted) / 2


def _angle_step(percent: str, fitted: Amount) -> Amount:
    """Eq. 24, on the complement of an angle below 45°, as the tables that he used require."""
    flipped = fitted.ball.mid() < 45
    angle, share = (90 - fitted, amount(percent)) if flipped else (fitted, 100 - amount(percent))
    degree, table = pi() / 180, "his tables, read to one place"
    highest = angle + (angle * degree).through(arb.cot) / degree / 2
    span = (angle * degree * 2).through(arb.csc) / degree
    value = highest.carried(1, table) - share / 100 * span.carried(1, table)
    return 90 - value if flipped else value


def _wireworms(ledger: Ledger) -> None:
    factors = columns(dataset("cochran_wireworms"))
    counts = factors.pop("count")
    plots = [f"row {r} column {c}" for r, c in zip(factors["row"], factors["column"], strict=True)]
    stages = ["root", "second", "third"]
    design = _Experiment(
        "Table I", stages, counts, factors, plots, _root_step, {"family": "poisson"}
    )
    first, *_, last = _approximations(ledger, design)
    _analysis(ledger, "Table II", design, last)
    fitted = first.working_values[0].fitted
    ledger.enter("Section 3, first fitted root", fitted, _fitted(ledger, design, "root", 0))
    ledger.enter("Section 3, chi-squared", last.fit.chi_squared, ledger["Table II, error, SS"] * 4)
    mean = last.means[-1]
    ledger.enter("Section 3, variance of a mean", amount(mean.theoretical_standard_error).squared())
    working = (ledger["Table II, error, MS"] / 5).sqrt()
    ledger.enter("Section 3, standard error of a mean", mean.standard_error, working)


def _corn(ledger: Ledger) -> None:
    data = columns(dataset("cochran_corn"))
    factors = {name: data[name] for name in ("block", "treatment")}
    plots = [f"treatment {t} block {b}" for b, t in zip(*factors.values(), strict=True)]
    options = {"family": "binomial", "percent": True, "trials": _EARS}
    stages = ["angle", "second"]
    design = _Experiment("Table III", stages, data["percent"], factors, plots, _angle_step, options)
    first, last = _approximations(ledger, design)
    _analysis(ledger, "Table IV", design, last)
    fitted = first.working_values[0].fitted
    ledger.enter("Section 5, first fitted angle", fitted, _fitted(ledger, design, "angle", 0))
    ledger.enter("Section 5, binomial variance", last.theoretical_variance)
    working = ledger["Table IV, error, SS"] / ledger["Section 5, binomial variance"]
    ledger.enter("Section 5, chi-squared", last.fit.chi_squared, working)


def _fitted(ledger: Ledger, design: _Experiment, stage: str, plot: int) -> Amount:
    place, factors = f"{design.table}, {stage}, mean", design.factors
    means = total(ledger[f"{place} of {name} {levels[plot]}"] for name, levels in factors.items())
    return means - ledger[place] * (len(factors) - 1)


def _approximations(ledger: Ledger, design: _Experiment) -> list[Any]:
    results: list[Any] = []
    for steps, stage in enumerate(design.stages):
        place = f"{design.table}, {stage}"
        result: Any = exact.anova(
            design.observed, design.factors, steps=steps, digits=DIGITS, **design.options
        )
        for i, (plot, row) in enumerate(zip(design.plots, result.working_values, strict=True)):
            before = [_fitted(ledger, design, design.stages[steps - 1], i)] if steps else []
            workings = (design.step(design.observed[i], fitted) for fitted in before)
            ledger.enter(f"{place}, {plot}", row.working_value, *workings)
        cells = [ledger.at_face(f"{place}, {plot}") for plot in design.plots]
        for mean in result.adjusted.means:
            levels = design.factors[mean.term]
            own = (cell for cell, level in zip(cells, levels, strict=True) if level == mean.level)
            ledger.enter(f"{place}, mean of {mean.term} {mean.level}", mean.mean, average(own))
        whole = average(row.working_value for row in result.working_values)
        ledger.enter(f"{place}, mean", whole, average(cells))
        results.append(result)
    return results


def _analysis(ledger: Ledger, table: str, design: _Experiment, result: Any) -> None:
    cells = tuple(f"{design.table}, {design.stages[-1]}, {plot}" for plot in design.plots)
    his: Any = exact.anova([ledger.printed[cell] for cell in cells], design.factors, digits=DIGITS)
    rows = zip(
        [*design.factors, "error"],
        [*result.adjusted.terms, result.adjusted.residual],
        [*his.terms, his.residual],
        strict=True,
    )
    for name, row, worked in rows:
        place = f"{table}, {name}"
        ledger.enter(f"{place}, DF", row.df)
        working = Amount(amount(worked.sum_of_squares).ball, cells)
        ledger.enter(f"{place}, SS", row.sum_of_squares, working)
        ledger.enter(f"{place}, MS", row.mean_square, ledger[f"{place}, SS"] / row.df)
