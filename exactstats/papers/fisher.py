"""Fisher (1929): the two tables of g."""

from fractions import Fraction

from exactstats import exact
from exactstats.papers import dataset
from exactstats.papers.ledger import Ledger, columns


def recompute(ledger: Ledger) -> None:
    def enter(where: str, printed: str, value: exact.Exact) -> None:
        ledger.printed[where] = printed
        ledger.enter(where, value)

    for size, full, first in zip(*columns(dataset("fisher_g_first_term")).values(), strict=True):
        n = int(size)
        enter(f"Short table, n = {n}, exact", full, exact.fisher_g.isf("0.05", n=n))
        # The first term is n times the tail of one harmonic's share.
        share = exact.harmonic_share.isf(Fraction(1, 20 * n), n=n)
        enter(f"Short table, n = {n}, first term", first, share)
    for size, five, one in zip(*columns(dataset("fisher_g_table")).values(), strict=True):
        enter(f"Full table, n = {size}, 5%", five, exact.fisher_g.isf("0.05", n=int(size)))
        enter(f"Full table, n = {size}, 1%", one, exact.fisher_g.isf("0.01", n=int(size)))
