"""Thirty years of daily values, in CPU seconds, beside the float64 layer in the same run.

python -m tests.benchmarks.periodic
"""

import math
import random
from decimal import Decimal

from exactstats import exact, numeric
from tests.benchmarks.timing import timed

DAYS, YEARS = 365, 30


def main():
    rng = random.Random(0)
    days = list(range(1, DAYS + 1)) * YEARS
    y = [Decimal(f"{50 - 21 * math.cos(math.tau * d / DAYS) + rng.gauss(0, 4):.1f}") for d in days]
    table = {"y": y, "time": days, "replicate": [i // DAYS for i in range(len(y))], "harmonics": 2}
    cases = {
        "a complete table": table,
        "in logarithms": table | {"transform": "log"},
        "with variances and normality": table | {"variances": True, "normality": True},
        "one day missing": table | {"y": [None, *y[1:]]},
        "the same every year": table | {"y": y[:DAYS] * YEARS},
    }
    for layer in (exact, numeric):  # Imports and derivations are not timed.
        layer.periodic(y[:14], replicate=[0] * 7 + [1] * 7, harmonics=2)
    for name, options in cases.items():
        slow, true = timed(exact.periodic, **options)
        fast, rough = timed(numeric.periodic, **options)
        ratio = (
            float(true.row("harmonic_1").sum_of_squares) / rough.row("harmonic_1").sum_of_squares
        )
        assert abs(ratio - 1) < 1e-12
        print(f"{name}: exact {slow:.2f} s, {slow / fast:.0f} times as long as float64")


if __name__ == "__main__":
    main()
