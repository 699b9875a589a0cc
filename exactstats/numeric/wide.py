"""Numbers with a double's precision that neither overflow nor underflow."""

from typing import NamedTuple

import numpy as np

from exactstats.numeric.branching import Floats, anywhere, branch, clip, where
from exactstats.numeric.residues import product_and_residue

LOG_2 = np.log(2.0)
# log 2 in two parts. The first has 32 bits, so its product with an integer below 2**21 is exact.
_LOG_2_HEAD = float.fromhex("0x1.62e42fee00000p-1")
_LOG_2_REST = float.fromhex("0x1.a39ef35793c76p-33")
_ZERO = np.float64(0)
_NO_SHIFT = np.intc(0)


class Wide(NamedTuple):
    """The number mantissa × 2**shift × exp(exponent).

    A logarithm alone would lose up to 700 ulps of a small value, and a double alone loses the
    logarithm once it underflows. Kernels return this, and the value or its logarithm is taken last.

    >>> tiny = Wide.of(1e-300).power(3.0)
    >>> print(tiny.value(), round(tiny.log(), 3), tiny.over(1e-300).over(1e-300).value() > 0)
    0.0 -2072.327 True
    """

    mantissa: Floats
    shift: Floats
    exponent: Floats

    @staticmethod
    def of(value: "Wide | Floats") -> "Wide":
        return value if isinstance(value, Wide) else Wide(*np.frexp(value), _ZERO)

    @staticmethod
    def exp(exponent: Floats) -> "Wide":
        return Wide(np.float64(1), _NO_SHIFT, exponent)

    def times(self, other: "Wide | Floats") -> "Wide":
        mantissa, shift, exponent = Wide.of(other)
        return Wide(self.mantissa * mantissa, self.shift + shift, self.exponent + exponent)

    def over(self, other: "Wide | Floats") -> "Wide":
        mantissa, shift, exponent = Wide.of(other)
        return Wide(self.mantissa / mantissa, self.shift - shift, self.exponent - exponent)

    def signed(self, sign: Floats) -> "Wide":
        return Wide(np.copysign(self.mantissa, sign), self.shift, self.exponent)

    def power(self, power: Floats) -> "Wide":
        # A large power magnifies the base's own rounding as much as going through logarithms does.
        return branch(
            abs(power) <= 32, _small_power, lambda x, p: Wide.exp(p * x.log()), self, power
        )

    def root(self, order: Floats) -> "Wide":
        """Take a root. The rounding of 1 / order would be magnified by the logarithm."""
        power = 1 / order
        product, residue = product_and_residue(power, order)
        lost = where(abs(residue) < 1, ((1 - product) - residue) * power, 0.0)  # Or it overflowed.
        return self.power(power).times(Wide.exp(lost * self.log()))

    def folded(self) -> "Wide":
        """Move the exponential factor into the other two, which holds up to about exp(±690,000)."""
        if not anywhere(self.exponent != 0):
            return self
        steps = clip(np.rint(self.exponent / LOG_2), -1e6, 1e6)
        rest = (self.exponent - steps * _LOG_2_HEAD) - steps * _LOG_2_REST
        mantissa, shift = np.frexp(self.mantissa * np.exp(rest))
        return Wide(mantissa, self.shift + shift + steps.astype(np.intc), _ZERO)

    def value(self) -> Floats:
        mantissa, shift, _ = self.folded()
        return np.ldexp(mantissa, shift)

    def log(self) -> Floats:
        # Most of the shift goes inside the logarithm, so that nothing cancels near 1.
        inside = clip(self.shift, -900, 900)
        return (
            np.log(np.ldexp(self.mantissa, inside)) + (self.shift - inside) * LOG_2 + self.exponent
        )


ZERO = Wide.of(0.0)


def _small_power(base: Wide, power: Floats) -> Wide:
    mantissa, shift = np.frexp(base.mantissa)
    mantissa, shift = 2 * mantissa, shift - 1 + base.shift  # A power of 2 stays exact.
    head = np.rint(power * 2.0**20) / 2.0**20  # Short enough for shift × head to be exact.
    whole = np.rint(shift * head)
    fraction = (shift * head - whole) + shift * (power - head)
    return Wide(
        np.power(mantissa, power) * np.exp2(fraction),
        whole.astype(np.intc),
        where(power == 0, 0.0, base.exponent * power),
    )
