"""The studentized range and Dunnett's t, as double integrals."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric import incomplete_gamma
from exactstats.numeric.branching import Floats
from exactstats.numeric.integrals.rules import (
    LOG_ROOT,
    Integrated,
    log_between,
    log_integral,
    mean_of_s,
    rising_root,
)
from exactstats.numeric.point import Point
from exactstats.numeric.wide import Wide


class Studentized(Integrated):
    """The studentized range, or Dunnett's t: (k, df)."""

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return -np.inf if self._signed else 0.0, np.inf

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        return np.inf if self._signed else point.wide.mantissa, np.inf

    @property
    def _signed(self) -> bool:
        return self._family.name == "dunnett_one_sided"

    def _middle(self, *shapes: float) -> float:
        extreme = math.sqrt(2 * math.log(shapes[0] + 1))
        return 2 * extreme - 1.5 if self._family.name == "studentized_range" else extreme - 0.8

    def known_variance(self, part: str, w: Floats, k: float) -> Floats:
        """Integrate over the least of the sample, or over the control."""
        ranged, two = self._family.name == "studentized_range", self._family.name == "dunnett"
        c, m = np.clip(w, -1e150, 1e150)[:, None] * (1 if ranged else math.sqrt(2)), k - ranged
        step = 0.68 / math.sqrt(m + 1)
        centre = np.where(c > 0, -c / 2, -c * m / (m + 1))
        if part != "pdf":  # Only the smaller tail lies about that centre.
            is_upper = w > self._middle(k)
            centre = np.where(two & ~is_upper[:, None], 0, centre)
        z = centre + step * np.arange(-int(9 / step), int(9 / step) + 1)
        inside = special.log_ndtr(z + c)
        if not self._signed:
            inside = log_between(z - c * two, c * (1 + two))

        def total(logs: Floats) -> Floats:
            ways = step * (k if ranged else 1)
            return special.logsumexp(logs - z * z / 2, axis=1) + math.log(ways) - LOG_ROOT

        if part == "pdf":
            edge = math.log(m * (1 + two) * (1 if ranged else math.sqrt(2))) - LOG_ROOT
            return total(edge - (z + c) ** 2 / 2 + ((m - 1) * inside if m > 1 else 0))
        escape, whole = special.log_ndtr(-z - c), special.log_ndtr(-z) if ranged else 0
        share = np.exp(np.minimum(escape - whole, 0)) + (special.ndtr(z - c) if two else 0)
        count = np.where(share > 1e-200, -np.expm1(m * np.log1p(-np.minimum(share, 1))) / share, m)
        upper = escape + (m - 1) * whole + np.log(count * (1 + two))
        small = total(np.where(is_upper[:, None], upper, m * inside))
        return np.where(is_upper == (part == "sf"), small, np.log1p(-np.exp(small)))

    def _log(self, part: str, x: float, *shapes: float) -> float:
        k, df = shapes
        if k > 10_000:
            raise PrecisionError("the number of groups is past the limit of 10,000")
        if df > 1e20 * (1 + x * x) or not x or abs(x) == math.inf:
            mean = mean_of_s(df)
            at = self.known_variance(part, np.array([x]), k)[0]
            return float(at + (math.log(mean) if part == "pdf" else 0))
        half, size = df / 2, math.log(abs(x))
        constant = math.log(2) + float(incomplete_gamma.weight(Wide.of(half), half).log())
        falls = (part != "cdf" and x > self._middle(k)) or (part != "sf" and x < 0)
        spread = 2 if self._family.name == "studentized_range" else 1 if x > 0 else 0.5 + 0.5 / k
        peak = -float(np.logaddexp(0, 2 * size - math.log(spread * max(df, 1)))) / 2 * falls
        least = min(-size, 0) - 4

        def log_f(t: Floats) -> Floats:
            """At the log of the root mean square. The nodes thin out to the left."""
            stretch = np.exp(least - t) * (df < 8)
            u = t - stretch
            bend = np.where(abs(u) < 0.1, _bend(2 * u), np.expm1(2 * u) - 2 * u)
            weight = constant - half * bend + u * (part == "pdf") + np.log1p(stretch)
            return weight + self.known_variance(part, np.copysign(np.exp(u + size), x), k)

        return log_integral(log_f, peak, 0.45 / math.sqrt(df + k + 25))

    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float:
        side = float(np.sign(-miss(0.0))) if self._signed else 1
        u = side and rising_root(lambda u: side * miss(side * np.exp(u)), 1)
        return side * (math.exp(u) if u < 709.78 else math.inf)


def _bend(t: Floats) -> Floats:
    """exp(t) - 1 - t, for a small t."""
    return t * t * np.polyval(1 / special.factorial(np.arange(14, 1, -1)), t)
