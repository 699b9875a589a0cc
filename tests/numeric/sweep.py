"""Measure the float64 layer against the proved one, at seeded random arguments.

    python tests/numeric/sweep.py [--cases N] [--seed N] [--shapes LOW HIGH] [NAME ...]

An error is counted in ulps of the true value and divided by max(1, condition), the sum of
|a/f df/da| over the real arguments given. A wrong integer, a NaN, and a 0 or an infinity in place
of an ordinary number count as infinite errors.
"""

import argparse
import math
import random
import sys
from fractions import Fraction

import numpy as np

from exactstats import PrecisionError, exact, numeric
from exactstats.catalog import FUNCTIONS, Argument, Function

# Errors up to this many ulps are recorded as they are, which saves finding the condition.
SMALL = 4
LARGEST_G = 5000


def call(layer, function: Function, arguments: dict, method: str = "", **options):
    family = getattr(layer, function.family.name)
    return getattr(family, method or function.method)(**arguments, **options)


def log_uniform(rng: random.Random, low: float, high: float) -> float:
    return math.exp(rng.uniform(math.log(low), math.log(high)))


def probability(rng: random.Random) -> float:
    small = log_uniform(rng, 1e-16, 0.5)
    tiny = log_uniform(rng, 1e-300, 1e-16)
    return rng.choice([rng.random(), rng.random(), small, 1 - small, tiny, rng.randint(1, 15) / 16])


def parameter(rng: random.Random, function: Function, argument: Argument, shapes) -> float:
    domain = argument.domain
    if domain.high == 1:
        return probability(rng)
    high = min(shapes[1], LARGEST_G) if function.family.name == "fisher_g" else shapes[1]
    if domain.integer:
        return domain.low + int(log_uniform(rng, 1, rng.choice([50, high, high]))) - 1
    if rng.random() < 0.25:
        return rng.choice([0.5, 1.0, 2.0, 3.0, float(rng.randint(1, 80)), *shapes])
    shape = log_uniform(rng, shapes[0], high)
    return rng.choice([shape, shape, float(math.ceil(shape))])


def draw(rng: random.Random, function: Function, shapes) -> dict:
    """Draw the parameters, then a point: mostly a quantile, sometimes far beyond any quantile."""
    family = function.family
    arguments = {a.name: parameter(rng, function, a, shapes) for a in family.parameters}
    if family.kind == "limits":
        if "n" in arguments:
            k = arguments["k"] % (arguments["n"] + 1)
            arguments["k"] = rng.choice([k, arguments["n"] - k])
        return arguments
    discrete = family.kind == "discrete"
    if not discrete and rng.random() < 0.15:
        arguments["scale"] = log_uniform(rng, *rng.choice([(0.1, 10), (1e-200, 1e200)]))
        arguments["loc"] = rng.choice([0, rng.gauss(0, 1)]) * arguments["scale"]
    q = probability(rng)
    x = float(call(numeric, function, {"q": q, **arguments}, rng.choice(["ppf", "isf"])))
    if function.is_quantile:
        if discrete and rng.random() < 0.4:  # Within an ulp or so of a step.
            tail = "cdf" if function.method == "ppf" else "sf"
            q = float(call(numeric, function, {"k": x, **arguments}, tail))
        return {"q": q, **arguments}
    if rng.random() < 0.25 or not math.isfinite(x):
        far = log_uniform(rng, 5e-324, 1e308)
        x = rng.choice([far, -far, log_uniform(rng, 1e-3, 1e9), probability(rng)])
    return {"k": float(math.floor(x)), **arguments} if discrete else {"x": x, **arguments}


def condition(function: Function, arguments: dict) -> float:
    step = Fraction(1, 10**25)
    centre = call(exact, function, arguments, digits=35).mpf
    total = 0.0
    for argument in function.arguments:
        if argument.name in arguments and argument.name != "k" and not argument.domain.integer:
            moved = {**arguments, argument.name: Fraction(arguments[argument.name]) * (1 - step)}
            change = call(exact, function, moved, digits=35).mpf - centre
            total += float(abs(change / centre)) / step
    return total


def error(function: Function, arguments: dict, got: float) -> float:
    expected = float(call(exact, function, arguments, digits=20))
    if got == expected:
        return 0.0
    if function.is_integer and abs(expected) < 2**53:
        return math.inf
    ulps = abs(got - expected) / math.ulp(expected)
    if ulps <= SMALL:
        return ulps
    if not math.isfinite(ulps) or got == 0 or expected == 0:
        return math.inf
    return ulps / max(1.0, condition(function, arguments))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", nargs="*", help="families or functions; most by default")
    parser.add_argument("--cases", type=int, default=100, help="for each function")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shapes", type=float, nargs=2, default=(0.01, 1e6))
    options = parser.parse_args()
    families: dict[str, list[tuple[float, str, dict]]] = {}
    for name, function in FUNCTIONS.items():
        if options.names and not {name, function.family.name} & set(options.names):
            continue
        if not options.names and function.family.name in ("ncx2", "ncf", "nct"):
            continue  # They are slow, and tests.benchmarks.noncentral sweeps them.
        if function.family.kind == "constants":  # They have no points to place.
            continue
        rng = random.Random(f"{options.seed} {name}")
        rows = families.setdefault(function.family.name, [])
        for _ in range(options.cases):
            arguments = draw(rng, function, options.shapes)
            got = float(call(numeric, function, arguments))
            try:
                rows.append((error(function, arguments, got), name, arguments))
            except PrecisionError as refusal:
                print(f"no reference for {name} {arguments}: {refusal}", file=sys.stderr)
    print("| Family | Cases | Median | 99% | Worst | Worst at |\n|---|---|---|---|---|---|")
    for family, rows in families.items():
        median, high = np.quantile([row[0] for row in rows], [0.5, 0.99], method="higher")
        worst, name, arguments = max(rows, key=lambda row: row[0])
        figures = f"{len(rows)} | {median:.1f} | {high:.1f} | {worst:.1f}"
        print(f"| {family} | {figures} | {name} {arguments} |")
    return int(any(row[0] > 1000 for rows in families.values() for row in rows))


if __name__ == "__main__":
    sys.exit(main())
