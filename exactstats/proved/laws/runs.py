"""The number of runs when n1 things of one kind and n2 of another are put in random order.

With n = n1 + n2, the chance of 2j runs is 2 C(n1 - 1, j - 1) C(n2 - 1, j - 1) / C(n, n1), and that
of 2j + 1 is (n - 2j) / 2j times as much. Together they make the jth *pair*. Each pair is
(n1 - j)(n2 - j) / (j (j + 1)) times the one before, a ratio that falls as j rises.
"""

from flint import arb, ctx, fmpq, fmpz

from exactstats.proved.kernels.tails import Tails, from_lower, guard_bits, log
from exactstats.proved.laws.base import Discrete, exact_tails
from exactstats.proved.precision import afford, power_of_two, raised
from exactstats.proved.quantity import HALF, ONE, ZERO, Enclosure
from exactstats.proved.rationals import MAX_HEIGHT, Closed, closed, split_series


class Runs(Discrete):
    low = fmpq(2)
    high: fmpq

    def __init__(self, n1: fmpq, n2: fmpq) -> None:
        self._few, self._many = sorted((int(n1), int(n2)))
        self._n = self._few + self._many
        self.high = fmpq(min(2 * self._few + 1, self._n))
        self._guard = guard_bits(n1, n2) + 8

    def cumulants(self) -> tuple[fmpq, fmpq, fmpq]:
        """The third is left at 0, which costs the search for a quantile a step or two."""
        changes = fmpq(2 * self._few * self._many, self._n)
        return changes + 1, changes * (changes - 1) / (self._n - 1), ZERO

    def _share(self, k: int) -> fmpq:
        """The part of its pair that k runs make up."""
        even = fmpq(k - k % 2, self._n)
        return 1 - even if k % 2 else even

    def _log_pair(self, j: int) -> arb:
        few, many, n = self._few, self._many, self._n
        ways = _log_choose(few - 1, j - 1) + _log_choose(many - 1, j - 1) - _log_choose(n, few)
        return ways + log(fmpq(n, j))

    def log_density(self, x: fmpq) -> Enclosure:
        with raised(self._guard):
            return Enclosure(self._log_pair(int(x) // 2) + log(self._share(int(x))))

    def tails(self, x: fmpq) -> Tails:
        mean, variance, _ = self.cumulants()
        upper = x + HALF > mean
        # The sum ends within so many standard deviations, or sooner where its terms fall fast.
        reach = int((variance * ctx.prec).floor().isqrt())
        afford(8 * min(reach, int((variance * ctx.prec / (abs(x - mean) + 1)).floor())))
        with raised(self._guard):
            tails = from_lower(self._outward(int(x) + upper, upper))
        return tails.swapped() if upper else tails

    def _first_part(self, k: int, upper: bool) -> fmpq:
        """The part of k's pair that lies in the tail which begins at k."""
        return self._share(k) if k % 2 == upper else ONE

    def _ratio(self, j: int, upper: bool) -> tuple[int, int]:
        """The next pair outwards, over the jth. It is 0 at the end of the support."""
        if upper:
            return (self._few - j) * (self._many - j), j * (j + 1)
        return j * (j - 1), (self._few - j + 1) * (self._many - j + 1)

    def _outward(self, k: int, upper: bool) -> arb:
        """Enclose the tail that begins at k, and includes it."""
        j, negligible = k // 2, power_of_two(self._guard - ctx.prec - 4)
        total, term = arb(self._first_part(k, upper)), arb(1)
        while True:
            top, bottom = self._ratio(j, upper)
            term = term * top / bottom
            if not top or (top < bottom and term < negligible * total):
                # The ratios only fall from here, so a geometric series bounds the rest.
                rest = arb(0).union(term * bottom / (bottom - top))
                return self._log_pair(k // 2).exp() * (total + rest)
            total += term
            j += 1 if upper else -1

    def _exact_pair(self, j: int) -> fmpq | None:
        few, many, n = self._few, self._many, self._n
        if 2 * few * n.bit_length() > MAX_HEIGHT:
            return None
        return fmpq(n * _choose(few - 1, j - 1) * _choose(many - 1, j - 1), j * _choose(n, few))

    def exact_density(self, x: fmpq) -> Closed | None:
        pair = self._exact_pair(int(x) // 2)
        return closed(None if pair is None else pair * self._share(int(x)))

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        k = int(x)
        pair = self._exact_pair(k // 2)
        if pair is None:
            return None
        _, bottom, total = split_series(lambda j: self._ratio(k // 2 - j, upper=False), 0, k // 2)
        lower = pair * (fmpq(total, bottom) - 1 + self._first_part(k, upper=False))
        return exact_tails(lower, upper)


def _log_choose(n: int, k: int) -> arb:
    return arb(n + 1).lgamma() - arb(k + 1).lgamma() - arb(n - k + 1).lgamma()


def _choose(n: int, k: int) -> fmpz:
    return fmpz(n - k + 1).rising(k) // fmpz.fac_ui(fmpz(k))
