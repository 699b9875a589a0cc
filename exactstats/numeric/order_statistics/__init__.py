"""Constants of order statistics: rankits and Lieblein's weights."""

from exactstats.numeric.order_statistics.gumbel import (
    Lieblein,
    lieblein_covariance,
    lieblein_weights,
)
from exactstats.numeric.order_statistics.normal import Rankit

__all__ = ["Lieblein", "lieblein_covariance", "lieblein_weights", "rankit"]

rankit = Rankit("rankit")
