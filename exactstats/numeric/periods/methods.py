"""The two methods of the search, which answer the same calls."""

from typing import TypeAlias

from exactstats.numeric.periods.group_method import Grouped
from exactstats.numeric.periods.harmonic_method import Harmonic

Method: TypeAlias = Harmonic | Grouped
