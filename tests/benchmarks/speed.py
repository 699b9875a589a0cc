"""Time and memory, each beside a peer in the same run.

python -m tests.benchmarks.speed [quantiles] [jobs] [memory] [gtest]
"""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mpmath
from scipy import stats

from exactstats import exact, numeric

DIGITS = 50


def timed(work):
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def fishers_sum(x, n):
    terms = range(1, int(1 / x) + 1)
    return mpmath.fsum(
        (-1) ** (j - 1) * mpmath.binomial(n, j) * (1 - j * x) ** (n - 1) for j in terms
    )


def quantiles():
    """Roots on balls, against `mpmath.findroot` from a float64 start with ten guard digits."""
    beta = lambda a, b, x: mpmath.betainc(a, b, 0, x, regularized=True)  # noqa: E731
    problems = {
        "t.isf": (
            lambda q, n: exact.t.isf(q, n, digits=DIGITS),
            lambda x, n: beta(n / 2, 0.5, n / (n + x * x)) / 2,
            stats.t.isf,
        ),
        "fisher_g.isf": (
            lambda q, n: exact.fisher_g.isf(q, n, digits=DIGITS),
            fishers_sum,
            numeric.fisher_g.isf,
        ),
        "clopper_pearson.lower": (
            lambda q, n: exact.clopper_pearson.lower(n // 3, n, 1 - 2 * q, digits=DIGITS),
            lambda x, n: beta(n // 3, n - n // 3 + 1, x),
            lambda q, n: stats.beta.ppf(q, n // 3, n - n // 3 + 1),
        ),
    }
    rng = random.Random(0)
    cases = [(rng.randint(1, 400) / 4096, rng.randint(5, 200)) for _ in range(100)]
    for name, (ours, tail, start) in problems.items():
        ours(0.25, 9)

        def plain(q, n, tail=tail, start=start):
            near = mpmath.mpf(float(start(q, n)))
            return mpmath.findroot(lambda x: tail(x, n) - q, (near, near * (1 + 1e-12)))

        our_time, proved = timed(lambda ours=ours: [ours(*case) for case in cases])
        with mpmath.workdps(DIGITS + 10):
            peer_time, found = timed(lambda plain=plain: [plain(*case) for case in cases])
            assert all(abs(a.mpf / b - 1) < 1e-49 for a, b in zip(proved, found, strict=True))
        print(f"{name}: {peer_time / our_time:.1f} times as fast as mpmath")


def table(*words):
    """Run `table` to a file. Give its seconds, its peak memory in MB and its bytes."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "table.csv")
        # A small process starts it, because a child's peak counts its parent's size at the fork.
        measure = (
            "import os, sys; child = os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]);"
            "print(os.wait4(child, 0)[2].ru_maxrss)"
        )
        command = [sys.executable, "-m", "exactstats", "table", *words, "--output", str(output)]
        seconds, peak = timed(
            lambda: subprocess.check_output([sys.executable, "-c", measure, *command])
        )
        return seconds, int(peak) / (1e6 if sys.platform == "darwin" else 1e3), output.read_bytes()


def jobs():
    request = ["t.isf", "df=1..1000", "q=0.001..0.024:0.001", "--digits=50"]
    (one, _, alone), (two, _, shared) = table(*request), table(*request, "--jobs=2")
    assert alone == shared
    print(
        f"--jobs 2: {one / two:.2f} times as fast as one, on {os.cpu_count()} cores ({one:.0f} s)"
    )


def memory():
    (_, small, _), (seconds, large, text) = (
        table("norm.sf", f"x={1 / rows}..1:{1 / rows}") for rows in (1000, 1_000_000)
    )
    assert text.count(b"\n") == 1_000_001
    print(f"a million rows: {large:.0f} MB, {large / small:.2f} times a thousand ({seconds:.0f} s)")


def gtest():
    rng = random.Random(0)
    y = [f"{rng.gauss(0, 1):.3f}" for _ in range(10_000)]
    exact.gtest(y[:9])
    ours, peer = timed(lambda: exact.gtest(y))[0], timed(lambda: numeric.gtest(y))[0]
    print(f"gtest of 10,000 points: {ours:.1f} s, {ours / peer:.0f} times the float64 layer")


if __name__ == "__main__":
    benchmarks = {f.__name__: f for f in (quantiles, jobs, memory, gtest)}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
