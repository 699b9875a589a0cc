"""One paper's printed figures beside their recomputed values, and the rule that judges them."""

import csv
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from decimal import Decimal
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, Literal, NamedTuple

from flint import arb, fmpq

from exactstats.papers.amounts import Amount, amount, decimal

Verdict = Literal["agrees", "rounding", "differs"]

_NAMED = 3
_EXTRA_PLACES = 2
_NEARLY_ONE = fmpq(9999, 10000)
"""A value exactly one unit away has a ball that reaches a little nearer. It must not pass."""


@dataclass(frozen=True, kw_only=True)
class PrintedFigure:
    """`recomputed` has two more places than `printed`. `reason` is None if the two agree."""

    paper: str
    where: str
    printed: str
    recomputed: str
    verdict: Verdict
    reason: str | None


class _Judgement(NamedTuple):
    """`origins` are the figures at which a difference first arose."""

    verdict: Verdict
    reason: str | None
    origins: tuple[str, ...] = ()


def columns(path: Path) -> dict[str, list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}


class Ledger:
    """`ledger[where]` is a printed figure, give or take half a unit in its last place.

    `notes` maps patterns of `where`, parted by |, to what is known of a figure that differs. They
    never change a verdict.
    """

    def __init__(self, paper: str, printed: Mapping[str, str], notes: Mapping[str, str]) -> None:
        self.paper, self.printed, self._notes = paper, dict(printed), notes
        self._heading = ""
        self._entries: dict[str, tuple[Any, Sequence[Amount]]] = {}
        self._judgements: dict[str, _Judgement] = {}

    def under(self, heading: str) -> "Ledger":
        """The same ledger, with `heading` put before every `where`."""
        page = copy(self)
        page._heading = f"{self._heading}{heading}, "
        return page

    def __contains__(self, where: str) -> bool:
        return self._heading + where in self.printed

    def __getitem__(self, where: str) -> Amount:
        half = arb(0, _unit(self.printed_as(where)) / 2)
        return self.at_face(where).through(lambda ball: ball + half)

    def printed_as(self, where: str) -> str:
        return self.printed[self._heading + where]

    def at_face(self, where: str) -> Amount:
        """A printed figure as it stands, for work that is known to start from it."""
        return Amount(amount(self.printed_as(where)).ball, (self._heading + where,))

    def given(self, function: Callable[..., Any], *wheres: str) -> Amount:
        """What a function of `exact` gives at printed figures, as they stand."""
        value = amount(function(*map(self.printed_as, wheres)))
        return Amount(value.ball, tuple(self._heading + where for where in wheres))

    def enter(self, where: str, value: Any, *workings: Amount) -> None:
        """Record the `value` from the data, and what the paper's own arithmetic would give.

        Only what was printed is judged, so a table may be entered whole though it has blanks.
        """
        self._entries[self._heading + where] = value, workings

    def figures(self) -> Iterator[PrintedFigure]:
        for where, text in self.printed.items():
            value, (verdict, reason, _) = self._entries[where][0], self._judged(where)
            places = _places(text) + _EXTRA_PLACES
            yield PrintedFigure(
                paper=self.paper,
                where=where,
                printed=text,
                recomputed=str(value) if type(value) is int else _shown(amount(value).ball, places),
                verdict=verdict,
                reason=reason,
            )

    def _judged(self, where: str) -> _Judgement:
        if where not in self._judgements:
            self._judgements[where] = self._judge(where)
        return self._judgements[where]

    def _judge(self, where: str) -> _Judgement:
        text, (value, workings) = self.printed[where], self._entries[where]
        ball = amount(value).ball
        if _rounds_to(ball, text):
            return _Judgement("agrees", None)
        giving = [working for working in workings if _rounds_to(working.ball, text)]
        for working in giving:
            if not self._origins(working):
                return _Judgement(
                    "rounding", f"Follows from rounded inputs: {_named(working.sources)}."
                )
        if _beside(ball, text):
            return _Judgement("rounding", "Less than one unit in the last place from the value.")
        giving += [working for working in workings if _beside(working.ball, text)]
        for working in giving:
            if not self._origins(working):
                reason = f"Within a unit of what rounded inputs give: {_named(working.sources)}."
                return _Judgement("rounding", reason)
        for patterns, note in self._notes.items():
            if any(fnmatchcase(where, pattern) for pattern in patterns.split(" | ")):
                return _Judgement("differs", note, (where,))
        if giving:
            origins = self._origins(giving[0])
            return _Judgement("differs", f"Carried over from {_named(origins)}.", origins)
        return _Judgement("differs", "No cause is known.", (where,))

    def _origins(self, working: Amount) -> tuple[str, ...]:
        inputs = (self._judged(source) for source in working.sources if source in self.printed)
        return tuple(sorted({origin for judged in inputs for origin in judged.origins}))


def _places(text: str) -> int:
    return len(text.partition(".")[2])


def _unit(text: str) -> fmpq:
    return fmpq(1, 10 ** _places(text))


def _rounds_to(ball: arb, text: str) -> bool:
    """Whether some point of the ball may be printed so. A tie may be rounded either way."""
    if not ball.is_finite():
        return False
    gap = ball - amount(text.lstrip("<>")).ball
    if text[0] in "<>":
        return not (gap >= 0 if text[0] == "<" else gap <= 0)
    return not abs(gap) > _unit(text) / 2


def _beside(ball: arb, text: str) -> bool:
    """Whether the ball, rounded up or down but perhaps not to nearest, may be printed so."""
    if text[0] in "<>" or not ball.is_finite():
        return False
    gap = abs(ball.mid().fmpq() - fmpq(*Decimal(text).as_integer_ratio())) - ball.rad().fmpq()
    return bool(gap < _unit(text) * _NEARLY_ONE)


def _shown(ball: arb, places: int) -> str:
    """A small probability is given by its first digits, so that it does not read as 0."""
    if 0 < ball < fmpq(1, 10**places):
        exponent = math.floor(float(ball.log() / arb(10).log()))
        return f"{decimal(ball * 10**-exponent, 2)}e{exponent}"
    return decimal(ball, places)


def _named(sources: Sequence[str]) -> str:
    more = len(sources) - _NAMED
    return "; ".join(sources[:_NAMED]) + (f"; and {more} more" if more > 0 else "")
