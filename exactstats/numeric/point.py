"""The standardised variable (x − loc) / scale, with what rounding would take from it."""

from typing import NamedTuple

import numpy as np

from exactstats.numeric.branching import Floats, clip, where
from exactstats.numeric.residues import product_and_residue, sum_and_residue
from exactstats.numeric.wide import Wide


class Point(NamedTuple):
    """A standardised value, as a double and as a `Wide`.

    Between −2 and 2 it is also exactly (offset + residue) / unit, which places it beside the ends
    of a bounded support.
    """

    value: Floats
    wide: Wide
    offset: Floats
    residue: Floats
    unit: Floats

    @staticmethod
    def standardised(x: Floats, loc: Floats, scale: Floats) -> "Point":
        factor = where(abs(x - loc) == np.inf, 0.5, 1.0)
        difference, residue = sum_and_residue(factor * x, -factor * loc)
        spread = Wide.of(scale).times(factor)
        wide = Wide.of(difference).over(spread)
        offset = np.ldexp(difference, -spread.shift)
        residue = where(abs(offset) < 2, np.ldexp(residue, -spread.shift), 0.0)
        return Point(wide.value(), wide, clip(offset, -2.0, 2.0), residue, spread.mantissa)

    def complement(self) -> Floats:
        """1 − z, to full relative accuracy."""
        return ((self.unit - self.offset) - self.residue) / self.unit

    def excess(self, n: Floats) -> Floats:
        """n z − 1, to full relative accuracy."""
        product, residue = product_and_residue(n, self.offset)
        return ((product - self.unit) + (residue + n * self.residue)) / self.unit
