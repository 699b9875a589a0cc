"""Seeded random calls over the whole stated range: the share answered, and the slowest."""

import math
import random
from collections import defaultdict
from decimal import Context, Decimal
from statistics import median

from exactstats import PrecisionError, catalog, exact

from .timing import print_table, shown, timed

FAMILIES = (
    *("norm", "t", "chi2", "f", "beta", "gamma", "binom", "poisson", "nbinom", "gumbel_r"),
    *("gumbel_l", "invweibull", "schuster", "walker", "harmonic_share", "fisher_g"),
    *("clopper_pearson", "garwood"),
)
NONCENTRAL = ("ncx2", "ncf", "nct")  # These take longer, so they get fewer calls.
_WIDE = Context(prec=2000, Emin=-(10**18) + 1, Emax=10**18 - 1)
_UNWRITABLE = "too near 0 to write", "too large to write"


def _power(rng, low, high):
    """A number whose logarithm is uniform, with 3 or 17 digits."""
    exponent = rng.uniform(low, high)
    return f"{10 ** (exponent % 1):.{rng.choice((2, 16))}f}e{math.floor(exponent)}"


def _level(rng):
    """A probability: ordinary, within the doubles, or down to 1e-300000."""
    return _power(rng, rng.choice((-2, -2, -20, -300, -300_000)), -0.001)


def _chance(rng):
    small = Decimal(_power(rng, rng.choice((-2, -20)), -0.31))
    return str(small if rng.random() < 0.5 else _WIDE.subtract(1, small))


def _parameters(family, rng):
    drawn = {}
    for argument in reversed(family.parameters):  # So that n comes before k.
        domain = argument.domain
        if domain.high == 1:
            drawn[argument.name] = _chance(rng)
        elif domain.integer:
            most = drawn.get(argument.at_most, 10**6 if family.name == "fisher_g" else 10**20)
            count = min(most, max(domain.low, round(most ** rng.random())))
            drawn[argument.name] = most - count if argument.at_most and count % 2 else count
        else:
            drawn[argument.name] = _power(rng, *rng.choice(((-10, 20), (-10, 20), (-1, 4))))
            if domain.low is None and rng.random() < 0.5:
                drawn[argument.name] = "-" + drawn[argument.name]
    return drawn


def draw(name, rng):
    """Yield calls of one family: a quantile, then the other methods at about that point."""
    family = catalog.FAMILIES[name]
    parameters = _parameters(family, rng)
    if family.kind == "limits":
        yield f"{name}.{rng.choice(family.methods)}", (), parameters
        return
    point = yield f"{name}.{rng.choice(('ppf', 'isf'))}", (_level(rng),), parameters
    if point is None or not abs(Decimal(point).adjusted()) < 1_000_000 or rng.random() < 0.2:
        point = _power(rng, *rng.choice(((-1000, 1000), (-6, 0), (-10, 25))))
    others = [method for method in family.methods if method not in ("ppf", "isf")]
    for method in rng.sample(others, 2):
        yield f"{name}.{method}", (point,), parameters


def _answer(name, positional, named, digits):
    try:
        return str(exact.evaluate(name, *positional, digits=digits, **named)), None
    except PrecisionError as error:
        return None, str(error)


def calls(name, rounds, digits=30, seed=0):
    """Yield each call, its seconds, its answer, and the reason if it was refused."""
    rng = random.Random(f"{name} {seed}")
    for _ in range(rounds):
        answer, drawn = None, draw(name, rng)
        while True:
            try:
                call = drawn.send(answer)
            except StopIteration:
                break
            seconds, (answer, reason) = timed(_answer, *call, digits)
            yield call, seconds, answer, reason


def _row(name, outcomes):
    times = [seconds for _, seconds, _, _ in outcomes]
    reasons = [reason for *_, reason in outcomes if reason]
    unwritable = sum(any(words in reason for words in _UNWRITABLE) for reason in reasons)
    share = f"{math.floor(1000 - 1000 * len(reasons) / len(times)) / 10}%"
    counts = f"{len(times):,}", share, unwritable, len(reasons) - unwritable
    return name, *counts, shown(median(times)), shown(max(times))


def sweep(quick):
    exact.fisher_g.sf("0.5", 5), exact.garwood.upper(1, "0.9")  # These load SymPy.
    exact.clopper_pearson.upper(1, 2, "0.9")
    outcomes = defaultdict(list)

    def rows():
        for name in (*FAMILIES, *NONCENTRAL):
            rounds = (40 if quick else 500) // (20 if name in NONCENTRAL else 1)
            outcomes[name] = list(calls(name, rounds))
            yield _row(name, outcomes[name])
        yield _row("All", [outcome for family in outcomes.values() for outcome in family])

    header = "Family", "Calls", "Answered", "Exponent past 1e17", "Other refusals", "Median"
    print_table("Range", [*header, "Slowest"], rows())
    for family in outcomes.values():
        for call, _, _, reason in family:
            if reason and not any(words in reason for words in _UNWRITABLE):
                print(f"Refused: {call}: {reason}")
