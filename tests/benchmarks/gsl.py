"""Search GSL's one-argument special functions for a relative error of 1e-3, as a black box.

python -m tests.benchmarks.gsl [--seconds 10] [--seed 0] [NAME ...]

It is the benchmark of the papers on Atomu and FPCC. A point counts only if GSL reports no error
there and returns a finite number, and the true value is a normal double.
"""

import argparse
import math
import re
import sys
from pathlib import Path

from exactstats import catalog, exact
from exactstats.validate import validate
from exactstats.validate.targets.libraries import description, library

FILE = Path(__file__).with_suffix(".toml")
KNOWN = 42
ERROR = 1e-3
FORMULAS = {
    re.match(r"gsl_sf_(\w+)", rule["call"])[1]: formula
    for formula, rule in description(FILE)["functions"]["calls"].items()
}


def search(name, seconds, seed):
    """The report, and a point that counts with GSL's value and the true one, if one is found."""
    formula = FORMULAS[name]
    (report,) = validate(
        formula, target=FILE, strict=True, max_ulps=ERROR * 2**52, seconds=seconds, seed=seed
    ).functions
    points = [finding.args["x"] for finding in report.findings]
    points += [each.args[0] for finding in report.findings for each in finding.samples]
    with library(FILE, "functions") as target:
        routine = target.function(catalog.lookup(formula))
        for x in points:
            got = routine.ask({"x": x}, 2)
            if isinstance(got, float) and math.isfinite(got) and not getattr(got, "warning", ""):
                true = float(exact.evaluate(formula, x=x))
                if sys.float_info.min <= abs(true) < math.inf and abs(got / true - 1) >= ERROR:
                    return report, (x, got, true)
    return report, None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    print("| `gsl_sf_` | Listed | Cases | x | GSL gives | True value |\n|---|---|--:|--:|--:|--:|")
    counts = {True: [], False: []}
    for name in options.names or FORMULAS:
        report, found = search(name, options.seconds, options.seed)
        listed = [*FORMULAS].index(name) < KNOWN
        counts[listed].append(bool(found))
        shown = f"{found[0]!r} | {found[1]:.6g} | {found[2]:.6g}" if found else "none | | "
        print(f"| {name} | {'yes' if listed else 'no'} | {report.tried:,} | {shown} |", flush=True)
    for listed, found in counts.items():
        print(f"\n{'Listed' if listed else 'Others'}: found in {sum(found)} of {len(found)}.")


if __name__ == "__main__":
    main()
