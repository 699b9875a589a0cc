"""Time `vectors` and `check --doubles` on long jobs, beside another version of the package.

    python -m tests.benchmarks.bulk FOLDER

FOLDER holds the other version, such as a checkout of release 0.1.0. The two take turns, and each
time is the least of three, in CPU microseconds for one row. The other version gets a fifth of the
rows, since its time for one does not depend on their number.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from exactstats import catalog, exact
from tests.benchmarks.speed.timing import print_table

ROWS = {"norm.sf": 50_000, "gamma.cdf": 20_000, "beta.ppf": 15_000}
WORKER = """
import io, sys, time
from exactstats import reports, tables, validate
for line in sys.stdin:
    job, name, path, rows = line.split()
    start = time.process_time()
    if job == "vectors":
        made = validate.vectors(name, cases=int(rows))
        reports.write_vectors(name, made, io.StringIO(), format="csv")
    else:
        audit = tables.check(name, path, doubles=True)
        assert (audit.checked, audit.wrong) == (int(rows), ())
    print((time.process_time() - start) / int(rows) * 1e6, flush=True)
"""


def fixture(name, size):
    """Lines of right doubles, with every argument varying and shapes from 0.3 to 100."""
    random = np.random.default_rng(0)
    a, b = 10 ** random.uniform(-0.5, 2, (2, size))
    share = random.random(size)
    columns = {"norm.sf": [16 * share - 6], "gamma.cdf": [a * (0.3 + 1.7 * share), a]}
    columns = columns.get(name, [share, a, b])
    family, method = name.split(".")
    rows = np.array([*columns, getattr(getattr(exact, family), method).array(*columns)]).T.tolist()
    header = [argument.name for argument in catalog.lookup(name).required]
    return [",".join(map(str, row)) + "\n" for row in ([*header, "value"], *rows)]


def started(root, folder):
    environment = os.environ | {"PYTHONPATH": str(Path(root).resolve())}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", WORKER], cwd=folder, env=environment, **pipes)


def timed(worker, folder, job, name, lines):
    Path(folder, "rows.csv").write_text("".join(lines))
    print(job, name, "rows.csv", len(lines) - 1, file=worker.stdin, flush=True)
    return json.loads(worker.stdout.readline())


def comparison(other, jobs):
    with (
        tempfile.TemporaryDirectory() as folder,
        started(Path(__file__).parents[2], folder) as ours,
        started(other, folder) as theirs,
    ):
        for job in jobs:
            for name, size in ROWS.items():
                size //= 3 if job == "vectors" else 1
                lines = fixture(name, size)
                turns = ((ours, lines), (theirs, lines[: size // 5 + 1]))
                times = [[timed(w, folder, job, name, each) for w, each in turns] for _ in range(3)]
                new, old = np.min(times, axis=0)
                yield job, name, f"{size:,}", f"{new:.1f}", f"{old:.1f}", f"{old / new:.1f}"


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    header = ("Command", "Function", "Rows", "now", "before", "before / now")
    print_table(
        "In µs a row", header, comparison(sys.argv[1], sys.argv[2:] or ("check", "vectors"))
    )
