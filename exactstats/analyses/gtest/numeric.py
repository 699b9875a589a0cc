"""Fisher's test on data, in float64."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from exactstats.analyses import advice
from exactstats.analyses import gtest as front
from exactstats.analyses.front import Layer
from exactstats.analyses.gtest import Plan, no_variation
from exactstats.analyses.gtest.result import ChosenHarmonic, GTest, Harmonic, KnownVariance
from exactstats.analyses.inputs.numeric import Floats, finite, floats, parse_exactly
from exactstats.analyses.numeric import in_float64
from exactstats.errors import ExactstatsError, PrecisionError
from exactstats.numeric.periodogram import FisherG, Schuster, Walker

MAX_LENGTH = 2_000_000


def _afford(length: int) -> None:
    if length > MAX_LENGTH:
        raise PrecisionError(
            f"{length:,} values are past the limit of {MAX_LENGTH:,}; {advice.FEWER_ROWS}"
        )


_LAYER = Layer(parse_exactly, _afford)


@in_float64(front.plan, _LAYER)
def gtest(plan: Plan[Fraction]) -> GTest[float]:
    """This is the float64 layer, which proves nothing.

    >>> result = gtest([3, 1, 4, 1, 5, 9, 2, 6])
    >>> result.harmonic, round(result.g, 6), round(result.p_value, 6)
    (3, 0.605238, 0.467511)
    """
    data = floats(plan.y, "y")[None, list(plan.spacing.order)]
    spectra = _Spectra.of(data)
    if not spectra.totals[0] >= 0:
        raise no_variation(constant=bool((data == data[0, 0]).all()))
    (result,) = _tests(plan, spectra)
    span, shares = _span(plan), spectra.shares[0]
    periodogram = tuple(
        Harmonic(harmonic=r, period=span / r, semi_amplitude=a, sum_of_squares=s, share=share)
        for r, (a, s, share) in enumerate(np.vstack(spectra[:3]).T.tolist(), start=1)
    )
    following = np.argsort(-shares, kind="stable")[1 : plan.peaks + 1]
    return replace(
        result, next_peaks=tuple(periodogram[i] for i in following), periodogram=periodogram
    )


def at_once(series: Sequence[Any], options: Mapping[str, Any]) -> list[GTest[float] | None]:
    """The tests of many series, without their periodograms. None leaves a series to `gtest`."""
    results: list[GTest[float] | None] = [None] * len(series)
    plain = {i: y for i, values in enumerate(series) if (y := _plain(values, options)) is not None}
    if not plain:
        return results
    length = Counter(map(len, plain.values())).most_common(1)[0][0]
    places = np.array([i for i, y in plain.items() if len(y) == length])
    data = np.array([plain[i] for i in places])
    with suppress(ExactstatsError, TypeError), np.errstate(all="ignore"):
        plan = front.plan(_LAYER, data[0], **options)
        spectra = _Spectra.of(data[:, list(plan.spacing.order)])
        sound = np.isfinite(spectra.totals)
        tests = _tests(plan, _Spectra(*(part[sound] for part in spectra)))
        for place, result in zip(places[sound], tests, strict=True):
            results[place] = result
    return results


def _plain(values: Any, options: Mapping[str, Any]) -> Floats | None:
    """The values, if they are finite numbers with no unit, mask or index that needs checking."""
    if hasattr(values, "iloc") and hasattr(values, "index"):
        time = options.get("time")
        paired = not hasattr(time, "iloc") or values.index.equals(getattr(time, "index", None))
        values = values.to_numpy() if paired else None
    if type(values) is np.ndarray:
        usual = values.ndim == 1 and values.dtype.kind in "fiu"
    else:
        usual = type(values) in (list, tuple) and set(map(type, values)) <= {int, float, Decimal}
    with suppress(ValueError, OverflowError):
        if usual and np.isfinite(data := np.fromiter(map(float, values), float)).all():
            return data
    return None


class _Spectra(NamedTuple):
    """A row for each series. One that has no complete harmonics has a total of NaN."""

    amplitudes: Floats
    squares: Floats
    shares: Floats
    totals: Floats

    @classmethod
    def of(cls, data: Floats) -> "_Spectra":
        length = data.shape[1]
        # Scaling by a power of two is exact, and keeps the squares within range.
        power = _exponents(data)
        data = np.ldexp(data, -power)
        # A large mean, or alternating term, would leak its rounding error into every harmonic.
        for part in (data[:, ::2], data[:, 1::2]) if length % 2 == 0 else (data,):
            part -= part[:, :1].copy()
            part -= part.mean(axis=1, keepdims=True)
        further = _exponents(data)
        transform = np.fft.rfft(np.ldexp(data, -further))[:, 1 : (length + 1) // 2]
        amplitudes = np.abs(transform) * 2 / length
        squares, power = amplitudes**2 * length / 2, power + further
        sums = squares.sum(axis=1, keepdims=True)
        totals = np.where(data.any(axis=1), np.ldexp(sums, 2 * power)[:, 0], np.nan)
        return cls(
            np.ldexp(amplitudes, power), np.ldexp(squares, 2 * power), squares / sums, totals
        )


def _exponents(data: Floats) -> Any:
    return np.frexp(np.abs(data).max(axis=1, keepdims=True))[1]


def _span(plan: Plan[Fraction]) -> float:
    return finite(plan.spacing.step * len(plan.y), "the span of the times")


def _tests(plan: Plan[Fraction], spectra: _Spectra) -> Iterator[GTest[float]]:
    length, n, span, shares = len(plan.y), plan.harmonics, _span(plan), spectra.shares
    rows = np.arange(len(shares))

    def terms(places: Any) -> tuple[list[Harmonic[float]], Floats, list[Any]]:
        """One term of each series, the share of all its others, and its tests by the variance."""
        columns = [part[rows, places] for part in spectra[:3]]
        found = [
            Harmonic(harmonic=r, period=span / r, semi_amplitude=a, sum_of_squares=s, share=share)
            for r, a, s, share in zip(*(c.tolist() for c in (places + 1, *columns)), strict=True)
        ]
        others = np.where(np.arange(n) == places[:, None], 0, shares).sum(axis=1)
        return found, others, _known_variances(columns[0], length, plan.variance)

    leading, others, known = terms(shares.argmax(axis=1))
    # The series has one term above 3/4, and the other shares hold the digits that 1 - g has lost.
    p_values, g = n * others ** (n - 1), shares.max(axis=1)
    if (usual := g <= 0.75).any():
        p_values[usual] = FisherG("fisher_g").sf(g[usual] if len(g) > 1 else g[0], n)
    chosen: list[ChosenHarmonic[float] | None] = [None] * len(rows)
    if plan.harmonic is not None:
        chosen = [
            ChosenHarmonic(
                term=term,
                p_value=math.pow(min(rest, 1), n - 1),
                schuster_p_value=own and own.schuster_p_value,
            )
            for term, rest, own in zip(*terms(np.full_like(rows, plan.harmonic - 1)), strict=True)
        ]
    for row, term in enumerate(leading):
        yield GTest(
            length=length,
            harmonics=n,
            total=float(spectra.totals[row]),
            harmonic=term.harmonic,
            period=term.period,
            unit=plan.spacing.unit,
            semi_amplitude=term.semi_amplitude,
            g=term.share,
            p_value=float(p_values[row]),
            known_variance=known[row],
            chosen=chosen[row],
            next_peaks=(),
            periodogram=(),
        )


def _known_variances(amplitudes: Floats, length: int, given: Fraction | None) -> list[Any]:
    if given is None:
        return [None] * len(amplitudes)
    variance = float(given)
    statistics = (amplitudes / math.sqrt(variance)) ** 2 * length / 4
    tails = Schuster("schuster").sf(statistics), Walker("walker").sf(statistics, (length - 1) // 2)
    return [
        KnownVariance(variance=variance, statistic=x, schuster_p_value=one, walker_p_value=most)
        for x, one, most in np.column_stack([statistics, *tails]).tolist()
    ]
