"""The time of an exact regression, beside the float64 layer and statsmodels.

python -m tests.benchmarks.linear
"""

from decimal import Decimal

import numpy as np
from statsmodels.regression.linear_model import OLS

from exactstats import exact, numeric
from tests.benchmarks.timing import seconds


def main():
    rng = np.random.default_rng(0)
    print("| Rows by 10 columns | Exact | For each row | Against `numeric` | Against statsmodels |")
    print("|---:|---:|---:|---:|---:|")
    exact.regress([1, 2, 4], [1, 2, 3]), numeric.regress([1, 2, 4], [1, 2, 3])
    for rows in (12_500, 25_000, 50_000, 100_000, 200_000):
        table = rng.integers(-(10**6), 10**6, (11, rows))
        y, *x = ([Decimal(value).scaleb(-3) for value in column] for column in table.tolist())
        named = dict(enumerate(x))
        proved, rough = seconds(exact.regress, y, named), seconds(numeric.regress, y, named)
        design = np.column_stack([np.ones(rows), table[1:].T / 1000])
        peer = seconds(lambda y, x: OLS(y, x).fit().bse, table[0] / 1000, design)
        print(
            f"| {rows:,} | {proved:.2f} s | {proved / rows * 1e6:.0f} µs "
            f"| {proved / rough:.1f} times | {proved / peer:.0f} times |"
        )


if __name__ == "__main__":
    main()
