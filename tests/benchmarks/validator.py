"""Count the cases that `validate` tries against SciPy, beside another version of the package.

    python -m tests.benchmarks.validator FOLDER [FUNCTION ...] [--seconds S] [--turns N]

FOLDER holds the other version. The two run in new processes that share one core, so that a change
in the machine's speed touches both alike. In each the clock is replaced by the validator's own CPU
time, so that other work takes none of its seconds.
"""

import argparse
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import fmean

from tests.benchmarks.speed.timing import print_table

RUN = """
import json, os, sys, time
time.monotonic = time.process_time
from exactstats.validate import validate
name, seconds, seed = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
report = validate(name, target="scipy", seconds=seconds, seed=seed, timeout=5)
spent = os.times()
print(json.dumps([report.functions[0].tried, spent.children_user + spent.children_system]))
"""


def race(folders, name, seconds, seed):
    """Give each version's cases, and the CPU seconds of its target's process."""
    command = [sys.executable, "-c", RUN, name, str(seconds), str(seed)]

    def run(folder):
        environment = {**os.environ, "PYTHONPATH": str(folder)}
        return json.loads(subprocess.check_output(command, cwd=folder, env=environment))

    with ThreadPoolExecutor(len(folders)) as pool:
        return [*pool.map(run, folders)]


def row(name, folders, seconds, turns):
    runs = [race(folders, name, seconds, seed) for seed in range(turns)]
    (old, old_target), (new, new_target) = (
        map(fmean, zip(*each, strict=True)) for each in zip(*runs, strict=True)
    )
    in_all = new / old * (seconds + old_target) / (seconds + new_target)
    return f"`{name}`", f"{old:,.0f}", f"{new:,.0f}", f"{new / old:.1f}×", f"{in_all:.1f}×"


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m tests.benchmarks.validator", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("functions", nargs="*", default=["norm.sf", "gamma.cdf", "beta.ppf"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--turns", type=int, default=1)
    options = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    folders = options.folder.resolve(), Path(__file__).parents[2]
    print_table(
        f"Cases validated in {options.seconds:g} s",
        ["", "Other version", "This version", "Ratio", "With the target's CPU time added"],
        (row(name, folders, options.seconds, options.turns) for name in options.functions),
    )
