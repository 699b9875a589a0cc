"""Fisher's g, evaluated from the terms that `exactstats.symbolic.fisher_g` derives.

The tail and the density are alternating sums, in two forms each: Fisher's own, which is short for
large x, and its reflection, which is short near 1/n.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq, fmpz

from exactstats.errors import PrecisionError
from exactstats.exact.kernels.tails import Tails, from_lower, log
from exactstats.exact.laws.base import Continuous, exact_tails
from exactstats.exact.precision import afford, power_of_two, working
from exactstats.exact.quantity import ONE, ZERO, Enclosure
from exactstats.exact.rationals import MAX_HEIGHT, Closed, closed
from exactstats.exact.roots import Root

MAX_HARMONICS = 1_000_000

_Term = Callable[[Any, fmpz, fmpz], Any]


class _Derived(NamedTuple):
    tail: _Term
    density: _Term
    reflected: _Term
    reflected_density: _Term
    first_arc_quantile: Callable[[arb, fmpq], arb]
    last_arc_quantile: Callable[[arb, fmpq], arb]


@cache
def _derived() -> _Derived:
    from exactstats.exact.compiling import compiled
    from exactstats.symbolic import fisher_g as g

    term, quantile = (g.x, g.n, g.j), (g.q, g.n)
    return _Derived(
        compiled(term, g.tail_term()),
        compiled(term, g.density_term()),
        compiled(term, g.reflected_term()),
        compiled(term, g.reflected_density_term()),
        compiled(quantile, g.first_arc_quantile()),
        compiled(quantile, g.last_arc_quantile()),
    )


class FisherG(Continuous):
    high = ONE

    def __init__(self, n: fmpq) -> None:
        if n > MAX_HARMONICS:
            raise PrecisionError(f"n is past the limit of {MAX_HARMONICS:,} harmonics")
        self._n = n.p
        self.low = 1 / n

    def _is_flat(self, x: fmpq) -> bool:
        """Whether the reflected sum is the shorter."""
        return self._n * x < 2

    def _indices(self, x: fmpq) -> range:
        reach = 1 / x
        if self._is_flat(x):
            return range(int(self._n - reach.floor()))  # Those with (n - j) x > 1.
        return range(1, int(reach.ceil()))  # Those with j x < 1.

    def _tail_term(self, x: fmpq) -> _Term:
        return _derived().reflected if self._is_flat(x) else _derived().tail

    def _density_term(self, x: fmpq) -> _Term:
        return _derived().reflected_density if self._is_flat(x) else _derived().density

    def tails(self, x: fmpq) -> Tails:
        tails = from_lower(self._sum(self._tail_term(x), x, complement=True))
        return tails if self._is_flat(x) else tails.swapped()

    def log_density(self, x: fmpq) -> Enclosure:
        return Enclosure(self._sum(self._density_term(x), x).log())

    def _sum(self, term: _Term, x: fmpq, complement: bool = False) -> arb:
        """Sum at a precision that leaves the sum, and 1 minus it if asked, accurate."""
        bits, n = ctx.prec, self._n
        with working(53):
            # With m shares expected above x, the terms reach exp(m) and the cdf is near exp(-m).
            expected = float(n * ((n - 1) * log(1 - x)).exp()) if x < 1 else 0.0
        extra = 32 + 2 * n.bit_length() + int(min(3.5 * expected, 1.25 * int(n)))
        if self._is_flat(x):
            extra = min(extra, 64 + 3 * len(self._indices(x)))
        while True:
            with working(bits + extra):
                afford(min(len(self._indices(x)), int(3 * expected) + bits) * n.bit_length())
                total = _alternating_sum(term, arb(x), n, self._indices(x))
                accuracy = total.rel_accuracy_bits()
                if complement:
                    accuracy = min(accuracy, (1 - total).rel_accuracy_bits())
            if accuracy >= bits:
                return total
            extra += bits - accuracy + 16 if accuracy > 0 else extra + bits

    def _exact_sum(self, term: _Term, x: fmpq) -> fmpq | None:
        indices = self._indices(x)
        if len(indices) * self._n * x.height_bits() > 4 * MAX_HEIGHT:
            return None
        return sum((term(x, self._n, fmpz(j)) for j in indices), ZERO)

    def exact_tail(self, x: fmpq, upper: bool) -> Closed | None:
        return exact_tails(self._exact_sum(self._tail_term(x), x), upper == self._is_flat(x))

    def exact_density(self, x: fmpq) -> Closed | None:
        return closed(self._exact_sum(self._density_term(x), x))

    def density_at_end(self, upper: bool) -> fmpq | float:
        # The first term is the whole of the last arc, and by the order of contact the density has
        # the same limit at both ends.
        return fmpq(_derived().density(ONE, self._n, fmpz(1)))

    def quantile(self, below: fmpq) -> Callable[[], Enclosure]:
        n, derived = self._n, _derived()
        with working(64):
            if 1 - below < derived.tail(arb(0.5), n, fmpz(1)):
                return lambda: Enclosure(derived.last_arc_quantile(arb(1 - below), fmpq(n)))
            if below < derived.reflected(1 / arb(n - 1), n, fmpz(0)):
                return lambda: Enclosure(derived.first_arc_quantile(arb(below), fmpq(n)))
            # The count of shares above x is nearly Poisson, with the first term as its mean.
            start = n * derived.last_arc_quantile(-log(below), fmpq(n))
            low = 1 + 1 / arb(2 * n)
            root = Root(lambda u: self._residual(u, below), low, arb(0.75) * n, start.max(low))
        return lambda: Enclosure(root.enclose() / n)

    def _residual(self, scaled: arb, below: fmpq) -> tuple[arb, arb]:
        """The residual in n x, which is never below 1, so absolute accuracy is enough."""
        x = scaled.fmpq() / self._n
        return self.tails(x).residual(below, self._sum(self._density_term(x), x) / self._n)


def _alternating_sum(term: _Term, x: arb, n: fmpz, indices: range) -> arb:
    """Enclose a sum whose terms alternate in sign and are log-concave in size."""
    total = previous = arb(0)
    negligible = power_of_two(-ctx.prec)
    for j in indices:
        current = term(x, n, fmpz(j))
        size = abs(current)
        # Log-concave sizes that have once fallen go on falling, so the rest lies between 0 and
        # its own first term.
        if size < previous and (size < total.rad() or size < negligible * abs(total)):
            return total + arb(0).union(current)
        total += current
        previous = size
    return total
