"""Draw the manual's pictures.

python -m tests.benchmarks.pictures docs/pictures
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

from exactstats.cli import run

COMMANDS = {
    "regress": "paper:thom_hotel --y kwh --x degree_days --confidence 0.90",
    "anova": "paper:cochran_wireworms --y count --factors row,column,treatment --family poisson",
    "gtest": "paper:bliss_new_haven --y temperature",
    "periodic": "paper:bliss_elm --y coded_potential --time hour --replicate period --harmonics 2",
    "probit": "paper:bliss_toads --y positive --trials n --dose dose --group year --time month "
    "--period 12",
    "describe": "paper:thom_geneva --y precipitation",
    "homogeneity": "paper:thom_geneva_shifted --y temperature --time year --breaks 1939,1947",
    "adjust": "paper:thom_geneva_shifted --y temperature --time year --method difference "
    "--reference-file paper:thom_lausanne --means mean_temperature",
    "correlate": "paper:bliss_new_haven --y temperature --series month --replicate year",
    "fit": "paper:thom_reykjavik --y precipitation --dist gamma",
    "bands": "paper:thom_geneva --y precipitation --confidence 0.90",
    "coverage": "--n 30 --method wilson",
    "period": "{star} --time time --y y --min-period 0.2 --max-period 10",
    "harmonic-fit": "{star} --time time --y y --period 0.614",
    "phase-groups": "{star} --time time --y y --period 0.6143",
}


def simulated_star(path):
    rng = np.random.default_rng(0)
    time = rng.integers(0, 300, 150) + rng.uniform(0, 0.3, 150)
    wave = sum(np.sin(2 * np.pi * h * time / 0.6143) / h**1.3 for h in (1, 2, 3, 4))
    rows = np.column_stack([time, wave + rng.normal(0, 0.12, 150)])
    np.savetxt(path, rows, "%.4f", ",", header="time,y", comments="")


def main(folder):
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        star, report = Path(scratch, "star.csv"), Path(scratch, "report.txt")
        simulated_star(star)
        for name, line in COMMANDS.items():
            picture = folder / f"{name}.png"
            words = [word.format(star=star) for word in line.split()]
            if run([name, *words, "--plot", str(picture), "--output", str(report)]):
                raise SystemExit(f"{name} failed")
            Image.open(picture).convert("RGB").quantize(128).save(picture, optimize=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
