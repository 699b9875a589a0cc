"""Fisher's test on a file of genes by times, in CPU seconds.

python -m tests.benchmarks.many
"""

import tempfile
from pathlib import Path

import numpy as np

from exactstats.cli import run
from tests.benchmarks.timing import timed


def genes(count, points=48):
    """A tenth of them have a daily rhythm."""
    random, hours = np.random.default_rng(0), np.arange(points)
    values = 8 + random.normal(size=(count, points))
    values[::10] += np.cos(np.pi * hours / 12 + random.uniform(0, 7, (len(values[::10]), 1)))
    yield ",".join(["gene", *(f"CT{hour}" for hour in hours)])
    for place, row in enumerate(values):
        yield ",".join([f"g{place}", *(f"{value:.4f}" for value in row)])


if __name__ == "__main__":
    print("| Layer | Genes | Seconds |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        data, table = Path(folder, "genes.csv"), Path(folder, "tests.csv")
        line = ["gtest", str(data), "--series-in-rows", "--output", str(table)]
        for layer, flags, count in (("Float64", ["--numeric"], 20_000), ("Exact", [], 4000)):
            data.write_text("\n".join(genes(count)), encoding="utf-8")
            seconds, status = timed(lambda flags=flags: run([*line, *flags]))
            assert status == 0
            print(f"| {layer} | {count:,} | {seconds:.1f} |", flush=True)
