"""The expected mean squares again, from explicit projection matrices.

Theorem. Let Q be the difference between the hat matrices of the models with and without a row's
term. Then the trace of Q is the row's `df`, and m'Qm + the sum of variance * trace(Z'QZ) is df
times its `expectation`.
Checked exactly for (k, f) = (4, 3), (6, 3), (8, 2) and (12, 2) with two harmonics, for one-way and
block designs with k = 3 and f = 4, and for both kinds of Latin square of side 4 and one of side 3.
At (k, f) = (6, 2), y'Qy is also the formula of `periodic.sums_of_squares`.

Proof. The matrices are written out over the rationals, with the square root of 2 or 3 adjoined.
Variances, coefficients and treatment effects stay symbols.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import pytest
from sympy import QQ, Expr, Matrix, Symbol, cos, eye, pi, sin, sqrt, symbols
from sympy.polys.matrices import DomainMatrix

from exactstats.symbolic import mean_squares, periodic
from exactstats.symbolic.mean_squares import Table, f, k

Projections = dict[str, DomainMatrix]


def variance(subscript: str = "") -> Symbol:
    return Symbol(f"sigma{subscript}^2", nonnegative=True)


def indicators(levels: Sequence[int]) -> Matrix:
    return Matrix([[int(level == each) for each in sorted(set(levels))] for level in levels])


def over(field: object) -> Callable[[Matrix], DomainMatrix]:
    known: dict[Expr, object] = {}

    def converted(matrix: Matrix) -> DomainMatrix:
        known.update({entry: field.from_sympy(entry) for entry in set(matrix) - set(known)})
        rows = [[known[entry] for entry in row] for row in matrix.tolist()]
        return DomainMatrix(rows, matrix.shape, field).to_sparse()

    return converted


def projections(terms: dict[str, Matrix], field: object) -> Projections:
    """Project on what each term adds to the mean and the terms before it."""
    exactly, size = over(field), next(iter(terms.values())).rows
    rest, found = exactly(eye(size) - Matrix.ones(size) / size), {}
    for name, columns in terms.items():
        new = rest * exactly(columns)
        if not new.is_zero_matrix:
            basis = new.columnspace()
            found[name] = basis * (basis.transpose() * basis).inv() * basis.transpose()
            rest -= found[name]
    return found if rest.is_zero_matrix else {**found, "residual": rest}


def expectations(
    rows: Projections, fixed: dict[Expr, Matrix], random: dict[Expr, Matrix]
) -> Iterator[tuple[str, Expr, Expr]]:
    """Give each row's name, rank and expected mean square."""
    exactly = over(next(iter(rows.values())).domain)
    coefficients, x = Matrix(list(fixed)), exactly(Matrix.hstack(*fixed.values()))
    designs = {symbol: exactly(z) for symbol, z in random.items()}
    for name, q in rows.items():
        total = (coefficients.T * (x.transpose() * q * x).to_Matrix() * coefficients)[0]
        for symbol, z in designs.items():
            total += symbol * trace(z.transpose() * q * z)
        yield name, trace(q), total / trace(q)


def trace(matrix: DomainMatrix) -> Expr:
    return matrix.domain.to_sympy(sum(matrix.diagonal(), matrix.domain.zero))


def agrees(table: Table, found: Iterator[tuple[str, Expr, Expr]], values: dict[Expr, Expr]) -> bool:
    explicit = {name: (df, mean.expand()) for name, df, mean in found}
    return explicit == {
        name: (row.df.subs(values), row.expectation.subs(values).expand())
        for name, row in table.items()
    }


def cycle(size: int, replicates: int) -> tuple[Projections, dict[Expr, Matrix], dict[Expr, Matrix]]:
    i, t = zip(*product(range(replicates), range(size)), strict=True)
    fixed = {Symbol("mu"): Matrix.ones(len(t), 1)}
    random = {variance(): eye(len(t)), variance("_r"): indicators(i)}
    if size > 5:
        random[variance("_t")] = indicators(t)
    curve, own = {}, {}
    for order in (1, 2):
        u, v = (Matrix([wave(2 * pi * order * j / size) for j in t]) for wave in (cos, sin))
        each_u, each_v = (Matrix.diag(*wave) * indicators(i) for wave in (u, v))
        fixed |= {Symbol(f"alpha_{order}", real=True): u, Symbol(f"beta_{order}", real=True): v}
        random |= {variance(f"_a{order}"): each_u, variance(f"_b{order}"): each_v}
        curve[f"harmonic_{order}"] = u.row_join(v)
        own[f"interaction_{order}"] = each_u.row_join(each_v)
    terms = {"replicates": indicators(i), **curve, "scatter": indicators(t), **own}
    return projections(terms, QQ.algebraic_field(sqrt(3 if size % 3 == 0 else 2))), fixed, random


@pytest.mark.parametrize(("size", "replicates"), [(4, 3), (6, 3), (8, 2), (12, 2)])
def test_periodic_regression(size: int, replicates: int) -> None:
    table = mean_squares.periodic(2, intervals=size if size < 6 else None)
    assert agrees(table, expectations(*cycle(size, replicates)), {k: size, f: replicates})


def test_the_computing_formulas_of_table_3() -> None:
    data = Matrix([periodic.y[i, t] for i, t in product(range(2), range(6))])
    rows, formulas = cycle(6, 2)[0], periodic.sums_of_squares(2)
    assert list(rows) == list(formulas)
    for name, q in rows.items():
        written = formulas[name].subs({k: 6, f: 2}).doit()
        assert (written - (data.T * q.to_Matrix() * data)[0]).expand() == 0


def design_agrees(table: Table, levels: dict[str, Sequence[int]], random: Sequence[str]) -> bool:
    terms = {name: indicators(each) for name, each in levels.items()}
    rows, size = terms["treatments"].shape
    fixed, values = {Symbol("mu"): Matrix.ones(rows, 1)}, {k: size, f: rows // size}
    if "treatments" not in random:
        free = symbols(f"tau1:{size}")
        effects = [*free, -sum(free)]
        fixed |= {effect: terms["treatments"][:, j] for j, effect in enumerate(effects)}
        square = sum(effect**2 for effect in effects) / (size - 1)
        values[Symbol("theta_t", nonnegative=True)] = sqrt(square)
    variances = {variance(): eye(rows), **{variance(f"_{n[0]}"): terms[n] for n in random}}
    return agrees(table, expectations(projections(terms, QQ), fixed, variances), values)


@pytest.mark.parametrize("random", [[], ["treatments"]])
def test_one_way_and_block_designs(random: list[str]) -> None:
    block, treatment = zip(*product(range(4), range(3)), strict=True)
    assert design_agrees(mean_squares.one_way(random=random), {"treatments": treatment}, random)
    random = ["blocks", *random]
    levels = {"blocks": block, "treatments": treatment}
    assert design_agrees(mean_squares.blocks(random=random), levels, random)


def square_agrees(square: str) -> bool:
    row, column = zip(*product(range(len(square.split())), repeat=2), strict=True)
    levels = {"rows": row, "columns": column, "treatments": [*map(ord, square.replace(" ", ""))]}
    return design_agrees(mean_squares.latin_square(), levels, ["rows", "columns"])


@pytest.mark.parametrize("square", ["ABC BCA CAB", "ABCD BCDA CDAB DABC", "ABCD BADC CDAB DCBA"])
def test_latin_squares(square: str) -> None:
    assert square_agrees(square)


def test_control_a_square_that_is_not_latin() -> None:
    assert not square_agrees("ABC BCA CBA")


def test_control_the_printed_half() -> None:
    doubled = {variance(f"_{name}"): 2 * variance(f"_{name}") for name in ("a1", "b1", "a2", "b2")}
    found = expectations(*cycle(6, 2))
    assert not agrees(mean_squares.periodic(2), found, {k: 6, f: 2, **doubled})
