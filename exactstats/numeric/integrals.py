"""The classical tables that are integrals, by plain rules on logarithms, one value at a time."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from exactstats.errors import PrecisionError
from exactstats.numeric import incomplete_gamma, noncentral, order_statistics
from exactstats.numeric.arguments import Front, Result
from exactstats.numeric.branching import Floats
from exactstats.numeric.continuous import Continuous
from exactstats.numeric.point import Point
from exactstats.numeric.tail import Tail
from exactstats.numeric.wide import Wide

_LOG_ROOT = math.log(2 * math.pi) / 2
_DROP, _MOST_NODES = 40, 20_000


def log_integral(log_f: Callable[[Floats], Floats], centre: float, step: float) -> float:
    """The trapezoidal rule over the whole line, for one peak that is at or near `centre`."""
    block = np.arange(1, 25)
    logs = [log_f(centre + step * np.arange(-24, 25))]
    for way, edge in ((-1, logs[0][0]), (1, logs[0][-1])):
        done = 24
        while edge > max(part.max() for part in logs) - _DROP:
            if done > _MOST_NODES:
                raise PrecisionError("the integral does not settle in float64; use exact")
            logs.append(log_f(centre + way * step * (done + block)))
            done, edge = done + 24, logs[-1][-1]
    return float(special.logsumexp(np.concatenate(logs)) + math.log(step))


def log_beyond(log_f: Callable[[Floats], Floats], width: float) -> float:
    """Integrate over t > 0 a function that starts to fall within about `width`."""

    def mapped(s: Floats) -> Floats:
        log_t = s - np.exp(-s) + math.log(width)
        return log_f(np.exp(log_t)) + log_t + np.logaddexp(0, -s)

    return log_integral(mapped, 0, 0.08)


def rising_root(f: Callable[[float], float], start: float) -> float:
    from scipy.optimize import brentq

    stride = -0.25 if f(start) > 0 else 0.25
    while (f(start + stride) > 0) == (stride < 0):
        start, stride = start + stride, 2 * stride
        if abs(start) > 1500:
            return math.copysign(math.inf, start)
    return float(brentq(f, start, start + stride, xtol=1e-16, rtol=1e-15))


def each(one: Callable[..., float], *arguments: Floats) -> Floats:
    return np.vectorize(one, otypes=[float])(*arguments)[()]


class Integrated(Continuous):
    """A distribution whose density and tails come as logarithms, at one point at a time."""

    def _log(self, part: str, x: float, *shapes: float) -> float:
        raise NotImplementedError

    def _middle(self, *shapes: float) -> float:
        """A point at which neither tail is small."""
        raise NotImplementedError

    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float:
        raise NotImplementedError

    def _density(self, point: Point, *shapes: Floats) -> Wide:
        return Wide.exp(each(partial(self._log, "pdf"), point.value, *shapes))

    def _smaller(self, x: float, *shapes: float) -> tuple[float, bool]:
        upper = x > self._middle(*shapes)
        found = self._log("sf" if upper else "cdf", x, *shapes)
        if found < -0.11:
            return found, upper
        return self._log("cdf" if upper else "sf", x, *shapes), not upper

    def _tail(self, point: Point, *shapes: Floats) -> Tail:
        size, upper = np.vectorize(self._smaller, otypes=[float, bool])(point.value, *shapes)
        return Tail(Wide.exp(size[()]), upper[()])

    def _quantile(self, target: Tail, *shapes: Floats) -> Wide:
        def one(level: float, upper: bool, *shapes: float) -> float:
            def miss(x: float) -> float:
                found, side = self._smaller(x, *shapes)
                found = found if side == upper else math.log1p(-math.exp(found))
                return float(np.clip(level - found if upper else found - level, -1e300, 1e300))

            return self._solve(miss, *shapes)

        return Wide.of(each(one, target.size.log(), target.upper, *shapes))


def _log_between(low: Floats, width: Floats) -> Floats:
    """The log of the normal mass from low to low + width."""
    middle, half = -abs(low + width / 2), width / 2
    high = special.log_ndtr(middle + half)
    wide = high + np.log(-np.expm1(special.log_ndtr(middle - half) - high))
    if not (narrow := half * (1 - middle) < 0.25).any():
        return wide
    nodes, weights = np.polynomial.legendre.leggauss(7)
    near = sum(
        w * np.exp(-half * t * (middle + half * t / 2)) for t, w in zip(nodes, weights, strict=True)
    )
    return np.where(narrow, np.log(half * near) - middle**2 / 2 - _LOG_ROOT, wide)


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

    def _known_variance(self, part: str, w: Floats, k: float) -> Floats:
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
            inside = _log_between(z - c * two, c * (1 + two))

        def total(logs: Floats) -> Floats:
            ways = step * (k if ranged else 1)
            return special.logsumexp(logs - z * z / 2, axis=1) + math.log(ways) - _LOG_ROOT

        if part == "pdf":
            edge = math.log(m * (1 + two) * (1 if ranged else math.sqrt(2))) - _LOG_ROOT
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
            mean = special.poch(df / 2, 0.5) / math.sqrt(df / 2) if df < 1e20 else 1
            at = self._known_variance(part, np.array([x]), k)[0]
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
            return weight + self._known_variance(part, np.copysign(np.exp(u + size), x), k)

        return log_integral(log_f, peak, 0.45 / math.sqrt(df + k + 25))

    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float:
        side = float(np.sign(-miss(0.0))) if self._signed else 1
        u = side and rising_root(lambda u: side * miss(side * np.exp(u)), 1)
        return side * (math.exp(u) if u < 709.78 else math.inf)


def _bend(t: Floats) -> Floats:
    """exp(t) - 1 - t, for a small t."""
    return t * t * np.polyval(1 / special.factorial(np.arange(14, 1, -1)), t)


def _log_cosh(z: Floats) -> Floats:
    return np.where(
        abs(z) < 1, np.log1p(2 * np.sinh(z / 2) ** 2), np.logaddexp(z, -z) - math.log(2)
    )


class Correlation(Integrated):
    """The sample correlation: (n, rho). The tails are integrals over Fisher's z."""

    def _ends(self, *shapes: Floats) -> tuple[Floats, Floats]:
        return -1.0, 1.0

    def _margins(self, point: Point, *shapes: Floats) -> tuple[Floats, Floats]:
        return 1 + point.value, point.complement().mantissa

    def _middle(self, *shapes: float) -> float:
        return shapes[1]

    def _log(self, part: str, x: float, *shapes: float) -> float:
        n, rho = shapes
        zeta, order = math.atanh(rho), n - 1.5
        constant = math.log((n - 2) / special.poch(n - 1, 0.5)) - _LOG_ROOT

        def log_series(r: Floats) -> Floats:
            share, j = np.asarray((1 + rho * r) / 2), np.arange(40)
            if n < 40:
                return np.log(special.hyp2f1(0.5, 0.5, n - 0.5, share))
            ratios = share[..., None] * (j + 0.5) ** 2 / ((j + 1) * (j + n - 0.5))
            return np.log1p(np.cumprod(ratios, axis=-1).sum(axis=-1))

        def log_density(z: Floats, gap: Floats) -> Floats:
            bell = (_log_cosh(z) - _log_cosh(zeta)) / 2 - order * _log_cosh(gap)
            return constant + bell + log_series(np.tanh(z))

        if abs(x) >= 1:
            if part != "pdf":
                return 0.0 if (part == "cdf") == (x > 0) else -math.inf
            limit = constant + 1.5 * math.log1p(-rho * rho) - 2.5 * math.log1p(-rho * x)
            return float(limit + log_series(x)) if n == 4 else math.copysign(math.inf, 4 - n)
        z = math.atanh(x)
        gap = (
            math.atanh((x - rho) / (1 - x * rho))
            if x * rho < 0.5 and abs(z - zeta) < 1
            else z - zeta
        )
        if part == "pdf":
            return float(log_density(z, gap) + 2 * _log_cosh(z))
        way, width = (1 if part == "sf" else -1), 1 / (order * abs(math.tanh(gap)) + order**0.5)
        return log_beyond(lambda t: log_density(z + way * t, gap + way * t), width)

    def _solve(self, miss: Callable[[float], float], *shapes: float) -> float:
        return math.tanh(rising_root(lambda z: miss(math.tanh(z)), math.atanh(shapes[1])))


class BivariateNormal(Front):
    """Two standard normal variables with the correlation rho."""

    def cdf(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """P(X ≤ x and Y ≤ y), from (x, y, rho)."""
        return self._call("cdf", partial(each, _bivariate), args, kwargs)


def _bivariate(x: float, y: float, rho: float) -> float:
    """The slope in rho is the density (Plackett 1954), which is integrated up from -1."""
    from scipy.integrate import quad

    x, y = sorted((x, y))
    if rho == 1 or x < -39 or y > 39:
        return float(special.ndtr(x))
    least = float(np.exp(_log_between(np.float64(-y), np.float64(x + y)))) if x > -y else 0.0
    if rho == -1:
        return least

    def log_f(t: float) -> float:
        """At rho = tanh t."""
        square = (x + y) ** 2 * (1 + np.exp(-2 * t)) + (x - y) ** 2 * (1 + np.exp(2 * t))
        return float(-square / 8 - _log_cosh(t))

    end = math.atanh(rho)
    peak = min(end, float(np.clip(np.log((abs(x + y) + 1e-9) / (abs(x - y) + 1e-9)) / 2, -25, 25)))
    top = max(log_f(peak), log_f(min(end, 0)))
    cuts = sorted({t for way in (-1, 1) for j in range(-24, 4) if (t := peak + way * 4.0**j) < end})
    ends = zip(cuts, [*cuts[1:], end], strict=True)
    pieces = (
        quad(lambda t: np.exp(log_f(t) - top), *e, epsabs=0, epsrel=1e-13, full_output=1)
        for e in ends
    )
    return least + math.fsum(piece[0] for piece in pieces) * math.exp(top) / (2 * math.pi)


class Tolerance(Front):
    """Factors of normal tolerance intervals: (n, coverage, confidence)."""

    def one_sided(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The k for which the mean plus k s is above that share of the population."""

        def factor(n: Floats, coverage: Floats, confidence: Floats) -> Floats:
            nc = special.ndtri(coverage) * np.sqrt(n)
            return noncentral.Student("nct").ppf(confidence, n - 1, nc) / np.sqrt(n)

        return self._call("one_sided", factor, args, kwargs)

    def two_sided(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The k for which that share of the population is within k s of the mean."""
        return self._call("two_sided", partial(each, _two_sided), args, kwargs)


def _two_sided(n: float, coverage: float, confidence: float) -> float:
    central, covers = math.sqrt(2) * special.erfinv(coverage), confidence < 0.5
    step = max(min(0.3, 0.08 * math.sqrt(n) * min(central, 1 / central)), 1e-3)
    z = np.arange(0, 9 + math.sqrt(-2 * math.log(min(confidence, 1 - confidence))), step)
    x, weights = z / math.sqrt(n), np.exp(-z * z / 2 - _LOG_ROOT) * step * np.where(z, 2, 1)
    low, high = np.full_like(x, central), central + x
    for _ in range(62):
        r = np.sqrt(low * high)
        short = special.ndtr(x - r) + special.ndtr(-x - r) > 1 - coverage
        short = short if coverage > 0.5 else _log_between(x - r, 2 * r) < math.log(coverage)
        low, high = np.where(short, r, low), np.where(short, high, r)

    def miss(u: float) -> float:
        point = (n - 1) / 2 * (low * np.exp(-u)) ** 2
        chance = weights @ (special.gammaincc if covers else special.gammainc)((n - 1) / 2, point)
        return float(chance / confidence - 1 if covers else 1 - chance / (1 - confidence))

    return math.exp(rising_root(miss, math.log(central)))


class Control(Front):
    """The constants of control charts, for samples of n."""

    def d2(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean of the range."""
        return self._call("d2", lambda n: 2 * order_statistics.rankit(n, n), args, kwargs)

    def d3(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The standard deviation of the range."""
        return self._call("d3", partial(each, _deviation_of_range), args, kwargs)

    def c4(self, /, *args: ArrayLike, **kwargs: ArrayLike) -> Result:
        """The mean of the standard deviation."""
        mean = lambda n: special.poch((n - 1) / 2, 0.5) * np.sqrt(2 / (n - 1))  # noqa: E731
        return self._call("c4", mean, args, kwargs)


def _deviation_of_range(n: float) -> float:
    law, mean = Studentized("studentized_range"), 2 * order_statistics.rankit(n, n)
    if n > 10_000:
        raise PrecisionError("the number of groups is past the limit of 10,000")
    t = np.arange(-3.6, 3.3, step := 0.4 / math.sqrt(n + 200))
    w = np.exp(t - np.exp(-t))
    density = np.exp(law._known_variance("pdf", w, n))
    return math.sqrt(step * np.sum((w - mean) ** 2 * density * w * (1 + np.exp(-t))))
