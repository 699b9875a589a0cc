"""CPU time of a whole fit, as a ratio to SciPy's search for the parameters alone."""

from functools import partial

import numpy as np
from scipy import stats

from exactstats import exact, numeric
from tests.benchmarks.timing import seconds


def main():
    random = np.random.default_rng(0)
    peers = {"gamma": partial(stats.gamma.fit, floc=0), "gumbel": stats.gumbel_r.fit}
    print("dist    values  SciPy (s)  float64 / SciPy  exact / SciPy")
    for dist, peer in peers.items():
        for layer in (exact, numeric):  # Imports are no part of the work.
            layer.fit([1, 2, 4], dist=dist)
        for n in (1000, 10_000, 100_000):
            y = random.gamma(3, 10, n)
            base = seconds(lambda y=y, peer=peer: [peer(y) for _ in range(20)]) / 20
            fast, proved = (seconds(partial(each.fit, y, dist=dist)) for each in (numeric, exact))
            print(f"{dist:6} {n:7} {base:10.5f} {fast / base:16.0f} {proved / base:14.0f}")


if __name__ == "__main__":
    main()
