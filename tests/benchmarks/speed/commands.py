"""Whole commands and analyses: start-up, worker processes, memory and a long series."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from exactstats import exact, numeric

from .timing import print_table, shown, timed

# A small process starts the command, because a child's peak counts its parent's size at the fork.
_MEASURE = (
    "import os, sys; child = os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]);"
    "_, status, used = os.wait4(child, 0); assert not status;"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)


def _python(*words):
    """Run Python. Give its elapsed seconds, its CPU seconds and its peak memory in MB."""
    start = time.perf_counter()
    printed = subprocess.check_output([sys.executable, "-c", _MEASURE, sys.executable, *words])
    cpu, peak = map(float, printed.split()[-2:])
    return time.perf_counter() - start, cpu, peak / (1e6 if sys.platform == "darwin" else 1e3)


def _table(*words):
    """Run `table` to a file. Give its elapsed seconds, its peak memory and its bytes."""
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "table.csv")
        seconds, _, peak = _python("-m", "exactstats", "table", *words, "--output", str(output))
        return seconds, peak, output.read_bytes()


def _start_up(quick):
    ours = "-m", "exactstats", "eval", "t.isf", "q=0.01", "df=5"
    peer = "-c", "from scipy import stats; print(stats.t.isf(0.01, 5))"
    pairs = [(_python(*ours)[1], _python(*peer)[1]) for _ in range(1 if quick else 3)]
    ours, peer = map(min, zip(*pairs, strict=True))
    work = f"`exactstats eval t.isf` from a cold start, {shown(ours)}"
    return work, "The same with `scipy.stats`", f"{peer / ours:.1f} times as fast"


def _jobs(quick):
    degrees = 200 if quick else 2000
    request = ["t.isf", f"df=1..{degrees}", "q=0.001..0.024:0.001", "--digits=50"]
    (one, _, alone), (two, _, shared) = _table(*request), _table(*request, "--jobs=2")
    assert alone == shared
    work = f"A table of {24 * degrees:,} quantiles with `--jobs 2`, {shown(two)} elapsed"
    return work, "One job", f"{one / two:.2f} times as fast, on {os.cpu_count()} cores"


def _memory(quick):
    many = 10_000 if quick else 500_000
    (_, small, _), (_, large, text) = (
        _table("norm.sf", f"x={1 / rows}..1:{1 / rows}") for rows in (1000, many)
    )
    assert text.count(b"\n") == many + 1
    work = f"A table of {many:,} rows, {large:.0f} MB at its peak"
    return work, "1,000 rows", f"{large / small:.2f} times the memory"


def _gtest(quick):
    rng = random.Random(0)
    y = [f"{rng.gauss(0, 1):.3f}" for _ in range(1000 if quick else 10_000)]
    exact.gtest(y[:9]), numeric.gtest(y[:9])
    ours, peer = timed(exact.gtest, y)[0], timed(numeric.gtest, y)[0]
    work = f"`exact.gtest` of {len(y):,} points, {shown(ours)}"
    return work, "`numeric.gtest`", f"{ours / peer:.0f} times as long"


def commands(quick):
    rows = (row(quick) for row in (_start_up, _jobs, _memory, _gtest))
    print_table("Commands", ["Work", "Peer in the same run", "Ratio"], rows)
