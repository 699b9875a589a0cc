"""The tails of a sample correlation, as integrals over Fisher's z, where the peak has one shape."""

from exactstats.multiprecision import values as v
from exactstats.multiprecision.context import Real, mp, spend
from exactstats.multiprecision.laws import Continuous
from exactstats.multiprecision.quadrature import over_logs
from exactstats.multiprecision.values import HALF, ONE, Near, Value, near


def _fisher(r: Value) -> Near:
    return near(v.multiply(HALF, v.log(v.divide(v.add(ONE, r), v.subtract(ONE, r)))))


def _series(order: Real, x: Real) -> Real:
    """2F1(1/2, 1/2; order + 1; x). At a high order mpmath's transformations cancel."""
    if 2 * order < mp.prec:
        spend(120, 4 * mp.prec)
        return mp.hyp2f1(0.5, 0.5, order + 1, x)
    total, term, j = mp.one, mp.one, 0
    while term > mp.eps:
        spend(6)
        term *= x * (j + 0.5) ** 2 / ((j + 1) * (j + 1 + order))
        total, j = total + term, j + 1
    return total


class Correlation(Continuous):
    def _inner_tail(self, x: Value, upper: bool) -> Value:
        n, rho, bits = self._parameters["n"], self._parameters["rho"], max(mp.prec - 30, 36)
        if x == 0 == rho:
            return HALF
        with mp.extraprec(v.height(n) + 16):
            point, centre, order = _fisher(x), _fisher(rho), near(n).value - 1.5
            z, zeta, mean = point.value, centre.value, near(rho).value
            way, steep = 1 if z >= zeta else -1, order * abs(mp.tanh(z - zeta)) + mp.sqrt(order)

            def density(u: Real) -> Real:
                spend(60)
                t = z + way * (distance := mp.exp(u) / steep)
                bell = mp.sqrt(mp.cosh(t) / mp.cosh(zeta)) / mp.cosh(t - zeta) ** order
                return bell * _series(order, (1 + mean * mp.tanh(t)) / 2) * distance

            value = over_logs(density, 0, mp.zero, mp.mpf(0.25), bits) * (order - 0.5)
            value *= mp.gammaprod([order + 0.5], [order + 1]) / mp.sqrt(2 * mp.pi)
        error = max(4 - bits, max(point.error, centre.error) + int(mp.mag(steep)) + 2)
        tail = v.rounded(+value, int(mp.mag(value)) + error)
        return tail if upper == (way > 0) else v.subtract(ONE, tail)
