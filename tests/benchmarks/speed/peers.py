"""Tails and quantiles beside mpmath and bare python-flint."""

import random
from decimal import Context, Decimal
from statistics import geometric_mean

from .problems import PROBLEMS, draw, with_exactstats, with_flint, with_mpmath
from .timing import print_table, shown, timed

WAYS = (with_exactstats, with_mpmath, with_flint)
ROUNDS = {17: (20, 20), 50: (20, 20), 1000: (10, 3)}  # Rounds, and the cases in each.


def race(problem, quantile, digits, quick):
    """Give each way's mean seconds. They take turns, so that a change in load touches all alike."""
    rounds, size = ROUNDS[digits]
    rounds = max(1, rounds // 5) if quick else rounds
    rng = random.Random(f"{problem.name} {quantile} {digits}")
    totals = [0.0] * len(WAYS)
    for turn in range(rounds + 1):  # The first round, which loads and compiles, is not counted.
        cases = [draw(problem, rng, quantile) for _ in range(size if turn else 2)]
        answers = []
        for place, way in enumerate(WAYS):
            seconds, texts = timed(_solve, way, problem, quantile, digits, cases)
            totals[place] += seconds if turn else 0
            answers.append(texts)
        for case, ours, theirs in zip(cases, answers[0], answers[1], strict=True):
            error = Context(digits + 5).divide(Decimal(ours), Decimal(theirs)) - 1
            assert abs(error) <= Decimal(f"1e{2 - digits}"), (problem.name, case)
    return [total / (rounds * size) for total in totals]


def _solve(way, problem, quantile, digits, cases):
    return [way(problem, quantile, digits, case) for case in cases]


def _rows(quantile, quick):
    ratios = {digits: [] for digits in ROUNDS}
    for problem in PROBLEMS:
        if quantile or problem.tail:
            cells = []
            for digits in ROUNDS:
                ours, *peers = race(problem, quantile, digits, quick)
                ratios[digits].append([peer / ours for peer in peers])
                cells += [shown(ours), *map(_ratio, ratios[digits][-1])]
            yield problem.name, *cells
    means = (map(geometric_mean, zip(*pairs, strict=True)) for pairs in ratios.values())
    yield "Geometric mean", *(cell for pair in means for cell in ("", *map(_ratio, pair)))


def _ratio(ratio):
    return f"{ratio:.{2 if ratio < 1 else 1 if ratio < 20 else 0}f}×"


def _table(title, quantile, quick):
    header = [cell for digits in ROUNDS for cell in (f"{digits:,} digits", "mpmath", "flint")]
    print_table(title, ["", *header], _rows(quantile, quick))


def quantiles(quick):
    _table("Quantiles", True, quick)


def tails(quick):
    _table("Tails", False, quick)
