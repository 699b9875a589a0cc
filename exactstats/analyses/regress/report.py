"""How a regression is shown."""

from collections.abc import Iterable, Iterator
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from exactstats.analyses.linear.report import variance_table
from exactstats.analyses.regress.result import Coefficient, Correlation, Regression
from exactstats.analyses.report import (
    BLUE,
    GREY,
    RED,
    Show,
    label,
    percent,
    plotted,
    summary,
    table,
    tidy,
)
from exactstats.reports.sheets import Block, Sheet

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from exactstats.analyses.regress.numeric import Fitted
    from exactstats.analyses.regress.numeric.nonlinear import FittedCurve


def blocks(result: Regression[Any], name: str, show: Show, full: bool) -> list[Block]:
    return list(_blocks(result, name, show, full))


def _blocks(result: Regression[Any], name: str, show: Show, full: bool) -> Iterator[Block]:
    kind = "Weighted regression" if result.weighted else "Regression"
    on = result.model or ", ".join(result.predictors)
    title = f"{kind} of {name} on {on}: {result.observations} rows."
    origin = " It passes through the origin, so sums of squares and correlations are about 0."
    yield title if result.intercept or result.model else title + origin
    yield from result.notes
    terms = result.coefficients
    header = ["term", "estimate", "standard error", "t", "p-value"]
    yield table(
        header, ([c.term, c.estimate, c.standard_error, c.t, c.p_value] for c in terms), show
    )
    sources = [result.regression, result.residual, result.total]
    if result.model:
        rows = ([s.source, s.df, s.sum_of_squares, s.mean_square] for s in sources[1:])
        yield table(["source", "df", "sum of squares", "mean square"], rows, show)
    else:
        yield variance_table(sources, show)
    if result.factors:
        yield "What each factor adds to the other terms:"
        yield variance_table(result.factors, show)
    figures = [("residual SD", result.residual_sd), ("R squared", result.r_squared)]
    if result.model:
        yield summary(figures, show)
    elif len(result.correlations) == 1:
        yield summary([*figures, ("r", result.correlations[0].r)], show)
    else:
        yield summary([*figures, ("multiple correlation", result.multiple_correlation)], show)
        yield f"Partial correlations with {name}, the other terms held fixed:"
        yield _correlations(result.partial_correlations, show, lambda c: c.second)
    if test := result.linearity:
        yield f"The test of the regression against the means of {test.classes} classes:"
        yield variance_table(
            [replace(test.about_regression, source="class means"), test.within_classes], show
        )
    level = percent(result.confidence)
    if result.predictions:
        yield f"Predictions, with {level} limits for the mean and for a new value" + (
            " of weight 1:" if result.weighted else ":"
        )
        header = [*result.predictors, "for", "estimate", "standard error", "lower", "upper"]
        yield table(header, _predictions(result), show)
    if law := result.carried:
        yield (
            f"The distribution {law.dist}, fitted to {law.n:,} values of {result.predictors[0]} by "
            f"the method {law.method}, and carried through the line:"
        )
        quantiles = ([q.probability, q.x, q.y] for q in law.quantiles)
        yield table(["probability", result.predictors[0], f"fitted {name}"], quantiles, show)
        spreads = [("its SD", law.standard_deviation), ("SD with the scatter", law.total_sd)]
        yield summary([(f"mean of fitted {name}", law.mean), *spreads], show)
    if full:
        yield f"{level} limits of the coefficients:"
        yield table(["term", "lower", "upper"], ([c.term, c.lower, c.upper] for c in terms), show)
        yield "Gaussian multipliers:"
        rows = ([c.term, *row] for c, row in zip(terms, result.multipliers, strict=True))
        yield table(["term", *(c.term for c in terms)], rows, show)
    if full and not result.model:
        yield "Simple correlations:"
        yield _correlations(result.correlations, show, lambda c: f"{c.first}, {c.second}")


def _correlations(rows: Iterable[Correlation[Any]], show: Show, name: Show) -> Sheet:
    cells = ([name(c), c.r, c.sum_of_squares, c.f, c.p_value] for c in rows)
    return table(["term", "r", "sum of squares", "F", "p-value"], cells, show)


def _predictions(result: Regression[Any]) -> Iterator[list[Any]]:
    for p in result.predictions:
        if p.estimate is None:
            yield [*p.x, "undetermined", None, None, None, None]
            continue
        yield [*p.x, "mean", p.estimate, p.standard_error, p.confidence_lower, p.confidence_upper]
        limits = p.prediction_lower, p.prediction_upper
        yield [*p.x, "new value", p.estimate, p.prediction_standard_error, *limits]


def sheet(result: Regression[Any], show: Show) -> Sheet:
    """The predictions or quantiles, if any were asked for, and otherwise the coefficients."""
    if result.carried and not result.predictions:
        quantiles = ([q.probability, q.x, q.y] for q in result.carried.quantiles)
        return table(["probability", "x", "y"], quantiles, show)
    if result.predictions:
        names = [field.name for field in fields(result.predictions[0])][1:]
        rows = ([*p.x, *(getattr(p, name) for name in names)] for p in result.predictions)
        return table([*result.predictors, *names], rows, show)
    names = [field.name for field in fields(Coefficient)]
    return table(names, ([getattr(c, name) for name in names] for c in result.coefficients), show)


def draw(figure: "Figure", result: Regression[Any], name: str) -> None:
    """One predictor gets the curve with both bands. Several get the data against the fit."""
    from exactstats.analyses.inputs.numeric import floats
    from exactstats.analyses.regress.numeric import fitted

    level = plotted(result.confidence)
    fit, panel = fitted(result._model, level), figure.subplots()
    y = fit.observed
    if len(result.predictors) == 1 and not result.factors:
        (predictor,), codings = result.predictors, result._model.codings
        x, across = floats(result._model.x[predictor], predictor), label(predictor)
        asked = [p.x[0] for p in result.predictions]
        if codings and codings[0].is_date:
            asked, across = [codings[0].point(day)[0] for day in asked], f"{across}, days from 1970"
        _bands(panel, fit, [x.min(), x.max(), *map(plotted, asked)], level)
    else:
        x, across = y - fit.residuals, "fitted value"
        panel.plot([x.min(), x.max()], [x.min(), x.max()], color=RED, label="fit")
    many = len(y) > 2000
    panel.plot(x, y, "o", color=GREY, markersize=1 if many else 4, rasterized=many, label="data")
    tidy(panel, f"Regression of {label(name)}", across, label(name))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)


def _bands(panel: "Axes", fit: "Fitted | FittedCurve", reach: list[float], level: float) -> None:
    import numpy as np

    grid = np.linspace(min(reach), max(reach), 201).tolist()
    points = [fit.prediction([x]) for x in grid]

    def curve(field: str) -> list[float]:
        return [plotted(getattr(point, field)) for point in points]

    for kind, alpha in (("prediction", 0.15), ("confidence", 0.35)):
        limits, text = (
            (curve(f"{kind}_lower"), curve(f"{kind}_upper")),
            f"{percent(level)} {kind}",
        )
        panel.fill_between(grid, *limits, color=BLUE, alpha=alpha, linewidth=0, label=text)
    panel.plot(grid, curve("estimate"), color=RED, label="fit")
