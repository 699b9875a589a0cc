"""Bliss (1958): Tables 2 and 5 to 14, the appendix, the fitted equations and their precision."""

from exactstats.papers.bliss import climate, cows, precision, rhythms, toads
from exactstats.papers.ledger import Ledger


def recompute(ledger: Ledger) -> None:
    for part in (climate, rhythms, precision, toads, cows):
        part.recompute(ledger)
