"""Standard errors and Fieller's limits of the doses that parallel lines give."""

from typing import NamedTuple

from flint import fmpq

from exactstats.analyses.linear.exact import critical, student_multiplier
from exactstats.analyses.probit import Group
from exactstats.analyses.probit.exact.doses import Scale
from exactstats.analyses.probit.exact.lines import Lines
from exactstats.analyses.probit.exact.natural import shared_information
from exactstats.proved.elementary import sqrt
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Scalar, sign, total


class Crossing(NamedTuple):
    """The `place` at which a line has some probit, or the distance between two such places.

    It is `shift` beyond the centre, where the line's height is uncorrelated with the slope. That
    height has a `variance` of its own, and the multiple `lean` of an error that all lines share.
    """

    place: Scalar
    shift: Scalar
    variance: Scalar
    lean: Scalar

    def beyond(self, other: "Crossing") -> "Crossing":
        place, shift = self.place - other.place, self.shift - other.shift
        return Crossing(place, shift, self.variance + other.variance, self.lean - other.lean)


class Precision:
    """With `df`, the variances are scaled by the scatter about the lines.

    Fieller's `g` is None if the slope is 0.
    """

    def __init__(self, fit: Lines, scale: Scale, df: int | None, confidence: fmpq) -> None:
        self._slope, self._scale = fit.slope, scale
        self._lines = {line.group: line for line in fit.lines}
        self.factor: Scalar = ONE
        if df is None:
            self._multiplier = critical("norm", [], (1 + confidence) / 2)
        else:
            self.factor, self._multiplier = fit.pearson / df, student_multiplier(df, confidence)
        spread = total(line.information.spread for line in fit.lines)
        self._leans: dict[Group, Scalar] = dict.fromkeys(self._lines, ZERO)
        self._shared: Scalar = ZERO
        self._drift: Scalar = ZERO
        self.natural_variance = None
        if fit.controls:
            leans, turns, rest = shared_information(fit)
            turn = total(turns)
            self._leans = dict(zip(self._lines, leans, strict=True))
            self._shared, self._drift = self.factor / rest, turn / rest
            self.natural_variance = self.factor / (rest - turn * turn / spread)
            spread -= turn * turn / rest
        self.slope_variance = self.factor / spread
        self.g = (
            self._multiplier**2 * self.slope_variance / fit.slope**2 if sign(fit.slope) else None
        )
        self.bounded = self.g is not None and sign(1 - self.g) > 0

    def _mean(self, group: Group) -> Scalar:
        return self._lines[group].information.mean - self._leans[group] * self._drift

    def _variance(self, own: Scalar, lean: Scalar) -> Scalar:
        return own + lean * lean * self._shared

    def intercept(self, group: Group) -> dict[str, Scalar]:
        line = self._lines[group]
        variance = self._variance(self.factor / line.information.weight, self._leans[group])
        turning = (line.anchor + self._mean(group)) ** 2 * self.slope_variance
        return {
            "intercept": line.level - line.slope * line.anchor,
            "intercept_standard_error": sqrt(variance + turning),
        }

    def crossing(self, group: Group, probit: Scalar = ZERO) -> Crossing:
        line = self._lines[group]
        x, variance = (probit - line.level) / line.slope, self.factor / line.information.weight
        return Crossing(line.anchor + x, x - self._mean(group), variance, self._leans[group])

    def figures(self, crossing: Crossing, name: str, logs: bool = False) -> dict[str, Scalar]:
        """The dose, as `name`, its limits, perhaps their logarithms, and the error of its own."""
        assert self.g is not None
        (place, shift, own, lean), scale = crossing, self._scale
        variance, turning = self._variance(own, lean), shift**2 * self.slope_variance
        places, steepness = {name: place}, abs(self._slope)
        if self.bounded:
            room = 1 - self.g
            middle = place + shift * self.g / room
            reach = self._multiplier * sqrt(room * variance + turning) / (steepness * room)
            places |= {"lower": middle - reach, "upper": middle + reach}
        return {
            "standard_error": sqrt(variance + turning) / steepness / scale.tenfold,
            **{key: scale.dose(value) for key, value in places.items()},
            **{f"log_{key}": value / scale.tenfold for key, value in places.items() if logs},
        }
