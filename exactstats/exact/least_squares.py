"""Least squares from the normal equations, which lose nothing in exact or ball arithmetic."""

from collections.abc import Sequence
from operator import mul
from typing import TypeAlias, cast

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz, fmpz_mat

from exactstats.exact.columns import integers
from exactstats.exact.quantity import ZERO
from exactstats.exact.reals import Real, Scalar, ball, dot, together
from exactstats.exact.remembering import cached_property

Matrix: TypeAlias = Sequence[Sequence[Scalar]]

_BATCH_ROWS = 4096


def cross_products(
    columns: Sequence[Sequence[fmpq]], weights: Sequence[fmpq] | None = None
) -> list[list[fmpq]]:
    """The weighted sums of squares and products of rational columns, in time linear in the rows."""
    whole, units = zip(*map(integers, columns), strict=True)
    masses, mass_unit = (None, fmpz(1)) if weights is None else integers(weights)
    size = len(columns)
    sums = fmpz_mat(size, size)
    for start in range(0, len(columns[0]), _BATCH_ROWS):
        batch = [column[start : start + _BATCH_ROWS] for column in whole]
        plain = weighted = fmpz_mat(batch)
        if masses is not None:
            part = masses[start : start + _BATCH_ROWS]
            weighted = fmpz_mat([[w * x for w, x in zip(part, c, strict=True)] for c in batch])
        sums += weighted * plain.transpose()
    return [
        [fmpq(sums[i, j], units[i] * units[j] * mass_unit) for j in range(size)]
        for i in range(size)
    ]


def independent(matrix: fmpq_mat) -> list[int]:
    """The columns that are not combinations of those before them."""
    reduced, rank = matrix.rref()
    return [next(j for j, entry in enumerate(row) if entry) for row in reduced.tolist()[:rank]]


def _if_rational(matrix: Matrix) -> fmpq_mat | None:
    if any(isinstance(entry, Real) for row in matrix for entry in row):
        return None
    return fmpq_mat(cast(list[list[fmpq]], [list(row) for row in matrix]))


class LeastSquares:
    """The fits of any response on the columns whose cross products are `gram`.

    A response is given by its `products` with the columns. If `gram` is rational its rank is
    decided exactly: `kept` lists the columns that add to those before them, and the others get the
    coefficient 0. Otherwise the caller answers for its being of full rank; if it is not, no
    figure gets a finite enclosure.

    >>> fit = LeastSquares([[fmpq(3), fmpq(3)], [fmpq(3), fmpq(5)]])  # x = 0, 1, 2
    >>> fit.coefficients([fmpq(7), fmpq(10)]), fit.sequential([fmpq(7), fmpq(10)], [1, 2])
    ([5/6, 3/2], [(1, 49/3), (1, 9/2)])
    """

    def __init__(self, gram: Matrix) -> None:
        self.gram = gram
        self._rational = _if_rational(gram)
        self.kept = (
            list(range(len(gram))) if self._rational is None else independent(self._rational)
        )
        self._inverses: dict[int, Matrix] = {}

    @property
    def rank(self) -> int:
        return len(self.kept)

    def inverse(self, size: int | None = None) -> Matrix:
        """The Gaussian multipliers of the first `size` columns, with 0 for those not kept."""
        size = len(self.gram) if size is None else size
        if size not in self._inverses:
            kept = [j for j in self.kept if j < size]
            entries = iter(self._inverted([[self.gram[i][j] for j in kept] for i in kept]))
            padded: list[list[Scalar]] = [[ZERO] * size for _ in range(size)]
            for i in kept:
                for j in kept:
                    padded[i][j] = next(entries)
            self._inverses[size] = padded
        return self._inverses[size]

    def _inverted(self, block: Matrix) -> Sequence[Scalar]:
        if not block:
            return []
        if (exact := _if_rational(block)) is not None:
            return list(exact.inv().entries())

        def enclose() -> list[arb]:
            balls = arb_mat([[ball(entry) for entry in row] for row in block])
            return list(balls.inv(nonstop=True).entries())

        return together(enclose, len(block) ** 2)

    def coefficients(self, products: Sequence[Scalar], size: int | None = None) -> list[Scalar]:
        """Fit the first `size` columns, or all. The rest get the coefficient 0."""
        inverse = self.inverse(size)
        fitted = [dot(row, products[: len(inverse)]) for row in inverse]
        return fitted + [ZERO] * (len(self.gram) - len(fitted))

    def sequential(
        self, products: Sequence[Scalar], ends: Sequence[int]
    ) -> list[tuple[int, Scalar]]:
        """The degrees of freedom and sum of squares that each group of columns adds in its turn.

        The groups end before the columns `ends`.
        """
        before: Sequence[Scalar] = [ZERO] * len(self.gram)
        start, rows = 0, []
        for end in ends:
            after = self.coefficients(products, end)
            # As the squared length of the change in the fit, a sum of 0 is seen to be 0 at once.
            change = [a - b for a, b in zip(after[:end], before[:end], strict=True)]
            squares = dot(change, [dot(row[:end], change) for row in self.gram[:end]])
            df = sum(start <= j < end for j in self.kept)
            rows.append((df, squares if df else ZERO))
            before, start = after, end
        return rows

    def multiplier(self, row: Sequence[Scalar]) -> Scalar:
        """The variance of the sum of `row` times the coefficients, for an error variance of 1."""
        if self._rational is not None and (vector := _if_rational([row])) is not None:
            variance: fmpq = (vector * self._whole_inverse * vector.transpose())[0, 0]
            return variance
        return dot(row, [dot(line, row) for line in self.inverse()])

    def multipliers(self, rows: Sequence[Sequence[fmpq]]) -> list[fmpq | None]:
        """For a rational `gram`: many at once, with None for a sum that is not `estimable`."""
        assert self._rational is not None
        # Over common denominators, the products need no search for common factors.
        whole, unit = fmpq_mat([list(row) for row in rows]).numer_denom()
        inverse, inverse_unit = self._whole_inverse.numer_denom()
        gram, gram_unit = self._rational.numer_denom()
        solved = whole * inverse
        misses = (solved * gram - whole * (inverse_unit * gram_unit)).tolist()
        return [
            None
            if any(miss)
            else fmpq(sum(map(mul, row, line), fmpz(0)), unit * unit * inverse_unit)
            for row, line, miss in zip(whole.tolist(), solved.tolist(), misses, strict=True)
        ]

    def estimable(self, row: Sequence[fmpq]) -> bool:
        """Whether that sum is the same whichever of the dependent columns are left out."""
        if self._rational is None or self.rank == len(self.gram):
            return True
        vector = fmpq_mat([list(row)])
        return bool(vector * self._whole_inverse * self._rational == vector)

    @cached_property
    def _whole_inverse(self) -> fmpq_mat:
        return fmpq_mat(cast(list[list[fmpq]], self.inverse()))
