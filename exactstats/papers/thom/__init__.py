"""Thom (1966). Where his corrigendum amends a figure, the amended one is judged."""

from exactstats.papers.ledger import Ledger
from exactstats.papers.thom import distributions, hotel, series


def recompute(ledger: Ledger) -> None:
    series.recompute(ledger)
    distributions.recompute(ledger)
    hotel.recompute(ledger)
