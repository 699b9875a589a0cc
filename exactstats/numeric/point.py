"""The standardised variable (x − loc) / scale, with what rounding would take from it."""

from typing import NamedTuple

import numpy as np

from exactstats.numeric.branching import Floats, branch, clip, where
from exactstats.numeric.residues import product_and_residue, sum_and_residue
from exactstats.numeric.wide import Wide


class Point(NamedTuple):
    """A standardised value z, as a double and as a `Wide`.

    It is also exactly (offset + residue) / unit, which places it beside the ends of a bounded
    support.
    """

    value: Floats
    wide: Wide
    offset: Floats
    residue: Floats
    unit: Floats

    @staticmethod
    def standardised(x: Floats, loc: Floats, scale: Floats) -> "Point":
        offset, residue = sum_and_residue(x, -loc)
        wide = branch(
            abs(offset) < np.inf,
            lambda offset, *_: Wide.of(offset),
            lambda _, x, loc: Wide.of(x / 2 - loc / 2).times(2.0),
            offset,
            x,
            loc,
        ).over(scale)
        return Point(wide.value(), wide, offset, where(abs(residue) < np.inf, residue, 0.0), scale)

    def complement(self) -> Wide:
        """1 − z, to full relative accuracy."""
        return Wide.of((self.unit - self.offset) - self.residue).over(self.unit)

    def excess(self, n: Floats) -> Wide:
        """n z − 1, to full relative accuracy for z between −2 and 2."""
        # The product is taken at a unit near 1, where it neither overflows nor underflows.
        unit, shift = np.frexp(self.unit)
        product, lost = product_and_residue(n, clip(np.ldexp(self.offset, -shift), -2.0, 2.0))
        rounded = (product - unit) + lost
        residue = Wide.of(where(abs(self.value) < 2, self.residue, 0.0)).times(n).over(self.unit)
        return branch(
            rounded == 0,
            lambda _, residue: residue,
            lambda rounded, residue: Wide.of(rounded + residue.value()),
            rounded / unit,
            residue,
        )
