"""The elm's potential: Table 7, and the section on the precision of a curve."""

from functools import partial
from typing import Any

from flint import arb

from exactstats import exact
from exactstats.papers.amounts import Amount, amount, pi
from exactstats.papers.bliss.examples import Example
from exactstats.papers.ledger import Ledger

_MIDDLE_DAYS = (2, 5, 9, 12, 15, 18, 21, 24)


def recompute(ledger: Ledger) -> None:
    elm = Example(
        "elm",
        harmonics=2,
        trend=1,
        positions=_MIDDLE_DAYS,
        error="combined",
        confidence=("0.95", "0.999"),
    )
    coded = ledger.under("Elm")
    elm.enter_totals(ledger.under("Appendix Table 2"))
    elm.enter_equation(coded)
    elm.enter_analysis(ledger.under("Table 7"))
    # The potential is -(y + 150)/3.
    curve, decoded = elm.result.curve, ledger.under("Elm, decoded")
    mean = (amount(curve.mean) + 150) / -3
    decoded.enter("a0", mean, (coded["a0"] + 150) / -3)
    for wave in curve.waves:
        for name, value in ((f"a{wave.harmonic}", wave.cosine), (f"b{wave.harmonic}", wave.sine)):
            decoded.enter(name, amount(value) / -3, coded[name] / -3)
    page, table = ledger.under("Precision"), ledger.under("Table 7")
    (trend,) = elm.result.slopes
    slope = amount(trend.coefficient) / -3
    page.enter("trend, slope", slope)
    page.enter("mean date", trend.centre)
    working = decoded["a0"] - page["trend, slope"] * page.at_face("mean date")
    page.enter("trend, intercept", mean - slope * amount(trend.centre), working)
    page.enter("error of a0", amount(elm.result.row("replicates").mean_square) / 9)
    error = amount(curve.mean_limits.standard_error) / 3
    page.enter("V(a0)", error.squared())
    page.enter("SE(a0)", error)
    _sine_curve(page, table, elm)
    limits, wider = curve.waves[0].limits, elm.result.regions[0]
    error = amount(limits.cosine.standard_error) / 3
    _circle(page.under("5%"), page, table, limits.joint, elm.result.confidence, error)
    _circle(page.under("0.1%"), page, table, wider.joint, wider.confidence, error)


def _sine_curve(page: Ledger, table: Ledger, elm: Example) -> None:
    wave, row = elm.result.curve.waves[0], elm.result.row("harmonic_1")
    cosine, sine = (value / -3 for value in elm.form.coefficients(1))
    page.enter("error of a1", amount(row.error_variance) / 9, table["row 2, error"] / 9)
    page.enter("a1", amount(wave.cosine) / -3, cosine)
    page.enter("b1", amount(wave.sine) / -3, sine)
    amplitude = amount(wave.semi_amplitude) / 3
    page.enter("A squared", amplitude.squared(), cosine.squared() + sine.squared())
    page.enter("A", amplitude, page["A squared"].sqrt())
    error = amount(wave.limits.cosine.standard_error) / 3
    page.enter("V(a1)", error.squared(), page["error of a1"] * 2 / elm.result.count)
    page.enter("SE(a1)", error, page["V(a1)"].sqrt())
    page.enter("tangent", amount(wave.sine) / amount(wave.cosine), sine / cosine)
    # The coding changes the sign, and so adds half a cycle.
    hours, time = 12 / pi(), amount(wave.maximum.time) - 12
    page.enter("phase", amount(wave.phase) - pi(), page["tangent"].through(arb.atan))
    page.enter("time of maximum", time, page["phase"] * hours)
    page.enter("maximum, minutes after 4", (time - 4) * 60)
    angle = amount(wave.limits.phase.standard_error)
    page.enter("V(phase)", angle.squared(), page["V(a1)"] / page["A squared"])
    page.enter("SE(phase)", angle, page["V(phase)"].sqrt())
    page.enter("SE(time)", wave.limits.time.standard_error, page["SE(phase)"] * hours)
    half = (amount(wave.limits.cosine.upper) - amount(wave.cosine)) / 3
    page.enter("t", half / error, table.given(partial(exact.t.isf, "0.025"), "row 2, error DF"))
    page.enter("half-width", half, page["t"] * page["SE(a1)"])


def _circle(
    circle: Ledger, page: Ledger, table: Ledger, joint: Any, confidence: Any, error: Amount
) -> None:
    """Eq. 18: the squared radius is 2F times the variance of a coefficient."""
    radius, point = amount(joint.radius) / 3, partial(exact.f.ppf, confidence.rational, 2)
    z = (table.given(point, "row 2, error DF").through(arb.log) / 2).carried(4, "z to four places")
    circle.enter("F", (radius / error).squared() / 2, (z * 2).through(arb.exp))
    working = circle["F"] * page["V(a1)"] * 2
    circle.enter("radius squared", radius.squared(), working)
    circle.enter("radius", radius, working.sqrt())
