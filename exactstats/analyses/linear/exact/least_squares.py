"""Least squares from the normal equations, which lose nothing in exact or ball arithmetic."""

from collections.abc import Sequence
from operator import mul
from typing import TypeAlias, cast

from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz, fmpz_mat

from exactstats.analyses.inputs.exact import integers
from exactstats.proved.cache import cached_property
from exactstats.proved.quantity import ONE, ZERO
from exactstats.proved.reals import Real, Scalar, ball, dot, together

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


def applied(matrix: Matrix, vector: Sequence[Scalar]) -> list[Scalar]:
    """The product of a matrix and a vector."""
    column = _if_rational([[entry] for entry in vector])
    if column is not None and (rows := _if_rational(matrix)) is not None:
        return list((rows * column).entries())
    return [dot(row, vector) for row in matrix]


def _quadratic_forms(rows: fmpq_mat, gram: fmpq_mat) -> list[fmpq]:
    """Each row times the inverse of `gram` times itself.

    The levels of one factor are orthogonal, so they are swept out first. If they are half of the
    columns, what is left takes about an eighth of the time to invert.
    """
    entries, size = gram.tolist(), gram.nrows()
    runs: list[list[int]] = [[]]
    for j in range(size):
        if any(entries[j][i] for i in runs[-1]):
            runs.append([])
        runs[-1].append(j)
    apart = max(runs, key=len)
    rest = sorted(set(range(size)).difference(apart))
    sweep = fmpq_mat(size, len(rest))
    for place, j in enumerate(rest):
        sweep[j, place] = ONE
        for i in apart:
            sweep[i, place] = -entries[i][j] / entries[i][i]
    # Over common denominators, the products need no search for common factors.
    inverse, inverse_unit = (sweep.transpose() * gram * sweep).inv().numer_denom()
    swept, unit = (rows * sweep).numer_denom()
    return [
        sum((row[i] ** 2 / entries[i][i] for i in apart if row[i]), ZERO)
        + fmpq(sum(map(mul, left, right), fmpz(0)), unit * unit * inverse_unit)
        for row, left, right in zip(
            rows.tolist(), swept.tolist(), (swept * inverse).tolist(), strict=True
        )
    ]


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
            entries = iter(self._inverted(self._block(kept)))
            padded: list[list[Scalar]] = [[ZERO] * size for _ in range(size)]
            for i in kept:
                for j in kept:
                    padded[i][j] = next(entries)
            self._inverses[size] = padded
        return self._inverses[size]

    def _block(self, columns: Sequence[int]) -> Matrix:
        return [[self.gram[i][j] for j in columns] for i in columns]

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
        size = len(self.gram) if size is None else size
        kept = [j for j in self.kept if j < size]
        found: dict[int, Scalar]
        right = _if_rational([[products[j]] for j in kept])
        if right is not None and (block := _if_rational(self._block(kept))) is not None:
            found = dict(zip(kept, block.solve(right).entries() if kept else [], strict=True))
        else:
            found = dict(enumerate(applied(self.inverse(size), products[:size])))
        return [found.get(j, ZERO) for j in range(len(self.gram))]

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
            squares = dot(change, applied([row[:end] for row in self.gram[:end]], change))
            df = sum(start <= j < end for j in self.kept)
            rows.append((df, squares if df else ZERO))
            before, start = after, end
        return rows

    def multiplier(self, row: Sequence[fmpq]) -> fmpq | None:
        """The variance of the sum of `row` times the coefficients, for an error variance of 1.

        It is None if that sum depends on which columns are left out. `gram` must be rational.
        """
        vector = fmpq_mat([list(row)])
        (estimable,) = self._estimable([row])
        return (vector * self._whole_inverse * vector.transpose())[0, 0] if estimable else None

    def multipliers(self, rows: Sequence[Sequence[fmpq]]) -> list[fmpq | None]:
        """The `multiplier` of many rows, without the whole inverse."""
        gram = _if_rational(self._block(self.kept))
        assert gram is not None
        forms = _quadratic_forms(fmpq_mat([[row[j] for j in self.kept] for row in rows]), gram)
        return [form if ok else None for form, ok in zip(forms, self._estimable(rows), strict=True)]

    def covariances(self, rows: Sequence[Sequence[fmpq]], size: int) -> list[list[fmpq]]:
        """Those of the sums of `rows` times the coefficients, in the fit of the first `size`.

        They hold for any combination of the rows that is estimable. `gram` must be rational.
        """
        kept = [j for j in self.kept if j < size]
        gram, left = _if_rational(self._block(kept)), fmpq_mat([[r[j] for j in kept] for r in rows])
        assert gram is not None
        return (left * gram.solve(left.transpose())).tolist()

    def misses(self, rows: Sequence[Sequence[fmpq]]) -> list[list[fmpq]]:
        """Each row times the dependences. A difference of rows is estimable if theirs agree."""
        return (fmpq_mat([list(row) for row in rows]) * self._dependences).tolist()

    def _estimable(self, rows: Sequence[Sequence[fmpq]]) -> list[bool]:
        """Which rows are orthogonal to every dependence among the columns."""
        return [not any(miss) for miss in self.misses(rows)]

    @cached_property
    def _dependences(self) -> fmpq_mat:
        assert self._rational is not None
        reduced = self._rational.rref()[0]
        left = sorted(set(range(len(self.gram))).difference(self.kept))
        nulls = fmpq_mat(len(self.gram), len(left))
        for place, j in enumerate(left):
            nulls[j, place] = -ONE
            for row, i in enumerate(self.kept):
                nulls[i, place] = reduced[row, j]
        return nulls

    @cached_property
    def _whole_inverse(self) -> fmpq_mat:
        return fmpq_mat(cast(list[list[fmpq]], self.inverse()))
