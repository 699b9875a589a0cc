"""The test vectors of Boost.Math, whose inputs are exact and whose values are good to 1e-38.

Every fifth row is checked, and all of them under EXACTSTATS_PROFILE=deep.
"""

import csv
import os

import mpmath
import pytest

from exactstats import exact

STRIDE = 1 if os.environ.get("EXACTSTATS_PROFILE") == "deep" else 5
_BETA = (("a", "b"), "x", {"I": "beta.cdf", "I_complement": "beta.sf"})
_GAMMA = (("a",), "x", {"P": "gamma.cdf", "Q": "gamma.sf"})
_GAMMA_INVERSE = (("a",), "p", {"x_lower": "gamma.ppf", "x_upper": "gamma.isf"})
FILES = {
    **{f"ibeta{size}_data": _BETA for size in ("", "_large", "_small", "_int")},
    **{f"igamma_{size}_data": _GAMMA for size in ("big", "med", "small", "int")},
    **{f"gamma_inv{size}_data": _GAMMA_INVERSE for size in ("", "_big", "_small")},
    "ibeta_inv_data": (("a", "b"), "p", {"x_lower": "beta.ppf", "x_upper": "beta.isf"}),
}


@pytest.mark.parametrize("file", FILES)
def test_rows(reference, file):
    shapes, first, columns = FILES[file]
    with (reference / "boost" / f"{file}.csv").open() as stream, mpmath.workdps(60):
        rows = list(csv.DictReader(stream))
        for row in rows[::STRIDE]:
            for column, name in columns.items():
                value = exact.evaluate(name, row[first], *(row[s] for s in shapes), digits=45)
                theirs = mpmath.mpf(row[column])
                assert abs(value.mpf - theirs) <= theirs * mpmath.mpf("1e-38"), (name, row)
    assert len(rows) > 100
