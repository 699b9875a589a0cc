"""Example 6: a hotel's use of electricity, regressed on degree-days."""

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.amounts import DIGITS, amount
from exactstats.papers.ledger import Ledger, columns


def recompute(ledger: Ledger) -> None:
    page = ledger.under("Example 6")
    x, y = columns(dataset("thom_hotel")).values()
    result = exact.regress(y, x, predict=15, confidence="0.90", digits=DIGITS)
    pair, n = exact.correlate({"x": x, "y": y}, digits=DIGITS), len(y)
    page.enter("mean of x", pair.series[0].mean)
    page.enter("mean of y", pair.series[1].mean)
    page.enter("Q of x", amount(pair.series[0].variance) * (n - 1))
    page.enter("Q of x and y", amount(pair.pairs[0].covariance) * (n - 1))
    intercept, slope = (coefficient.estimate for coefficient in result.coefficients)
    page.enter("slope", slope)
    level, rate, centre = (
        page[name].rounded(1, "his equation, to one place")
        for name in ("mean of y", "slope", "mean of x")
    )
    page.enter("intercept", intercept, level - rate * centre)
    origin = exact.regress(y, x, intercept=False, digits=DIGITS)
    page.enter("slope through 0", origin.coefficients[0].estimate)
    for name, working in (
        ("regression", page["Q of x and y"].squared() / page["Q of x"]),
        ("residual", page["total, SS"] - page["regression, SS"]),
    ):
        row = getattr(result, name)
        page.enter(f"{name}, DF", row.df)
        page.enter(f"{name}, SS", row.sum_of_squares, working)
        page.enter(f"{name}, MS", row.mean_square, page[f"{name}, SS"] / row.df)
    page.enter("total, DF", result.total.df)
    page.enter("total, SS", result.total.sum_of_squares)
    page.enter("F", result.regression.f, page["regression, SS"] / page["residual, MS"])
    page.enter("5% point of F", exact.f.isf("0.05", dfn=1, dfd=n - 2))
    page.enter("r squared", result.r_squared)

    (forecast,) = result.predictions
    distance = (15 - amount(pair.series[0].mean)).squared()
    page.enter("(15 - mean) squared", distance, (15 - centre).squared())
    error = amount(forecast.prediction_standard_error)
    factor = page["(15 - mean) squared"] / page["Q of x"] + amount(n + 1) / n
    working = page["residual, MS"] * factor.carried(3, "the bracket, to three places")
    page.enter("forecast variance", error.squared(), working)
    page.enter("forecast standard error", error, page["forecast variance"].sqrt())
    page.enter("t", exact.t.isf("0.05", df=n - 2))
    half = amount(forecast.prediction_upper) - amount(forecast.estimate)
    page.enter("half-width", half, page["t"] * page["forecast standard error"])
    page.enter("forecast", forecast.estimate, page["intercept"] + rate * 15)
    page.enter("lower limit", forecast.prediction_lower, page["forecast"] - page["half-width"])
    page.enter("upper limit", forecast.prediction_upper, page["forecast"] + page["half-width"])
