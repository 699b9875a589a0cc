"""Bliss's own arithmetic: his Table 3, with the three-place cosines and sines of his Table 1.

It never supplies a recomputed value. It only shows which printed figures those cosines explain.
"""

from collections.abc import Sequence
from functools import cache

from flint import arb, fmpq

from exactstats.papers.amounts import Amount, Operand, amount, average, dot, total


@cache
def _variates(k: int, harmonic: int) -> tuple[list[Amount], list[Amount]]:
    angles = [fmpq(2 * harmonic * t, k) for t in range(k)]
    cosines, sines = (
        [Amount(wave(angle)).rounded(3, "three-place cosines") for angle in angles]
        for wave in (arb.cos_pi_fmpq, arb.sin_pi_fmpq)
    )
    return cosines, sines


class Workform:
    """`values` holds one replicate after another, each with its `k` times in order.

    Coefficients are divided by k/2, or with `own_squares` by the rounded variates' sums of squares.
    """

    def __init__(self, values: Sequence[Operand], k: int, *, own_squares: bool = False) -> None:
        self.k, self.f, self._own_squares = k, len(values) // k, own_squares
        self.rows = [[amount(v) for v in values[i : i + k]] for i in range(0, len(values), k)]
        self.means = [average(column) for column in zip(*self.rows, strict=True)]
        self.mean = average(self.means)

    def _divisor(self, variate: Sequence[Amount]) -> Amount:
        return dot(variate, variate) if self._own_squares else amount(self.k) / 2

    def coefficients(self, harmonic: int, row: Sequence[Amount] | None = None) -> list[Amount]:
        """Eq. 7 for one replicate, or Eq. 8 for the means."""
        variates = _variates(self.k, harmonic)
        return [dot(u, row or self.means) / self._divisor(u) for u in variates]

    def wave(self, harmonic: int, coefficients: Sequence[Amount]) -> list[Amount]:
        return [dot(pair, coefficients) for pair in zip(*_variates(self.k, harmonic), strict=True)]

    def curve(self, mean: Amount, pairs: Sequence[Sequence[Amount]]) -> list[Amount]:
        waves = [self.wave(harmonic, pair) for harmonic, pair in enumerate(pairs, 1)]
        return [mean + total(parts) for parts in zip(*waves, strict=True)]

    def _explained(
        self, harmonic: int, first: Sequence[Amount], second: Sequence[Amount]
    ) -> Amount:
        return total(
            dot(u, first) * dot(u, second) / self._divisor(u) for u in _variates(self.k, harmonic)
        )

    def products(self, other: "Workform", harmonics: int, varying: int) -> dict[str, Amount]:
        """Sums of products with `other`, or of squares with itself, by the names of `periodic`.

        The first `varying` harmonics have an interaction with the replicates.
        """
        pairs = list(zip(self.rows, other.rows, strict=True))
        correction = self.mean * other.mean * self.k * self.f
        times = dot(self.means, other.means) * self.f - correction
        levels = total(total(a) * total(b) for a, b in pairs) / self.k - correction
        rest = total(dot(a, b) for a, b in pairs) - correction - times - levels
        found = {"scatter": times, "residual": rest}
        for j in range(1, harmonics + 1):
            found[f"harmonic_{j}"] = shared = self._explained(j, self.means, other.means) * self.f
            found["scatter"] -= shared
            if j <= varying:
                found[f"interaction_{j}"] = total(self._explained(j, *p) for p in pairs) - shared
                found["residual"] -= found[f"interaction_{j}"]
        return found

    def squares(self, harmonics: int, varying: int) -> dict[str, Amount]:
        found = self.products(self, harmonics, varying)
        for j in range(1, varying + 1):
            found[f"amplitude_{j}"] = self.amplitudes(j, found, self.roots(j))
            found[f"phase_{j}"] = found[f"interaction_{j}"] - found[f"amplitude_{j}"]
        return found

    def roots(self, harmonic: int) -> list[Amount]:
        return [length(self.coefficients(harmonic, row)) * self.k / 2 for row in self.rows]

    def amplitudes(self, j: int, squares: dict[str, Amount], roots: Sequence[Amount]) -> Amount:
        """Row 10."""
        shared, factor = squares[f"harmonic_{j}"], amount(self.f * self.k) / 2
        return (
            shared * 2 + squares[f"interaction_{j}"] - (shared / factor).sqrt() * total(roots) * 2
        )


def length(pair: Sequence[Amount]) -> Amount:
    return dot(pair, pair).sqrt()
