"""Pass the entries of a long file of doubles that one array shows to be right.

Nothing is accused here. Whatever is not passed is judged alone, as in a short file.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
from flint import arb

from exactstats.catalog import Function
from exactstats.proved.arrays import attempted
from exactstats.proved.arrays.columns import Array
from exactstats.proved.precision import guarded, working
from exactstats.proved.rounding import Significant
from exactstats.tables.entries import LONGEST_DOUBLE

_MOST_DIGITS = 60


def screen(
    function: Function,
    entries: Sequence[str],
    arguments: Mapping[str, Sequence[str]],
    max_ulps: float | None,
) -> tuple[list[int], Counter[bool | None]]:
    """Give the places of the entries that are left, and count the others by `Verdict.truncated`.

    Each text is a plain decimal or hexadecimal number, or "nan". An argument may have one for all.
    """
    named = {name: _doubles(texts) + 0.0 for name, texts in arguments.items()}
    named = {n: c[:1] if (c == c[0]).all() else c for n, c in named.items()}
    is_long = np.array([*map(len, entries)]) > (
        math.inf if max_ulps is not None else LONGEST_DOUBLE
    )
    for place in np.flatnonzero(is_long).tolist():
        is_long[place] = "x" not in entries[place] and _shown(entries[place]) > LONGEST_DOUBLE
    is_right, passed = np.zeros(len(entries), bool), Counter[bool | None]()

    def at(places: Array) -> dict[str, Array]:
        return {name: c[places] if len(c) > 1 else c for name, c in named.items()}

    if len(places := np.flatnonzero(~is_long)):
        given, true = _doubles(entries)[places], attempted(function, at(places)).values
        with np.errstate(all="ignore"):
            ulps = abs(given - true) / np.spacing(abs(true))
        # The spacing of the largest double is infinite.
        is_right[places] = (given == true) | ((ulps <= (max_ulps or 0)) & (abs(true) < 1e308))
        passed[None] = int(is_right.sum())
    if len(places := np.flatnonzero(is_long)) and not function.is_quantile:
        texts = [entries[place] for place in places.tolist()]
        for place, is_raised in zip(
            places.tolist(), guarded(_in_digits, function, at(places), texts), strict=True
        ):
            if is_raised is not None:
                is_right[place] = True
                passed[False if is_raised else None] += 1
    return np.flatnonzero(~is_right).tolist(), passed


def _doubles(texts: Sequence[str]) -> Array:
    """NaN stands for what no double is read from."""
    try:
        return np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return np.fromiter(map(_either, texts), float, len(texts))


def _either(text: str) -> float:
    try:
        return float.fromhex(text) if "x" in text else float(text)
    except OverflowError:
        return math.nan


def _shown(text: str) -> int:
    return len(text.lower().partition("e")[0].replace(".", "").lstrip("-0"))


def _in_digits(
    function: Function, named: Mapping[str, Array], texts: Sequence[str]
) -> list[bool | None]:
    """Say of each entry that is within half a unit whether it was rounded away from 0."""
    from exactstats.proved.arrays.balls import enclosed_rows

    bits = Significant(min(max(map(_shown, texts)), _MOST_DIGITS)).bits(None) + 24
    found: list[bool | None] = []
    balls = enclosed_rows(function, named, len(texts), bits)
    with working(bits):
        for text, ball in zip(texts, balls, strict=True):
            mantissa, _, power = text.lower().partition("e")
            place = int(power or 0) - len(mantissa.partition(".")[2])
            entry = arb(text)
            is_right = abs(entry - ball) < arb(f"5e{place - 1}")
            found.append(abs(entry) > abs(ball) if is_right else None)
    return found
