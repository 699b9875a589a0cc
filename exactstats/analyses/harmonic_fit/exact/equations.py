"""The fit of Fourier series on balls, and the derivatives of its residual sum by the frequencies.

Time is scaled to run from 0 to 1, so a frequency is a number of cycles in the span. Every result
encloses its value at each point of the balls that were given.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from flint import arb, arb_mat, fmpq

from exactstats.analyses.harmonic_fit import Terms
from exactstats.analyses.inputs.exact.timed import Record

_BATCH = 2048


class Solution(NamedTuple):
    coefficients: arb_mat
    """A column: the constant, then each cosine's and sine's."""
    residual_sum: arb
    gram_inverse: arb_mat
    gradient: list[arb]
    """Half the gradient of the residual sum, as a function of the free frequencies alone."""
    curvature: arb_mat
    """The Jacobian of `gradient`."""
    information: arb_mat
    """The normal equations of the differential correction, with the coefficients eliminated."""
    leaning: arb_mat
    """The coefficients of the fit of each derivative on the waves."""


@cache
def _derivative() -> Callable[..., tuple[fmpq, fmpq]]:
    from exactstats.proved.compiling import compiled
    from exactstats.symbolic import periods

    return compiled((periods.a, periods.b, periods.p), periods.differentiated_wave())


def _turning(terms: Terms, index: int) -> arb_mat:
    """Takes coefficients to those of the derivative by frequency `index`, over the time."""
    size = 1 + 2 * sum(map(len, terms))
    matrix, place = arb_mat(size, size), 1 + 2 * sum(map(len, terms[:index]))
    for harmonic in terms[index]:
        for column, unit in enumerate(((1, 0), (0, 1))):
            for row, entry in enumerate(_derivative()(*unit, harmonic)):
                matrix[place + row, place + column] = 2 * arb.pi() * entry
        place += 2
    return matrix


class _Batch(NamedTuple):
    rows: arb_mat
    time: list[arb]
    y: list[arb]


def _batches(record: Record, cycles: Sequence[arb], terms: Terms) -> Iterator[_Batch]:
    rates = [2 * h * f for f, harmonics in zip(cycles, terms, strict=True) for h in harmonics]
    for start in range(0, len(record.y), _BATCH):
        part = slice(start, start + _BATCH)
        time = [arb(t) / record.span for t in record.elapsed[part]]
        roots = [arb(root) for root in record.roots[part]]
        weighted, rows = not all(root == 1 for root in roots), [roots]
        for rate in rates:
            sines, cosines = zip(*[(rate * t).sin_cos_pi() for t in time], strict=True)
            rows += [_times(wave, roots) if weighted else list(wave) for wave in (cosines, sines)]
        y = [root * value for root, value in zip(roots, record.y[part], strict=True)]
        yield _Batch(arb_mat(rows), time, y)


def _times(left: Sequence[arb], right: Sequence[arb]) -> list[arb]:
    return [a * b for a, b in zip(left, right, strict=True)]


def _block(matrix: arb_mat, rows: range, columns: range) -> arb_mat:
    return arb_mat(len(rows), len(columns), [matrix[i, j] for i in rows for j in columns])


def solved(record: Record, cycles: Sequence[arb], terms: Terms, free: int) -> Solution:
    """If the waves may be dependent, nothing in the result is finite."""
    batches, size = list(_batches(record, cycles, terms)), 1 + 2 * sum(map(len, terms))
    gram, products = arb_mat(size, size), arb_mat(size, 1)
    for rows, _, y in batches:
        gram += rows * rows.transpose()
        products += rows * arb_mat(len(y), 1, y)
    inverse = gram.inv(nonstop=True)
    coefficients = inverse * products
    turnings = [_turning(terms, index) for index in range(free)]
    series = arb_mat([c.entries() for c in (coefficients, *(t * coefficients for t in turnings))])

    # The vectors are the fit's derivatives, then the residuals times 1, the time and its square.
    with_waves, among = arb_mat(size, free + 3), arb_mat(free + 3, free + 3)
    for rows, time, y in batches:
        fitted, *slopes = (series * rows).tolist()
        residuals = [a - b for a, b in zip(y, fitted, strict=True)]
        once = _times(residuals, time)
        vectors = arb_mat([*(_times(s, time) for s in slopes), residuals, once, _times(once, time)])
        with_waves += rows * vectors.transpose()
        among += vectors * vectors.transpose()

    waves, frequencies = range(size), range(free)
    along, plain = _block(with_waves, waves, frequencies), _block(among, frequencies, frequencies)
    first, second = (_block(with_waves, waves, range(j, j + 1)) for j in (free + 1, free + 2))
    # Half the Hessian in coefficients and frequencies is [[gram, mixed], [mixed', corner]].
    mixed, corner = arb_mat(along), arb_mat(plain)
    for index, turning in enumerate(turnings):
        for row, entry in enumerate((turning.transpose() * first).entries()):
            mixed[row, index] -= entry
        corner[index, index] -= (second.transpose() * (turning * (turning * coefficients)))[0, 0]
    leaning = inverse * along
    return Solution(
        coefficients=coefficients,
        residual_sum=among[free, free],
        gram_inverse=inverse,
        gradient=[-among[index, free] for index in frequencies],
        curvature=corner - mixed.transpose() * (inverse * mixed),
        information=plain - along.transpose() * leaning,
        leaning=leaning,
    )


def fitted_values(
    record: Record, cycles: Sequence[arb], terms: Terms, solution: Solution
) -> list[arb]:
    plain = record._replace(roots=[fmpq(1)] * len(record.y))
    series = solution.coefficients.transpose()
    return [
        value
        for batch in _batches(plain, cycles, terms)
        for value in (series * batch.rows).entries()
    ]


def inverse_entry(solution: Solution, i: int, j: int) -> arb:
    """Of the normal equations in the coefficients and then the free frequencies, by blocks."""
    size, free = solution.leaning.nrows(), len(solution.gradient)

    def lean(index: int) -> arb_mat:
        if index < size:
            return arb_mat([[-solution.leaning[index, k] for k in range(free)]])
        return arb_mat([[int(k == index - size) for k in range(free)]])

    plain = solution.gram_inverse[i, j] if max(i, j) < size else arb(0)
    if not free:
        return plain
    return plain + (lean(i) * solution.information.inv(nonstop=True) * lean(j).transpose())[0, 0]
