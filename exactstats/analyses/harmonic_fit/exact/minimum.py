"""A fit whose free periods are proved to lie at a strict local minimum of the residual sum.

Krawczyk's test encloses the one point near the start at which the gradient is 0. Over that
enclosure the waves' normal equations are shown to be invertible, and so positive definite, and the
Schur complement of the rest of the Hessian to be positive definite too. Then the whole Hessian is.
"""

import math
from collections.abc import Callable, Iterator, Sequence

from flint import arb, arb_mat, ctx, fmpq

from exactstats.analyses import advice
from exactstats.analyses.harmonic_fit import EPOCH_LAG, Inseparable, Terms
from exactstats.analyses.harmonic_fit.exact.commensurate import rational_parts
from exactstats.analyses.harmonic_fit.exact.equations import (
    Solution,
    fitted_values,
    inverse_entry,
    solved,
)
from exactstats.analyses.harmonic_fit.exact.summit import Series, derivatives, summit
from exactstats.analyses.harmonic_fit.result import (
    Component,
    Covariances,
    Extreme,
    HarmonicFit,
    Points,
    Wave,
    estimate_names,
)
from exactstats.analyses.inputs.exact.timed import Record, summed
from exactstats.analyses.inputs.timed import Timed
from exactstats.errors import PrecisionError
from exactstats.proved.cache import cached_property
from exactstats.proved.elementary import PI, cos, sin, sqrt
from exactstats.proved.figures import Figure, Rounder
from exactstats.proved.forms import Form
from exactstats.proved.minima import is_positive_definite
from exactstats.proved.precision import MAX_DIGITS, afford, working
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.rationals import short_fraction
from exactstats.proved.reals import Real, Scalar, ball, dot, together, total
from exactstats.proved.systems import SystemRoot

Gradient = dict[int, Scalar]
"""Derivatives by the coefficients and then the frequencies. Those left out are 0."""

_GUARD_BITS = 64
_FIRST_BITS = 64
_SPARE_BITS = 1300
_MOST_ENTRIES = 5_000_000


class Minimum:
    """The fit of `terms`, from `starts` for the free frequencies and at the `fixed` periods."""

    def __init__(
        self,
        record: Record,
        terms: Terms,
        starts: Sequence[float],
        fixed: Sequence[fmpq],
        show: Rounder,
    ) -> None:
        self.record, self.terms, self.free, self._show = record, terms, len(starts), show
        self._size = 1 + 2 * sum(map(len, terms))
        if self._size * len(record.y) > _MOST_ENTRIES:
            raise PrecisionError(
                f"{self._size} coefficients at {len(record.y):,} points are past the limit of "
                f"{_MOST_ENTRIES:,} in their product; {advice.FLOAT64}"
            )
        self._fixed = [record.span / period for period in fixed]
        self._root = SystemRoot(self._equations, starts)
        self._bits, self._cycles = 0, list[arb]()
        self._prove()
        self.cycles: list[Scalar] = [
            *(self._frequency(index) for index in range(self.free)),
            *self._fixed,
        ]
        self.periods = [record.span / cycles for cycles in self.cycles]
        left = self._real(lambda solution: solution.residual_sum, self.free)
        self.residual_sum: Scalar = left
        if self._solution.residual_sum.contains(0) and left.equals(ZERO):
            self.residual_sum = ZERO

    def _at(self, cycles: Sequence[arb]) -> Solution:
        afford(len(self.record.y) * self._size)
        return solved(self.record, [*cycles, *map(arb, self._fixed)], self.terms, self.free)

    def _equations(self, cycles: Sequence[arb]) -> tuple[list[arb], arb_mat]:
        solution = self._at(cycles)
        return solution.gradient, solution.curvature

    def _enclose(self) -> Solution:
        if self._bits < ctx.prec:
            # A figure that is exactly 0 would be chased for minutes, and still not be decided.
            if ctx.prec > 2 * self._show.rounding.bits(None) + _SPARE_BITS:
                raise PrecisionError(
                    f"a value in the fit cannot be decided within the limits; {advice.FLOAT64}"
                )
            bits = ctx.prec
            with working(bits + _GUARD_BITS):
                self._cycles = self._root.enclose() if self.free else []
                self._solution, self._bits = self._at(self._cycles), bits
        return self._solution

    def _prove(self) -> None:
        for bits in (_FIRST_BITS, 256, 1024):
            with working(bits):
                solution = self._enclose()
                invertible = all(entry.is_finite() for entry in solution.gram_inverse.entries())
                if invertible and is_positive_definite(solution.curvature):
                    return
        if not invertible:
            raise Inseparable
        raise PrecisionError(
            "the residual sum is level at this period, but no minimum is proved; "
            f"fix the period, or {advice.FLOAT64}"
        )

    @cached_property
    def _rationals(self) -> Sequence[fmpq | None] | None:
        """The free frequencies, the residual sum and the coefficients, where algebra gives them."""
        with working(256):
            self._enclose()
            guesses = [short_fraction(cycles) for cycles in self._cycles]
            inside = [
                guess
                for guess, ball in zip(guesses, self._cycles, strict=True)
                if guess is not None and abs(guess - ball.mid().fmpq()) <= ball.rad().fmpq()
            ]
        if len(inside) < self.free:
            return None
        parts = rational_parts(self.record, [*inside, *self._fixed], self.terms)
        # Where the residuals vanish so does the gradient, and it has one root in the enclosure.
        return None if parts is None or (self.free and parts[0] != 0) else [*inside, *parts]

    def _real(self, pick: Callable[[Solution], arb], place: int | None = None) -> Real:
        def form() -> Form | None:
            known = None if place is None or self._rationals is None else self._rationals[place]
            return None if known is None else Form.constant(known)

        return Real(lambda: pick(self._enclose()), (), form)

    def _frequency(self, index: int) -> Real:
        return self._real(lambda _: self._cycles[index], index)

    def _flatness(self, index: int) -> Real:
        return self._real(lambda s: s.curvature.inv(nonstop=True)[index, index])

    def _coefficient(self, index: int) -> Real:
        return self._real(lambda s: s.coefficients[index, 0], self.free + 1 + index)

    @cached_property
    def _rational_inverse(self) -> Sequence[fmpq | None] | None:
        """At evenly spaced times most covariances are exactly 0, which no ball can show."""
        parts = None if self.free else rational_parts(self.record, self._fixed, self.terms, True)
        return parts and parts[1 + self._size :]

    def _multiplier(self, i: int, j: int) -> Real:
        """An entry of the inverse normal equations, in which the frequencies come last."""

        def form() -> Form | None:
            known = self._rational_inverse[i * self._size + j] if self._rational_inverse else None
            return None if known is None else Form.constant(known)

        return Real(lambda: inverse_entry(self._enclose(), i, j), (), form)

    @property
    def df(self) -> int:
        return len(self.record.y) - self._size - self.free

    def _covariance(self, one: Gradient, other: Gradient) -> Scalar:
        """That of two functions of the parameters, which have these derivatives."""
        pairs = [(i, j) for i in one for j in other]
        factor = dot((one[i] * other[j] for i, j in pairs), (self._multiplier(*p) for p in pairs))
        return self.residual_sum / self.df * factor

    def _standard_error(self, gradient: Gradient) -> Scalar:
        return sqrt(self._covariance(gradient, gradient))

    def _period_gradient(self, index: int) -> Gradient:
        return {self._size + index: -self.periods[index] / self.cycles[index]}

    def period_error(self, index: int) -> Scalar:
        return self._standard_error(self._period_gradient(index))

    def covariances(self) -> Covariances[Figure]:
        gradients: list[Gradient] = [{0: ONE}]
        for index, harmonics in enumerate(self.terms):
            for harmonic in harmonics:
                gradients += self._from_origin(index, harmonic, len(gradients))[2:]
        gradients += map(self._period_gradient, range(self.free))
        lower = [
            [self._show(self._covariance(one, other)) for other in gradients[: i + 1]]
            for i, one in enumerate(gradients)
        ]
        places = range(len(lower))
        matrix = tuple(tuple(lower[max(i, j)][min(i, j)] for j in places) for i in places)
        return Covariances(names=estimate_names(self.terms, self.free), matrix=matrix)

    def residuals(self) -> list[Scalar]:
        record = self.record
        if isinstance(self.residual_sum, fmpq):  # Then it is 0.
            return [ZERO] * len(record.y)

        def enclose() -> list[arb]:
            solution = self._enclose()
            return fitted_values(
                record, [*self._cycles, *map(arb, self._fixed)], self.terms, solution
            )

        return [y - fit for y, fit in zip(record.y, together(enclose, len(record.y)), strict=True)]

    @cached_property
    def total(self) -> Scalar:
        weights, level = [root * root for root in self.record.roots], self.record.y[0]
        deviations = [y - level for y in self.record.y]
        mass, first, second = (
            summed([w * y**power for w, y in zip(weights, deviations, strict=True)])
            for power in range(3)
        )
        return second - first * first / mass

    @property
    def r_squared(self) -> Scalar:
        return 1 - self.residual_sum / self.total

    def _from_origin(
        self, index: int, harmonic: int, place: int
    ) -> tuple[Scalar, Scalar, Gradient, Gradient]:
        """A wave's cosine and sine with phases from the origin, and their derivatives."""
        a, b = self._coefficient(place), self._coefficient(place + 1)
        rate = PI * (2 * harmonic * self.record.lead / self.record.span)
        angle = rate * self.cycles[index]
        c, s = (cos(angle), sin(angle)) if self.record.lead else (ONE, ZERO)
        cosine, sine = dot((a, b), (c, -s)), dot((a, b), (s, c))
        by_cosine, by_sine = {place: c, place + 1: -s}, {place: s, place + 1: c}
        if index < self.free:
            by_cosine[self._size + index], by_sine[self._size + index] = -rate * sine, rate * cosine
        return cosine, sine, by_cosine, by_sine

    def _wave(self, index: int, harmonic: int, place: int) -> Wave[Figure]:
        a, b, show = self._coefficient(place), self._coefficient(place + 1), self._show
        cosine, sine, by_cosine, by_sine = self._from_origin(index, harmonic, place)
        return Wave(
            harmonic=harmonic,
            cosine=show(cosine),
            cosine_standard_error=show(self._standard_error(by_cosine)),
            sine=show(sine),
            sine_standard_error=show(self._standard_error(by_sine)),
            semi_amplitude=show(sqrt(total((a * a, b * b)))),
        )

    def _extreme(self, index: int, place: int, side: int) -> Extreme[Figure] | None:
        """The maximum of a period's waves if `side` is 1, and their minimum if it is -1."""
        places = {h: place + 2 * i for i, h in enumerate(self.terms[index])}

        def series() -> Series:
            found = self._enclose().coefficients
            return [(h, side * found[i, 0], side * found[i + 1, 0]) for h, i in places.items()]

        if (phase := summit(series)) is None:
            return None
        height, _, bend = together(lambda: derivatives(series(), phase.ball()), 3)
        record, cycles, period = self.record, self.cycles[index], self.periods[index]
        with working(_FIRST_BITS):  # Any whole number of turns would be as true.
            turns = phase + math.ceil(float(ball(cycles / 2 - phase).mid()) - EPOCH_LAG)
            counted = ball((abs(record.first) + record.span) / period).mid().fmpq().floor()
        # The slope stays 0 as the coefficients change.
        gradient: Gradient = (
            {self._size + index: -turns * period / cycles} if index < self.free else {}
        )
        for harmonic, i in places.items():
            angle, rate = PI * (2 * harmonic) * phase, PI * (2 * harmonic * side) * period / bend
            gradient[i], gradient[i + 1] = rate * sin(angle), -rate * cos(angle)
        finer = Rounder(min(self._show.rounding.digits + len(str(counted)), MAX_DIGITS))
        return Extreme(
            time=finer(record.first + turns * period),
            standard_error=self._show(self._standard_error(gradient)),
            value=self._show(self._coefficient(0) + side * height),
        )

    def _components(self) -> Iterator[Component[Figure]]:
        place, show = 1, self._show
        for index, harmonics in enumerate(self.terms):
            free, period = index < self.free, self.periods[index]
            flatness = self._flatness(index)
            by_parabola = period / self.cycles[index] * sqrt(self.residual_sum / self.df * flatness)
            yield Component(
                period=show(period),
                fixed=not free,
                standard_error=show(self.period_error(index)) if free else None,
                parabola_standard_error=show(by_parabola) if free else None,
                waves=tuple(self._wave(index, h, place + 2 * i) for i, h in enumerate(harmonics)),
                maximum=self._extreme(index, place, 1),
                minimum=self._extreme(index, place, -1),
            )
            place += 2 * len(harmonics)

    def described(self, data: Timed, points: Points) -> HarmonicFit[Figure]:
        show, components = self._show, tuple(self._components())
        return HarmonicFit(
            count=len(data.y),
            weighted=data.error is not None,
            unit=data.unit,
            origin=show(self.record.origin),
            period=components[0].period,
            constant=show(self._coefficient(0)),
            constant_standard_error=show(self._standard_error({0: ONE})),
            components=components,
            total=show(self.total),
            residual_sum=show(self.residual_sum),
            df=self.df,
            residual_sd=show(sqrt(self.residual_sum / self.df)),
            r_squared=show(self.r_squared),
            tests=(),
            notes=(),
            points=points,
        )
