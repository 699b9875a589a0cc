"""The expected mean squares of periodic regression have k/4 where Bliss's Table 4 prints k/2.

Theorem. Under Bliss's Eq. 10, with uncorrelated random terms of mean 0, each row of
`mean_squares.periodic` has the `expectation` given there. For a harmonic's interaction that is
sigma^2 + k (sigma_a^2 + sigma_b^2)/4. Holds for all f and all k > 2 * harmonics + 1. Checked
exactly for up to 5 harmonics, and with trends and pooling; the argument is the same for any number.

Proof. This does not count cells, as the derivation does. A random term adds its variance times ZZ'
to the covariance matrix, and ZZ' is the projection on Z times the squared length of one column. So
the covariance matrix is a multiple of the identity on each stratum of `_strata.py`. The expected
squared length of the data there is that multiple times the dimension, plus the squared length of
the fixed part. By `periodic_partition.py` a row's sum of squares adds up its strata.
"""

from collections.abc import Collection

import pytest
from sympy import Expr, Symbol, cos, sin

from exactstats.symbolic.mean_squares import Row, f, k, periodic
from exactstats.symbolic.orthogonality import norm
from proofs._algebra import equal
from proofs._strata import Stratum, eigenvalue, strata

WAVES = {"u": (norm(cos), "alpha", "a"), "v": (norm(sin), "beta", "b")}


def variance(subscript: str = "") -> Symbol:
    return Symbol(f"sigma{subscript}^2", nonnegative=True)


def squared_length(stratum: Stratum, dimension: Expr, pooled: Collection[int]) -> Expr:
    replicate, interval = stratum["replicate"], stratum["interval"]
    random, fixed = variance(), 0
    if interval == "mean":
        random += k * variance("_r")
        if replicate.startswith("x"):
            fixed = k * Symbol(f"gamma_{replicate[1:]}", real=True) ** 2
    if replicate == "mean":
        random += f * variance("_t")
    if interval[0] in WAVES:
        (length, greek, latin), order = WAVES[interval[0]], int(interval[1:])
        if order not in pooled:
            random += length * variance(f"_{latin}{order}")
        if replicate == "mean":
            fixed = f * length * Symbol(f"{greek}_{order}", real=True) ** 2
    return random * dimension + fixed


def is_expected(
    claimed: Expr, row: Row, harmonics: int, trends: int = 0, pooled: Collection[int] = ()
) -> bool:
    total = sum(
        squared_length(stratum, dimension, pooled)
        for stratum, dimension in strata(harmonics, trends)
        if eigenvalue(row.form, stratum)
    )
    return equal(claimed * row.df, total)


@pytest.mark.parametrize("harmonics", range(1, 6))
def test_every_row_for_all_k_and_f(harmonics: int) -> None:
    for row in periodic(harmonics).values():
        assert is_expected(row.expectation, row, harmonics)


def test_with_trends_and_a_pooled_interaction() -> None:
    for row in periodic(3, pooled=[3], trends=2).values():
        assert is_expected(row.expectation, row, 3, trends=2, pooled=[3])


def table_4(factor: Expr) -> dict[str, Expr]:
    rows = {}
    for order in (1, 2):
        varying = variance() + factor * (variance(f"_a{order}") + variance(f"_b{order}"))
        fixed = sum(Symbol(f"{name}_{order}", real=True) ** 2 for name in ("alpha", "beta"))
        rows[f"interaction_{order}"] = varying
        rows[f"harmonic_{order}"] = varying + f * variance("_t") + factor * f * fixed
    return rows


def test_rows_2_3_5_and_6_with_a_quarter() -> None:
    for name, claimed in table_4(k / 4).items():
        assert is_expected(claimed, periodic(2)[name], 2)


def test_control_the_same_rows_with_the_printed_half() -> None:
    for name, claimed in table_4(k / 2).items():
        assert not is_expected(claimed, periodic(2)[name], 2)
